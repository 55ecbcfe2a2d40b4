// Repairs by enumeration of paths, sharing nothing with src/protection. Only for a handful of nodes.

const costOf = (path) => path.reduce((sum, arc) => sum + arc.metric, 0);

export class BruteForce {
  constructor(topology) {
    this.topology = topology;
    this.known = new Map();
  }

  /** Every path that visits no node twice, as arrays of arcs. */
  simplePaths(from, to) {
    const extend = (node, visited) =>
      node === to
        ? [[]]
        : this.topology.arcs
            .filter((arc) => arc.from === node && !visited.includes(arc.to))
            .flatMap((arc) => extend(arc.to, [...visited, arc.to]).map((rest) => [arc, ...rest]));
    const key = `${from} ${to}`;
    if (!this.known.has(key)) this.known.set(key, extend(from, [from]));
    return this.known.get(key);
  }

  shortestPaths(from, to, isBroken = () => false) {
    const paths = this.simplePaths(from, to).filter((path) => !path.some(isBroken));
    const lowest = Math.min(...paths.map(costOf));
    return paths.filter((path) => costOf(path) === lowest);
  }

  isSafe(from, to, isBroken) {
    const paths = this.shortestPaths(from, to);
    return paths.length > 0 && paths.every((path) => !path.some(isBroken));
  }

  /** The arcs that fail with the resource behind `primary`. */
  brokenBy(primary, resource) {
    const groups = resource === 'srlg' ? this.topology.links[primary.link].srlgs : [];
    if (resource === 'node') return (arc) => arc.from === primary.to || arc.to === primary.to;
    return (arc) =>
      arc.link === primary.link || this.topology.links[arc.link].srlgs.some((name) => groups.includes(name));
  }

  /** Every path that a packet can take on a detour. */
  branches({ via, segments }, destination) {
    let paths = [[via]];
    for (const segment of [...segments, { kind: 'node', node: destination }]) {
      paths = paths.flatMap((path) => {
        const onward = segment.kind === 'node' ? this.shortestPaths(path.at(-1).to, segment.node) : [[segment.arc]];
        return onward.map((rest) => [...path, ...rest]);
      });
    }
    return paths;
  }

  /** The cost, and the fewest segments and then adjacencies, over every way to write every post-convergence path. */
  bestTiLfa(source, destination, isBroken) {
    const lists = (rest) => {
      const found = rest.length === 0 || this.isSafe(rest[0].from, destination, isBroken) ? [[]] : [];
      for (let length = 1; length <= rest.length; length++) {
        const kinds = length === 1 ? ['adjacency'] : [];
        if (this.isSafe(rest[0].from, rest[length - 1].to, isBroken)) kinds.push('node');
        for (const kind of kinds) found.push(...lists(rest.slice(length)).map((list) => [kind, ...list]));
      }
      return found;
    };
    const paths = this.shortestPaths(source, destination, isBroken);
    const [best] = paths
      .flatMap((path) => lists(path.slice(1)))
      .map((list) => ({ segments: list.length, adjacencies: list.filter((kind) => kind === 'adjacency').length }))
      .sort((a, b) => a.segments - b.segments || a.adjacencies - b.adjacencies);
    return best && { cost: costOf(paths[0]), ...best };
  }

  /** Whether there is an LFA or, with `tunnel`, a remote one. */
  hasAlternate(source, destination, isBroken, tunnel) {
    const neighbours = this.topology.arcs.filter((arc) => arc.from === source && !isBroken(arc)).map((arc) => arc.to);
    const reaches = (neighbour, node) => (tunnel ? this.isSafe(neighbour, node, isBroken) : neighbour === node);
    return this.topology.nodes.some(
      ({ id }) => this.isSafe(id, destination, isBroken) && neighbours.some((neighbour) => reaches(neighbour, id)),
    );
  }
}

export { costOf };
