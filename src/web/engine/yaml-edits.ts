// Changes one key of a scenario's text, and leaves its comments and layout alone wherever that can be done.
import { isMap, isScalar, isSeq, parse, parseDocument, stringify, type Node, type Pair } from 'yaml';
import { platform } from '../../common/platform/platform.js';
import { isRecord } from '../../common/reading/yaml.js';

type Range = [start: number, end: number];

/** Sets a top-level key. The text must be a YAML or JSON mapping. */
export function withKey(text: string, key: string, value: unknown): string {
  const wanted = { ...(parse(text) as object), [key]: value };
  const edited = editedInPlace(text, key, value);
  if (edited !== undefined && says(edited, wanted)) return edited;
  return text.trimStart().startsWith('{') ? `${JSON.stringify(wanted, undefined, 2)}\n` : yamlOf(wanted);
}

/** A scenario as the built-in ones are written: a line for each key, and for each item of a list. */
export function yamlOf(document: object): string {
  const present = Object.entries(document).filter(([, value]) => value !== undefined);
  return present.map(([key, value]) => pairText(key, value)).join('');
}

function pairText(key: string, value: unknown): string {
  if (!Array.isArray(value) || value.length === 0) return `${inline(key)}: ${inline(value)}\n`;
  return `${inline(key)}:\n${value.map((item) => `  - ${inline(item)}\n`).join('')}`;
}

function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(', ')}]`;
  if (isRecord(value)) {
    const present = Object.entries(value).filter(([, field]) => field !== undefined);
    return `{ ${present.map(([key, field]) => `${inline(key)}: ${inline(field)}`).join(', ')} }`;
  }
  const isPlain = typeof value !== 'string' || /^\w[\w./-]*$/.test(value);
  return isPlain ? stringify(value).trimEnd() : JSON.stringify(value);
}

function says(text: string, wanted: object): boolean {
  try {
    return platform.isDeepEqual(parse(text, { logLevel: 'error' }), wanted);
  } catch {
    return false;
  }
}

function editedInPlace(given: string, key: string, value: unknown): string | undefined {
  const text = given.endsWith('\n') ? given : `${given}\n`;
  const { contents } = parseDocument(text);
  if (!isMap(contents) || contents.flow) return undefined;
  const pair = (contents.items as Pair<Node, Node>[]).find((item) => isScalar(item.key) && item.key.value === key);
  if (!pair?.value?.range) return text + pairText(key, value);
  const replace = ([start, end]: Range, by: string): string => text.slice(0, start) + by + text.slice(end);
  const linesOf = (first: Node, last = first): Range => [
    text.lastIndexOf('\n', first.range![0] - 1) + 1,
    text.indexOf('\n', last.range![1] - 1) + 1,
  ];
  const old = pair.value;
  if (isScalar(old) && typeof value !== 'object') return replace([old.range![0], old.range![1]], inline(value));
  if (!isSeq(old) || old.flow || !Array.isArray(value) || value.length === 0)
    return replace(linesOf(pair.key, old), pairText(key, value));

  // An item that stays keeps its own lines.
  const items = (old.items as Node[]).map((item) => ({ value: item.toJSON() as unknown, lines: linesOf(item) }));
  const whole: Range = [items[0].lines[0], items.at(-1)!.lines[1]];
  const indent = /^ */.exec(text.slice(whole[0]))![0];
  const lines = value.map((item) => {
    const index = items.findIndex((each) => platform.isDeepEqual(each.value, item));
    if (index < 0) return `${indent}- ${inline(item)}\n`;
    return text.slice(items[index - 1]?.lines[1] ?? whole[0], items[index].lines[1]);
  });
  return replace(whole, lines.join(''));
}
