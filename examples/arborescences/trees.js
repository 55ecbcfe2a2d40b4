// Arc-disjoint spanning arborescences. An arborescence is a tree whose arcs all lead to its root; here it is an array
// that gives each other switch its one arc towards the root.

/** How many links must fail before the network falls apart, counted up to `most`. */
export function edgeConnectivity(topology, most) {
  const others = topology.nodes.slice(1);
  return others.reduce((least, { id }) => disjointPaths(topology, id, 0, new Set(), least), most);
}

/** By Edmonds's theorem there are as many as the network's edge connectivity. Each is as short as the later ones allow. */
export function arborescences(topology, root, count) {
  const taken = new Set();
  return Array.from({ length: count }, (_, index) => growTree(topology, root, taken, count - 1 - index));
}

/** The index of the tree that gives a switch its shortest path to the root. */
export function shortestTree(trees, node) {
  const costFrom = (tree, at) => (tree[at] ? tree[at].metric + costFrom(tree, tree[at].to) : 0);
  const costs = trees.map((tree) => costFrom(tree, node));
  return costs.indexOf(Math.min(...costs));
}

/** Dijkstra's algorithm from the root, except that it passes over any arc that the `later` trees cannot do without. */
function growTree(topology, root, taken, later) {
  const tree = [];
  const offersAt = (node, cost) =>
    topology
      .arcsFrom(node)
      .map((out) => topology.reverse(out))
      .map((arc) => ({ arc, cost: cost + arc.metric }));

  const offers = offersAt(root, 0);
  while (offers.length > 0) {
    const { arc, cost } = offers.sort((a, b) => a.cost - b.cost).shift();
    if (arc.from === root || tree[arc.from] || taken.has(arc)) continue;
    taken.add(arc);
    if (disjointPaths(topology, arc.from, root, taken, later) < later) {
      taken.delete(arc);
      continue;
    }
    tree[arc.from] = arc;
    offers.push(...offersAt(arc.from, cost));
  }
  return tree;
}

/** The number of arc-disjoint paths that avoid the `taken` arcs, counted up to `most`: a maximum flow. */
function disjointPaths(topology, from, to, taken, most) {
  const carrying = new Set();
  const hasRoom = (arc) => carrying.has(topology.reverse(arc)) || !(taken.has(arc) || carrying.has(arc));
  for (let found = 0; found < most; found++) {
    const reachedBy = new Map([[from, undefined]]);
    for (const node of reachedBy.keys()) {
      if (reachedBy.has(to)) break;
      for (const arc of topology.arcsFrom(node)) if (!reachedBy.has(arc.to) && hasRoom(arc)) reachedBy.set(arc.to, arc);
    }
    if (!reachedBy.has(to)) return found;
    // A path that runs against an earlier one cancels it there.
    for (let arc = reachedBy.get(to); arc; arc = reachedBy.get(arc.from)) {
      if (!carrying.delete(topology.reverse(arc))) carrying.add(arc);
    }
  }
  return most;
}
