// From types as written to types as meant, with the rules on what may hold what (P4_16 7.2.8).
import { fail } from '../diagnostics.js';
import { plural } from '../../common/wording/words.js';
import type { Position } from '../ir.js';
import { LIMITS } from '../limits.js';
import type * as ast from '../syntax/ast.js';
import { readAnnotations } from './annotations.js';
import { nested, type Context } from './context.js';
import { evaluateNumber } from './expressions.js';
import { checkDistinct, type Scope } from './scope.js';
import { argumentsOf, bits, contains, fieldsOf, isBlock, isStorable, sameType, show, underlying } from './types.js';
import type { Parameter, RecordType, Type } from './types.js';
import { describe, type ValueOf } from './values.js';

export function resolveType(context: Context, written: ast.TypeRef): Type {
  const type = nested(context, written.at, () => resolve(context, written));
  return written.kind === 'stack' || written.kind === 'tuple' || written.kind === 'list'
    ? withinLimits(type, written.at)
    : type;
}

function resolve(context: Context, written: ast.TypeRef): Type {
  switch (written.kind) {
    case 'error':
      return context.compilation.errors;
    case 'bit':
    case 'int':
    case 'varbit': {
      const width = evaluateNumber(context, written.width, 'a width');
      const type = checkedBits(width, written.kind === 'int', written.width.at);
      return written.kind === 'varbit' ? { kind: 'varbit', width: type.width } : type;
    }
    case 'named':
      return resolveNamed(context, written);
    case 'tuple':
      return { kind: 'tuple', elements: written.arguments.map((element) => resolveElement(context, element)) };
    case 'list':
      if (written.arguments.length !== 1) fail(written.at, 'list takes one type argument.');
      return { kind: 'list', element: resolveType(context, written.arguments[0]) };
    case 'stack':
      return resolveStack(context, written);
    default:
      return { kind: written.kind };
  }
}

export function checkedBits(width: bigint, signed: boolean, at: Position): ReturnType<typeof bits> {
  if (width < 0n) fail(at, `a width cannot be negative, and this is ${width}.`);
  if (width === 0n && signed) fail(at, 'a signed type needs at least one bit.');
  if (width > LIMITS.width) fail(at, `a width of more than ${LIMITS.width} bits is not supported.`);
  return bits(Number(width), signed);
}

function resolveElement(context: Context, written: ast.TypeRef): Type {
  const type = resolveType(context, written);
  if (['void', 'dontCare', 'extern'].includes(type.kind) || isBlock(type)) {
    fail(written.at, `a tuple cannot hold ${show(type)}.`);
  }
  return type;
}

function resolveStack(context: Context, written: ast.TypeRef & { kind: 'stack' }): Type {
  const element = resolveType(context, written.element);
  const size = evaluateNumber(context, written.size, 'the size of a stack');
  if (element.kind === 'extern' || isBlock(element)) fail(written.at, 'arrays of instances are not supported.');
  if (!isStorable(element)) fail(written.at, `a stack cannot hold ${show(element)}.`);
  if (size < 0n || size > LIMITS.stackSize) {
    fail(written.size.at, `the size of a stack must be from 0 to ${LIMITS.stackSize}, not ${size}.`);
  }
  return { kind: 'stack', element, size: Number(size) };
}

const measures = new WeakMap<Type, { count: number; depth: number }>();

function measure(type: Type): { count: number; depth: number } {
  if (!measures.has(type)) {
    const inner = type.kind === 'newType' ? [type.underlying] : argumentsOf(type);
    const fields = fieldsOf(type).map((field) => field.type);
    const parts = [...fields, ...(type.kind === 'stack' || type.kind === 'tuple' ? [] : inner)].map(measure);
    measures.set(type, {
      count: parts.reduce((sum, part) => sum + part.count, 1),
      depth: parts.reduce((deepest, part) => Math.max(deepest, part.depth), 0) + 1,
    });
  }
  return measures.get(type)!;
}

/** A few declarations, each twice the last, make a type too large for any walk over it to end. */
export function withinLimits(type: Type, at: Position): Type {
  const { count, depth } = measure(type);
  if (count > LIMITS.fieldsInType) fail(at, `this type has more than ${LIMITS.fieldsInType} fields in all.`);
  if (depth > LIMITS.nesting) fail(at, `this type nests more than ${LIMITS.nesting} deep.`);
  return type;
}

function resolveNamed(context: Context, written: ast.TypeRef & { kind: 'named' }): Type {
  const found = context.scope.lookUp(written);
  if (found.kind === 'template') {
    const given = resolveTypeArguments(context, found.declaration, written.arguments ?? [], written.at);
    return specialise(context, found, given, written.at);
  }
  if (found.kind !== 'typeName') fail(written.at, `"${written.name}" is not a type: it is ${describe(found)}.`);
  if (written.arguments) fail(written.at, `${written.name} takes no type arguments.`);
  return found.named;
}

export function resolveTypeArguments(
  context: Context,
  { name, typeParameters }: { name: string; typeParameters: ast.Name[] },
  written: ast.TypeRef[],
  at: Position,
): Type[] {
  if (written.length !== typeParameters.length) {
    fail(at, `${name} takes ${plural(typeParameters.length, 'type argument')}, not ${written.length}.`);
  }
  return written.map((argument) => {
    const type = resolveType(context, argument);
    if (isBlock(type) && (type.kind === 'package' || type.declaration.definition)) {
      fail(argument.at, `the ${type.kind} ${type.name} cannot be a type argument.`);
    }
    return type;
  });
}

/** A scope in which each type parameter stands for its argument. */
export function bindTypes(scope: Scope, parameters: ast.Name[], types: Type[]): Scope {
  const inner = scope.child();
  parameters.forEach((parameter, index) => inner.declare(parameter, { kind: 'typeName', named: types[index] }));
  return inner;
}

export function typeVariables(parameters: ast.Name[]): Type[] {
  return parameters.map(({ name }) => ({ kind: 'variable', name }));
}

/** The type that a declaration gives for these type arguments. */
export function specialise(context: Context, template: ValueOf<'template'>, given: Type[], at: Position): Type {
  const isSame = (a: Type, b: Type): boolean => sameType(a, b) && show(a) === show(b);
  const made = template.made.find((type) => argumentsOf(type).every((other, index) => isSame(other, given[index])));
  if (made) return made;

  const { declaration } = template;
  const scope = bindTypes(template.scope, declaration.typeParameters, given);
  const inner = { ...context, scope };
  const common = { name: declaration.name, arguments: given };
  let type: Type;
  if (declaration.kind === 'extern') {
    type = { kind: 'extern', ...common, declaration, scope };
  } else if ('fields' in declaration) {
    type = { kind: declaration.kind, ...common, declaration, fields: resolveFields(inner, declaration) };
  } else {
    const parameters = resolveParameters(inner, declaration.parameters);
    type = { kind: declaration.kind, ...common, declaration, scope, parameters };
  }
  template.made.push(withinLimits(type, at));
  return type;
}

/** Bits, bools and structs of them, which a header may hold besides one varbit. */
function isFixedSize(type: Type): boolean {
  return !contains(type, (part) => !['bits', 'bool', 'struct', 'stack', 'variable'].includes(underlying(part).kind));
}

function resolveFields(context: Context, record: ast.RecordType): RecordType['fields'] {
  checkDistinct(record.fields, 'field');
  let varbits = 0;
  return record.fields.map(({ name, type: written, annotations }) => {
    if (written.kind === 'named' && written.name === record.name && !context.scope.find(record.name)) {
      fail(written.at, `${record.name} cannot contain itself.`);
    }
    const type = resolveType(context, written);
    const allowed = {
      struct: isStorable(type),
      header: type.kind === 'varbit' || isFixedSize(type),
      union: type.kind === 'header' || type.kind === 'variable',
    };
    if (!allowed[record.kind]) {
      fail(written.at, `a ${record.kind === 'union' ? 'header union' : record.kind} cannot hold ${show(type)}.`);
    }
    if (record.kind === 'header' && type.kind === 'varbit' && ++varbits > 1) {
      fail(written.at, 'a header can have only one varbit field.');
    }
    return { name, type, notes: readAnnotations(context, annotations) };
  });
}

export function resolveParameters(context: Context, parameters: ast.Parameter[]): Parameter[] {
  checkDistinct(parameters, 'parameter');
  return parameters.map((declaration) => {
    const { name, direction, at } = declaration;
    const type = resolveType(context, declaration.type);
    if (
      direction !== 'none' &&
      !isStorable(type) &&
      type.kind !== 'matchKind' &&
      isWrittenOut(context, declaration.type)
    ) {
      fail(at, `a parameter of type ${show(type)} cannot have a direction.`);
    }
    return { name, type, direction, declaration };
  });
}

/** False for a type parameter, whose argument (`_` or `void`, say) is judged where it is given. */
function isWrittenOut(context: Context, written: ast.TypeRef): boolean {
  const found = written.kind === 'named' ? context.scope.find(written.name) : undefined;
  return !(found?.kind === 'typeName' && ['dontCare', 'void'].includes(found.named.kind));
}
