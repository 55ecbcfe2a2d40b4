import { counted, quoted, type GraphEdge, type GraphNode, type Input } from './graph.js';

/** A drawing tool saves the box round some nodes as a node too. It is a switch only if a link ends at it. */
export function withoutGroups(
  nodes: readonly (GraphNode & { isGroup: boolean })[],
  edges: readonly GraphEdge[],
  input: Input,
): GraphNode[] {
  const ends = new Set(edges.flatMap(({ source, target }) => [source, target]));
  const kept = nodes.filter(({ id, isGroup }) => !isGroup || ends.has(id));
  if (kept.length < nodes.length)
    input.notice(`Left out ${counted(nodes.length - kept.length, 'group')} drawn round other nodes.`);
  const linked = kept.find(({ isGroup }) => isGroup);
  if (linked)
    input.notice(
      `A link ends at the group ${quoted(linked.label ?? linked.id)}, so it is a switch, apart from those in it.`,
    );
  return kept.map(({ isGroup, ...node }) => node);
}
