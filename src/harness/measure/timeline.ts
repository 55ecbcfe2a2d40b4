import { toMs } from '../../common/time.js';
import type { FlowTrails } from '../../targets/trails.js';
import type { Topology } from '../../topology/topology.js';
import type { JournalEntry } from '../lab/event-log.js';
import { circuitOf, loopEntries, loops } from './loops.js';
import type { Reception } from './measure.js';
import type { ObservedPath } from './observed-paths.js';
import type { FlowResult, TimelineEntry } from '../../results/run.js';

/** Packets that are spread over a fabric may take thousands of paths. */
const MAX_SWITCHES = 64;

/** What one receiver's packets show: where and when they first took a new path, and when they came again. */
export function flowEntries(
  topology: Topology,
  reception: Reception,
  observed: readonly ObservedPath[],
  result: FlowResult,
  trails: FlowTrails | undefined,
): JournalEntry[] {
  const { flow, receiver, counter } = reception;
  // A matrix's many flows would bury the rest.
  if (flow.demand) return [];
  const label = flow.to.length > 1 ? `${flow.name} to ${receiver.name}` : flow.name;
  // Each number of times round a loop is a path of its own, and no switch chose it.
  const isChosen = (_: unknown, index: number): boolean => !loops(observed[index].arcs);
  const [paths, uses] = [observed.filter(isChosen), result.pathUse.filter(isChosen)];

  const switches = paths.slice(1, MAX_SWITCHES + 1).map((path, index): JournalEntry => {
    const before = paths[index];
    const { role } = uses[index + 1];
    if (flow.group !== undefined) {
      // Both feeds flow all the time, so the choice is made where they meet.
      const shared = sharedHops(path, before, 'last');
      const node = topology.name(path.nodes[path.nodes.length - 1 - shared]);
      return {
        atNs: path.spans[0][0],
        kind: 'switched',
        text: `${node} takes ${label} from another feed (${role})`,
        nodes: [node],
        flow: flow.name,
      };
    }
    const known = Math.max(...paths.slice(0, index + 1).map((earlier) => sharedHops(path, earlier, 'first')));
    const fork = path.steps[Math.min(known, path.steps.length - 1)];
    if (!fork) return { atNs: path.spans[0][0], kind: 'switched', text: `${label} takes a new path`, flow: flow.name };
    const [node, next] = [topology.name(fork.arc.from), topology.name(fork.arc.to)];
    return {
      atNs: fork.firstAtNs,
      kind: 'switched',
      text: `${node} sends ${label} to ${next} (${role})`,
      nodes: [node],
      flow: flow.name,
    };
  });

  // A full queue drops single packets all the time, so only the longer gaps are told.
  const gaps = new Map<number, number>();
  for (const { first, lost } of counter.gaps()) if (gaps.size < 1000) gaps.set(first + lost, lost);
  const longest = Math.max(0, ...gaps.values());
  const restorations = counter.resumptions
    .filter(({ sequence }) => (gaps.get(sequence) ?? 0) >= longest / 2 && gaps.has(sequence))
    .slice(0, 8)
    .map(({ sequence, atNs }): JournalEntry => {
      const text = `${label} arrives again, after ${gaps.get(sequence)} lost`;
      return { atNs, kind: 'restored', text, nodes: [topology.name(receiver.node)], flow: flow.name };
    });
  // A link's random loss is no outage.
  const isQuiet = result.linkLost === result.lost;
  const looping = trails && result.looped && receiver === flow.to[0] ? loopStarts(topology, flow.name, trails) : [];
  return [...switches, ...(isQuiet ? [] : restorations), ...looping];
}

/** When a flow was first seen in each of its loops. */
function loopStarts(topology: Topology, flow: string, trails: FlowTrails): JournalEntry[] {
  const starts = new Map<string, JournalEntry>();
  for (const entry of loopEntries(trails).sort((a, b) => a.firstAtNs - b.firstAtNs)) {
    const nodes = circuitOf(entry).map(({ from }) => topology.name(from));
    const [key, text] = [nodes.toSorted().join(), `${flow} loops through ${nodes.join(', ')}`];
    if (!starts.has(key)) starts.set(key, { atNs: entry.firstAtNs, kind: 'looped', text, nodes, flow });
  }
  return [...starts.values()].slice(0, MAX_SWITCHES);
}

/** How many of their first or last hops two paths have in common. Links count only where the switches are the same. */
function sharedHops(a: ObservedPath, b: ObservedPath, end: 'first' | 'last'): number {
  const isParallel = a.nodes.join() === b.nodes.join();
  const [first, second] = [a, b].map(({ arcs }) => {
    const hops = arcs.map((arc) => (isParallel ? arc.id : end === 'first' ? arc.to : arc.from));
    return end === 'first' ? hops : hops.toReversed();
  });
  return sharedLength(first, second);
}

function sharedLength(a: readonly number[], b: readonly number[]): number {
  const differs = a.findIndex((node, index) => node !== b[index]);
  return differs < 0 ? a.length : differs;
}

export function timeline(entries: readonly JournalEntry[], originNs: number): TimelineEntry[] {
  return entries
    .filter(({ atNs }) => atNs >= originNs)
    .sort((a, b) => a.atNs - b.atNs)
    .map(({ atNs, ...entry }) => ({ atMs: toMs(atNs - originNs), ...entry }));
}
