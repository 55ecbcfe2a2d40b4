// Makes a file's graph fit to run: one name for each node, one link for each wire, and a word on each assumption.
import { didYouMean, InputError, printable } from '../../common/errors.js';
import { MAX_LINKS, MAX_NODES, type Position } from '../topology.js';
import { counted, type Graph, type GraphEdge, type GraphNode, type Input } from './graph.js';
import { mergeRepeats } from './repeats.js';

const MAX_LABEL = 100;

export interface TidyNode extends GraphNode {
  readonly name: string;
  readonly position?: Position;
}

export interface TidyLink extends GraphEdge {
  readonly ends: readonly [TidyNode, TidyNode];
}

type Notice = Input['notice'];

export function tidy(graph: Graph, notice: Notice): { nodes: TidyNode[]; links: TidyLink[] } {
  refuseTooManyLinks(graph);
  // An accent is the same whether it is stored with its letter or after it, as macOS does.
  const edges = graph.edges.map((edge) => ({
    ...edge,
    source: edge.source.normalize(),
    target: edge.target.normalize(),
  }));
  const listed = graph.nodes?.map((node) => ({ ...node, id: node.id.normalize() })) ?? impliedNodes(edges);
  const excess = listed[MAX_NODES];
  if (excess)
    throw new InputError(`the file has ${listed.length} nodes, and the limit is ${MAX_NODES}.`, excess.where());
  const [names, positions] = [uniqueNames(listed, notice), positionsOf(listed, notice)];
  const nodes = listed.map((node, index) => ({ ...node, name: names[index], position: positions[index] }));
  const links = mergeRepeats(withoutLoops(joined(nodes, edges), notice), graph.repeats, notice);
  describeParts(nodes, links, notice);
  return { nodes, links };
}

/** Before the work on each. Edges that may yet be dropped or joined are left for the count of the finished links. */
function refuseTooManyLinks({ edges, repeats }: Graph): void {
  if (edges.length <= MAX_LINKS || repeats !== 'parallel') return;
  const links = edges.filter((edge) => edge.source.normalize() !== edge.target.normalize() && !edge.interfaces);
  const excess = links.at(MAX_LINKS);
  if (excess) throw new InputError(`there are ${links.length} links, and the limit is ${MAX_LINKS}.`, excess.where());
}

function impliedNodes(edges: readonly GraphEdge[]): GraphNode[] {
  const nodes = new Map<string, GraphNode>();
  for (const { source, target, where } of edges) {
    for (const id of [source, target]) if (!nodes.has(id)) nodes.set(id, { id, where });
  }
  return [...nodes.values()];
}

/** A node goes by its label, or its id if it has none. Each of those that share a label gets its id added. */
function uniqueNames(nodes: readonly GraphNode[], notice: Notice): string[] {
  const clean = (text = ''): string =>
    text
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .normalize()
      .slice(0, MAX_LABEL)
      .trim();
  const labels = nodes.map(({ id, label }) => clean(label) || clean(id) || 'node');
  const isShared = (label: string): boolean => labels.indexOf(label) !== labels.lastIndexOf(label);
  const used = new Set(labels.filter((label) => !isShared(label)));
  const sharing = nodes.length - used.size;
  const names = labels.map((label, index) => {
    if (!isShared(label)) return label;
    const wanted = `${label}#${clean(nodes[index].id).slice(0, 40)}`;
    let name = wanted;
    for (let copy = 2; used.has(name); copy++) name = `${wanted}.${copy}`;
    used.add(name);
    return name;
  });
  const unlabelled = nodes.filter(({ label }) => !clean(label)).length;
  if (unlabelled > 0 && unlabelled < nodes.length) notice(`Named ${counted(unlabelled, 'node')} with no label by id.`);
  if (sharing > 0) {
    const example = names.find((name, index) => name !== labels[index]);
    notice(`${sharing} nodes have duplicate labels, so their ids were added to their names, as in "${example}".`);
  }
  return names;
}

/** 0, 0 is how tools write "unknown". Coordinates off the globe, or all within a degree of 0, 0, are a drawing's. */
function positionsOf(nodes: readonly GraphNode[], notice: Notice): (Position | undefined)[] {
  const positions = nodes.map(({ longitude, latitude }) =>
    longitude === undefined || latitude === undefined || (longitude === 0 && latitude === 0)
      ? undefined
      : { longitude, latitude },
  );
  const known = positions.filter((position) => position !== undefined);
  const allWithin = (east: number, north: number): boolean =>
    known.every(({ longitude, latitude }) => Math.abs(longitude) <= east && Math.abs(latitude) <= north);
  if (known.length === 0 || (allWithin(180, 90) && !allWithin(1, 1))) return positions;
  notice('The coordinates are not longitudes and latitudes, so they were not used.');
  return [];
}

function joined(nodes: readonly TidyNode[], edges: readonly GraphEdge[]): TidyLink[] {
  const byId = new Map<string, TidyNode>();
  for (const node of nodes) {
    if (byId.has(node.id)) throw new InputError(printable(`two nodes have the id "${node.id}".`), node.where());
    byId.set(node.id, node);
  }
  return edges.map((edge) => {
    const find = (id: string): TidyNode => {
      const node = byId.get(id);
      if (node) return node;
      throw new InputError(
        printable(`edge names "${id}", which is not the id of a node.${didYouMean(id, byId.keys())}`),
        edge.where(),
      );
    };
    return { ...edge, ends: [find(edge.source), find(edge.target)] };
  });
}

function withoutLoops(links: readonly TidyLink[], notice: Notice): TidyLink[] {
  const kept = links.filter(({ source, target }) => source !== target);
  if (kept.length < links.length) notice(`Left out ${counted(links.length - kept.length, 'self-loop')}.`);
  return kept;
}

function describeParts(nodes: readonly TidyNode[], links: readonly TidyLink[], notice: Notice): void {
  const neighbours = new Map(nodes.map((node) => [node, [] as TidyNode[]]));
  for (const { ends } of links) ends.forEach((end, side) => neighbours.get(end)!.push(ends[1 - side]));
  const unseen = new Set(nodes);
  let parts = 0;
  for (const root of unseen) {
    parts++;
    const part = new Set([root]);
    for (const node of part) {
      unseen.delete(node);
      for (const next of neighbours.get(node)!) part.add(next);
    }
  }
  const isolated = [...neighbours.values()].filter((list) => list.length === 0).length;
  if (parts > 1)
    notice(
      `The network is in ${parts} separate parts${isolated ? `, with ${counted(isolated, 'isolated node')}` : ''}.`,
    );
}
