// Which switches can reach each other, and which links they cannot do without.
import type { ArcFilter } from './paths.js';
import type { LinkId, NodeId, Topology } from './topology.js';

/** A breadth-first tree of each part of the network. The arrays go by node id. */
interface Forest {
  readonly roots: Int32Array;
  /** -1 at a root. */
  readonly parents: Int32Array;
  readonly depths: Int32Array;
}

/** A number for each switch, the same for those that are connected. */
export function partsOf(topology: Topology, usable?: ArcFilter): Int32Array {
  return forestOf(topology, usable).roots;
}

/** The links that, with any parallel to them, are the only way between their ends: tree links that no cycle covers. */
export function bridgesOf(topology: Topology): Set<LinkId> {
  const { parents, depths } = forestOf(topology);
  const childOf = ([a, b]: readonly NodeId[]): NodeId | undefined =>
    parents[a] === b ? a : parents[b] === a ? b : undefined;
  const covered = new Set<NodeId>();
  for (const { ends } of topology.links.filter((link) => childOf(link.ends) === undefined)) {
    for (let [a, b] = ends; a !== b; a = parents[a]) {
      if (depths[a] < depths[b]) [a, b] = [b, a];
      covered.add(a);
    }
  }
  const isBridge = (child: NodeId | undefined): boolean => child !== undefined && !covered.has(child);
  return new Set(topology.links.filter(({ ends }) => isBridge(childOf(ends))).map(({ id }) => id));
}

function forestOf(topology: Topology, usable: ArcFilter = () => true): Forest {
  const [roots, parents, depths] = [-1, -1, 0].map((value) => new Int32Array(topology.nodes.length).fill(value));
  for (const { id: root } of topology.nodes) {
    if (roots[root] >= 0) continue;
    roots[root] = root;
    const reached = [root];
    for (const node of reached) {
      for (const arc of topology.arcsFrom(node)) {
        if (roots[arc.to] >= 0 || !usable(arc)) continue;
        roots[arc.to] = root;
        parents[arc.to] = node;
        depths[arc.to] = depths[node] + 1;
        reached.push(arc.to);
      }
    }
  }
  return { roots, parents, depths };
}
