// What the rows and the columns of a square traffic matrix stand for.
import { InputError, printable } from '../../common/errors.js';
import { wordsOf } from '../import/attribute-names.js';
import { quoted, type Where } from '../import/graph.js';
import { NO_VALUE } from '../import/quantities.js';

const SOURCE = /^(from|src|sources?|origins?|senders?|ingress)$/;
const TARGET = /^(to|dst|dest|destinations?|targets?|receivers?|egress|sinks?)$/;
const DOWN = /↓|(?<![a-z])rows?\b/i;
const ACROSS = /→|(?<![a-z])col(umn)?s?\b/i;

export function fold(name = ''): string {
  return name.normalize().toLowerCase();
}

/** A corner is written ROWS\COLUMNS, unless it marks which is which, as "from → to ↓" does. */
export function rowsAreTargets(corner: string, where: Where): boolean {
  const words = wordsOf(corner);
  const [source, target] = [SOURCE, TARGET].map((role) => words.findIndex((word) => role.test(word)));
  if (target < 0) return false;
  const [down, across] = [corner.search(DOWN), corner.search(ACROSS)];
  if (source >= 0) {
    if (down >= 0 && across >= 0) return target < source === down < across;
    if (source < target) return false;
    if (corner.includes('\\')) return true;
  }
  const reason = `under the corner ${quoted(corner)}, the rows may be sources or targets.`;
  throw new InputError(printable(`${reason} Write from\\to for sources, or to\\from for targets.`), where());
}

/** The index of a name that has come before. "a" and "A" are two switches only if the other axis has both too. */
export function repeatIn(names: readonly string[], otherAxis: readonly string[]): number {
  const [seen, folded, others] = [new Set<string>(), new Map<string, string>(), new Set(otherAxis)];
  return names.findIndex((name) => {
    const like = folded.get(fold(name));
    if (!NO_VALUE.test(name) && like !== undefined && (seen.has(name) || !others.has(name) || !others.has(like)))
      return true;
    seen.add(name);
    folded.set(fold(name), name);
    return false;
  });
}
