// The sN-runtime.json files of p4lang/tutorials: a switch's table entries, multicast groups and clone sessions.
// The keys for action profiles are ours, with P4Runtime's names.
import * as z from 'zod';
import { InputError } from '../../common/errors.js';
import { isRecord, type Located } from '../../common/reading/yaml.js';
import { defaultEntry, entry, profileGroup, profileMember } from '../../p4runtime/index.js';
import type { Match, Params, Replica, Value } from '../../p4runtime/index.js';
import type { ActionSchema, Field, KeyField } from '../../p4runtime/schema.js';
import { check } from '../../scenario/check.js';
import type { EntriesFile } from './file.js';
import type { SwitchModel } from './model.js';
import type { OnRepeat } from './steps.js';

const value = z.union([z.number(), z.string(), z.boolean()], { error: 'must be a number or an address' });
const id = z.int().min(1);
const comments = { comment: z.unknown().optional(), _comment: z.unknown().optional() };
const replicas = z.array(z.strictObject({ egress_port: z.int().min(0), instance: z.int().min(0).default(0) }));
const values = z.union([value, z.array(value).min(1).max(2)], { error: 'must be a value, or a list of one or two' });
const actionParams = z
  .record(z.string(), z.union([value, z.tuple([value])], { error: 'must be a number or an address' }))
  .default({});
const groupMember = z.strictObject({ member_id: id, weight: id.default(1), watch_port: z.int().min(0).optional() });

const tableEntry = z.strictObject({
  table: z.string(),
  match: z.record(z.string(), values).default({}),
  default_action: z.boolean().default(false),
  action_name: z.string().optional(),
  action_params: actionParams,
  member_id: id.optional(),
  group_id: id.optional(),
  priority: z.int().min(0).optional(),
  ...comments,
});

const runtimeFile = z.strictObject({
  // These name p4c's output, which is not needed: the program is compiled for whichever target runs.
  target: z.string().optional(),
  p4info: z.string().optional(),
  bmv2_json: z.string().optional(),
  action_profile_members: z
    .array(
      z.strictObject({
        action_profile: z.string(),
        member_id: id,
        action_name: z.string(),
        action_params: actionParams,
        ...comments,
      }),
    )
    .default([]),
  action_profile_groups: z
    .array(z.strictObject({ action_profile: z.string(), group_id: id, members: z.array(groupMember), ...comments }))
    .default([]),
  table_entries: z.array(tableEntry).default([]),
  multicast_group_entries: z.array(z.strictObject({ multicast_group_id: id, replicas, ...comments })).default([]),
  clone_session_entries: z
    .array(
      z.strictObject({ clone_session_id: id, replicas, packet_length_bytes: z.int().min(0).optional(), ...comments }),
    )
    .default([]),
  ...comments,
});

type Written = z.output<typeof value>;

/** A negative number is stored in two's complement, as the tutorials' controller does. */
function valueFor({ width }: Field, written: Written): Value {
  const isNegative = typeof written === 'number' && Number.isInteger(written) && written < 0;
  return isNegative && written >= -(2 ** (width - 1)) ? BigInt.asUintN(width, BigInt(written)) : written;
}

/** A pair means a prefix, a mask or a range, according to the key's kind. */
function matchFor(key: KeyField, written: Written | Written[]): Match {
  const [first, second] = [written].flat();
  const value = valueFor(key, first);
  if (second === undefined) return value;
  if (key.kind === 'lpm') return { value, prefixLength: Number(second) };
  if (key.kind === 'ternary') return { value, mask: valueFor(key, second) };
  if (key.kind === 'range') return { low: value, high: valueFor(key, second) };
  throw new InputError(`${key.name} is a key of kind ${key.kind}, and takes one value`);
}

function mapValues<From, To>(
  record: Record<string, From>,
  convert: (name: string, value: From) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([name, each]) => [name, convert(name, each)]));
}

function paramsFor(action: ActionSchema, written: z.output<typeof actionParams>): Params {
  return mapValues(written, (name, each) => valueFor(action.params.named(name), [each].flat()[0]));
}

function addEntry(model: SwitchModel, written: z.output<typeof tableEntry>, onRepeat: OnRepeat): void {
  const { action_name: actionName, member_id: member, group_id: group, priority } = written;
  const table = model.table(written.table);
  const { name, keys, actions } = table.schema;
  if ([actionName, member, group].filter((given) => given !== undefined).length !== 1)
    throw new InputError('an entry needs exactly one of "action_name", "member_id" and "group_id"');
  const action = actionName === undefined ? undefined : actions.named(actionName);
  if (!action && Object.keys(written.action_params).length > 0)
    throw new InputError('"action_params" needs "action_name"');
  const params = action ? paramsFor(action, written.action_params) : {};
  const match = mapValues(written.match, (key, each) => matchFor(keys.named(key), each));
  const choice = action?.name ?? (member === undefined ? { group: group! } : { member });
  if (!written.default_action) return table.add(entry(name, match, choice, params, { priority }), onRepeat);
  if (Object.keys(match).length > 0) throw new InputError('a default action has no "match"');
  if (!action) throw new InputError('a default action needs "action_name"');
  table.setDefault(defaultEntry(name, action.name, params));
}

function replicasOf(written: z.output<typeof replicas>): Replica[] {
  return written.map(({ egress_port: port, instance }) => ({ port, instance }));
}

export function parseRuntimeFile(file: string, { value: document, locate }: Located): EntriesFile {
  if (!isRecord(document)) {
    throw new InputError('an entries file is a mapping, with "table_entries" among its keys.', locate([]));
  }
  const content = check(runtimeFile, { document, locate, name: file, notices: [] });
  const { table_entries: entries, multicast_group_entries: groups, clone_session_entries: sessions } = content;
  return {
    compiledProgram: content.bmv2_json,
    counts: { tableEntries: entries.length, multicastGroups: groups.length, cloneSessions: sessions.length },
    watchesPorts: content.action_profile_groups.some(({ members }) =>
      members.some((member) => member.watch_port !== undefined),
    ),
    applyTo(model) {
      const { schema, replication } = model;
      // Such a file has no way to say "modify", so once the switch runs, what it gives again replaces what was there.
      const onRepeat = model.occasion.isFirst ? 'refuse' : 'replace';
      const each = <Item>(key: string, items: readonly Item[], add: (item: Item) => void): void =>
        items.forEach((item, index) =>
          model.at(
            () => locate([key, index]),
            () => add(item),
          ),
        );
      each('action_profile_members', content.action_profile_members, (written) => {
        const { name, actions } = schema.profiles.named(written.action_profile);
        const action = actions.named(written.action_name);
        const member = profileMember(name, written.member_id, action.name, paramsFor(action, written.action_params));
        model.put(model.profile(name).members, member.id - 1, member, onRepeat);
      });
      each('action_profile_groups', content.action_profile_groups, (written) => {
        const { name } = schema.profiles.named(written.action_profile);
        const members = written.members.map(({ member_id: member, weight, watch_port: watchPort }) => ({
          member,
          weight,
          watchPort,
        }));
        model.put(
          model.profile(name).groups,
          written.group_id - 1,
          profileGroup(name, written.group_id, members),
          onRepeat,
        );
      });
      each('table_entries', entries, (written) => addEntry(model, written, onRepeat));
      each('multicast_group_entries', groups, (group) => {
        const nodes = replicasOf(group.replicas).map(({ port, instance }) => ({ instance, ports: [port], lags: [] }));
        replication.setGroup(group.multicast_group_id, nodes, onRepeat);
      });
      each('clone_session_entries', sessions, (session) => {
        const mirror = { replicas: replicasOf(session.replicas), truncateTo: session.packet_length_bytes };
        replication.setMirror(session.clone_session_id, mirror, onRepeat);
      });
    },
  };
}
