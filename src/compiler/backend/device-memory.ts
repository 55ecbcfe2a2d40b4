/**
 * What a packet reads of its device lies in one Int32Array, `M.memory`, since following pointers from object to object
 * costs more than the rest of a pipeline:
 *
 *   generation | small registers | line 0 | line 1 | ... | line 31
 *
 * Registers of one size are interleaved, since they are mostly indexed by the same port.
 *
 * The lines remember the latest lookups. A key chooses a line, and each table has a slot in every line, so all that a
 * packet looks up by its port lies side by side. A slot holds:
 *
 *   generation  row  key words  action id  parameter words
 *
 * A slot counts only while its generation is the device's, and any change to any table starts a new one.
 */
import type { Resource } from './resources.js';
import { wordCount } from './words.js';

export const GENERATION = 0;
export const LINE_BITS = 5;
export const SLOT_ROW = 1;
export const SLOT_KEY = 2;

/** What would pass these stays in its own object. */
const MAX_REGISTER_WORDS = 1 << 10;
const MAX_WORDS_OF_REGISTERS = 1 << 14;
const MAX_SLOT_WORDS = 64;
const MAX_LINE_WORDS = 1024;

/** Where a register's first cell or a table's first slot lies, and how far it is to the next. */
export interface Place {
  readonly offset: number;
  readonly stride: number;
}

export interface MemoryLayout {
  readonly words: number;
  /** By a resource's position. */
  readonly places: ReadonlyMap<number, Place>;
}

/** A resource, and the words of one of its cells or slots. */
type Member = readonly [position: number, words: number];

function wordsOf(widths: readonly number[]): number {
  return widths.reduce((sum, width) => sum + wordCount(width), 0);
}

/** The small registers, by their number of cells. */
function registersBySize(resources: readonly Resource[]): Map<number, Member[]> {
  const bySize = new Map<number, Member[]>();
  let total = 0;
  resources.forEach((resource, position) => {
    if (resource.kind !== 'register') return;
    const { size, widths } = resource;
    const words = wordsOf(widths);
    if (size * words > MAX_REGISTER_WORDS || total + size * words > MAX_WORDS_OF_REGISTERS) return;
    total += size * words;
    bySize.set(size, [...(bySize.get(size) ?? []), [position, words]]);
  });
  return bySize;
}

/** An action profile may choose anew for each packet, so its tables have no slot. */
function slotsOf(resources: readonly Resource[]): Member[] {
  const slots: Member[] = [];
  let total = 0;
  resources.forEach((resource, position) => {
    if (resource.kind !== 'table' || resource.profile !== undefined) return;
    const keyWords = wordsOf(resource.keys.map(({ width }) => width));
    const words = SLOT_KEY + keyWords + 1 + resource.dataWords;
    if (keyWords === 0 || words > MAX_SLOT_WORDS || total + words > MAX_LINE_WORDS) return;
    total += words;
    slots.push([position, words]);
  });
  return slots;
}

export function layOutMemory(resources: readonly Resource[]): MemoryLayout {
  const places = new Map<number, Place>();
  let words = GENERATION + 1;
  const interleave = (count: number, members: readonly Member[]): void => {
    const stride = members.reduce((sum, member) => sum + member[1], 0);
    let offset = words;
    for (const [position, own] of members) {
      places.set(position, { offset, stride });
      offset += own;
    }
    words += count * stride;
  };
  for (const [size, registers] of [...registersBySize(resources)].sort(([a], [b]) => a - b))
    interleave(size, registers);
  interleave(2 ** LINE_BITS, slotsOf(resources));
  return { words, places };
}
