/** Feeding `H`, the hasher. Neighbouring fields are joined first, so that it is mostly given whole words. */
import type { Expression } from '../ir.js';
import { shared } from './arithmetic.js';
import { concatenate, gather, piecesOf, type Value } from './bits.js';
import type { Context } from './context.js';
import { load, locate, valueOf } from './expressions.js';
import { type Address, cell, headerOf, indexOf, isScalar, leavesOf } from './layout.js';

/** Longer inputs go through the hasher, so that the code stays small. */
const MAX_DIRECT_BITS = 512;

/** Scalars, or one varbit, that count only while the word `validity` is set. */
interface Run {
  readonly validity: string | undefined;
  readonly scalars: Value[];
  readonly varbit?: Address;
}

export function hashValue({ out }: Context, value: Value): void {
  for (const { code, bits } of piecesOf(value).reverse()) out.line(`H.push(${code}, ${bits});`);
}

function runsOf(context: Context, data: Expression): Run[] {
  if (data.kind === 'record') return data.elements.flatMap((element) => runsOf(context, element));
  if (data.kind !== 'field' && isScalar(data.type)) {
    return [{ validity: undefined, scalars: [shared(context.out, valueOf(context, data))] }];
  }
  return leavesOf(locate(context, data)).map((leaf) => {
    const header = headerOf(leaf);
    const validity = header && cell(header);
    return isScalar(leaf.type) ? { validity, scalars: [load(context, leaf)] } : { validity, scalars: [], varbit: leaf };
  });
}

function joined(runs: readonly Run[]): Run[] {
  const result: Run[] = [];
  for (const run of runs) {
    const last = result.at(-1);
    if (last && last.validity === run.validity && !last.varbit && !run.varbit) last.scalars.push(...run.scalars);
    else result.push(run);
  }
  return result;
}

/** Adds a value's bits. As in BMv2, the fields of an invalid header are left out. */
export function hashInput(context: Context, data: Expression): void {
  hashRuns(context, runsOf(context, data));
}

/**
 * Gives an expression for the word that one of the hasher's methods makes of a value. `isCopied` is for an argument
 * that p4c copies to temporaries first, so that an invalid header's fields count like any others.
 */
export function hashOf(context: Context, data: Expression, method: string, isCopied = false, parameter = ''): string {
  const runs = joined(
    runsOf(context, data).map((run) => (isCopied && !run.varbit ? { ...run, validity: undefined } : run)),
  );
  const direct = runs.length === 1 && !runs[0].varbit ? directHash(context, runs[0], method) : undefined;
  if (direct === undefined) hashRuns(context, runs);
  return direct ?? `H.${method}(${parameter})`;
}

/** The checksum of an IPv4 header and the CRC of a flow are taken at every hop, and need no buffer of bytes. */
function directHash(context: Context, { validity, scalars }: Run, method: string): string | undefined {
  const value = concatenate(...scalars);
  if (value.width === 0 || value.width > MAX_DIRECT_BITS) return undefined;
  if (method === 'csum16' && value.width % 16 === 0) {
    const pieces = scalars.toReversed().flatMap(piecesOf);
    const halves = Array.from({ length: value.width / 16 }, (_, index) => gather(pieces, 16 * index, 16));
    return `H.csumOfSum(${validity ? `${validity} === 0 ? 0 : ` : ''}${halves.join(' + ')})`;
  }
  if (method !== 'crc32' || value.width % 32 !== 0 || validity) return undefined;
  context.keyWords = Math.max(context.keyWords, value.words.length);
  value.words.toReversed().forEach((word, index) => context.out.line(`K[${index}] = ${word};`));
  return `H.crc32OfWords(K, ${value.words.length})`;
}

function hashRuns(context: Context, runs: readonly Run[]): void {
  const { out } = context;
  for (const { validity, scalars, varbit } of joined(runs)) {
    out.block(validity ? `if (${validity} !== 0)` : '', () => {
      if (varbit) out.line(`H.pushVarbit(S, ${indexOf(varbit, 1)}, ${cell(varbit)});`);
      else hashValue(context, concatenate(...scalars));
    });
  }
}
