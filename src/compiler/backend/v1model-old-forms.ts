/**
 * The externs that v1model had until 2021, which many published programs still use. They name the fields to preserve
 * in the call, and may name standard metadata, where today's forms name a `@field_list` of user metadata.
 */
import type { Expression, ExternCall } from '../ir.js';
import type { Context, ExternGenerator } from './context.js';
import { locate } from './expressions.js';
import { argumentOf } from './externs.js';
import { fieldOf, leavesOf, sizeOf, type Address } from './layout.js';

/** Where a packet's own state is. It is filled in before any block is generated. */
export interface PacketLayout {
  standard: Address;
  /** Headers and metadata are the words before this one. */
  words: number;
  /** The words that each field list preserves. */
  readonly fieldLists: Map<number, number[]>;
}

/** Above the 8 bits of a `@field_list`'s index, and the number that stands for no list. */
const FIRST_CALL_LIST = 257;

export function oldForms(
  packet: PacketLayout,
  cloneWith: (context: Context, call: ExternCall, list: number) => void,
): Record<string, ExternGenerator> {
  let lists = 0;
  const listAt = (context: Context, call: ExternCall, position: number): number => {
    // The switch gives the new packet its own length.
    const { offset: length } = fieldOf(packet.standard, 'packet_length');
    const words = wordsOf(context, argumentOf(context, call, position), packet).filter((word) => word !== length);
    packet.fieldLists.set(FIRST_CALL_LIST + lists, words);
    return FIRST_CALL_LIST + lists++;
  };
  return {
    clone3: (context, call) => cloneWith(context, call, listAt(context, call, 2)),
    resubmit: (context, call) => context.out.line(`M.resubmitList = ${listAt(context, call, 0)};`),
    recirculate: (context, call) => context.out.line(`M.recirculateList = ${listAt(context, call, 0)};`),
  };
}

/** A constant or a local variable has no place in the new packet, so it preserves nothing. */
function wordsOf(context: Context, expression: Expression, packet: PacketLayout): number[] {
  if (expression.kind === 'record') return expression.elements.flatMap((element) => wordsOf(context, element, packet));
  if (expression.kind === 'constant') return [];
  let root: Expression = expression;
  while ('base' in root) root = root.base;
  const address = root.kind === 'variable' && expression.kind !== 'slice' ? locate(context, expression) : undefined;
  if (!address || address.base !== undefined) context.refuse('preserving anything but whole fields');
  return leavesOf(address)
    .flatMap(({ type, offset }) => Array.from({ length: sizeOf(type) }, (_, word) => offset + word))
    .filter((word) => word < packet.words);
}
