/** What the externs of all architectures have in common: arguments, registers, counters. */
import type { Argument, Expression, ExternCall, Instance, Type } from '../ir.js';
import { materialise } from './aggregates.js';
import { shared } from './arithmetic.js';
import { literalOf, resize, unsignedNumber, type Value } from './bits.js';
import type { Context } from './context.js';
import { load, locate, store, valueOf, wordsAt } from './expressions.js';
import { type Address, cell, isScalar, leavesOf, sizeOf, widthOf } from './layout.js';
import { PAGE_CELLS, type Resource } from './resources.js';
import { bigintOf, report, sourceLine } from './tracing.js';

interface HasArguments {
  readonly name: string;
  readonly arguments: readonly Argument[];
}

/** The argument at this position, which must be there. */
export function argumentOf(context: Context, call: HasArguments, position: number): Expression {
  return call.arguments.at(position)?.value ?? context.refuse(`this form of ${call.name}`);
}

export function scalarArgument(context: Context, call: HasArguments, position: number): Value {
  const argument = argumentOf(context, call, position);
  if (!isScalar(argument.type)) context.refuse(`a ${argument.type.kind} as argument ${position + 1} of ${call.name}`);
  return shared(context.out, valueOf(context, argument));
}

export function constantArgument(context: Context, call: HasArguments, position: number): bigint {
  const argument = argumentOf(context, call, position);
  if (argument.kind === 'constant') return argument.value;
  return context.refuse(`a value that is not constant as argument ${position + 1} of ${call.name}`);
}

/** The name of the enum member that an argument is. */
export function memberArgument(context: Context, call: HasArguments, position: number): string {
  const index = Number(constantArgument(context, call, position));
  const { type } = argumentOf(context, call, position);
  return type.kind === 'enum' ? type.members[index] : context.refuse(`this form of ${call.name}`);
}

export function instanceArgument(context: Context, call: HasArguments, position: number): Instance {
  const argument = argumentOf(context, call, position);
  return argument.kind === 'instance' ? argument.instance : context.refuse(`this form of ${call.name}`);
}

export function instanceOf(context: Context, call: ExternCall): Instance {
  return call.instance ?? context.refuse(`this form of ${call.name}`);
}

/** Stores what a method returns, if anything wants it. */
export function setResult(context: Context, { result }: ExternCall, value: Value): void {
  if (result !== undefined) store(context, context.addressOf(result), resize(value, widthOf(result.type)));
}

/** The properties that every resource has. Its size is the constructor's argument at `position`. */
export function sized(context: Context, instance: Instance, position = 0): { id: number; name: string; size: number } {
  return {
    id: context.idOf(instance),
    name: instance.name,
    size: Number(constantArgument(context, instance, position)),
  };
}

/** The scalars of an expression, which is any tree of structs and lists. */
export function scalarsOf(context: Context, expression: Expression): Value[] {
  if (expression.kind === 'record') return expression.elements.flatMap((element) => scalarsOf(context, element));
  if (isScalar(expression.type)) return [valueOf(context, expression)];
  return leavesOf(locate(context, expression)).map((leaf) =>
    isScalar(leaf.type) ? load(context, leaf) : context.refuse(`a ${leaf.type.kind} in this place`),
  );
}

/** Writes `body` for a cell of an indexed extern. An index out of range does nothing, as in BMv2. */
export function atIndex(context: Context, instance: Instance, index: Value, body: (index: string) => void): void {
  const number = context.out.pin(unsignedNumber(index));
  const { size } = context.resources[context.resourceIndex(instance)];
  const isInRange = (literalOf(number) ?? 2 ** index.width - 1) < size;
  context.out.block(isInRange ? '' : `if (${number} < ${size})`, () => body(number));
}

export function countIndexed(context: Context, call: ExternCall): void {
  const counter = instanceOf(context, call);
  atIndex(context, counter, scalarArgument(context, call, 0), (index) => {
    context.out.line(`${context.objectOf(counter)}.count(${index}, M.packetBytes);`);
  });
}

/** The widths of what a register's cell holds: a scalar or a struct of them. */
function cellWidths(context: Context, type: Type): number[] {
  if (type.kind === 'struct') return type.fields.flatMap((field) => cellWidths(context, field.type));
  return isScalar(type) ? [widthOf(type)] : context.refuse(`a register that holds a ${type.kind}`);
}

export function registerResource(context: Context, register: Instance, initial: readonly bigint[] = []): Resource {
  const widths = cellWidths(context, register.typeArguments[0]);
  return { kind: 'register', ...sized(context, register), widths, initial: widths.map((_, at) => initial[at] ?? 0n) };
}

/** The words of a register's cell, which can be read and assigned. */
export function registerCell(context: Context, register: Instance, index: string): string[] {
  const size = sizeOf(register.typeArguments[0]);
  const place = context.memory.places.get(context.resourceIndex(register));
  if (place !== undefined) {
    const memory = context.out.pin('M.memory');
    const start = context.out.pin(`${index} * ${place.stride} + ${place.offset}`);
    return Array.from({ length: size }, (_, word) => `${memory}[${start} + ${word}]`);
  }
  const page = context.out.pin(`${context.objectOf(register)}.page(${index})`);
  const start = context.out.pin(`(${index} & ${PAGE_CELLS - 1}) * ${size}`);
  return Array.from({ length: size }, (_, word) => `${page}[${start} + ${word}]`);
}

/** Stores words in a cell from `registerCell`, and traces the change. */
export function writeCell(
  context: Context,
  { register, index, words }: { register: Instance; index: string; words: readonly string[] },
  value: readonly string[],
): void {
  const { out } = context;
  const before = context.traced ? out.pin(bigintOf(words)) : '';
  words.forEach((word, position) => out.line(`${word} = ${value[position]};`));
  if (!context.traced) return;
  const after = out.pin(bigintOf(words));
  const event = { kind: 'register', register: register.name, at: sourceLine(context.position) };
  out.block(`if (${before} !== ${after})`, () => report(context, event, { index, before, after }));
}

/** `write(index, value)` */
export function writeRegister(context: Context, call: ExternCall): void {
  const register = instanceOf(context, call);
  const argument = argumentOf(context, call, 1);
  const value = isScalar(argument.type)
    ? valueOf(context, argument).words
    : wordsAt(context, materialise(context, argument));
  atIndex(context, register, scalarArgument(context, call, 0), (index) => {
    writeCell(context, { register, index, words: registerCell(context, register, index) }, value);
  });
}

export function storeWords({ out }: Context, target: Address, words: readonly string[]): void {
  words.forEach((word, position) => out.line(`${cell(target, position)} = ${word};`));
}

/** `packet_in.length()` */
export function packetLength(context: Context, call: ExternCall): void {
  setResult(context, call, { words: ['M.packetBytes'], width: 32 });
}
