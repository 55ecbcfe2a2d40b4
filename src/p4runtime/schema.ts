// A P4Info, indexed by name for the client and by ID for the server.
import { didYouMean, InputError } from '../common/errors.js';
import type { Action, ActionProfile, Digest, MatchField, P4Info, Register, Table } from '../p4info/types.js';
import { dataTypeOf, type DataType } from './data-types.js';

export interface Named {
  readonly id: number;
  readonly name: string;
}

export interface Field extends Named {
  readonly width: number;
}

export interface KeyField extends Field {
  /** `exact`, `lpm`, `ternary`, `range`, `optional`, or a kind that the architecture adds. */
  readonly kind: string;
}

export interface ActionSchema extends Named {
  readonly params: Directory<Field>;
}

export interface TableSchema extends Named {
  readonly keys: Directory<KeyField>;
  readonly needsPriority: boolean;
  readonly actions: Directory<ActionSchema>;
  readonly defaultOnlyActions: ReadonlySet<number>;
  readonly tableOnlyActions: ReadonlySet<number>;
  /** The ID of its action profile, or 0. */
  readonly profileId: number;
  readonly hasCounter: boolean;
  readonly hasMeter: boolean;
  readonly hasIdleTimeout: boolean;
}

export interface ProfileSchema extends Named {
  readonly actions: Directory<ActionSchema>;
  readonly hasSelector: boolean;
}

export interface TypedSchema extends Named {
  readonly type: DataType;
}

export interface Schema {
  readonly tables: Directory<TableSchema>;
  readonly profiles: Directory<ProfileSchema>;
  readonly counters: Directory<Named>;
  readonly meters: Directory<Named>;
  /** Indexed meters with their sizes, and direct ones with the names of their tables. */
  readonly anyMeters: Directory<Named & { readonly size?: number; readonly table?: string }>;
  readonly registers: Directory<TypedSchema>;
  readonly digests: Directory<TypedSchema>;
  readonly valueSets: Directory<Named & { readonly keys: Directory<KeyField> }>;
  readonly packetIn: Directory<Field>;
  readonly packetOut: Directory<Field>;
}

/** Objects of one kind, found by ID, by full name, or by a dotted suffix that only one of them has. */
export class Directory<Item extends Named> {
  private readonly ids = new Map<number, Item>();
  private readonly names = new Map<string, Item[]>();
  // A controller writes long runs of entries that are alike, so the last answers are kept.
  private lastWithId: Item | undefined = undefined;
  private lastName: string | undefined = undefined;
  private lastNamed: Item | undefined = undefined;
  private lastSpelling: { readonly names: readonly string[]; readonly items: readonly Item[] } = {
    names: [],
    items: [],
  };

  constructor(
    readonly noun: string,
    readonly owner: string,
    readonly all: readonly Item[],
  ) {
    for (const item of all) {
      this.ids.set(item.id, item);
      const parts = item.name.split('.');
      for (let start = 1; start < parts.length; start++) {
        const suffix = parts.slice(start).join('.');
        this.names.set(suffix, [...(this.names.get(suffix) ?? []), item]);
      }
    }
    for (const item of all) this.names.set(item.name, [item]);
  }

  withId(id: number | undefined): Item | undefined {
    if (this.lastWithId === undefined || this.lastWithId.id !== id) this.lastWithId = this.ids.get(id ?? 0);
    return this.lastWithId;
  }

  named(name: string): Item {
    if (this.lastNamed === undefined || this.lastName !== name) {
      this.lastNamed = this.lookUp(name);
      this.lastName = name;
    }
    return this.lastNamed;
  }

  /** The items that a record's keys name, in their order. */
  namedIn(record: object): readonly Item[] {
    if (!hasKeys(record, this.lastSpelling.names)) this.lastSpelling = this.spelling(record);
    return this.lastSpelling.items;
  }

  /** The shortest name that `named` takes for the item. */
  shortName(item: Item): string {
    const parts = item.name.split('.');
    const suffixes = parts.map((_, index) => parts.slice(parts.length - 1 - index).join('.'));
    return suffixes.find((suffix) => this.names.get(suffix)?.every((other) => other === item)) ?? item.name;
  }

  private spelling(record: object): { names: string[]; items: Item[] } {
    const names: string[] = [];
    const items: Item[] = [];
    for (const name in record) {
      const item = this.lookUp(name);
      // Two spellings of one name, such as `dstAddr` and `ipv4.dstAddr`, would otherwise pass as two fields.
      if (items.includes(item)) throw new InputError(`${this.noun} ${item.name} is given twice`);
      names.push(name);
      items.push(item);
    }
    return { names, items };
  }

  private lookUp(name: string): Item {
    const found = this.names.get(name);
    if (found?.length === 1) return found[0];
    const quoted = JSON.stringify(name);
    if (found) throw new InputError(`${this.noun} ${quoted} could be ${found.map((item) => item.name).join(' or ')}`);
    const hint = didYouMean(name, this.names.keys());
    throw new InputError(`${this.owner} has no ${this.noun} ${quoted}${hint && `.${hint}`}`);
  }
}

function hasKeys(record: object, names: readonly string[]): boolean {
  let count = 0;
  for (const name in record) if (count === names.length || name !== names[count++]) return false;
  return count === names.length;
}

const PROGRAM = 'the program';
const PRIORITY_KINDS = ['ternary', 'range', 'optional'];

function nameOf({ preamble }: { preamble: Named }): Named {
  return { id: preamble.id, name: preamble.name };
}

function fieldOf({ id = 0, name = '', bitwidth = 0 }: Partial<MatchField>): Field {
  return { id, name, width: bitwidth };
}

function keysOf(owner: string, fields: Partial<MatchField>[] = []): Directory<KeyField> {
  const keys = fields.map((field) => ({
    ...fieldOf(field),
    kind: field.matchType?.toLowerCase() ?? field.otherMatchType ?? 'exact',
  }));
  return new Directory('key', owner, keys);
}

function actionOf(action: Action): ActionSchema {
  const params = (action.params ?? []).map(fieldOf);
  return { ...nameOf(action), params: new Directory('parameter', `action ${action.preamble.name}`, params) };
}

function tableOf(table: Table, actions: Directory<ActionSchema>, p4info: P4Info): TableSchema {
  const owner = `table ${table.preamble.name}`;
  const keys = keysOf(owner, table.matchFields);
  const references = table.actionRefs ?? [];
  const withScope = (scope: string): Set<number> =>
    new Set(references.filter((reference) => reference.scope === scope).map((reference) => reference.id));
  const isOwn = (resource: { directTableId?: number }): boolean => resource.directTableId === table.preamble.id;
  const ownActions = references.flatMap((reference) => actions.withId(reference.id) ?? []);
  return {
    ...nameOf(table),
    keys,
    needsPriority: keys.all.some((key) => PRIORITY_KINDS.includes(key.kind)),
    actions: new Directory('action', owner, ownActions),
    defaultOnlyActions: withScope('DEFAULT_ONLY'),
    tableOnlyActions: withScope('TABLE_ONLY'),
    profileId: table.implementationId ?? 0,
    hasCounter: p4info.directCounters?.some(isOwn) ?? false,
    hasIdleTimeout: table.idleTimeoutBehavior === 'NOTIFY_CONTROL',
    hasMeter: p4info.directMeters?.some(isOwn) ?? false,
  };
}

function profileOf(profile: ActionProfile, tables: readonly TableSchema[]): ProfileSchema {
  const users = tables.filter((table) => table.profileId === profile.preamble.id);
  const actions = [...new Set(users.flatMap((table) => table.actions.all))];
  return {
    ...nameOf(profile),
    actions: new Directory('action', `action profile ${profile.preamble.name}`, actions),
    hasSelector: profile.withSelector ?? false,
  };
}

function controllerHeader(p4info: P4Info, name: string): Directory<Field> {
  const header = p4info.controllerPacketMetadata?.find(({ preamble }) => preamble.name === name);
  return new Directory('field', `the ${name} header`, (header?.metadata ?? []).map(fieldOf));
}

function buildSchema(p4info: P4Info): Schema {
  const index = <Source, Item extends Named>(
    noun: string,
    sources: readonly Source[] | undefined,
    convert: (source: Source) => Item,
  ): Directory<Item> => new Directory(noun, PROGRAM, (sources ?? []).map(convert));
  const typed = (source: Register | Digest): TypedSchema => ({
    ...nameOf(source),
    type: dataTypeOf(source.typeSpec, p4info),
  });
  const actions = index('action', p4info.actions, actionOf);
  const tables = index('table', p4info.tables, (table) => tableOf(table, actions, p4info));
  return {
    tables,
    profiles: index('action profile', p4info.actionProfiles, (profile) => profileOf(profile, tables.all)),
    counters: index('counter', p4info.counters, nameOf),
    meters: index('meter', p4info.meters, nameOf),
    anyMeters: new Directory('meter', PROGRAM, [
      ...(p4info.meters ?? []).map((meter) => ({ ...nameOf(meter), size: Number(meter.size ?? 0) })),
      ...(p4info.directMeters ?? []).map((meter) => ({
        ...nameOf(meter),
        table: tables.withId(meter.directTableId)?.name,
      })),
    ]),
    registers: index('register', p4info.registers, typed),
    digests: index('digest', p4info.digests, typed),
    valueSets: index('value set', p4info.valueSets, (set) => ({
      ...nameOf(set),
      keys: keysOf(`value set ${set.preamble.name}`, set.match),
    })),
    packetIn: controllerHeader(p4info, 'packet_in'),
    packetOut: controllerHeader(p4info, 'packet_out'),
  };
}

const schemas = new WeakMap<P4Info, Schema>();

/** Built once for each P4Info, however many switches run it. */
export function schemaOf(p4info: P4Info): Schema {
  let schema = schemas.get(p4info);
  if (!schema) schemas.set(p4info, (schema = buildSchema(p4info)));
  return schema;
}
