// YAML and JSON files, with the place of each value kept for error messages.
import {
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  parseDocument,
  visit,
  type Document,
  type Scalar,
  type YAMLError,
} from 'yaml';
import { InputError, messageOf, printable, type Place } from '../errors.js';
import { MAX_NESTING, tooDeepAt } from './outline.js';
import { placeAt } from './text.js';

/** The keys and indexes that lead to a value. An index into a string of several lines leads to a line. */
export type Path = readonly (string | number)[];

/** Where a value stands, or its key if `atKey`; failing that, its nearest parent. */
export type Locator = (path: Path, atKey?: boolean) => Place;

/** A parsed file. */
export interface Located {
  readonly value: unknown;
  readonly locate: Locator;
}

const MAX_YAML_MIB = 8;
const MAX_ALIASES = 100_000;

/** A number under one of `textKeys`, or in a list or as a key there, stays as it was typed if it would be written otherwise. */
export function parseYaml(file: string, text: string, textKeys: readonly string[] = []): Located {
  if (text.length > MAX_YAML_MIB * 2 ** 20) {
    throw new InputError(`the limit for YAML is ${MAX_YAML_MIB} MiB. A larger file must be strict JSON.`, { file });
  }
  refuseDeepNesting(file, text);
  const document = treeOf(text);
  const [error] = document.errors;
  if (error) throw new InputError(pastingFault(text, error) ?? syntaxReason(error), placeAt(file, text, error.pos[0]));
  if (textKeys.length > 0) keepAsTyped(document, textKeys);
  let value: unknown;
  try {
    value = document.toJS({ maxAliasCount: MAX_ALIASES });
  } catch (cause) {
    throw new InputError(`not valid YAML: ${printable(messageOf(cause))}.`, { file });
  }
  return { value, locate: (path, atKey) => placeAt(file, text, offsetOf(document, text, path, atKey)) };
}

/** Much quicker than `parseYaml` on a large file, since places are worked out only when one is asked for. */
export function parseJson(file: string, written: string): Located {
  // No string holds a line end, so a line that starts with // is a comment.
  const text = written.replace(/^[ \t]*\/\/.*/gm, '');
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    // YAML takes the comments, trailing commas and NaN that JSON does not, and says where anything else is wrong.
    return parseYaml(file, text);
  }
  refuseDeepNesting(file, text);
  let document: Document | undefined;
  return {
    value,
    locate: (path, atKey) => placeAt(file, text, offsetOf((document ??= treeOf(text)), text, path, atKey)),
  };
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function treeOf(text: string): Document {
  return parseDocument(text, { merge: true, prettyErrors: false, logLevel: 'error' });
}

function keepAsTyped(document: Document, keys: readonly string[]): void {
  visit(document, {
    Pair(_, { key, value }) {
      if (!isScalar(key) || !keys.includes(`${key}`)) return;
      for (const item of isSeq(value) ? value.items : isMap(value) ? value.items.map((pair) => pair.key) : [value]) {
        if (isScalar(item) && typeof item.value === 'number' && item.source !== `${item.value}`)
          item.value = item.source;
      }
    },
  });
}

/** What copying from a web page or a chat leaves on the line at fault. */
function pastingFault(text: string, { pos: [offset] }: YAMLError): string | undefined {
  const [line] = text.slice(text.lastIndexOf('\n', offset) + 1).split('\n', 1);
  if (line.startsWith('```')) return 'this line is a Markdown code fence. Remove it, and the one at the end.';
  return line.includes('\u00a0') ? 'this line has a no-break space. Type a plain space in its place.' : undefined;
}

function syntaxReason({ code, message }: YAMLError): string {
  if (code === 'TAB_AS_INDENT') return 'a tab indents this line. YAML needs spaces.';
  if (code === 'DUPLICATE_KEY') return 'this key is given twice.';
  if (code === 'MULTILINE_IMPLICIT_KEY') return 'this line is not "key: value". Start a title or a note with #.';
  if (code === 'MULTIPLE_DOCS') return 'a second YAML document starts here. A file holds one.';
  return `not valid YAML or JSON: ${printable(message)}.`;
}

/** The parser recurses, so its depth is bounded first. */
function refuseDeepNesting(file: string, text: string): void {
  const offset = tooDeepAt(text, MAX_NESTING);
  if (offset === undefined) return;
  const what = /[[{]/.test(text[offset]) ? 'brackets' : 'lists and mappings';
  throw new InputError(`${what} are nested more than ${MAX_NESTING} deep.`, placeAt(file, text, offset));
}

function offsetOf(document: Document, text: string, path: Path, atKey = false): number {
  let node: unknown = document.contents;
  let offset = startOf(node) ?? 0;
  for (const [depth, key] of path.entries()) {
    if (isAlias(node)) node = node.resolve(document);
    if (isScalar(node) && typeof key === 'number') return startOfLine(node, text, key) ?? offset;
    const pair = isMap(node) ? node.items.find((item) => isScalar(item.key) && `${item.key}` === `${key}`) : undefined;
    const child: unknown = isSeq(node) ? node.items[Number(key)] : pair?.value;
    if (!pair && !child) break;
    const wantsKey = atKey && depth === path.length - 1;
    offset = (wantsKey ? startOf(pair?.key) : undefined) ?? startOf(child) ?? startOf(pair?.key) ?? offset;
    node = child;
  }
  return offset;
}

/** Quoting and folding move the lines of a string, so each is looked for after the one before. */
function startOfLine({ value, range }: Scalar, text: string, index: number): number | undefined {
  if (typeof value !== 'string' || !value.includes('\n') || !range) return undefined;
  const written = text.slice(range[0], range[1]);
  let [start, end] = [-1, 0];
  for (const line of value.split('\n', index + 1)) {
    start = written.indexOf(line.trim(), end);
    if (start >= 0) end = start + line.trim().length;
  }
  return start < 0 ? undefined : range[0] + start;
}

function startOf(node: unknown): number | undefined {
  return isNode(node) ? node.range?.[0] : undefined;
}
