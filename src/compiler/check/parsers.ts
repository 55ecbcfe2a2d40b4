// States, transitions and value sets (P4_16 13). A sub-parser's states are spliced into its caller's.
import { didYouMean } from '../../common/errors.js';
import { fail } from '../diagnostics.js';
import type * as ir from '../ir.js';
import type * as ast from '../syntax/ast.js';
import { NO_NOTES, noteOf, qualify, readAnnotations } from './annotations.js';
import type { ValueSetRecord } from './catalog.js';
import { capture, dry, emit, inNewScope, type Context } from './context.js';
import { evaluate, evaluateAll, evaluateNumber } from './expressions.js';
import { checkKeySets, keyPattern } from './key-sets.js';
import { resolveType } from './resolve-types.js';
import { checkDistinct } from './scope.js';
import { checkStatements } from './statements.js';
import { needsWidth, partOf } from './storage.js';
import { contains, fieldsOf, isScalar, lowerType, sameType, show, type Field, type Type } from './types.js';
import { describe, typeOf, withWidth, type Value, type ValueOf } from './values.js';

type Transition = Pick<ir.State, 'keys' | 'cases'>;

/** Stands in a state's body for a sub-parser, until the state is split around it. */
const subParserCalls = new WeakMap<ir.Statement, { start: ir.State; after: ir.State }>();

function newState(name: string, position: ir.Position): ir.State {
  return { name, position, body: [], keys: [], cases: [] };
}

function goTo(next: ir.NextState): Transition {
  return { keys: [], cases: [{ match: [], next }] };
}

/** Lowers every state of a parser, and returns `start`. */
export function lowerStates(
  context: Context,
  parser: ast.Programmable,
  accept: ir.NextState,
  prefix: string,
): ir.State {
  const { states } = parser.definition!;
  checkDistinct(states, 'state');
  const byName = new Map<string, ir.NextState>([
    ['accept', accept],
    ['reject', 'reject'],
  ]);
  for (const { name, at } of states) {
    if (byName.has(name)) fail(at, `the state ${name} is built in, and cannot be declared.`);
    if (context.scope.own(name)) fail(at, `"${name}" is already declared in this parser.`);
    byName.set(name, newState(prefix + name, at));
  }
  if (!byName.has('start')) fail(parser.at, `parser ${parser.name} needs a state named start.`);
  for (const state of states) {
    readAnnotations(context, state.annotations);
    const [transition, body] = capture(inNewScope(context), (inner) => {
      checkStatements(inner, state.body);
      return checkTransition(inner, state, byName);
    });
    fill(byName.get(state.name) as ir.State, body, transition);
  }
  checkEnds(parser);
  return byName.get('start') as ir.State;
}

function checkEnds({ name, at, definition }: ast.Programmable): void {
  const states = new Map(definition!.states.map((state) => [state.name, state]));
  const reached = new Set(['start']);
  for (const current of reached) {
    const cases = states.get(current)?.cases ?? [];
    if (cases.length === 0) return;
    for (const { next } of cases) reached.add(next.name);
  }
  fail(at, `parser ${name} never reaches accept or reject.`);
}

export function callSubParser(context: Context, parser: ast.Programmable, position: ir.Position): void {
  const prefix = `${context.path.split('.').at(-1)}.`;
  const after = newState(`${prefix}accept`, position);
  const marker: ir.Statement = { kind: 'block', position, label: { name: parser.name }, body: [] };
  subParserCalls.set(marker, { start: lowerStates(context, parser, after, prefix), after });
  emit(context, marker);
}

function callsSubParser(statement: ir.Statement): boolean {
  if (statement.kind !== 'if') return subParserCalls.has(statement);
  return statement.then.some(callsSubParser) || statement.otherwise.some(callsSubParser);
}

/** Gives a state its body and transition, splitting it wherever a sub-parser runs. */
function fill(first: ir.State, body: ir.Statement[], transition: Transition): void {
  let state = first;
  for (const statement of body) {
    const call = subParserCalls.get(statement);
    if (call) {
      Object.assign(state, goTo(call.start));
      state = call.after;
    } else if (statement.kind === 'if' && callsSubParser(statement)) {
      const [then, otherwise, after] = ['then', 'else', 'end'].map((part) =>
        newState(`${first.name}.${part}`, statement.position),
      );
      fill(then, statement.then, goTo(after));
      fill(otherwise, statement.otherwise, goTo(after));
      state.keys = [statement.condition];
      state.cases = [
        { match: [{ kind: 'value', value: 1n }], next: then },
        { match: [{ kind: 'any' }], next: otherwise },
      ];
      state = after;
    } else {
      state.body.push(statement);
    }
  }
  Object.assign(state, transition);
}

/** The states that can be reached, each with a name of its own. */
export function reachableStates(start: ir.State): ir.State[] {
  const states = new Set([start]);
  const uses = new Map<string, number>();
  for (const state of states) {
    const count = (uses.get(state.name) ?? 0) + 1;
    uses.set(state.name, count);
    if (count > 1) state.name += `#${count}`;
    for (const { next } of state.cases) if (typeof next !== 'string') states.add(next);
  }
  return [...states];
}

/** The scalars in a value, in order: a select may match on a struct or a list. */
function flatten(value: Value, at: ir.Position): ValueOf<'integer' | 'data'>[] {
  const type = typeOf(value);
  if (value.kind === 'list') return value.elements.flatMap((element) => flatten(element, at));
  if (value.kind === 'choice') needsWidth(at);
  if (value.kind === 'integer' || (value.kind === 'data' && isScalar(type))) return [value];
  if (value.kind !== 'data' || !['struct', 'header', 'tuple'].includes(type.kind)) {
    fail(at, `select cannot match on ${describe(value)}.`);
  }
  return fieldsOf(type).flatMap((field) => flatten(partOf(value, field), at));
}

function checkTransition(context: Context, state: ast.State, byName: Map<string, ir.NextState>): Transition {
  const groups = evaluateAll(context, state.keys).map((value, index) =>
    flatten(value, state.keys[index].at).map(withWidth),
  );
  const types = groups.map((group) => group.map(({ type }) => type));
  const cases = state.cases.map(({ match, next: { name, at } }) => ({
    match: match.length === 0 ? [] : checkCase(dry(context), match, types),
    next: byName.get(name) ?? fail(at, `there is no state named "${name}".${didYouMean(name, byName.keys())}`),
  }));
  return {
    keys: groups.flat().map((key) => key.ir),
    cases: cases.map(({ match, next }) => {
      if (Array.isArray(match)) return { match, next };
      if (!context.isDry) context.compilation.catalog.valueSets.add(match);
      return { match: match.valueSet, next };
    }),
  };
}

/** `groups` has the types of the scalars in each key as it was written. */
function checkCase(context: Context, match: ast.KeySet[], groups: Type[][]): ir.KeySet[] | ValueSetRecord {
  const [first] = match;
  const types = groups.flat();
  const value = match.length === 1 && first.kind === 'value' ? evaluate(context, first.value) : undefined;
  if (value?.kind === 'valueSet') {
    const { element } = value.record;
    const fields = valueSetFields(element);
    if (fields.length !== types.length || !fields.every(({ type }, index) => sameType(type, types[index]))) {
      fail(first.at, `this value set holds ${show(element)}, but the select is on ${types.map(show).join(', ')}.`);
    }
    return value.record;
  }
  if (match.length === groups.length) return match.flatMap((set, index) => checkGroup(context, set, groups[index]));
  return match.length === 1 ? checkGroup(context, first, types) : checkKeySets(context, match, types);
}

/** One set that covers several scalars: `_`, or a list with a value for each. */
function checkGroup(context: Context, set: ast.KeySet, types: Type[]): ir.KeySet[] {
  const value = set.kind === 'value' ? evaluate(context, set.value) : undefined;
  if (value?.kind === 'valueSet') fail(set.at, 'a value set that covers only some of the keys is not supported.');
  if (value?.kind !== 'list') return checkKeySets(context, [set], types);
  const scalars = flatten(value, set.at);
  // Named fields may come in any order, and defaults have no type here, so only a plain list lines up with the keys.
  const isPlain = !value.hasDots && !contains(value.type, (part) => part.kind === 'struct' && !part.declaration);
  if (scalars.length !== types.length || !isPlain) fail(set.at, 'this list must have a value for each key, in order.');
  return scalars.map((scalar, i) => ({ kind: 'value', value: keyPattern(context, scalar, types[i], set.at) }));
}

function valueSetFields(element: Type): Field[] {
  const isCompound = (type: Type): boolean => type.kind === 'struct' || type.kind === 'tuple';
  if (!isCompound(element)) return [{ name: '', type: element }];
  return fieldsOf(element).flatMap((field) => (isCompound(field.type) ? valueSetFields(field.type) : field));
}

/** P4_16 13.11 */
export function declareValueSet(context: Context, declaration: ast.ValueSet): void {
  const element = resolveType(context, declaration.type);
  const notes = readAnnotations(context, declaration.annotations);
  const size = evaluateNumber(dry(context), declaration.size, 'the size of a value set');
  if (size < 0n || size >= 2n ** 31n) fail(declaration.size.at, `a value set cannot have size ${size}.`);
  const fields = valueSetFields(element).map(({ type, notes: own = NO_NOTES }) => {
    if (!isScalar(type)) fail(declaration.type.at, `a value set cannot hold ${show(type)}.`);
    return { type: lowerType(type) as ir.ScalarType, matchKind: String(noteOf(own, 'match') ?? 'exact') };
  });
  const name = qualify(context.path, declaration.name, notes);
  const valueSet = { name, position: declaration.at, size: Number(size), fields };
  context.scope.declare(declaration, { kind: 'valueSet', record: { valueSet, element, notes, order: context.order } });
}
