// Graphviz DOT. Clusters only group a drawing, so their nodes and edges are the graph's own.
import type { Attr, NodeId, Stmt, Subgraph } from 'dotparser';
import { InputError, printable } from '../../common/errors.js';
import { platform } from '../../common/platform/platform.js';
import { placeAt } from '../../common/reading/text.js';
import { MAX_LINKS } from '../topology.js';
import { Attributes } from './attributes.js';
import { quoted, type Graph, type GraphEdge, type Input, type Where } from './graph.js';
import { isInterface } from './edge-list/cells.js';
import { refuseExcessMatches } from './limits.js';

type Values = ReadonlyMap<string, string>;

export const DOT_OPENING = /(^|\*\/)[ \t]*(strict\s+)?(di)?graph(\s+("[^"\n]*"|[^\s"[{]+))?\s*\{/im;
/** The parser's time doubles with each level. */
const MAX_NESTING = 8;
const STRING = String.raw`"(?:[^"\\]|\\[^])*"`;
const TOKEN = new RegExp(
  String.raw`\/\/.*|^#.*|\/\*[^]*?(?:\*\/|(?![^]))|<(?:[^<>]|<[^<>]*>)*>|${STRING}(?:\s*\+\s*${STRING})*|--|->|-?[\w.\u0080-\uffff]+|[{}]`,
  'gm',
);
const DRAWING =
  /^(pos|lp|(head|tail|x)_?lp|penwidth|minlen|width|height|arrowsize|\w*(font\w*|color)|label(angle|distance))$/i;

export function readDot(input: Input): Graph {
  refuseExcessMatches(/(?<!-)-[->](?![->])/g, 'links', input);
  const { type, strict, children } = parse(input);
  const reader = new DotReader(input);
  reader.read(children, new Map(), new Map());
  const nodes = [...reader.nodes].map(([id, values]) => new Attributes([...values], reader.where(id), input).node(id));
  const repeats = type === 'digraph' ? 'reverse' : strict ? 'same' : 'parallel';
  return { nodes, edges: reader.edges, repeats, reading: 'Graphviz DOT' };
}

class DotReader {
  readonly nodes = new Map<string, Values>();
  readonly edges: GraphEdge[] = [];

  constructor(private readonly input: Input) {}

  /** Gives the nodes that the statements name. Defaults hold from where they stand to the end of their braces. */
  read(statements: readonly Stmt[], nodeDefaults: Values, edgeDefaults: Values): string[] {
    const named = new Set<string>();
    const visit = (end: Subgraph | NodeId, attributes: readonly Attr[] = []): string[] => {
      const ids = end.type === 'subgraph' ? this.read(end.children, nodeDefaults, edgeDefaults) : [`${end.id}`];
      for (const id of ids) {
        named.add(id);
        this.nodes.set(id, merged(this.nodes.get(id) ?? nodeDefaults, attributes));
      }
      return ids;
    };
    for (const statement of statements) {
      if (statement.type === 'subgraph') visit(statement);
      else if (statement.type === 'node_stmt') visit(statement.node_id, statement.attr_list);
      else if (statement.type === 'edge_stmt') {
        const [list, values] = [statement.edge_list, merged(edgeDefaults, statement.attr_list)];
        const ends = list.map((end) => visit(end));
        for (let hop = 1; hop < ends.length; hop++)
          this.join(ends[hop - 1], ends[hop], values, [portOf(list[hop - 1]), portOf(list[hop])]);
      } else if (statement.target?.toLowerCase() === 'edge') edgeDefaults = merged(edgeDefaults, statement.attr_list);
      else if (statement.target?.toLowerCase() === 'node') {
        nodeDefaults = merged(
          nodeDefaults,
          statement.attr_list.filter(({ id }) => id !== 'label'),
        );
      }
    }
    return [...named];
  }

  /** The parser keeps no places, so this is the first line that has all these names. */
  where(...names: string[]): Where {
    const { file, text } = this.input;
    return () => {
      const index = text.split('\n').findIndex((line) => names.every((name) => line.includes(name)));
      return index < 0 ? { file } : { file, line: index + 1 };
    };
  }

  private join(sources: readonly string[], targets: readonly string[], values: Values, [near, far]: string[]): void {
    if (/\binvis/.test(values.get('style') ?? ''))
      return this.input.notice('Left out the invisible edges, which only arrange a drawing.');
    if (this.edges.length + sources.length * targets.length > 2 * MAX_LINKS)
      throw new InputError(`the file has more links than the limit of ${MAX_LINKS}.`, { file: this.input.file });
    for (const source of sources) {
      for (const target of targets) {
        const edge = new Attributes([...values], this.where(source, target), this.input).edge(source, target);
        this.edges.push(isInterface(near) && isInterface(far) ? { ...edge, interfaces: [near, far] } : edge);
      }
    }
  }
}

function portOf(end: Subgraph | NodeId): string {
  return end.type === 'node_id' ? `${end.port?.id ?? ''}` : '';
}

function merged(defaults: Values, attributes: readonly Attr[]): Values {
  const values = new Map(defaults);
  for (const { id, eq } of attributes) {
    // A label that is markup, a record or the node's own name is no name. Of several lines, the first is.
    if (typeof eq !== 'string' || DRAWING.test(`${id}`) || (id === 'label' && /\\[NG]|\|/.test(eq))) continue;
    values.set(`${id}`, (id === 'label' ? eq.split(/\\[nlr]|\n/)[0] : eq).replace(/^"(.*)"$/, '$1'));
  }
  return values;
}

function parse(input: Input): ReturnType<ReturnType<typeof platform.dot>>[number] {
  const { file } = input;
  const text = prepared(input);
  let graphs;
  try {
    graphs = platform.dot()(text);
  } catch (error) {
    const { location, found } = error as { location?: { start: { line: number } }; found?: string | null };
    if (error instanceof RangeError)
      throw new InputError('a statement of this DOT file is too long to be read.', { file });
    if (!location) throw error;
    const fault = found ? `${quoted(found)} is not expected here.` : 'it ends too soon. Is the file cut short?';
    throw new InputError(printable(`not valid DOT: ${fault}`), { file, line: location.start.line });
  }
  if (graphs.length > 1) throw new InputError(`a DOT file holds one graph, and this has ${graphs.length}.`, { file });
  return graphs[0];
}

/** The parser would make one number of 1.1 and 1.10, and knows no "a" + "b". */
function prepared({ file, text }: Input): string {
  let depth = 0;
  return text.replace(TOKEN, (token, offset: number) => {
    depth += token === '{' ? 1 : token === '}' ? -1 : 0;
    if (depth > MAX_NESTING)
      throw new InputError(`braces are nested more than ${MAX_NESTING} deep.`, placeAt(file, text, offset));
    if (/^-?[\d.]/.test(token)) return `"${token}"`;
    if (!token.startsWith('"')) return token;
    return `"${(token.match(new RegExp(STRING, 'g')) ?? []).map((part) => part.slice(1, -1)).join('')}"`;
  });
}
