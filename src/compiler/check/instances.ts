// Instantiation of externs, parsers, controls and packages (P4_16 11.3).
import { didYouMean } from '../../common/errors.js';
import { fail } from '../diagnostics.js';
import type * as ir from '../ir.js';
import type * as ast from '../syntax/ast.js';
import { NO_NOTES, qualify, readAnnotations, warnIfDeprecated, type Notes } from './annotations.js';
import { bindArguments, chooseOverload, isOutput, type Binding, type Call } from './arguments.js';
import { capture, type Context } from './context.js';
import { lowerArguments } from './externs.js';
import { emitBody, returnTypeOf } from './inlining.js';
import { resolveParameters, resolveType, resolveTypeArguments, specialise } from './resolve-types.js';
import { checkPrototype, checkReturns } from './routines.js';
import { checkDistinct } from './scope.js';
import { reference } from './storage.js';
import { isBlock, lowerType, sameType, show, type BlockType, type ExternType } from './types.js';
import type { Block, Value, ValueOf } from './values.js';

/** One call of a constructor. */
interface Construction extends Call {
  type: ast.TypeRef;
  /** The control-plane name; empty to use the type's. */
  name: string;
  notes: Notes;
  initializer?: ast.Declaration[];
}

/** `Type(arguments) name;` */
export function declareInstance(context: Context, declaration: ast.Instantiation): void {
  const notes = readAnnotations(context, declaration.annotations);
  const name = qualify(context.path, declaration.name, notes);
  const value = construct(context, { ...declaration, name, notes });
  if (value.kind === 'block') {
    const { kind } = value.type;
    const allowed = kind === 'package' ? 'top level' : kind;
    if (context.place !== allowed) {
      fail(
        declaration.at,
        `a ${kind} can be instantiated only ${kind === 'package' ? 'at the top level' : `in a ${kind}, or as an argument`}.`,
      );
    }
  }
  context.scope.declare(declaration, value);
}

/** `Type(arguments)` as an argument of another constructor, or as a table's property. */
export function constructAnonymous(context: Context, type: ast.TypeRef, call: ast.ExpressionOf<'call'>): Value {
  if (context.instanceName === undefined) fail(call.at, 'a constructor cannot be called here.');
  return construct(context, {
    at: call.at,
    arguments: call.arguments,
    type,
    name: context.instanceName,
    notes: NO_NOTES,
  });
}

/** The instances that direct applications have made in each top-level block, by name and place. */
const direct = new WeakMap<ir.Variable[], Map<string, Map<ast.TypeRef, Value>>>();

/** The instance that `Type.apply(...)` makes (P4_16 15.1). Each place that says so has its own. */
export function instantiateForApply(context: Context, { type, at }: ast.ExpressionOf<'type'>): Value {
  const resolved = resolveType(context, type);
  if (!isBlock(resolved)) fail(at, `${show(resolved)} cannot be applied: it is not a parser or a control.`);
  const name = qualify(context.path, resolved.name, readAnnotations(context, resolved.declaration.annotations));
  const byName = direct.get(context.variables) ?? new Map<string, Map<ast.TypeRef, Value>>();
  const made = byName.get(name) ?? new Map<ast.TypeRef, Value>();
  direct.set(context.variables, byName.set(name, made));
  if (!made.has(type)) made.set(type, construct(context, { at, arguments: [], type, name, notes: NO_NOTES }));
  return made.get(type)!;
}

function construct(context: Context, construction: Construction): Value {
  const { type, binding } = bindConstructor(context, construction);
  if (type.kind === 'extern') return constructExtern(context, construction, type, binding);
  if (construction.initializer) fail(construction.at, 'only an extern with abstract methods can be given a body.');
  const scope = binding.scope.child();
  const given = new Map<string, Value>();
  for (const { name, declaration, value } of binding.arguments) {
    if (!value) continue;
    scope.declare(declaration, value);
    given.set(name, value);
  }
  const path = construction.name || type.name;
  return {
    kind: 'block',
    type,
    path,
    order: context.order,
    scope,
    arguments: given,
    at: construction.at,
  } satisfies Block;
}

function bindConstructor(
  context: Context,
  construction: Construction,
): { type: ExternType | BlockType; binding: Binding } {
  const { type: written, at } = construction;
  const found = written.kind === 'named' ? context.scope.lookUp(written) : undefined;
  const template = found?.kind === 'template' ? found : undefined;
  const known = template ? undefined : resolveType(context, written);
  const declaration = template?.declaration ?? (known && 'scope' in known ? known.declaration : undefined);
  if (!declaration || 'fields' in declaration) {
    fail(
      written.at,
      `${declaration?.name ?? show(known!)} has no constructor: it is not an extern, parser, control or package.`,
    );
  }
  warnIfDeprecated(context, declaration, written.at);
  const typeArguments = written.kind === 'named' && template ? written.arguments : undefined;
  const path = construction.name || declaration.name;
  const binding = bindArguments(
    context,
    {
      kind: 'constructor',
      name: declaration.name,
      parameters: constructorParameters(declaration, construction),
      typeParameters: template ? declaration.typeParameters : [],
      scope: template?.scope ?? (known as ExternType).scope,
    },
    {
      at,
      arguments: construction.arguments,
      typeArguments: typeArguments && resolveTypeArguments(context, declaration, typeArguments, written.at),
      // The blocks of a package are named for their types; anything else, for the parameter that receives it.
      nameFor: (parameter) => (declaration.kind === 'package' ? '' : `${path}.${parameter}`),
    },
  );
  const type = template ? specialise(context, template, binding.typeArguments, at) : known;
  return { type: type as ExternType | BlockType, binding };
}

function constructorParameters(declaration: ast.Extern | ast.Programmable, call: Call): ast.Parameter[] {
  if (declaration.kind === 'package') return declaration.parameters;
  if (declaration.kind !== 'extern') {
    return (
      declaration.definition?.constructorParameters ??
      fail(call.at, `${declaration.name} is only a type: it has no body.`)
    );
  }
  const constructors = declaration.methods.filter(({ kind }) => kind === 'constructor');
  if (constructors.length === 0) fail(call.at, `the extern ${declaration.name} has no constructor.`);
  const overloads = constructors.map((constructor) => ({ declaration: constructor }));
  return chooseOverload(overloads, call).declaration.parameters;
}

function constructExtern(context: Context, construction: Construction, type: ExternType, binding: Binding): Value {
  const instance: ir.Instance = {
    name: construction.name || type.name,
    position: construction.at,
    extern: type.name,
    typeArguments: type.arguments.map(lowerType),
    arguments: lowerArguments(context, binding.arguments),
    methods: [],
  };
  const object: ValueOf<'object'> = { kind: 'object', type, instance };
  instance.methods = implementMethods(context, construction, object);
  if (!context.isDry) {
    context.compilation.catalog.instances.push({ instance, type, notes: construction.notes, order: context.order });
  }
  return object;
}

/** The bodies of abstract methods (P4_16 11.3.1). */
function implementMethods(
  context: Context,
  { initializer, at, name }: Construction,
  object: ValueOf<'object'>,
): ir.Method[] {
  const { type } = object;
  const abstract = type.declaration.methods.filter(({ kind }) => kind === 'abstract');
  if (initializer && abstract.length === 0) fail(at, `${type.name} has no abstract methods to give a body to.`);
  const inner: Context = { ...context, scope: context.scope.child(), path: name, beforeExit: [] };
  inner.scope.declare({ name: 'this', at }, object);
  const members = (initializer ?? []) as (ast.Routine | ast.Instantiation)[];
  checkDistinct(members, 'member');
  const methods: ir.Method[] = [];
  for (const member of members) {
    if (member.kind === 'instantiation') declareInstance(inner, member);
    else methods.push(implementMethod(inner, member, type, abstract));
  }
  const isOptional = ({ annotations }: ast.Routine): boolean => annotations.some((note) => note.name === 'optional');
  const missing = abstract.find(
    (method) => !isOptional(method) && !methods.some((given) => given.name === method.name),
  );
  if (missing) fail(at, `this ${type.name} needs a body for its abstract method ${missing.name}.`);
  return methods;
}

function implementMethod(context: Context, routine: ast.Routine, type: ExternType, abstract: ast.Routine[]): ir.Method {
  const { name, at } = routine;
  const names = abstract.map((method) => method.name);
  const wanted =
    abstract[names.indexOf(name)] ??
    fail(at, `${type.name} has no abstract method "${name}".${didYouMean(name, names)}`);
  if (wanted.typeParameters.length + routine.typeParameters.length > 0)
    fail(at, 'generic abstract methods are not supported.');
  const { scope, parameters, returnType } = checkPrototype(context, routine);
  const expected = resolveParameters({ ...context, scope: type.scope }, wanted.parameters);
  const agrees = expected.every(({ direction, type: wantedType, declaration }, index) =>
    index < parameters.length
      ? parameters[index].direction === direction && sameType(parameters[index].type, wantedType)
      : declaration.annotations.some((note) => note.name === 'optional'),
  );
  if (!agrees || parameters.length > expected.length || !sameType(returnType, returnTypeOf(context, wanted, type))) {
    const list = expected.map((parameter) => `${parameter.direction} ${show(parameter.type)}`.replace('none ', ''));
    fail(at, `${name} must be declared as ${show(returnTypeOf(context, wanted, type))} ${name}(${list.join(', ')}).`);
  }
  checkReturns(routine, returnType);

  const variables = parameters.map((parameter): ir.Parameter => {
    const variable = { name: parameter.name, type: lowerType(parameter.type), direction: parameter.direction };
    scope.declare(parameter.declaration, reference(variable, parameter.type, isOutput(parameter)));
    return variable;
  });
  const result = returnType.kind === 'void' ? undefined : { name, type: lowerType(returnType) };
  const [, body] = capture({ ...context, scope }, (inner) =>
    emitBody(inner, routine, returnType, result && reference(result, returnType)),
  );
  return { name, parameters: variables, result, body };
}
