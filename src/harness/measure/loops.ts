// Packets that were seen to go round in a loop, whether or not they got out of it.
import { LOOP_CROSSINGS, type FlowTrails, type Step, type Trail } from '../../targets/trails.js';
import type { Arc } from '../../topology/topology.js';

export function loops(path: readonly Arc[]): boolean {
  return loopingHop(path) >= 0;
}

/** The step by which the packets of a trail first showed that they were looping, if they did. */
export function loopEntryOf(trail: Trail): Step | undefined {
  const steps = trail.steps();
  return steps[loopingHop(steps.map(({ arc }) => arc))];
}

function loopingHop(path: readonly Arc[]): number {
  const crossings = new Map<Arc, number>();
  return path.findIndex((arc) => crossings.set(arc, (crossings.get(arc) ?? 0) + 1).get(arc)! >= LOOP_CROSSINGS);
}

/** The steps by which packets first showed that they were looping. Each looping packet took exactly one. */
export function loopEntries(trails: FlowTrails): Step[] {
  const entries: Step[] = [];
  const crossings = new Map<Arc, number>();
  // A walk of the tree, in which an arc stands for the way back over it.
  const pending: (Step | Arc)[] = [...(trails.root.next as Step[])];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (!('arc' in next)) crossings.set(next, crossings.get(next)! - 1);
    else if (crossings.get(next.arc) === LOOP_CROSSINGS - 1) entries.push(next);
    else {
      crossings.set(next.arc, (crossings.get(next.arc) ?? 0) + 1);
      pending.push(next.arc, ...(next.next as Step[]));
    }
  }
  return entries;
}

/** The arcs of the last time round, before the step that showed the loop. */
export function circuitOf(entry: Step): Arc[] {
  const arcs = entry.steps().map(({ arc }) => arc);
  return arcs.slice(arcs.lastIndexOf(entry.arc, -2), -1);
}
