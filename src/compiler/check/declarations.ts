// Puts each kind of declaration into its scope.
import { fail } from '../diagnostics.js';
import type * as ast from '../syntax/ast.js';
import { readAnnotations } from './annotations.js';
import { declareProgrammable } from './blocks.js';
import { dry, dryRun, type Context } from './context.js';
import { evaluateAs, evaluateKnown } from './expressions.js';
import { declareInstance } from './instances.js';
import { declareValueSet } from './parsers.js';
import { resolveType } from './resolve-types.js';
import { declareRoutine } from './routines.js';
import { allocate, assign, invalidate } from './storage.js';
import { buildTable } from './tables.js';
import { declareEnum, declareExtern, declareMembers, declareRecord, declareTypedef } from './type-declarations.js';
import { isBlock, isStorable, show } from './types.js';
import type { Table } from './values.js';

export function declareAll(context: Context, declarations: ast.Declaration[]): void {
  declarations.forEach((declaration, index) => declare({ ...context, order: [...context.order, index] }, declaration));
}

function declare(context: Context, declaration: ast.Declaration): void {
  switch (declaration.kind) {
    case 'variable':
    case 'constant':
      return declareVariable(context, declaration);
    case 'instantiation':
      return declareInstance(context, declaration);
    case 'extern':
      return declareExtern(context, declaration);
    case 'struct':
    case 'header':
    case 'union':
      return declareRecord(context, declaration);
    case 'enum':
      return declareEnum(context, declaration);
    case 'errors':
    case 'matchKinds':
      return declareMembers(context, declaration);
    case 'typedef':
    case 'newType':
      return declareTypedef(context, declaration);
    case 'valueSet':
      return declareValueSet(context, declaration);
    case 'parser':
    case 'control':
    case 'package':
      return declareProgrammable(context, declaration);
    case 'table':
      return declareTable(context, declaration);
    default:
      return declareRoutine(context, declaration);
  }
}

/** P4_16 11.1, 11.2 */
export function declareVariable(context: Context, declaration: ast.Variable): void {
  const { name, at, value } = declaration;
  const type = resolveType(context, declaration.type);
  readAnnotations(context, declaration.annotations);
  if (type.kind === 'extern' || isBlock(type)) {
    fail(at, `${show(type)} needs a constructor call, as in "${show(type)}(...) ${name};".`);
  }
  const isConstant = declaration.kind === 'constant';
  if (type.kind === 'void' || type.kind === 'dontCare' || (!isConstant && !isStorable(type))) {
    fail(declaration.type.at, `a ${declaration.kind} cannot have type ${show(type)}.`);
  }
  if (isConstant) {
    context.scope.declare(declaration, evaluateKnown(dry(context), value!, type, `the value of ${name}`));
    return;
  }
  const variable = allocate(context, name, type);
  if (value) assign(context, variable, evaluateAs(context, value, type, `the value of ${name}`), at);
  else invalidate(context, variable, at);
  context.scope.declare(declaration, variable);
}

function declareTable(context: Context, declaration: ast.Table): void {
  const table: Table = { kind: 'table', declaration, context: { ...context, scope: context.scope.child() } };
  if (context.isDry) dryRun(context, (inner) => buildTable(inner, table));
  context.scope.declare(declaration, table);
}
