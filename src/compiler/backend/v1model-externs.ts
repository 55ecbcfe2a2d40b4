/** The externs of v1model.p4, as BMv2's simple_switch runs them. Requests to the pipeline are left in `M`. */
import type { Expression, ExternCall, Instance } from '../ir.js';
import { addOrSubtract, equal, operate, shared } from './arithmetic.js';
import { constant, resize, unsignedNumber, type Value } from './bits.js';
import type { Architecture, Context, ExternGenerator } from './context.js';
import { assignScalar, conditionOf, load, locate, store } from './expressions.js';
import {
  argumentOf,
  atIndex,
  constantArgument,
  countIndexed,
  instanceOf,
  memberArgument,
  packetLength,
  registerCell,
  registerResource,
  scalarArgument,
  scalarsOf,
  sized,
  storeWords,
  writeRegister,
} from './externs.js';
import { hashInput, hashOf } from './hash-input.js';
import { type Address, cell, fieldOf, isScalar, widthOf } from './layout.js';
import type { MeterUnit, Resource } from './resources.js';
import { bigintOf, blameForDrop, report, sourceLine } from './tracing.js';
import { oldForms, type PacketLayout } from './v1model-old-forms.js';

/** simple_switch's default `--drop-port`. */
export const DROP_PORT = 511;

/** The field list of a clone that preserves no metadata. Real indexes are 8 bits. */
const NO_FIELD_LIST = 256;

/** Hasher's method for each algorithm. A custom CRC starts as the standard one, and a selector's stays so. */
const HASH_METHODS = new Map([
  ['crc16', 'crc16'],
  ['crc16_custom', 'crc16'],
  ['crc32', 'crc32'],
  ['crc32_custom', 'crc32'],
  ['csum16', 'csum16'],
  ['xor16', 'xor16'],
  ['identity', 'identity'],
]);

function hashMethod(context: Context, algorithm: string): string {
  return HASH_METHODS.get(algorithm) ?? context.refuse(`HashAlgorithm.${algorithm}`);
}

function hashCall(context: Context, algorithm: string): string {
  return `H.${hashMethod(context, algorithm)}()`;
}

/** An expression for the low word of the hash of `data`, or without that of what is in `H`. */
function calculate(context: Context, call: ExternCall, algorithm: string, data?: Expression, isCopied = false): string {
  const custom = context.calculations.add(call, algorithm);
  if (custom === undefined)
    return data ? hashOf(context, data, hashMethod(context, algorithm), isCopied) : hashCall(context, algorithm);
  const crc = `M.device.customCrcs[${custom}]`;
  return data ? hashOf(context, data, 'crc', isCopied, crc) : `H.crc(${crc})`;
}

/** The whole hash, given an expression for its low word. */
function finishHash(context: Context, algorithm: string, word: string): Value {
  const low = context.out.pin(word);
  return algorithm === 'identity'
    ? { words: [low, context.out.pin('H.high')], width: 64 }
    : { words: [low], width: 32 };
}

/** Drops the upper words that are known to be zero, so that arithmetic on the rest stays narrow. */
function narrowed(value: Value): Value {
  return value.words.slice(1).every((word) => word === '0') ? resize(value, 32) : resize(value, 64);
}

/** `hash(result, algorithm, base, data, max)` gives `base + hash % max`, or `base` if `max` is 0. */
function hash(context: Context, call: ExternCall): void {
  const { out } = context;
  const result = argumentOf(context, call, 0);
  if (!isScalar(result.type)) context.refuse(`a ${result.type.kind} as the result of hash`);
  const [algorithm, data] = [memberArgument(context, call, 1), argumentOf(context, call, 3)];
  const digest = finishHash(context, algorithm, calculate(context, call, algorithm, data, true));
  const max = narrowed(scalarArgument(context, call, 4));
  const width = Math.max(digest.width, max.width);
  const rest = shared(out, operate(out, '%', resize(digest, width), resize(max, width), false));
  const fit = (value: Value): Value => resize(value, widthOf(result.type));
  assignScalar(context, result, addOrSubtract(out, '+', fit(scalarArgument(context, call, 2)), fit(rest)));
}

/** `verify_checksum` and `update_checksum`: `(condition, data, checksum, algorithm)`. */
function checksum(action: 'verify' | 'update', withPayload: boolean): ExternGenerator {
  return (context, call) => {
    const { out } = context;
    out.block(`if (${conditionOf(context, argumentOf(context, call, 0))})`, () => {
      const field = scalarArgument(context, call, 2);
      const [data, algorithm] = [argumentOf(context, call, 1), memberArgument(context, call, 3)];
      if (withPayload) {
        hashInput(context, data);
        out.line('H.align(); H.pushBytes(M.frame, M.cursor, M.length);');
      }
      const word = calculate(context, call, algorithm, withPayload ? undefined : data);
      const computed = resize(finishHash(context, algorithm, word), field.width);
      if (action === 'update') assignScalar(context, argumentOf(context, call, 2), computed);
      else out.line(`if (!${equal(field, computed)}) M.checksumError = 1;`);
    });
  };
}

function markToDrop(context: Context, call: ExternCall, packet: PacketLayout): void {
  const target = call.arguments[0]?.value;
  const standard = target ? locate(context, target) : packet.standard;
  store(context, fieldOf(standard, 'egress_spec'), constant(BigInt(DROP_PORT), 9));
  store(context, fieldOf(standard, 'mcast_grp'), constant(0n, 16));
  blameForDrop(context);
}

/** Whether it is ingress to egress or egress to egress depends only on where it is called. */
function clone(context: Context, call: ExternCall, list: number): void {
  const [session] = resize(scalarArgument(context, call, 1), 15).words;
  context.out.line(`M.cloneSession = ${session}; M.cloneList = ${list};`);
}

function random(context: Context, call: ExternCall): void {
  const [low, high] = [scalarArgument(context, call, 1), scalarArgument(context, call, 2)];
  const words = context.out.pin(`M.uniform(${bigintOf(low.words)}, ${bigintOf(high.words)}, ${low.width})`);
  context.out.block(`if (${words} !== undefined)`, () => {
    const value = { words: low.words.map((_, index) => `${words}[${index}]`), width: low.width };
    assignScalar(context, argumentOf(context, call, 0), value);
  });
}

function digest(context: Context, call: ExternCall): void {
  const data = argumentOf(context, call, 1);
  const id = call.digestId ?? context.refuse('a digest of this kind of data');
  const fields = scalarsOf(context, data).map(({ words }) => bigintOf(words));
  context.out.line(`M.digest = { id: ${id}, fields: [${fields.join(', ')}] };`);
}

function assertion(context: Context, call: ExternCall): void {
  const condition = conditionOf(context, argumentOf(context, call, 0));
  context.out.line(`if (!${condition}) M.fail(${context.out.data(`${call.name} failed`)}, ${context.at()});`);
}

/** The message goes to the trace, each `{}` replaced by the next value. */
function logMessage(context: Context, call: ExternCall): void {
  const format = argumentOf(context, call, 0);
  if (format.kind !== 'string') context.refuse('log_msg without a string literal');
  const values = call.arguments.length > 1 ? scalarsOf(context, argumentOf(context, call, 1)) : [];
  if (!context.traced) return;
  const parts = format.value.split('{}').map((text, index) => {
    const value = index > 0 ? values.at(index - 1) : undefined;
    return value
      ? `${bigintOf(value.words)} + ${context.out.data(text)}`
      : context.out.data(index ? `{}${text}` : text);
  });
  report(context, { kind: 'log', at: sourceLine(context.position) }, { message: parts.join(' + ') });
}

function readRegister(context: Context, call: ExternCall): void {
  const register = instanceOf(context, call);
  const result = argumentOf(context, call, 0);
  atIndex(context, register, scalarArgument(context, call, 1), (index) => {
    const words = registerCell(context, register, index);
    if (isScalar(result.type)) assignScalar(context, result, { words, width: widthOf(result.type) });
    else storeWords(context, locate(context, result), words);
  });
}

function setColour(context: Context, call: ExternCall, position: number, colour: Value): void {
  const result = argumentOf(context, call, position);
  if (!isScalar(result.type)) context.refuse(`a ${result.type.kind} as a meter's colour`);
  assignScalar(context, result, colour);
}

function executeMeter(context: Context, call: ExternCall): void {
  const meter = instanceOf(context, call);
  atIndex(context, meter, scalarArgument(context, call, 0), (index) => {
    const colour = context.out.pin(`${context.objectOf(meter)}.execute(${index}, M.packetBytes, M.nowNs)`);
    setColour(context, call, 1, { words: [colour], width: 2 });
  });
}

/** Where a direct meter's colour waits for the action that reads it. */
function directColour(context: Context, meter: Instance): Address {
  return context.storageFor(meter, { kind: 'bits', width: 2, signed: false });
}

/** A hit is counted and metered whether or not its action mentions the direct resource. */
function afterLookup(context: Context, instance: Instance, row: string): void {
  if (instance.extern !== 'direct_meter') return context.out.line(`${row}?.count(M.packetBytes);`);
  context.out.line(`${cell(directColour(context, instance))} = ${row}?.colour(M.packetBytes, M.nowNs) ?? 0;`);
}

function meterUnit(context: Context, meter: Instance, position: number): MeterUnit {
  return memberArgument(context, meter, position) === 'bytes' ? 'bytes' : 'packets';
}

function resourceOf(context: Context, instance: Instance): Resource | undefined {
  switch (instance.extern) {
    case 'register':
      return registerResource(context, instance);
    case 'counter':
      return { kind: 'counter', ...sized(context, instance) };
    case 'meter':
      return { kind: 'meter', ...sized(context, instance), unit: meterUnit(context, instance, 1) };
    case 'action_profile':
      return { kind: 'action-profile', ...sized(context, instance) };
    case 'action_selector':
      return { kind: 'action-profile', ...sized(context, instance, 1) };
    default:
      return undefined;
  }
}

const EXTERNS: Record<string, ExternGenerator> = {
  length: packetLength,
  hash,
  random,
  digest,
  verify_checksum: checksum('verify', false),
  verify_checksum_with_payload: checksum('verify', true),
  update_checksum: checksum('update', false),
  update_checksum_with_payload: checksum('update', true),
  clone: (context, call) => clone(context, call, NO_FIELD_LIST),
  clone_preserving_field_list: (context, call) => clone(context, call, Number(constantArgument(context, call, 2))),
  resubmit_preserving_field_list: (context, call) =>
    context.out.line(`M.resubmitList = ${constantArgument(context, call, 0)};`),
  recirculate_preserving_field_list: (context, call) =>
    context.out.line(`M.recirculateList = ${constantArgument(context, call, 0)};`),
  truncate: (context, call) => context.out.line(`M.truncate(${unsignedNumber(scalarArgument(context, call, 0))});`),
  assert: assertion,
  assume: assertion,
  log_msg: logMessage,
  'register.read': readRegister,
  'register.write': writeRegister,
  'counter.count': countIndexed,
  'meter.execute_meter': executeMeter,
  // The table has counted the hit already.
  'direct_counter.count': () => undefined,
  'direct_meter.read': (context, call) =>
    setColour(context, call, 0, load(context, directColour(context, instanceOf(context, call)))),
};

export function v1modelArchitecture(packet: PacketLayout): Architecture {
  return {
    externs: {
      ...EXTERNS,
      ...oldForms(packet, clone),
      mark_to_drop: (context, call) => markToDrop(context, call, packet),
    },
    resourceOf,
    afterLookup,
    directKind: (context, instance) =>
      instance.extern === 'direct_meter' ? meterUnit(context, instance, 0) : 'counter',
    selectorHash: (context, instance) =>
      instance.extern === 'action_selector' ? hashCall(context, memberArgument(context, instance, 0)) : undefined,
    dropField: 'egress_spec',
    meansDrop: (value) => `${value} === ${DROP_PORT}`,
  };
}
