/** Moves a block's locals out of `S` and into JavaScript variables, which V8 keeps in registers and never has to clear. */

export interface Definition {
  readonly name: string;
  readonly parameters: readonly string[];
  text: string;
  /** A loop may call it again, and it would then forget its variables. */
  readonly repeats: boolean;
}

const WORD = /\bS\[(\d+)\]/g;
const ASSIGNMENT = /\bS\[(\d+)\] = ([^;]*);/g;

/**
 * Moves each of the `candidates` that only one of the functions mentions, and gives those. A candidate must be a word
 * that is only ever named as `S[number]`.
 */
export function moveToVariables(functions: readonly Definition[], candidates: ReadonlySet<number>): Set<number> {
  const users = new Map<number, Definition | undefined>();
  for (const user of functions) {
    const words = new Set(Array.from(user.text.matchAll(WORD), ([, word]) => Number(word)));
    for (const word of words) if (candidates.has(word)) users.set(word, users.has(word) ? undefined : user);
  }
  const moved = new Set<number>();
  for (const user of functions.filter(({ repeats }) => !repeats)) {
    const own = new Set([...users.keys()].filter((word) => users.get(word) === user));
    if (own.size === 0) continue;
    // An Int32Array would cut the value to 32 bits.
    const body = user.text
      .replace(ASSIGNMENT, (all, word, value) => (own.has(Number(word)) ? `v${word} = (${value}) | 0;` : all))
      .replace(WORD, (all, word) => (own.has(Number(word)) ? `v${word}` : all));
    user.text = `let ${[...own].map((word) => `v${word} = 0`).join(', ')};\n${body}`;
    for (const word of own) moved.add(word);
  }
  return moved;
}
