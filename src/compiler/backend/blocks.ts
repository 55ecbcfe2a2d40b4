/** Parsers and controls, each as one function. */
import { MAX_PARSER_STEPS } from '../runtime/limits.js';
import type { Control, KeySet, Package, Parser, SelectCase, State } from '../ir.js';
import { clear } from './aggregates.js';
import { bitwise, equal, less, pinned } from './arithmetic.js';
import { constant, type Value } from './bits.js';
import type { Context } from './context.js';
import { valueOf } from './expressions.js';
import { type Address, isSigned } from './layout.js';
import { writeStatements } from './statements.js';
import { writeKey } from './tables.js';
import { report, sourceLine } from './tracing.js';
import { moveToVariables } from './variables.js';

function matchesSet({ out }: Context, key: Value, set: KeySet, signed: boolean): string {
  const number = (value: bigint): Value => constant(value, key.width);
  switch (set.kind) {
    case 'any':
      return 'true';
    case 'value':
      return equal(key, number(set.value));
    case 'mask':
      return equal(bitwise('&', key, number(set.mask)), number(set.value));
    case 'range':
      return `!${less(out, key, number(set.low), signed)} && !${less(out, number(set.high), key, signed)}`;
  }
}

function matchesCase(context: Context, state: State, keys: readonly Value[], { match }: SelectCase): string {
  if (!Array.isArray(match)) {
    writeKey(context, keys);
    return `${context.objectOf(match)}.contains(K)`;
  }
  const tests = match.map((set, index) => matchesSet(context, keys[index], set, isSigned(state.keys[index].type)));
  return tests.filter((test) => test !== 'true').join(' && ') || 'true';
}

/** P4_16 13.6. */
function writeTransition(context: Context, state: State, numbers: ReadonlyMap<State, number>): void {
  const { out } = context;
  const { rejectError } = context.architecture;
  context.position = state.position;
  const keys = state.keys.map((key) => pinned(out, valueOf(context, key)));
  for (const selectCase of state.cases) {
    const { next } = selectCase;
    const condition = matchesCase(context, state, keys, selectCase);
    out.block(condition === 'true' ? '' : `if (${condition})`, () => {
      if (next === 'reject' && rejectError !== undefined) context.rejectIf('true', rejectError);
      else if (typeof next === 'string') out.jump(context.exitLabel);
      else out.line(`state = ${numbers.get(next)}; continue;`);
    });
    if (condition === 'true') return;
  }
  context.rejectIf('true', 'NoMatch');
}

function writeParser(context: Context, { states, position }: Parser): void {
  const { out } = context;
  const numbers = new Map(states.map((state, index) => [state, index]));
  out.loop(`for (let state = 0, steps = 0; steps < ${MAX_PARSER_STEPS}; steps++) switch (state)`, () => {
    for (const [state, number] of numbers) {
      out.block(`case ${number}:`, () => {
        if (context.traced) report(context, { kind: 'state', name: state.name, at: sourceLine(state.position) });
        out.arm(() => writeStatements(context, state.body));
        writeTransition(context, state, numbers);
      });
    }
  });
  const reason = out.data(`the parser went through more than ${MAX_PARSER_STEPS} states for one packet`);
  out.line(`M.fail(${reason}, ${context.at(position)});`);
}

function clearLocals(context: Context, first: number, moved: ReadonlySet<number>): void {
  for (let start = first, end = first; start < context.words; start = ++end) {
    while (end < context.words && !context.parameterWords.has(end) && !moved.has(end)) end++;
    clear(context, { type: { kind: 'bool' }, offset: start }, 0, end - start);
  }
}

/** Defines the function `name`, with the block's parameters at these addresses. Its locals start at zero. */
export function defineBlock(
  context: Context,
  name: string,
  block: Parser | Control,
  parameters: readonly (Address | undefined)[],
): void {
  const { out } = context;
  block.parameters.forEach((parameter, index) => {
    const address = parameters[index];
    if (address !== undefined) context.bind(parameter, address);
  });
  const firstLocal = context.startBlock(block.position);
  const firstFunction = out.functions.length;
  const main = out.define(name, () => {
    out.labelled(context.exitLabel, () => {
      if (block.kind === 'parser') writeParser(context, block);
      else writeStatements(context, block.body);
    });
  });
  const moved = moveToVariables(out.functions.slice(firstFunction), context.scalarWords);
  main.text = `${out.capture(() => clearLocals(context, firstLocal, moved)).text}\n${main.text}`;
}

/** A package's blocks, which must be parsers and controls of these kinds and with at least these many parameters. */
export function blocksOf(
  context: Context,
  { name, blocks, position }: Package,
  shapes: readonly (readonly [kind: 'parser' | 'control', parameters: number])[],
): (Parser | Control)[] {
  return shapes.map(([kind, count], index) => {
    const block = blocks.at(index)?.block;
    if (block?.kind === kind && block.parameters.length >= count) return block;
    return context.refuse(`this declaration of the package ${name}`, position);
  });
}
