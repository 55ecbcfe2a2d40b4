/** Turns a program's tables, value sets and extern instances into the resources that a device creates. */
import type { ActionCall as DeviceCall, FieldMatch, ProgramEntry } from '../runtime/entries.js';
import type { ActionCall, Entry, Key, KeySet, Table, ValueSet } from '../ir.js';
import type { Context } from './context.js';
import { layOutMemory } from './device-memory.js';
import { sizeOf, widthOf } from './layout.js';
import type { KeyField, Resource } from './resources.js';

const MATCH_KINDS: readonly FieldMatch['kind'][] = ['exact', 'lpm', 'ternary', 'range', 'optional'];

/** The keys that entries match on, as opposed to those that a selector hashes. */
export function matchKeys({ keys }: Table): Key[] {
  return keys.filter(({ matchKind }) => matchKind !== 'selector');
}

function matchKind(context: Context, name: string): FieldMatch['kind'] {
  return MATCH_KINDS.find((kind) => kind === name) ?? context.refuse(`the match kind ${name}`);
}

function fieldMatch(context: Context, { id: fieldId, kind, width }: KeyField, set: KeySet): FieldMatch[] {
  if (set.kind === 'any') return [];
  const allOnes = (1n << BigInt(width)) - 1n;
  if (set.kind === 'range') {
    if (kind !== 'range') context.refuse(`a range in an entry's ${kind} key`);
    return [{ fieldId, kind, low: set.low, high: set.high }];
  }
  const { value } = set;
  const mask = set.kind === 'mask' ? set.mask : allOnes;
  if (mask === 0n) return [];
  if (kind === 'ternary') return [{ fieldId, kind, value, mask }];
  if (kind === 'lpm') return [{ fieldId, kind, value, prefixLength: mask.toString(2).replaceAll('0', '').length }];
  if (mask !== allOnes) context.refuse(`a mask in an entry's ${kind} key`);
  return [kind === 'range' ? { fieldId, kind, low: value, high: value } : { fieldId, kind, value }];
}

function deviceCall(context: Context, call: ActionCall): DeviceCall {
  return { actionId: context.idOf(call.action), params: call.arguments };
}

function deviceEntry(context: Context, fields: readonly KeyField[], entry: Entry): ProgramEntry {
  context.position = entry.position;
  const match = fields.flatMap((field, index) => fieldMatch(context, field, entry.keys[index]));
  return { match, priority: entry.priority, action: deviceCall(context, entry), isConst: entry.isConst };
}

function tableResource(context: Context, table: Table): Resource {
  context.position = table.position;
  const keys = matchKeys(table).map((key, index) => ({
    id: key.id ?? index + 1,
    width: widthOf(key.value.type),
    kind: matchKind(context, key.matchKind),
  }));
  for (const action of table.actions) {
    const widths = action.parameters.map(({ type }) => widthOf(type));
    context.actions.set(context.idOf(action), widths);
  }
  const direct = table.directResources.map((instance) => context.architecture.directKind(context, instance));
  return {
    kind: 'table',
    id: context.idOf(table),
    name: table.name,
    size: table.size,
    keys,
    dataWords: Math.max(
      0,
      ...table.actions.map(({ parameters }) => parameters.reduce((sum, { type }) => sum + sizeOf(type), 0)),
    ),
    defaultAction: deviceCall(context, table.defaultAction),
    constDefault: table.isDefaultConst,
    profile: table.implementation && context.resourceIndex(table.implementation),
    entries: table.entries.map((entry) => deviceEntry(context, keys, entry)),
    constEntries: table.isConst,
    hasCounter: direct.includes('counter'),
    meterUnit: direct.find((kind) => kind !== 'counter'),
  };
}

function valueSetResource(context: Context, valueSet: ValueSet): Resource {
  const { name, size, fields, position } = valueSet;
  context.position = position;
  const keys = fields.map((field, index) => ({
    id: index + 1,
    width: widthOf(field.type),
    kind: matchKind(context, field.matchKind),
  }));
  return { kind: 'value-set', id: context.idOf(valueSet), name, size, keys };
}

export function declareResources(context: Context): void {
  const { instances, tables, valueSets } = context.program;
  for (const instance of instances) {
    context.position = instance.position;
    const resource = context.architecture.resourceOf(context, instance);
    if (resource !== undefined) context.addResource(instance, resource);
  }
  for (const table of tables) context.addResource(table, tableResource(context, table));
  for (const valueSet of valueSets) context.addResource(valueSet, valueSetResource(context, valueSet));
  context.memory = layOutMemory(context.resources);
}
