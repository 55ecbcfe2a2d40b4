// Tables and their properties (P4_16 14.2).
import { didYouMean } from '../../common/errors.js';
import { fail } from '../diagnostics.js';
import type * as ir from '../ir.js';
import type * as ast from '../syntax/ast.js';
import { qualify, readAnnotations } from './annotations.js';
import type { Call } from './arguments.js';
import type { TableRecord } from './catalog.js';
import { capture, emit, emitAll, notConstant, type Context } from './context.js';
import { checkEntries } from './entries.js';
import { evaluate, evaluateCondition, evaluateNumber } from './expressions.js';
import { checkActionCall, listActions } from './table-actions.js';
import { checkKeys } from './table-keys.js';
import { describe, numberOf, type Table, type Value } from './values.js';

/** As in p4c. */
const DEFAULT_SIZE = 1024;

/** Properties that name extern instances, with the externs that each accepts. */
const RESOURCES = new Map([
  ['implementation', ['action_profile', 'action_selector', 'ActionProfile', 'ActionSelector']],
  ['counters', ['direct_counter', 'DirectCounter']],
  ['meters', ['direct_meter', 'DirectMeter']],
  ['registers', ['DirectRegister']],
]);
const TIMEOUTS = ['support_timeout', 'idle_timeout'];
const PROPERTIES = [
  ...['key', 'actions', 'entries', 'default_action', 'size', 'largest_priority_wins', 'priority_delta'],
  ...TIMEOUTS,
  ...RESOURCES.keys(),
];

/** `table.apply()` */
export function applyTable(context: Context, table: Table, { arguments: given, at }: Call): Value {
  if (context.place !== 'control')
    fail(at, `a table cannot be applied from ${context.place === 'action' ? 'an' : 'a'} ${context.place}.`);
  if (context.noTables) fail(at, `a table cannot be applied ${context.noTables}.`);
  if (given.length > 0) fail(given[0].at, "a table's apply takes no arguments.");
  const record = table.record ?? buildTable(context, table);
  const statement: ir.Statement = { kind: 'apply', position: at, table: record.table, beforeExit: context.beforeExit };
  emitAll(context, record.beforeApply);
  emit(context, statement);
  if (!context.isDry) context.tables.add(record.table);
  return { kind: 'applied', table: record, statement };
}

export function buildTable(user: Context, value: Table): TableRecord {
  const { declaration } = value;
  const context: Context = { ...value.context, isDry: user.isDry, variables: user.variables, out: [], beforeExit: [] };
  const notes = readAnnotations(context, declaration.annotations);
  const property = (name: string): ast.Property | undefined => declaration.properties.find((p) => p.name === name);
  const [{ keys, fields }, beforeApply] = capture(context, (inner) => checkKeys(inner, declaration.keys ?? []));
  const initial = property('default_action');
  const listed = listActions(context, declaration, initial === undefined);
  const table: ir.Table = {
    name: qualify(context.path, declaration.name, notes),
    position: declaration.at,
    keys,
    actions: listed.map(({ action }) => action),
    defaultAction: checkActionCall(context, listed, initial?.value, 'default'),
    isDefaultConst: initial?.isConst ?? false,
    entries: checkEntries(context, declaration, keys, fields, listed),
    isConst: declaration.entries?.isConst ?? false,
    size: DEFAULT_SIZE,
    directResources: [],
    hasIdleTimeout: false,
  };
  const record = {
    table,
    notes,
    order: context.order,
    keys: fields,
    actions: listed,
    beforeApply,
  };
  for (const other of declaration.properties) checkProperty(context, record, other);
  if (context.isDry === value.context.isDry) value.record = record;
  if (!context.isDry) register(context, record);
  return record;
}

function register({ compilation: { catalog, warn }, order }: Context, record: TableRecord): void {
  const { keys, implementation, position, name } = record.table;
  if (keys.some(({ matchKind }) => matchKind === 'selector') && !/selector$/i.test(implementation?.extern ?? '')) {
    warn(position, `the selector key of table ${name} does nothing without an action selector.`);
  }
  catalog.tables.push(record);
  for (const { record: action } of record.actions) if (!catalog.actions.has(action)) catalog.actions.set(action, order);
}

function checkProperty(context: Context, record: TableRecord, property: ast.Property): void {
  const { name, value, at } = property;
  const { table } = record;
  const notes = readAnnotations(context, property.annotations);
  const instanceName = notes.name ? qualify('', name, notes) : `${table.name}_${name}`;
  const externs = RESOURCES.get(name);
  if (name === 'size') {
    const size = evaluateNumber(context, value, 'the size of a table');
    if (size < 0n || size > Number.MAX_SAFE_INTEGER) fail(value.at, `a table cannot have size ${size}.`);
    table.size = Number(size);
  } else if (TIMEOUTS.includes(name)) {
    table.hasIdleTimeout =
      (numberOf(evaluateCondition(context, value, name)) ?? notConstant(context, value.at, name)) === 1n;
  } else if (externs) {
    const object = evaluate({ ...context, instanceName }, value);
    if (object.kind !== 'object' || (!context.isDry && !externs.includes(object.type.name))) {
      fail(
        value.at,
        `"${name}" must be an instance of ${externs.filter((extern) => context.scope.find(extern)).join(' or ')}, not ${describe(object)}.`,
      );
    }
    const made = context.compilation.catalog.instances.at(-1);
    if (value.kind === 'call' && made && made.instance === object.instance) made.notes = notes;
    if (name === 'implementation') table.implementation = object.instance;
    else if (object.instance) table.directResources.push(object.instance);
  } else if (!PROPERTIES.includes(name)) {
    evaluate({ ...context, instanceName }, value);
    context.compilation.warn(at, `the table property "${name}" is ignored.${didYouMean(name, PROPERTIES)}`);
  }
}
