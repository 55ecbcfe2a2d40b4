// RMR 4.4 asks for the ring with the most nodes. That is the longest-cycle problem, so the search has a budget.
import type { NodeId } from '../../../topology/topology.js';

/** Each node's neighbours, in the order to try them. */
export type Graph = ReadonlyMap<NodeId, readonly NodeId[]>;

/** How many links a search may look at. */
export const SEARCH_STEPS = 2_000_000;

export class CycleSearch {
  /** The longest cycle so far; empty if there is none. */
  best: NodeId[] = [];
  private steps = 0;
  private stepLimit = SEARCH_STEPS;
  /** Cycles with fewer nodes than this are not looked for. */
  private goal = 0;
  private readonly graph: Graph;
  private readonly path: NodeId[] = [];
  /** The nodes on the path, and those whose cycles have all been tried. */
  private readonly taken = new Set<NodeId>();

  /** A cycle counts only if it goes from each key of `successors` straight to its value. */
  constructor(
    graph: Graph,
    private readonly successors: ReadonlyMap<NodeId, NodeId>,
  ) {
    this.graph = withoutSpurs(graph);
  }

  /** Whether the budget ran out, so that a longer cycle than `best` may exist. */
  get gaveUp(): boolean {
    return this.steps > SEARCH_STEPS;
  }

  /** Looks for a longer cycle through `start`. Later searches leave that node out. */
  through(start: NodeId): void {
    if (!this.graph.has(start)) return;
    // Most rings take in every node, and a search for nothing less can leave a wrong turn much sooner.
    this.run(start, this.graph.size - this.taken.size, SEARCH_STEPS / 2);
    this.run(start, 3, SEARCH_STEPS);
    this.taken.add(start);
  }

  private run(start: NodeId, goal: number, stepLimit: number): void {
    this.goal = Math.max(goal, this.best.length + 1);
    this.stepLimit = stepLimit;
    this.extend(start);
  }

  private extend(node: NodeId): void {
    this.path.push(node);
    this.taken.add(node);
    const onward = this.onwardFrom(node);
    if (onward.includes(this.path[0])) this.consider();
    const choices = onward.filter((next) => !this.taken.has(next));
    for (const next of choices) {
      if (this.steps > this.stepLimit || this.path.length + this.graph.size - this.taken.size < this.goal) break;
      if (choices.length === 1 || this.path.length + this.mostNodesFrom(next) >= this.goal) this.extend(next);
    }
    this.taken.delete(node);
    this.path.pop();
  }

  private onwardFrom(node: NodeId): readonly NodeId[] {
    const neighbours = this.neighboursOf(node);
    const successor = this.successors.get(node);
    return successor === undefined ? neighbours : neighbours.filter((next) => next === successor);
  }

  private neighboursOf(node: NodeId): readonly NodeId[] {
    const neighbours = this.graph.get(node) ?? [];
    this.steps += neighbours.length;
    return neighbours;
  }

  private consider(): void {
    if (this.path.length < 3 || this.path.length <= this.best.length) return;
    const required = this.path.filter((node) => this.successors.has(node));
    if (required.length < this.successors.size) return;
    this.best = [...this.path];
    this.goal = Math.max(this.goal, this.best.length + 1);
  }

  /** A bound on the nodes that the path can still gain, going by `next` and back to the start. */
  private mostNodesFrom(next: NodeId): number {
    const [start] = this.path;
    const reached = new Set([next]);
    let closes = false;
    let deadEnds = 0;
    for (const node of reached) {
      const open = this.neighboursOf(node).filter((neighbour) => neighbour === start || !this.taken.has(neighbour));
      if (open.length < 2 && node !== next) deadEnds++;
      for (const neighbour of open) {
        if (neighbour === start) closes = true;
        else reached.add(neighbour);
      }
    }
    return closes ? reached.size - deadEnds : -Infinity;
  }
}

/** A node with one neighbour is on no cycle, and nor is one that has only one left when those have gone. */
function withoutSpurs(graph: Graph): Graph {
  const core = new Map([...graph].map(([node, neighbours]) => [node, new Set(neighbours)]));
  const doubtful = [...core.keys()];
  for (const node of doubtful) {
    const neighbours = core.get(node);
    if (!neighbours || neighbours.size > 1) continue;
    core.delete(node);
    for (const neighbour of neighbours) core.get(neighbour)?.delete(node);
    doubtful.push(...neighbours);
  }
  return new Map([...core].map(([node, neighbours]) => [node, [...neighbours]]));
}

/** The longest path in a graph with no cycle: it ends at whichever node is farthest from any other. */
export function longestPath(graph: Graph): NodeId[] {
  const seen = new Set<NodeId>();
  let longest: NodeId[] = [];
  for (const start of graph.keys()) {
    if (seen.has(start)) continue;
    const component = [...pathsFrom(graph, start).keys()];
    for (const node of component) seen.add(node);
    const path = farthestPath(pathsFrom(graph, component[component.length - 1]));
    if (path.length > longest.length) longest = path;
  }
  return longest;
}

/** Each reachable node's predecessor, nearest nodes first. */
function pathsFrom(graph: Graph, start: NodeId): Map<NodeId, NodeId | undefined> {
  const previous = new Map<NodeId, NodeId | undefined>([[start, undefined]]);
  for (const node of previous.keys()) {
    for (const neighbour of graph.get(node) ?? []) if (!previous.has(neighbour)) previous.set(neighbour, node);
  }
  return previous;
}

function farthestPath(previous: ReadonlyMap<NodeId, NodeId | undefined>): NodeId[] {
  const path: NodeId[] = [];
  for (let node = [...previous.keys()].at(-1); node !== undefined; node = previous.get(node)) path.push(node);
  return path;
}
