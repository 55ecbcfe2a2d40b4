/** `table.apply()` (P4_16 14.2.2): build the key, find the row, run its action. */
import type { Action, Instance, Statement, Table } from '../ir.js';
import { pinned } from './arithmetic.js';
import { literal, type Value } from './bits.js';
import type { Context } from './context.js';
import { matchKeys } from './declarations.js';
import { GENERATION, LINE_BITS, type Place, SLOT_KEY, SLOT_ROW } from './device-memory.js';
import { load, valueOf } from './expressions.js';
import { hashInput } from './hash-input.js';
import { cell, sizeOf } from './layout.js';
import { isOneExactWord, NO_ROW, ROW_VALUE, type TableResource } from './resources.js';
import { report, sourceLine, tracedValues } from './tracing.js';

type Apply = Extract<Statement, { kind: 'apply' }>;
type WriteBody = (body: readonly Statement[]) => void;

/** Keys up to this wide are ports, labels and ids, whose lowest bits differ. */
const MAX_PLAIN_KEY_BITS = 20;

/** 2 to the 32 over the golden ratio. The top bits of its multiples spread keys evenly (Knuth 6.4). */
const GOLDEN = literal(0x9e3779b1 | 0);

/** Expressions for the outcome of a lookup. */
interface Lookup {
  readonly keys: readonly Value[];
  readonly isHit: string;
  /** What to run: word 0 is an action's id, and its parameters follow. */
  call(word: number): string;
}

/** Puts scalars in `K`. */
export function writeKey(context: Context, values: readonly Value[]): void {
  const words = values.flatMap((value) => value.words);
  context.keyWords = Math.max(context.keyWords, words.length);
  words.forEach((word, index) => context.out.line(`K[${index}] = ${word};`));
}

function selectorHash(context: Context, table: Table, implementation: Instance): string {
  const hash = context.architecture.selectorHash(context, implementation);
  if (hash === undefined) return '0';
  for (const { matchKind, value } of table.keys) if (matchKind === 'selector') hashInput(context, value);
  return hash;
}

function findRow(context: Context, table: Table, state: string, keys: readonly Value[]): string {
  if (keys.length === 0) return `${NO_ROW}`;
  const resource = context.resources[context.resourceIndex(table)] as TableResource;
  if (isOneExactWord(resource.keys)) return `${state}.matchWord(${keys[0].words[0]})`;
  writeKey(context, keys);
  return `${state}.match(K)`;
}

function lineOf(keys: readonly Value[]): string {
  const words = keys.flatMap((key) => key.words);
  if (keys.length === 1 && keys[0].width <= MAX_PLAIN_KEY_BITS) return `(${words[0]} & ${2 ** LINE_BITS - 1})`;
  return `(${words.reduce((hash, word) => `Math.imul(${hash} ^ ${word}, ${GOLDEN})`, '0')} >>> ${32 - LINE_BITS})`;
}

/** Brings a lookup into its slot in the device's memory, unless it is there. Gives the words of that slot. */
function recall(context: Context, table: Table, keys: readonly Value[], place: Place): (word: number) => string {
  const { out } = context;
  const memory = out.pin('M.memory');
  const slot = out.pin(`${lineOf(keys)} * ${place.stride} + ${place.offset}`);
  const at = (word: number): string => `${memory}[${word === 0 ? slot : `${slot} + ${word}`}]`;
  const words = keys.flatMap((key) => key.words);
  const differences = words.map((word, index) => `${at(SLOT_KEY + index)} !== ${word}`);
  out.block(`if (${at(0)} !== ${memory}[${GENERATION}] || ${differences.join(' || ')})`, () => {
    const state = out.pin(context.objectOf(table));
    words.forEach((word, index) => out.line(`${at(SLOT_KEY + index)} = ${word};`));
    out.line(`${state}.remember(${slot}, ${findRow(context, table, state, keys)});`);
  });
  return at;
}

function lookUp(context: Context, table: Table): Lookup {
  const { out } = context;
  const state = context.objectOf(table);
  const keys = matchKeys(table).map(({ value }) => pinned(out, valueOf(context, value)));
  const place = context.memory.places.get(context.resourceIndex(table));
  const slot = place && recall(context, table, keys, place);
  const row = slot ? slot(SLOT_ROW) : out.pin(findRow(context, table, state, keys));
  const isHit = `${row} !== ${NO_ROW}`;
  if (table.hasIdleTimeout) out.line(`${state}.resourcesOf(${row})?.touch(M.nowNs);`);
  for (const instance of table.directResources) {
    context.architecture.afterLookup(context, instance, `${state}.resourcesOf(${row})`);
  }
  if (slot) {
    const callAt = SLOT_KEY + keys.flatMap(({ words }) => words).length;
    return { keys, isHit, call: (word) => slot(callAt + word) };
  }
  if (table.implementation === undefined) {
    const words = out.pin(`${state}.words`);
    return { keys, isHit, call: (word) => `${words}[${row} + ${ROW_VALUE + word}]` };
  }
  const chosen = out.pin(`${state}.select(${row}, ${selectorHash(context, table, table.implementation)})`);
  return { keys, isHit, call: (word) => `${chosen}[${word}]` };
}

function reportLookup(context: Context, table: Table, { keys, isHit }: Lookup, action: Action | undefined): void {
  const key = matchKeys(table).map(({ name }, index) => [name, keys[index]] as const);
  const params = (action?.parameters ?? []).map(
    (parameter) => [parameter.name, load(context, context.addressOf(parameter))] as const,
  );
  const places = { at: sourceLine(table.position), actionAt: sourceLine((action ?? table).position) };
  report(
    context,
    { kind: 'table', table: table.name, action: action?.name ?? 'NoAction', ...places },
    { key: tracedValues(context, key), hit: isHit, params: tracedValues(context, params) },
  );
}

function passParameters(context: Context, { parameters }: Action, { call }: Lookup): void {
  let next = 1;
  for (const parameter of parameters) {
    const address = context.addressOf(parameter);
    for (let word = 0; word < sizeOf(parameter.type); word++) {
      context.out.line(`${cell(address, word)} = ${call(next++)};`);
      context.parameterWords.add(address.offset + word);
    }
  }
}

function lookUpAndRun(context: Context, { table, hit, actionRun }: Apply, writeBody: WriteBody): void {
  const { out } = context;
  const lookup = lookUp(context, table);
  const noteAction = (index: number): void => {
    if (actionRun) out.line(`${cell(context.addressOf(actionRun))} = ${index};`);
    if (context.traced) reportLookup(context, table, lookup, table.actions[index]);
  };
  if (hit) out.line(`${cell(context.addressOf(hit))} = ${lookup.isHit} ? 1 : 0;`);
  out.block(`switch (${lookup.call(0)})`, () => {
    table.actions.forEach((action, index) => {
      out.block(`case ${literal(context.idOf(action))}:`, () => {
        passParameters(context, action, lookup);
        noteAction(index);
        out.arm(() => writeBody(action.body));
        out.line('break;');
      });
    });
    // An empty selector group runs no action.
    out.block('default:', () => noteAction(table.actions.length));
  });
}

export function applyTable(context: Context, apply: Apply, writeBody: WriteBody): void {
  if (apply.beforeExit.length === 0) return lookUpAndRun(context, apply, writeBody);
  const { out, exitLabel } = context;
  const [finished, exited] = [out.name('finished'), out.name('exited')];
  out.labelled(finished, () => {
    context.exitLabel = exited;
    out.labelled(exited, () => {
      lookUpAndRun(context, apply, writeBody);
      out.jump(finished);
    });
    context.exitLabel = exitLabel;
    writeBody(apply.beforeExit);
    out.jump(exitLabel);
  });
}
