/** TNA's `Hash` and `Checksum`. */
import { Crc } from '../runtime/hash.js';
import type { Expression, ExternCall, Instance } from '../ir.js';
import { shared } from './arithmetic.js';
import { concatenate, constant } from './bits.js';
import type { Context, ExternGenerator } from './context.js';
import { conditionOf, load, locate } from './expressions.js';
import {
  argumentOf,
  constantArgument,
  instanceArgument,
  instanceOf,
  memberArgument,
  scalarsOf,
  setResult,
} from './externs.js';
import { hashInput, hashValue } from './hash-input.js';
import { type Address, cell, fixedBits, headerOf, isScalar, leavesOf, widthOf } from './layout.js';

/** Hasher's method for each algorithm, and the bits that it gives. */
const ALGORITHMS = new Map<string, readonly [method: string, bits: number]>([
  ['CRC8', ['crc8', 8]],
  ['CRC16', ['crc16', 16]],
  ['CRC32', ['crc32', 32]],
  ['XOR16', ['xor16', 16]],
  ['IDENTITY', ['identity', 32]],
]);

/** `CRCPolynomial<T>(coeff, reversed, msb, extended, init, xor)` */
function customCrc(context: Context, polynomial: Instance): { code: string; bits: number } {
  const [coefficients, reversed, msb, extended, initial, finalXor] = [0, 1, 2, 3, 4, 5].map((position) =>
    Number(constantArgument(context, polynomial, position)),
  );
  const width = widthOf(argumentOf(context, polynomial, 0).type);
  if (![8, 16, 32].includes(width) || msb || extended) {
    context.refuse('a CRCPolynomial with msb or extended set, or of other than 8, 16 or 32 bits,');
  }
  // TNA's `init` is the hash of no data, so the final XOR has to be taken out of it.
  const parameters = { width, polynomial: coefficients, initial: initial ^ finalXor, reflected: reversed !== 0 };
  return { code: `H.crc(${context.out.data(new Crc({ ...parameters, finalXor }))})`, bits: width };
}

/** An expression that hashes what is in `H` as this `Hash` does. */
export function hashOf(context: Context, hash: Instance): { code: string; bits: number } {
  const algorithm = memberArgument(context, hash, 0);
  if (algorithm === 'CUSTOM') return customCrc(context, instanceArgument(context, hash, 1));
  const [method, bits] = ALGORITHMS.get(algorithm) ?? context.refuse(`HashAlgorithm_t.${algorithm}`);
  return { code: `H.${method}()`, bits };
}

function getHash(context: Context, call: ExternCall): void {
  const { out } = context;
  const hash = instanceOf(context, call);
  const data = concatenate(...scalarsOf(context, argumentOf(context, call, 0)).map((value) => shared(out, value)));
  if (memberArgument(context, hash, 0) === 'IDENTITY') return setResult(context, call, data);
  const { code, bits } = hashOf(context, hash);
  if (call.result && widthOf(call.result.type) > bits) context.refuse(`a Hash wider than its algorithm's ${bits} bits`);
  hashValue(context, concatenate(constant(0n, -data.width & 7), data));
  setResult(context, call, { words: [out.pin(code)], width: bits });
}

/** The one's complement sum inside a parser's checksum unit. */
function runningSum(context: Context, call: ExternCall): string {
  return cell(context.storageFor(instanceOf(context, call), { kind: 'bits', width: 16, signed: false }));
}

function fieldsOf(context: Context, data: Expression): Address[] {
  if (data.kind === 'record') return data.elements.flatMap((element) => fieldsOf(context, element));
  return leavesOf(locate(context, data));
}

/** How many bits of its header come before a field. */
function bitsBefore(field: Address): number {
  const earlier = leavesOf(headerOf(field) ?? field).filter(({ offset }) => offset < field.offset);
  return earlier.reduce((sum, { type }) => sum + fixedBits(type), 0);
}

/** The parser sums bytes where they lie, so each field keeps its place within a 16-bit word. */
function accumulate(subtract: boolean): ExternGenerator {
  return (context, call) => {
    const sum = runningSum(context, call);
    for (const field of fieldsOf(context, argumentOf(context, call, 0))) {
      if (!isScalar(field.type)) context.refuse('a varbit in a parser checksum');
      hashValue(context, concatenate(constant(0n, bitsBefore(field) % 16), load(context, field)));
      const total = context.out.pin(`${sum} + H.${subtract ? 'csum16' : 'sum16'}()`);
      context.out.line(`${sum} = (${total} & 0xffff) + (${total} >>> 16);`);
    }
  };
}

function update(context: Context, call: ExternCall): void {
  const zerosAsOnes = call.arguments.at(1)?.value;
  const zero = zerosAsOnes ? `(${conditionOf(context, zerosAsOnes)} ? 0xffff : 0)` : '0';
  hashInput(context, argumentOf(context, call, 0));
  setResult(context, call, { words: [context.out.pin(`H.csum16() || ${zero}`)], width: 16 });
}

export const HASH_EXTERNS: Readonly<Record<string, ExternGenerator>> = {
  'Hash.get': getHash,
  'Checksum.add': accumulate(false),
  'Checksum.subtract': accumulate(true),
  'Checksum.get': (context, call) => setResult(context, call, { words: [runningSum(context, call)], width: 16 }),
  // True means that the checksum is wrong.
  'Checksum.verify': (context, call) =>
    setResult(context, call, { words: [`(${runningSum(context, call)} === 0xffff ? 0 : 1)`], width: 1 }),
  'Checksum.update': update,
};
