// GML, as the Internet Topology Zoo and NetworkX write it: nested lists of keys and values.
import { InputError, printable } from '../../common/errors.js';
import { placeAt } from '../../common/reading/text.js';
import { Attributes } from './attributes.js';
import { decodeEntities } from './entities.js';
import type { Graph, Input } from './graph.js';
import { withoutGroups } from './groups.js';
import { refuseExcessMatches } from './limits.js';

interface Entry {
  /** In lower case. */
  readonly key: string;
  readonly written: string;
  readonly value: string | Entry[];
  readonly offset: number;
}

export const GML_OPENING = /^[ \t]*graph\s*\[/im;
const TOKEN = /#.*|"[^"]*"?|[[\]]|[^\s"[\]]+/g;

export function readGml(input: Input): Graph {
  const { file, text } = input;
  refuseExcessMatches(/\bnode\s*\[/gi, 'nodes', input);
  refuseExcessMatches(/\bedge\s*\[/gi, 'links', input);
  const graphs = listsNamed(parse(input), 'graph');
  if (graphs.length !== 1) {
    throw new InputError(`a GML file holds one "graph [ ... ]", and this has ${graphs.length}.`, { file });
  }
  const [{ value: graph }] = graphs;
  const attributesOf = ({ value, offset }: { value: Entry[]; offset: number }): Attributes => {
    const plain = value.filter((entry) => typeof entry.value === 'string');
    return new Attributes(
      plain.map((entry) => [entry.written, entry.value] as const),
      () => placeAt(file, text, offset),
      input,
    );
  };
  const edges = listsNamed(graph, 'edge').map((edge) => attributesOf(edge).edge());
  const nodes = listsNamed(graph, 'node').map((node) => ({
    ...attributesOf(node).node(),
    isGroup: node.value.some(({ key, value }) => key === 'isgroup' && value === '1'),
  }));
  return {
    nodes: withoutGroups(nodes, edges, input),
    edges,
    // The Zoo has parallel edges without declaring "multigraph 1", so that is not asked for.
    repeats: graph.some(({ key, value }) => key === 'directed' && value === '1') ? 'reverse' : 'parallel',
  };
}

function listsNamed(entries: readonly Entry[], name: string): (Entry & { value: Entry[] })[] {
  return entries.filter(
    (entry): entry is Entry & { value: Entry[] } => entry.key === name && Array.isArray(entry.value),
  );
}

/** List ::= (Key (Number | String | "[" List "]"))* */
function parse({ file, text }: Input): Entry[] {
  const refuse = (reason: string, offset: number): never => {
    throw new InputError(printable(reason), placeAt(file, text, offset));
  };
  const open = [{ key: '', written: '', value: [] as Entry[], offset: 0 }];
  let pending: Omit<Entry, 'value'> | undefined;
  // What comes before the graph, such as its creator or a title, says nothing of it.
  const start = Math.max(0, text.search(GML_OPENING));
  for (const { 0: token, index } of text.slice(start).matchAll(TOKEN)) {
    const offset = start + index;
    if (token.startsWith('#')) continue;
    if (token.startsWith('"') && !token.endsWith('"', Math.max(2, token.length)))
      refuse('this quotation mark is never closed.', offset);
    if (!pending) {
      if (token === ']' && open.length > 1) open.pop();
      else if (/^[A-Za-z_]/.test(token)) pending = { key: token.toLowerCase(), written: token, offset };
      else refuse(`expected a GML key, not ${JSON.stringify(token.slice(0, 40))}.`, offset);
      continue;
    }
    if (token === ']') refuse(`"${pending.key}" has no value.`, pending.offset);
    const value = token === '[' ? [] : decodeEntities(token.replace(/^"|"$/g, ''));
    const { key, written, offset: at } = pending;
    open[open.length - 1].value.push({ key, written, value, offset: at });
    if (Array.isArray(value)) open.push({ key, written, value, offset: at });
    pending = undefined;
  }
  const last = open[open.length - 1];
  if (open.length > 1) refuse(`this "${last.key} [" is never closed. Is the file cut short?`, last.offset);
  return last.value;
}
