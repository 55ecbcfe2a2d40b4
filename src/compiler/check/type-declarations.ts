// P4_16 7.1.2, 7.1.3, 7.2 and 7.5
import { fail } from '../diagnostics.js';
import type * as ast from '../syntax/ast.js';
import { readAnnotations } from './annotations.js';
import { dry, type Context } from './context.js';
import { convert } from './conversions.js';
import { evaluate } from './expressions.js';
import { resolveType, specialise, typeVariables, withinLimits } from './resolve-types.js';
import { checkOverloads, checkPrototype } from './routines.js';
import { checkDistinct } from './scope.js';
import { isRecord, show, underlying, type ExternType, type Type } from './types.js';
import { constant, numberOf, type ValueOf } from './values.js';

/** Declares a type that may have parameters, and returns it with a variable for each. */
export function declareTemplate(context: Context, declaration: ValueOf<'template'>['declaration']): Type {
  const template: ValueOf<'template'> = { kind: 'template', declaration, scope: context.scope.child(), made: [] };
  context.scope.declare(declaration, template);

  readAnnotations(context, declaration.annotations);
  return specialise(context, template, typeVariables(declaration.typeParameters), declaration.at);
}

export function declareRecord(context: Context, declaration: ast.RecordType): void {
  const type = declareTemplate(context, declaration);
  const notes = readAnnotations(context, declaration.annotations);
  if (isRecord(type) && type.kind === 'header' && notes.all.has('controller_header')) {
    context.compilation.catalog.controllerHeaders.push({ type, notes, position: declaration.at });
  }
}

export function declareExtern(context: Context, declaration: ast.Extern): void {
  const { scope } = declareTemplate(context, declaration) as ExternType;
  const { methods } = declaration;
  methods.forEach((method, index) => {
    checkOverloads(method, methods.slice(0, index));
    checkPrototype({ ...context, scope }, method);
  });
}

export function declareEnum(context: Context, declaration: ast.Enum): void {
  const { name, members } = declaration;
  checkDistinct(members, 'member');
  readAnnotations(context, declaration.annotations);
  if (!declaration.underlying) {
    const named: Type = { kind: 'enum', name, members: members.map((member) => member.name) };
    context.scope.declare(declaration, { kind: 'typeName', named });
    return;
  }
  const base = resolveType(context, declaration.underlying);
  if (base.kind !== 'bits') fail(declaration.underlying.at, `an enum is made of bit<W> or int<W>, not ${show(base)}.`);
  const named: Type = { kind: 'serializableEnum', name, underlying: base, members: new Map() };
  context.scope.declare(declaration, { kind: 'typeName', named });
  const inner = { ...dry(context), scope: context.scope.child() };
  for (const member of members) {
    const { at } = member.value!;
    const written = evaluate(inner, member.value!);
    const number = numberOf(convert(inner, written, base, at, `the value of ${member.name}`));
    if (number === undefined) fail(at, `the value of ${member.name} must be known at compile time.`);
    if (number !== numberOf(written)) fail(at, `${numberOf(written)} does not fit in ${show(base)}.`);
    named.members.set(member.name, number);
    inner.scope.declare(member, constant(base, number));
  }
}

export function declareMembers(context: Context, { kind, members }: ast.Members): void {
  const errors = context.compilation.errors.members;
  for (const member of members) {
    const { name, at } = member;
    if (kind === 'matchKinds') context.scope.declare(member, { kind: 'matchKind', type: { kind: 'matchKind' }, name });
    else if (errors.includes(name)) fail(at, `there is already an error named "${name}".`);
    else errors.push(name);
  }
}

export function declareTypedef(context: Context, declaration: ast.Typedef): void {
  const { kind, name } = declaration;
  const type = resolveType(context, declaration.type);
  const notes = readAnnotations(context, declaration.annotations);
  if (type.kind === 'void' || type.kind === 'dontCare')
    fail(declaration.type.at, `${show(type)} cannot be given a name.`);
  if (kind === 'newType' && (type.kind === 'serializableEnum' || !['bits', 'bool'].includes(underlying(type).kind))) {
    fail(declaration.type.at, `"type" applies to bit<W>, int<W> and bool, not ${show(type)}. Use typedef.`);
  }
  const named: Type = kind === 'newType' ? withinLimits({ kind, name, underlying: type, notes }, declaration.at) : type;
  context.scope.declare(declaration, { kind: 'typeName', named });
}
