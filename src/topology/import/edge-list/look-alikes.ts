// Formats of bare words and numbers, which only their counts and their shape tell from an edge list.
import { NUMBER } from '../quantities.js';

/** Each line's words. */
type Rows = readonly (readonly string[])[];

/** A longer file in one of these has too many nodes anyway. */
const MAX_CHARACTERS = 2 ** 20;

const LOOK_ALIKES: readonly [(rows: Rows, text: string) => boolean, string][] = [
  [isInet, 'a list of nodes and then of links, as Inet writes'],
  [isPlacesThenLinks, 'a list of nodes and then of links'],
  [isHpcc, "a topology for HPCC's simulator"],
  [isMetis, "METIS's adjacency list"],
  [isAdjacencyListOrLinks, 'either links with metrics (--set topology.format=edge-list) or an adjacency list'],
  [isAdjacencyList, 'an adjacency list'],
  [isTrivialGraph, 'Trivial Graph Format'],
];

export function lookAlikeOf(text: string): string | undefined {
  const rows = text.length < MAX_CHARACTERS ? rowsOf(text) : [];
  return rows.length > 2 ? LOOK_ALIKES.find(([test]) => test(rows, text))?.[1] : undefined;
}

function rowsOf(text: string): Rows {
  const lines = text.split('\n').map((line) => line.trim());
  return lines.filter((line) => !/^(%|#.|$)/.test(line)).map((line) => line.split(/\s+/));
}

/** "NODES LINKS", and then a row for each of both. */
function isInet([counts, ...rows]: Rows): boolean {
  const [nodes, links] = counts.map(Number);
  const isNode = ([id]: readonly string[], index: number): boolean => Number(id) - Number(rows[0][0]) === index;
  return counts.length === 2 && nodes > 2 && nodes + links === rows.length && rows.slice(0, nodes).every(isNode);
}

/** "NODES LINKS", and then each node's neighbours, numbered from 1. */
function isMetis([[nodes, links], ...rows]: Rows): boolean {
  const isMutual = (row: readonly string[], index: number): boolean =>
    row.every((other) => Number(other) !== index + 1 && rows[Number(other) - 1]?.includes(`${index + 1}`));
  return Number(nodes) === rows.length && rows.flat().length === 2 * Number(links) && rows.every(isMutual);
}

/** "NODES SWITCHES LINKS", the switches' numbers, and then links with a rate, a delay and a loss. */
function isHpcc([counts, switches, link]: Rows): boolean {
  return counts.length === 3 && switches.length === Number(counts[1]) && link.length === 5 && /bps$/.test(link[2]);
}

/** Ids with their labels, a line with "#", and links between those ids. */
function isTrivialGraph(rows: Rows): boolean {
  const cut = rows.findIndex(([first]) => first === '#');
  return cut > 0 && areNodesAndLinks(rows.slice(0, cut), rows.slice(cut + 1));
}

/** Ids with their coordinates, an empty line, and links between those ids. */
function isPlacesThenLinks(rows: Rows, text: string): boolean {
  const nodes = text
    .split(/\n[ \t]*\n/)
    .map(rowsOf)
    .find(({ length }) => length > 0)!;
  const arePlaces = nodes.length > 2 && nodes.every(([, x = '', y = '']) => NUMBER.test(x) && NUMBER.test(y));
  return arePlaces && areNodesAndLinks(nodes, rows.slice(nodes.length));
}

function areNodesAndLinks(nodes: Rows, links: Rows): boolean {
  const ids = new Set(nodes.map(([id]) => id));
  const areLabels = ids.size === nodes.length && nodes.every(([id, label]) => label === id || !ids.has(label));
  return areLabels && links.length > 0 && links.every(([a, b]) => ids.has(a) && ids.has(b));
}

/** A row for each node, with its neighbours, each of which names it in turn. */
function isAdjacencyList(rows: Rows): boolean {
  const bare = rows.map(wordsIn);
  const neighbours = new Map(bare.map(([node, ...others]) => [node, new Set(others)]));
  if (neighbours.size < rows.length || !bare.flat().every((word) => neighbours.has(word))) return false;
  if (rows.every(([head]) => head.endsWith(':'))) return true;
  const mayBeLinks =
    bare.every((row) => row.length <= 2) || bare.some((row) => row.length === 3 && new Set(row).size < 3);
  return !mayBeLinks && bare.every(([node, ...others]) => others.every((other) => neighbours.get(other)!.has(node)));
}

function isAdjacencyListOrLinks(rows: Rows): boolean {
  const mayBeLink = (row: readonly string[]): boolean => row.length === 3 && NUMBER.test(row[2]);
  return !rows[0][0].endsWith(':') && rows.map(wordsIn).every(mayBeLink) && isAdjacencyList(rows);
}

function wordsIn(row: readonly string[]): string[] {
  return row.flatMap((word) => word.replace(/:$/, '').split(/[,;]/)).filter(Boolean);
}
