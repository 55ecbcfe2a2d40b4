// The checker makes one pass, in which it checks and lowers together. A function, action, parser or control is gone
// through once where it is declared, as a dry run that only looks for errors, and then again wherever it is inlined,
// with its types and compile-time parameters known.
import { fail } from '../diagnostics.js';
import type * as ir from '../ir.js';
import { LIMITS } from '../limits.js';
import type { Catalog } from './catalog.js';
import type { Scope } from './scope.js';
import type { Type } from './types.js';
import type { Data } from './values.js';

export interface Compilation {
  errors: ir.EnumType;
  catalog: Catalog;
  /** Paths of instances that turned out to be applied to more than one set of arguments. */
  sharedInstances: Set<string>;
  size: number;
  depth: number;
  warn(at: ir.Position, message: string): void;
}

/** Where a `return`, `break` or `continue` goes. */
export interface Jump {
  label: ir.Label;
  uses: number;
}

export interface Context {
  compilation: Compilation;
  scope: Scope;
  /** What the code is written in. */
  place: 'top level' | 'parser' | 'control' | 'action' | 'function';
  /** Receive what is generated. */
  out: ir.Statement[];
  variables: ir.Variable[];
  tables: Set<ir.Table>;
  /** Nothing is inlined or recorded, and what is generated is thrown away. */
  isDry: boolean;
  /** In a dry run: some compile-time parameter has no value yet. */
  hasPending: boolean;
  /** The control-plane name of the enclosing instance. */
  path: string;
  order: number[];
  /** That of the outermost action that the code is in. */
  actionOrder?: number[];
  /** The control-plane name for an instance that an expression constructs, where one may. */
  instanceName?: string;
  /** Why no table may be applied here. */
  noTables?: string;
  returns?: { jump: Jump; type: Type; result?: Data };
  loop?: { exit: Jump; next: Jump };
  /** The copy-outs that an `exit` here must run first (P4_16 12.5). */
  beforeExit: ir.Statement[];
}

/** Ends a dry run that needs the value of a compile-time parameter. Each use is checked in full anyway. */
export class Postponed extends Error {}

export function dry(context: Context): Context {
  return { ...context, isDry: true, out: [], variables: [], tables: new Set() };
}

export function dryRun(context: Context, check: (context: Context) => void): void {
  const { depth } = context.compilation;
  try {
    check(dry(context));
  } catch (error) {
    if (!(error instanceof Postponed)) throw error;
    context.compilation.depth = depth;
  }
}

export function notConstant(context: Context, at: ir.Position, what: string): never {
  if (context.hasPending) throw new Postponed();
  return fail(at, `${what} must be known at compile time.`);
}

export function inNewScope(context: Context): Context {
  return { ...context, scope: context.scope.child() };
}

/** Runs `generate` and returns its statements instead of emitting them. */
export function capture<Result>(context: Context, generate: (context: Context) => Result): [Result, ir.Statement[]] {
  const out: ir.Statement[] = [];
  return [generate({ ...context, out }), out];
}

export function emit(context: Context, statement: ir.Statement): void {
  grow(context, statement.position);
  context.out.push(statement);
}

export function emitAll(context: Context, statements: ir.Statement[]): void {
  for (const statement of statements) emit(context, statement);
}

function grow({ compilation }: Context, at: ir.Position): void {
  if (++compilation.size > LIMITS.inlinedSize) {
    fail(at, `the program has more than ${LIMITS.inlinedSize} expressions and statements once calls are inlined.`);
  }
}

/** Runs one level deeper, within the limits on nesting and size. */
export function nested<Result>(context: Context, at: ir.Position, run: () => Result): Result {
  grow(context, at);
  if (++context.compilation.depth > LIMITS.nesting) fail(at, `this nests more than ${LIMITS.nesting} deep.`);
  const result = run();
  context.compilation.depth--;
  return result;
}

export function newJump(name: string): Jump {
  return { label: { name }, uses: 0 };
}

export function jumpTo(context: Context, jump: Jump, position: ir.Position): void {
  jump.uses++;
  emit(context, { kind: 'break', position, label: jump.label });
}

/** Emits `body` so that `jump` leads to its end. */
export function emitLanding(context: Context, jump: Jump, body: ir.Statement[], position: ir.Position): void {
  const last = body.at(-1);
  if (last?.kind === 'break' && last.label === jump.label) {
    body.pop();
    jump.uses--;
  }
  if (jump.uses > 0) emit(context, { kind: 'block', position, label: jump.label, body });
  else for (const statement of body) context.out.push(statement);
}
