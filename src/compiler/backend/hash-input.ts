/** Feeding `H`, the hasher. Neighbouring fields are joined first, so that it is mostly given whole words. */
import type { Expression } from '../ir.js';
import { shared } from './arithmetic.js';
import { concatenate, piecesOf, type Value } from './bits.js';
import type { Context } from './context.js';
import { load, locate, valueOf } from './expressions.js';
import { type Address, cell, headerOf, indexOf, isScalar, leavesOf } from './layout.js';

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

/** For an argument that p4c copies to temporaries first, so that an invalid header's fields count like any others. */
export function hashCopiedInput(context: Context, data: Expression): void {
  const copied = runsOf(context, data).map((run) => (run.varbit ? run : { ...run, validity: undefined }));
  hashRuns(context, copied);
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
