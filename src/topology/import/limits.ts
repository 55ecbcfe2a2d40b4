// A file is held to its limits before its items are read, which is where the time and the memory go.
import { InputError, type Place } from '../../common/errors.js';
import { MAX_DEMANDS, MAX_LINKS, MAX_NODES } from '../topology.js';
import type { Input } from './graph.js';

const LIMITS = { nodes: MAX_NODES, links: MAX_LINKS, demands: MAX_DEMANDS };
type Items = keyof typeof LIMITS;

/** A file may list each link twice, and groups among its nodes. Those that are left are counted again later. */
function mostListed(items: Items): number {
  return LIMITS[items] * (items === 'demands' ? 1 : 2);
}

export function tooMany(items: Items, place: Place): InputError {
  return new InputError(`the file has more ${items} than the limit of ${LIMITS[items]}.`, place);
}

export function refuseExcess(count: number, items: Items, { file }: Pick<Input, 'file'>, line?: number): void {
  if (count > mostListed(items)) throw tooMany(items, { file, line });
}

/** `start` is a global pattern that each item has once. */
export function refuseExcessMatches(start: RegExp, items: Items, input: Input): void {
  for (let count = 1; start.test(input.text); count++) refuseExcess(count, items, input);
}
