// What every format of traffic matrix is read into.
import { InputError } from '../../common/errors.js';
import type { Where } from '../import/graph.js';
import { numberIn } from '../import/lines.js';

export const KBPS = 1e3;
export const MBPS = 1e6;

/** The names that a switch may have, the likeliest first; or its place in the topology's list, from 0. */
export type DemandEnd = readonly string[] | number;

export interface FileDemand {
  readonly from: DemandEnd;
  readonly to: DemandEnd;
  readonly bps: number;
  readonly where: Where;
}

export function amountIn(word: string | undefined, where: Where): number {
  const amount = numberIn(word, 'the demand', where);
  if (amount < 0) throw new InputError(`the demand must be 0 or more, not ${amount}.`, where());
  return amount;
}
