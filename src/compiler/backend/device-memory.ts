/**
 * What a packet reads of its device lies in one Int32Array, `M.memory`, since following pointers from object to object
 * costs more than the rest of a pipeline:
 *
 *   generation | small registers | line 0 | line 1 | ... | line 31
 *
 * The lines remember the latest lookups. A key chooses a line, and each table has a slot in every line, so all that a
 * packet looks up by its port lies side by side. A slot holds:
 *
 *   generation  row  key words  action id  parameter words
 *
 * A slot counts only while its generation is the device's, and any change to any table starts a new one.
 */
import type { Resource, TableResource } from './resources.js';
import { wordCount } from './words.js';

export const GENERATION = 0;
export const LINE_BITS = 5;
export const SLOT_ROW = 1;
export const SLOT_KEY = 2;

/** What would pass these stays in its own object. */
const MAX_REGISTER_WORDS = 1 << 13;
const MAX_WORDS_OF_REGISTERS = 1 << 15;
const MAX_SLOT_WORDS = 64;
const MAX_LINE_WORDS = 1024;

export interface MemoryLayout {
  readonly words: number;
  readonly lineWords: number;
  /** By a resource's position: a register's first cell, or a table's slot in line 0. */
  readonly offsets: ReadonlyMap<number, number>;
}

function wordsOf(widths: readonly number[]): number {
  return widths.reduce((sum, width) => sum + wordCount(width), 0);
}

/** An action profile may choose anew for each packet, so only its table's own object can answer. */
function slotWords({ keys, profile, dataWords }: TableResource): number {
  const keyWords = wordsOf(keys.map(({ width }) => width));
  return keyWords === 0 || profile !== undefined ? Infinity : SLOT_KEY + keyWords + 1 + dataWords;
}

export function layOutMemory(resources: readonly Resource[]): MemoryLayout {
  const offsets = new Map<number, number>();
  let linesAt = GENERATION + 1;
  resources.forEach((resource, position) => {
    const words = resource.kind === 'register' ? resource.size * wordsOf(resource.widths) : Infinity;
    if (words > MAX_REGISTER_WORDS || linesAt + words > MAX_WORDS_OF_REGISTERS) return;
    offsets.set(position, linesAt);
    linesAt += words;
  });
  let lineWords = 0;
  resources.forEach((resource, position) => {
    const words = resource.kind === 'table' ? slotWords(resource) : Infinity;
    if (words > MAX_SLOT_WORDS || lineWords + words > MAX_LINE_WORDS) return;
    offsets.set(position, linesAt + lineWords);
    lineWords += words;
  });
  return { words: linesAt + (lineWords << LINE_BITS), lineWords, offsets };
}
