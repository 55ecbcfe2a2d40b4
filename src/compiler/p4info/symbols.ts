// Ids and aliases, made as p4c makes them so that a controller works with either compiler's output (P4Runtime 6.3).
import { Buffer } from '../../common/platform/platform.js';
import type { Preamble } from '../../p4info/types.js';
import type { Notes } from '../check/annotations.js';
import { fail } from '../diagnostics.js';
import type { Position } from '../ir.js';

/** The top byte of an id. */
const PREFIXES = {
  action: 0x01,
  table: 0x02,
  'value set': 0x03,
  'controller header': 0x04,
  'action profile': 0x11,
  counter: 0x12,
  'direct counter': 0x13,
  meter: 0x14,
  'direct meter': 0x15,
  register: 0x16,
  digest: 0x17,
};

export type SymbolKind = keyof typeof PREFIXES;

const KIND_SIZE = 2 ** 24;

interface Entry {
  kind: SymbolKind;
  preamble: Preamble;
}

/** Bob Jenkins's one-at-a-time hash. */
function hashName(name: string): number {
  let hash = 0;
  for (const byte of Buffer.from(name)) {
    hash = Math.imul(hash + byte, 1 + 2 ** 10);
    hash ^= hash >>> 6;
  }
  hash = Math.imul(hash, 1 + 2 ** 3);
  hash ^= hash >>> 11;
  return Math.imul(hash, 1 + 2 ** 15) >>> 0;
}

/** Every dotted ending of a name, shortest first. */
function suffixesOf(name: string): string[] {
  const parts = name.split('.');
  return parts.map((_, index) => parts.slice(-index - 1).join('.'));
}

export class Symbols {
  private readonly entries = new Map<string, Entry>();
  private readonly ids = new Set<number>();

  /** The preamble for an object. Its id and alias are filled in by {@link finish}. */
  add(kind: SymbolKind, name: string, notes: Notes, at: Position): Preamble {
    if (this.find(kind, name)) fail(at, `the control plane would see two ${kind}s named ${name}.`);
    const preamble: Preamble = { id: this.chosenId(kind, notes, at), name, alias: name, ...notes.info };
    this.entries.set(`${kind} ${name}`, { kind, preamble });
    return preamble;
  }

  find(kind: SymbolKind, name: string): Preamble | undefined {
    return this.entries.get(`${kind} ${name}`)?.preamble;
  }

  private chosenId(kind: SymbolKind, notes: Notes, at: Position): number {
    if (notes.id === undefined) return 0;
    const prefix = Math.floor(notes.id / KIND_SIZE);
    if (prefix !== 0 && prefix !== PREFIXES[kind]) fail(at, `the top byte of this @id must be 0 or ${PREFIXES[kind]}.`);
    const id = PREFIXES[kind] * KIND_SIZE + (notes.id % KIND_SIZE);
    if (this.ids.has(id)) fail(at, `@id(${notes.id}) is used twice.`);
    this.ids.add(id);
    return id;
  }

  finish(): void {
    const entries = [...this.entries.values()].sort((a, b) => (a.preamble.name < b.preamble.name ? -1 : 1));
    const uses = new Map<string, number>();
    for (const name of new Set(entries.map(({ preamble }) => preamble.name))) {
      for (const suffix of suffixesOf(name)) uses.set(suffix, (uses.get(suffix) ?? 0) + 1);
    }
    for (const { kind, preamble } of entries) {
      preamble.alias = suffixesOf(preamble.name).find((suffix) => uses.get(suffix) === 1) ?? preamble.name;
      for (let hash = hashName(preamble.name); preamble.id === 0; hash++) {
        const id = PREFIXES[kind] * KIND_SIZE + (hash % KIND_SIZE);
        if (!this.ids.has(id)) preamble.id = id;
      }
      this.ids.add(preamble.id);
    }
  }
}
