// The sN-runtime.json files of p4lang/tutorials: a switch's table entries, multicast groups and clone sessions.
import { z } from 'zod';
import { InputError, type Place } from '../../common/errors.js';
import { readText } from '../../common/text.js';
import { isRecord, parseJson, parseYaml, type Locator } from '../../common/yaml.js';
import { encodeUpdate } from '../../p4runtime/encode.js';
import { cloneSession, defaultEntry, entry, multicastGroup } from '../../p4runtime/index.js';
import type { Entity, Match, Replica, Value } from '../../p4runtime/index.js';
import type { Field, KeyField, Schema } from '../../p4runtime/schema.js';
import { check } from '../../scenario/check.js';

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

const entriesFile = z.strictObject({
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

export interface EntriesFile {
  readonly path: string;
  readonly content: z.output<typeof entriesFile>;
  readonly locate: Locator;
}

/** An entity, and where it was written. Working out a place is slow, so that waits for an error. */
export interface PlacedEntity {
  readonly entity: Entity;
  place(): Place;
}

export function readEntriesFile(path: string): EntriesFile {
  const { value: document, locate } = (/\.ya?ml$/i.test(path) ? parseYaml : parseJson)(path, readText(path));
  if (!isRecord(document))
    throw new InputError('an entries file is a mapping, with "table_entries" among its keys.', locate([]));
  return { path, locate, content: check(entriesFile, { document, locate, name: path, file: path, notices: [] }) };
}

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

/** The file's entities, checked against the program. */
export function entitiesOf({ content, locate }: EntriesFile, schema: Schema): PlacedEntity[] {
  function placed<Item>(key: string, items: readonly Item[], convert: (item: Item) => Entity): PlacedEntity[] {
    return items.map((item, index) => {
      const place = (): Place => locate([key, index]);
      try {
        const entity = convert(item);
        encodeUpdate(schema, { type: 'insert', entity });
        return { entity, place };
      } catch (error) {
        throw error instanceof InputError ? new InputError(error.reason, place()) : error;
      }
    });
  }
  const ports = (written: z.output<typeof replicas>): Replica[] =>
    written.map(({ egress_port: port, instance }) => ({ port, instance }));
  return [
    ...placed('table_entries', content.table_entries, (written) => tableEntity(schema, written)),
    ...placed('multicast_group_entries', content.multicast_group_entries, (group) =>
      multicastGroup(group.multicast_group_id, ports(group.replicas)),
    ),
    ...placed('clone_session_entries', content.clone_session_entries, (session) =>
      cloneSession(session.clone_session_id, ports(session.replicas), { truncateTo: session.packet_length_bytes }),
    ),
  ];
}
