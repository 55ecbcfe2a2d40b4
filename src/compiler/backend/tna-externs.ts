/** The externs of tna.p4 that the embedded switch has. Requests to the pipeline are left in `M`. */
import type { Expression, ExternCall, Instance } from '../ir.js';
import { clear, materialise } from './aggregates.js';
import { addOrSubtract, choose, less } from './arithmetic.js';
import { constant, masked, resize, signBit, type Value } from './bits.js';
import type { Architecture, Context, ExternGenerator } from './context.js';
import { load, locate, store, wordsAt } from './expressions.js';
import {
  argumentOf,
  atIndex,
  constantArgument,
  countIndexed,
  instanceArgument,
  instanceOf,
  memberArgument,
  packetLength,
  registerCell,
  registerResource,
  scalarArgument,
  scalarsOf,
  setResult,
  sized,
  storeWords,
  writeCell,
  writeRegister,
} from './externs.js';
import { type Address, cell, fixedBits, isSigned, sizeOf, widthOf } from './layout.js';
import { advance, mostBytes, writeHeader } from './packet.js';
import type { MeterUnit, Resource } from './resources.js';
import { writeStatements } from './statements.js';
import { HASH_EXTERNS, hashOf } from './tna-hashes.js';
import { bigintOf } from './tracing.js';
import { wordCount } from './words.js';

/** What an intrinsic field with a validity bit, such as `ucast_egress_port`, holds while it is invalid. */
export const UNSET = 1 << 29;

/** The port metadata, or a resubmitted packet's data, that follows the ingress intrinsic metadata. */
export const PORT_METADATA_BYTES = 8;

/** Finds a field of the current deparser's intrinsic metadata. */
export type DeparserField = (name: string) => string;

/** `execute(index)` runs the action's `apply(inout value, out result)` on one cell. */
function executeRegisterAction(context: Context, call: ExternCall): void {
  const action = instanceOf(context, call);
  const register = instanceArgument(context, action, 0);
  const method =
    action.methods.find(({ name }) => name === 'apply') ?? context.refuse('a RegisterAction without apply');
  const [value, returned] = method.parameters.map((parameter) => context.addressOf(parameter));
  if (sizeOf(value.type) !== sizeOf(register.typeArguments[0]))
    context.refuse("a RegisterAction not of its Register's type");
  const { position } = context;
  if (returned !== undefined) clear(context, returned, 0, sizeOf(returned.type));
  atIndex(context, register, scalarArgument(context, call, 0), (index) => {
    const words = registerCell(context, register, index);
    storeWords(context, value, words);
    writeStatements(context, method.body);
    context.position = position;
    writeCell(context, { register, index, words }, wordsAt(context, value));
  });
  if (call.result && returned) storeWords(context, context.addressOf(call.result), wordsAt(context, returned));
}

function readRegister(context: Context, call: ExternCall): void {
  const register = instanceOf(context, call);
  atIndex(context, register, scalarArgument(context, call, 0), (index) => {
    if (call.result) storeWords(context, context.addressOf(call.result), registerCell(context, register, index));
  });
}

/** Refuses the optional arguments after the first `count`. */
function withArguments(count: number, generate: ExternGenerator): ExternGenerator {
  return (context, call) => {
    const extra = call.arguments.slice(count).find(({ value }) => value !== undefined);
    if (extra) context.refuse(`the argument ${extra.name} of ${call.instance?.extern}.${call.name}`);
    generate(context, call);
  };
}

/** `MeterColor_t` is 0, 1 and 3. */
function setColour(context: Context, call: ExternCall, code: string): void {
  const colour = context.out.pin(code);
  setResult(context, call, { words: [`(${colour} | (${colour} >>> 1))`], width: 2 });
}

function executeMeter(context: Context, call: ExternCall): void {
  const meter = instanceOf(context, call);
  atIndex(context, meter, scalarArgument(context, call, 0), (index) => {
    setColour(context, call, `${context.objectOf(meter)}.execute(${index}, M.packetBytes, M.nowNs)`);
  });
}

function random(context: Context, call: ExternCall): void {
  const width = widthOf(instanceOf(context, call).typeArguments[0]);
  const words = Array.from({ length: wordCount(width) }, () => context.out.pin('(M.device.random() * 2 ** 32) | 0'));
  setResult(context, call, { words, width: 32 * words.length });
}

function extreme(which: 'min' | 'max'): ExternGenerator {
  return (context, call) => {
    const [left, right] = [scalarArgument(context, call, 0), scalarArgument(context, call, 1)];
    const below = less(context.out, left, right, isSigned(argumentOf(context, call, 0).type));
    setResult(context, call, choose(context.out, which === 'min' ? below : `(!${below})`, left, right));
  };
}

function unsettableArgument(context: Context, call: ExternCall): Address {
  const address = locate(context, argumentOf(context, call, 0));
  const known = address.base === undefined && context.unsettable.has(address.offset);
  return known ? address : context.refuse(`${call.name} of this field`);
}

/** No table fills port metadata here, so it is all zeros, like the result. */
function skipPortMetadata(context: Context): void {
  const value = BigInt(8 * PORT_METADATA_BYTES);
  advance(context, { kind: 'constant', type: { kind: 'bits', width: 32, signed: false }, value });
}

function sizeIn(unit: number): ExternGenerator {
  return (context, call) =>
    setResult(context, call, constant(BigInt(Math.ceil(fixedBits(argumentOf(context, call, 0).type) / unit)), 32));
}

function parserCounter(context: Context, call: ExternCall): Address {
  return context.storageFor(instanceOf(context, call), { kind: 'bits', width: 8, signed: true });
}

function stepCounter(operator: '+' | '-'): ExternGenerator {
  return (context, call) => {
    const counter = parserCounter(context, call);
    const step = resize(scalarArgument(context, call, 0), 8);
    store(context, counter, addOrSubtract(context.out, operator, load(context, counter), step));
  };
}

function flag(condition: string): Value {
  return { words: [`(${condition} ? 1 : 0)`], width: 1 };
}

const EXTERNS: Readonly<Record<string, ExternGenerator>> = {
  ...HASH_EXTERNS,
  length: packetLength,
  min: extreme('min'),
  max: extreme('max'),
  sizeInBits: sizeIn(1),
  sizeInBytes: sizeIn(8),
  port_metadata_unpack: skipPortMetadata,
  invalidate: (context, call) => context.out.line(`${cell(unsettableArgument(context, call))} = ${UNSET};`),
  is_validated: (context, call) =>
    setResult(context, call, flag(`${cell(unsettableArgument(context, call))} !== ${UNSET}`)),
  'Register.read': readRegister,
  'Register.write': writeRegister,
  'RegisterAction.execute': executeRegisterAction,
  'RegisterParam.read': (context, call) =>
    setResult(context, call, scalarArgument(context, instanceOf(context, call), 0)),
  'Random.get': random,
  'Counter.count': withArguments(1, countIndexed),
  'DirectCounter.count': withArguments(0, (context) => context.out.line('M.row?.count(M.packetBytes);')),
  'Meter.execute': withArguments(1, executeMeter),
  'DirectMeter.execute': withArguments(0, (context, call) =>
    setColour(context, call, 'M.row?.colour(M.packetBytes, M.nowNs) ?? 0'),
  ),
  'ParserCounter.set': withArguments(1, (context, call) =>
    store(context, parserCounter(context, call), resize(scalarArgument(context, call, 0), 8)),
  ),
  'ParserCounter.increment': stepCounter('+'),
  'ParserCounter.decrement': stepCounter('-'),
  'ParserCounter.is_zero': (context, call) =>
    setResult(context, call, flag(`${cell(parserCounter(context, call))} === 0`)),
  'ParserCounter.is_negative': (context, call) =>
    setResult(context, call, { words: [signBit(load(context, parserCounter(context, call)))], width: 1 }),
};

/** An expression for the bytes of a mirror or resubmit header. */
function sideHeader(context: Context, header: Expression | undefined): string {
  context.out.line(`M.beginSideHeader(${header ? Math.ceil(mostBytes(header.type)) : 0});`);
  if (header) writeHeader(context, materialise(context, header));
  return 'M.endSideHeader()';
}

/** These act only if the program set their `..._type` field, and to the instance's own type if it was given one. */
function deparserExterns(field: DeparserField): Record<string, ExternGenerator> {
  const ifSelected =
    (name: string, generate: ExternGenerator): ExternGenerator =>
    (context, call) => {
      const instance = instanceOf(context, call);
      const test = instance.arguments.length > 0 ? `=== ${constantArgument(context, instance, 0)}` : `!== ${UNSET}`;
      context.out.block(`if (${field(name)} ${test})`, () => generate(context, call));
    };
  return {
    'Mirror.emit': ifSelected('mirror_type', (context, call) => {
      context.out.line(`M.cloneSession = ${masked(scalarArgument(context, call, 0).words[0], 10)};`);
      context.out.line(`M.mirrorHeader = ${sideHeader(context, call.arguments.at(1)?.value)};`);
    }),
    'Resubmit.emit': ifSelected('resubmit_type', (context, call) => {
      const header = call.arguments.at(0)?.value;
      if (header && mostBytes(header.type) > PORT_METADATA_BYTES) context.refuse('a resubmit header of over 8 bytes');
      context.out.line(`M.resubmitHeader = ${sideHeader(context, header)};`);
    }),
    'Digest.pack': ifSelected('digest_type', (context, call) => {
      const fields = scalarsOf(context, argumentOf(context, call, 0)).map(({ words }) => bigintOf(words));
      context.out.line(
        `M.digest = { id: ${context.idOf(instanceOf(context, call))}, fields: [${fields.join(', ')}] };`,
      );
    }),
  };
}

function meterUnit(context: Context, meter: Instance, position: number): MeterUnit {
  if (meter.arguments.length > position + 1) context.refuse('a meter with colours of its own');
  return memberArgument(context, meter, position) === 'BYTES' ? 'bytes' : 'packets';
}

function constantsOf(context: Context, value: Expression): bigint[] {
  if (value.kind === 'record') return value.elements.flatMap((element) => constantsOf(context, element));
  return value.kind === 'constant' ? [value.value] : context.refuse('an initial value that is not constant');
}

function resourceOf(context: Context, instance: Instance): Resource | undefined {
  const [first, second] = instance.arguments.map(({ value }) => value);
  switch (instance.extern) {
    case 'Register':
      return registerResource(context, instance, second && constantsOf(context, second));
    case 'Counter':
      return { kind: 'counter', ...sized(context, instance) };
    case 'Meter':
      return { kind: 'meter', ...sized(context, instance), unit: meterUnit(context, instance, 1) };
    case 'ActionProfile':
      return { kind: 'action-profile', ...sized(context, instance) };
    case 'ActionSelector': {
      const profile = sized(context, first?.kind === 'instance' ? first.instance : instance);
      return { kind: 'action-profile', ...profile, id: instance.id ?? profile.id };
    }
    default:
      return undefined;
  }
}

function directKind(context: Context, instance: Instance): 'counter' | MeterUnit {
  if (instance.extern === 'DirectCounter') return 'counter';
  return instance.extern === 'DirectMeter' ? meterUnit(context, instance, 0) : context.refuse(instance.extern);
}

export function tnaArchitecture(field: DeparserField): Architecture {
  return {
    externs: { ...EXTERNS, ...deparserExterns(field) },
    resourceOf,
    directKind,
    afterLookup: (context, _instance, row) => context.out.line(`M.row = ${row};`),
    selectorHash: (context, instance) =>
      instance.extern === 'ActionSelector' ? hashOf(context, instanceArgument(context, instance, 1)).code : undefined,
    dropField: 'drop_ctl',
    meansDrop: (value) => `(${value} & 1) !== 0`,
    rejectError: 'NoMatch',
  };
}
