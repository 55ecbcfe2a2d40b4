// P4Info for a checked program (P4Runtime 6). This also gives the IR's objects their ids.
import type * as p4 from '../../p4info/types.js';
import { fieldIds, NO_NOTES, noteOf, type Notes } from '../check/annotations.js';
import type { ActionRecord, Catalog, Described, TableRecord, ValueSetRecord } from '../check/catalog.js';
import { widthOf } from '../check/key-sets.js';
import { isRecord, type Field, type Type } from '../check/types.js';
import { fail } from '../diagnostics.js';
import type * as ir from '../ir.js';
import { describeInstance, EXTERN_KINDS } from './externs.js';
import { Symbols, type SymbolKind } from './symbols.js';
import { encodeBytes, flattenHeader, Types } from './type-info.js';

const MATCH_TYPES = ['exact', 'lpm', 'ternary', 'range', 'optional'];
const SCOPES = { any: undefined, tableOnly: 'TABLE_ONLY', defaultOnly: 'DEFAULT_ONLY' } as const;

/** Those that are not `@hidden`, as they are declared. */
function visible<Record extends Described>(
  records: Iterable<Record>,
  orderOf = (record: Record) => record.order,
): Record[] {
  const compare = (a: number[], b: number[]): number =>
    a.map((step, i) => step - (b[i] ?? -1)).find(Boolean) ?? a.length - b.length;
  return [...records].filter(({ notes }) => !notes.all.has('hidden')).sort((a, b) => compare(orderOf(a), orderOf(b)));
}

export function buildP4Info(catalog: Catalog, arch: string, mainNotes: Notes): p4.P4Info {
  const symbols = new Symbols();
  const types = new Types();
  const named = (kind: SymbolKind, { name, position }: ir.Named, notes: Notes): p4.Preamble =>
    symbols.add(kind, name, notes, position);
  const usersOf = (instance: ir.Instance): TableRecord[] =>
    visible(catalog.tables).filter(
      ({ table }) => table.implementation === instance || table.directResources.includes(instance),
    );

  const tables = visible(catalog.tables).map((record) => ({
    record,
    preamble: named('table', record.table, record.notes),
  }));
  const actions = distinctActions(catalog).map((record) => ({
    record,
    preamble: named('action', record, record.notes),
  }));
  const instances = visible(catalog.instances).flatMap((record) => {
    const kind = EXTERN_KINDS.get(record.instance.extern);
    if (!kind || (kind.startsWith('direct') && usersOf(record.instance).length === 0)) return [];
    return [{ record, preamble: named(kind, record.instance, record.notes) }];
  });
  const valueSets = visible(catalog.valueSets).map((record) => ({
    record,
    preamble: named('value set', record.valueSet, record.notes),
  }));
  const headers = catalog.controllerHeaders
    .filter(({ notes }) => !notes.all.has('hidden'))
    .map((record) => ({
      record,
      preamble: symbols.add('controller header', record.notes.name ?? record.type.name, record.notes, record.position),
    }));
  // A call in an action is met once for each use of the action.
  const unnamed = [
    ...new Set(catalog.digests.filter(({ type }) => !nameOfDigest(type)).map(({ position }) => position)),
  ];
  const digests = catalog.digests.map(({ type, call, position }) => {
    const name = nameOfDigest(type) ?? `digest_${unnamed.indexOf(position)}`;
    return { type, call, preamble: symbols.find('digest', name) ?? symbols.add('digest', name, NO_NOTES, position) };
  });
  symbols.finish();

  for (const { record, preamble } of tables) record.table.id = preamble.id;
  for (const { record, preamble } of instances) record.instance.id = preamble.id;
  for (const { call, preamble } of digests) call.digestId = preamble.id;
  for (const { record, preamble } of valueSets) record.valueSet.id = preamble.id;
  for (const { table } of catalog.tables)
    for (const action of table.actions) action.id = symbols.find('action', action.name)?.id;

  const listed = new Set(catalog.tables.flatMap(({ table }) => table.actions.map(({ name }) => name)));
  const info: p4.P4Info = {
    pkgInfo: describePackage(arch, mainNotes),
    tables: tables.map(({ record, preamble }) => describeTable(record, preamble, types)),
    actions: actions.map(({ record, preamble }) => ({
      preamble,
      // An action that is only called directly has nothing for an entry to supply.
      params: listed.has(record.name) ? record.parameters.map((field) => describeParameter(field, types)) : [],
    })),
  };
  for (const { record, preamble } of instances)
    describeInstance(info, record, preamble, usersOf(record.instance), types);
  info.controllerPacketMetadata = headers.map(({ record, preamble }) => {
    const name = String(noteOf(record.notes, 'controller_header'));
    return {
      preamble: { ...preamble, name, alias: name },
      metadata: describeFields(flattenHeader(record.type.fields), record.position, types),
    };
  });
  info.valueSets = valueSets.map(({ record, preamble }) => describeValueSet(record, preamble, types));
  const sent = new Map(digests.map(({ preamble, type }) => [preamble, type]));
  for (const [preamble, type] of sent) (info.digests ??= []).push({ preamble, typeSpec: types.describe(type) });
  // p4c prints `typeInfo`, even empty, once it has met anything that could have added to it.
  const hasTypes = tables.length + catalog.instances.length + headers.length + catalog.functions.size > 0;
  return canonical({ ...info, typeInfo: hasTypes ? types.info : undefined });
}

function nameOfDigest(type: Type): string | undefined {
  return type.kind === 'newType' || (isRecord(type) && type.declaration) ? type.name : undefined;
}

/** An action that is inlined under one name several times, as `@name(".drop")` allows, is listed once. */
function distinctActions({ actions }: Catalog): ActionRecord[] {
  const byName = new Map<string, ActionRecord>();
  // In each block, p4c lists the top-level actions as they are used, and then the block's own as they are declared.
  const orderOf = (action: ActionRecord): number[] => {
    const [block, ...use] = actions.get(action)!;
    return action.isTopLevel ? [block, 0, ...use] : [block, 1, ...action.order];
  };
  for (const record of visible(actions.keys(), orderOf)) {
    const earlier = byName.get(record.name);
    if (!earlier) byName.set(record.name, record);
    else if (earlier.position !== record.position)
      fail(record.position, `the control plane would see two actions named ${record.name}.`);
  }
  return [...byName.values()];
}

/** Without the keys that canonical JSON leaves out. The members of a `oneof` stay, whatever they hold. */
function canonical(info: p4.P4Info): p4.P4Info {
  const isDefault = (value: unknown): boolean => !value || (Array.isArray(value) && value.length === 0);
  return JSON.parse(
    JSON.stringify(info, (key, value: unknown) =>
      isDefault(value) && !/^(bool|string)Value$/.test(key) ? undefined : value,
    ),
  ) as p4.P4Info;
}

function describePackage(arch: string, notes: Notes): p4.PkgInfo {
  const pairs = (annotation: string): [string | undefined, string | bigint][] =>
    notes.all.get(annotation)?.map(({ name, value }) => [name, value]) ?? [];
  const texts = pairs('pkginfo').filter(([key]) =>
    ['name', 'version', 'arch', 'organization', 'contact', 'url'].includes(key!),
  );
  const properties = pairs('platform_property')
    .filter(([key]) => key?.startsWith('multicast_group_table_'))
    .map(([key, value]) => [key!.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase()), Number(value)]);
  return {
    arch,
    ...Object.fromEntries(texts),
    ...notes.info,
    platformProperties: properties.length > 0 ? Object.fromEntries(properties) : undefined,
  };
}

function matchOf(matchKind: string): Pick<p4.MatchField, 'matchType' | 'otherMatchType'> {
  return MATCH_TYPES.includes(matchKind)
    ? { matchType: matchKind.toUpperCase() as p4.MatchType }
    : { otherMatchType: matchKind };
}

function describeParameter(field: ActionRecord['parameters'][number], types: Types): p4.Field {
  const described = types.field(field);
  return field.type.kind === 'enum'
    ? { ...described, bitwidth: undefined, typeName: { name: field.type.name } }
    : described;
}

function describeTable({ table, keys, actions }: TableRecord, preamble: p4.Preamble, types: Types): p4.Table {
  const { action, arguments: values } = table.defaultAction;
  const initial = action.parameters.map(({ id, type }, index) => ({
    paramId: id,
    value: encodeBytes(values[index], widthOf(type)),
  }));
  return {
    preamble,
    matchFields: table.keys.flatMap(({ id, matchKind }, index) =>
      id ? [{ ...types.field(keys[index]), ...matchOf(matchKind) }] : [],
    ),
    actionRefs: table.actions.flatMap(({ id, scope }, index) =>
      id ? [{ id, ...actions[index].notes.info, scope: SCOPES[scope] }] : [],
    ),
    constDefaultActionId: table.isDefaultConst ? action.id : undefined,
    initialDefaultAction: action.id ? { actionId: action.id, arguments: initial } : undefined,
    implementationId: table.implementation?.id,
    directResourceIds: table.directResources.flatMap(({ id }) => id ?? []).sort((a, b) => a - b),
    size: table.size > 0 ? String(table.size) : undefined,
    idleTimeoutBehavior: table.hasIdleTimeout ? 'NOTIFY_CONTROL' : undefined,
    isConstTable: table.isConst,
    hasInitialEntries: table.entries.length > 0,
  };
}

function describeFields(fields: Field[], at: ir.Position, types: Types): p4.Field[] {
  const noted = fields.map((field) => ({ ...field, notes: field.notes ?? NO_NOTES, at }));
  const ids = fieldIds(noted);
  return noted.flatMap((field, index) =>
    field.notes.all.has('hidden') ? [] : [types.field({ ...field, id: ids[index] })],
  );
}

function describeValueSet({ valueSet, element }: ValueSetRecord, preamble: p4.Preamble, types: Types): p4.ValueSet {
  const fields: Partial<p4.Field>[] =
    element.kind === 'struct'
      ? describeFields(flattenHeader(element.fields), valueSet.position, types)
      : valueSet.fields.map(({ type }, index) => ({ id: index + 1, bitwidth: widthOf(type) }));
  return {
    preamble,
    match: fields.map((field, index) => ({ ...field, ...matchOf(valueSet.fields[index].matchKind) })),
    size: valueSet.size,
  };
}
