// NetworkX's default edge list: two nodes and a Python dictionary on each line.
import { InputError } from '../../common/errors.js';
import { isRecord, parseYaml } from '../../common/reading/yaml.js';
import { Attributes } from './attributes.js';
import type { Graph, Input, Where } from './graph.js';
import { refuseExcess } from './limits.js';
import { linesOf } from './lines.js';

/** A string, which is kept, or what Python and NumPy write in their own way. */
const PYTHON = /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|\b(?:np|numpy)\.\w+\(([^()]*)\)|[()]/g;

export function isNetworkxEdgeList(text: string): boolean {
  const first = /^[ \t]*[^#\s].*/m.exec(text)?.[0].trimEnd() ?? '';
  return /^[^{:]{3,400}[\s,;|]\{(\}|['"].*\})$/.test(first);
}

export function readNetworkxEdgeList(input: Input): Graph {
  const parsed = new Map<string, [string, unknown][]>();
  const lines = linesOf(input);
  refuseExcess(lines.length, 'links', input);
  const edges = lines.map(({ text, where }) => {
    const start = text.includes('{') ? text.indexOf('{') : text.length;
    const dictionary = text.slice(start) || '{}';
    if (!parsed.has(dictionary)) parsed.set(dictionary, entriesOf(dictionary, where));
    const [source, target] = endsOf(text.slice(0, start), where);
    return new Attributes(parsed.get(dictionary)!, where, input).edge(source, target);
  });
  const names = new Set([...parsed.values()].flat().map(([name]) => name));
  const attributes = names.size > 0 ? `the attributes ${[...names].slice(0, 20).join(', ')}` : 'no attributes';
  return { edges, repeats: 'reverse', reading: `NetworkX's edge list, with ${attributes}` };
}

/** The character before the dictionary is the delimiter. A node that is a tuple, as in a grid, becomes "0_1". */
function endsOf(text: string, where: Where): string[] {
  const plain = text.replace(/\([^()]*\)/g, (tuple) => tuple.replace(/[()'\s]/g, '').replaceAll(',', '_'));
  const delimiter = /([,;|\t]) *$/.exec(plain.slice(-4))?.[1] ?? /\s+/;
  const ends = plain
    .split(delimiter)
    .map((end) => end.trim())
    .filter(Boolean);
  if (ends.length === 2) return ends;
  const advice = ends.length > 2 ? " If names have blanks in them, write the file with delimiter=';'." : '';
  throw new InputError(`a line has two nodes before its "{", and this has ${ends.length}.${advice}`, where());
}

/** A dictionary of numbers, strings and lists is also a YAML mapping. */
function entriesOf(dictionary: string, where: Where): [string, unknown][] {
  const yaml = dictionary.replace(PYTHON, (match, inner?: string) => inner ?? { '(': '[', ')': ']' }[match] ?? match);
  try {
    const { value } = parseYaml(where().file, yaml);
    if (isRecord(value)) return Object.entries(value);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  throw new InputError("this line's attributes are not a dictionary such as {'weight': 5}.", where());
}
