// The sN-runtime.json files of p4lang/tutorials: a switch's table entries, multicast groups and clone sessions.
import * as z from 'zod';
import { InputError } from '../../common/errors.js';
import { isRecord, type Located } from '../../common/reading/yaml.js';
import { cloneSession, defaultEntry, entry, multicastGroup } from '../../p4runtime/index.js';
import type { Entity, Match, Replica, Value } from '../../p4runtime/index.js';
import type { Field, KeyField, Schema } from '../../p4runtime/schema.js';
import { check } from '../../scenario/check.js';
import { located, type EntriesFile, type PlacedEntity } from './located-entity.js';

const value = z.union([z.number(), z.string(), z.boolean()], { error: 'must be a number or an address' });
const id = z.int().min(1);
const comments = { comment: z.unknown().optional(), _comment: z.unknown().optional() };
const replicas = z.array(z.strictObject({ egress_port: z.int().min(0), instance: z.int().min(0).default(0) }));
const values = z.union([value, z.array(value).min(1).max(2)], { error: 'must be a value, or a list of one or two' });

const tableEntry = z.strictObject({
  table: z.string(),
  match: z.record(z.string(), values).default({}),
  default_action: z.boolean().default(false),
  action_name: z.string(),
  action_params: z
    .record(z.string(), z.union([value, z.tuple([value])], { error: 'must be a number or an address' }))
    .default({}),
  priority: z.int().min(0).optional(),
  ...comments,
});

const runtimeFile = z.strictObject({
  // These name p4c's output, which is not needed: the program is compiled for whichever target runs.
  target: z.string().optional(),
  p4info: z.string().optional(),
  bmv2_json: z.string().optional(),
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

function tableEntity(schema: Schema, written: z.output<typeof tableEntry>): Entity {
  const table = schema.tables.named(written.table);
  const action = table.actions.named(written.action_name);
  const params = mapValues(written.action_params, (name, each) =>
    valueFor(action.params.named(name), [each].flat()[0]),
  );
  const match = mapValues(written.match, (name, each) => matchFor(table.keys.named(name), each));
  if (!written.default_action) return entry(table.name, match, action.name, params, { priority: written.priority });
  if (Object.keys(match).length > 0) throw new InputError('a default action has no "match"');
  return defaultEntry(table.name, action.name, params);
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
    installation(schema) {
      const each = <Item>(key: string, items: readonly Item[], make: (item: Item) => Entity): PlacedEntity[] =>
        items.flatMap((item, index) =>
          located(
            schema,
            () => locate([key, index]),
            () => make(item),
          ),
        );
      const entities = [
        ...each('table_entries', entries, (written) => tableEntity(schema, written)),
        ...each('multicast_group_entries', groups, (group) =>
          multicastGroup(group.multicast_group_id, replicasOf(group.replicas)),
        ),
        ...each('clone_session_entries', sessions, (session) =>
          cloneSession(session.clone_session_id, replicasOf(session.replicas), {
            truncateTo: session.packet_length_bytes,
          }),
        ),
      ];
      return { entities };
    },
  };
}
