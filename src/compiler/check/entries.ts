// The entries that a program gives a table, and their priorities (P4_16 14.2.1.4).
import { fail } from '../diagnostics.js';
import type * as ir from '../ir.js';
import type * as ast from '../syntax/ast.js';
import { noteOf, readAnnotations } from './annotations.js';
import type { FieldRecord } from './catalog.js';
import type { Context } from './context.js';
import { evaluateKnown, evaluateNumber } from './expressions.js';
import { checkKeySets, widthOf } from './key-sets.js';
import { checkActionCall, type Listed } from './table-actions.js';
import { BOOL } from './types.js';
import { numberOf } from './values.js';

const MAX_PRIORITY = 2 ** 31 - 1;

/** The sets that each match kind can hold, besides a single value. */
const SETS = new Map([
  ['exact', []],
  ['optional', ['any']],
  ['lpm', ['any', 'mask']],
  ['ternary', ['any', 'mask']],
  ['range', ['any', 'range']],
]);

export function checkEntries(
  context: Context,
  table: ast.Table,
  keys: ir.Key[],
  fields: FieldRecord[],
  listed: Listed[],
): ir.Entry[] {
  if (!table.entries) return [];
  const { list, isConst, at } = table.entries;
  if (keys.length === 0 && list.length > 0) fail(at, 'a table with no key cannot have entries.');
  const hasPriorities = keys.some(({ matchKind }) => matchKind !== 'exact' && matchKind !== 'lpm');
  const explicit = list.find(({ priority }) => priority)?.priority;
  if (explicit && isConst) fail(explicit.at, 'const entries cannot have priorities: the first that matches wins.');
  if (explicit && !hasPriorities) fail(explicit.at, 'a table with only exact and lpm keys has no priorities.');
  const priorities = hasPriorities ? prioritiesOf(context, table, list) : [];
  const types = fields.map(({ type }) => type);
  const seen = new Set<string>();
  return list.map((entry, index) => {
    const sets = checkKeySets(context, entry.match, types);
    sets.forEach((set, key) => checkFits(set, keys[key], (entry.match[key] ?? entry).at));
    const text = sets.map((set) => Object.values(set).join()).join(';');
    if (!hasPriorities && seen.has(text)) fail(entry.at, 'an earlier entry has the same key.');
    seen.add(text);
    const call = checkActionCall(context, listed, entry.action, 'entry');
    return {
      ...call,
      keys: sets,
      priority: priorities[index] ?? 0,
      isConst: isConst || entry.isConst,
      position: entry.at,
    };
  });
}

function checkFits(set: ir.KeySet, { name, matchKind, value }: ir.Key, at: ir.Position): void {
  if (set.kind !== 'value' && SETS.get(matchKind)?.includes(set.kind) === false) {
    fail(
      at,
      `${name} is matched as ${matchKind}, which cannot take ${set.kind === 'any' ? 'a wildcard' : `a ${set.kind}`}.`,
    );
  }
  if (set.kind !== 'mask' || matchKind !== 'lpm') return;
  const free = BigInt.asUintN(widthOf(value.type), ~set.mask);
  if ((free & (free + 1n)) !== 0n) fail(at, `${name} is matched as lpm, so its mask must be ones and then zeros.`);
}

/** As P4Runtime has them: positive, and the highest wins. */
function prioritiesOf(context: Context, table: ast.Table, list: ast.Entry[]): number[] {
  const property = (name: string): ast.Expression | undefined => table.properties.find((p) => p.name === name)?.value;
  const [wins, step] = [property('largest_priority_wins'), property('priority_delta')];
  const largestWins = !wins || numberOf(evaluateKnown(context, wins, BOOL, 'largest_priority_wins')) === 1n;
  const delta = step ? Number(evaluateNumber(context, step, 'priority_delta')) : 1;
  if (step && delta < 1) fail(step.at, 'priority_delta must be positive.');

  // BMv2's own annotation: the smallest wins, and an entry without one has its place in the list.
  const annotated = list.map(({ annotations }) => noteOf(readAnnotations(context, annotations), 'priority'));
  if (annotated.some((value) => value !== undefined)) {
    return inRange(reversed(annotated.map((value, index) => Number(value ?? index + 1))), list);
  }
  if (!list.some(({ priority }) => priority))
    return inRange(
      list.map((_, index) => 1 + (list.length - 1 - index) * delta),
      list,
    );

  let previous = 0;
  const written = list.map(({ priority, at }, index) => {
    if (!priority && index === 0) fail(at, 'the first entry needs a priority, because a later one has one.');
    previous = priority
      ? Number(evaluateNumber(context, priority, 'a priority'))
      : previous + (largestWins ? -delta : delta);
    if (previous < 0) fail(at, `the priority of this entry would be ${previous}.`);
    return previous;
  });
  const shift = written.includes(0) ? 1 : 0;
  return inRange(largestWins ? written.map((priority) => priority + shift) : reversed(written), list);
}

function reversed(priorities: number[]): number[] {
  const largest = priorities.reduce((a, b) => Math.max(a, b), 0);
  return priorities.map((priority) => largest + 1 - priority);
}

function inRange(priorities: number[], list: ast.Entry[]): number[] {
  const index = priorities.findIndex((priority) => !(priority <= MAX_PRIORITY));
  if (index >= 0) fail(list[index].at, `the priority of this entry would be more than ${MAX_PRIORITY}.`);
  return priorities;
}
