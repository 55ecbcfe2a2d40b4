import { toMs } from '../../common/time.js';
import type { FlowTrails, Step, Trail } from '../../targets/trails.js';
import type { Arc, Topology } from '../../topology/topology.js';
import type { JournalEntry } from '../lab/event-log.js';
import type { FlowRecord } from './flow-result.js';
import { circuitOf, loopEntries, loops } from './loops.js';
import { plainRole, type ObservedPath } from './observed-paths.js';
import type { TimelineEntry } from '../../results/run.js';

/** Packets that are spread over a fabric may take thousands of paths. */
const MAX_SWITCHES = 64;

/** What one receiver's packets show: where and when they first took a new way, and when they came again. */
export function flowEntries(topology: Topology, record: FlowRecord, trails: FlowTrails | undefined): JournalEntry[] {
  const { flow, receiver, counter } = record.reception;
  // A matrix's many flows would bury the rest.
  if (flow.demand) return [];
  const label = flow.to.length > 1 ? `${flow.name} to ${receiver.name}` : flow.name;
  const switches = flow.group === undefined ? turns(topology, record, trails) : changesOfFeed(topology, record, label);
  const restorations = record.losses.outages.flatMap((outage): JournalEntry[] => {
    const atNs = outage.isChance || outage.isAbsent ? undefined : counter.resumptionAfter(outage)?.atNs;
    const text = `${label} arrives again, after ${outage.lost} lost`;
    const nodes = [topology.name(receiver.node)];
    return atNs === undefined ? [] : [{ atNs, kind: 'restored', text, nodes, flow: flow.name }];
  });
  const looping = trails && receiver === flow.to[0] ? loopStarts(topology, flow.name, trails) : [];
  return [...switches, ...restorations, ...looping];
}

/** Each time that a switch sent a packet another way than those which had come the same way before, arrived or not. */
function turns(topology: Topology, { reception, roleOf }: FlowRecord, trails: FlowTrails | undefined): JournalEntry[] {
  const { name, from } = reception.flow;
  const forks = (trails?.all() ?? []).flatMap(({ next }) => next.slice(1) as Step[]);
  const entries: JournalEntry[] = [];
  for (const fork of forks.sort((a, b) => a.firstAtNs - b.firstAtNs)) {
    if (entries.length === MAX_SWITCHES) break;
    const [path, before] = [firstWayThrough(fork), fork.previous!];
    const word = roleOf(path);
    // No switch chose a loop, and the members of a bundle are one link to their scheme.
    const isTwin = (other: Trail): boolean =>
      other.firstAtNs < fork.firstAtNs && other.arc!.to === fork.arc.to && roleOf(firstWayThrough(other)) === word;
    if (loops(path) || (word !== undefined && before.next.some(isTwin))) continue;
    // The role is that of this one choice. A packet that had been steered or wrapped already is only being sent on.
    const role =
      word === undefined ? plainRole([from.node, ...path.map(({ to }) => to)], false) : (roleOf(arcsOf(fork)) ?? word);
    const isOwn = !before.arc || roleOf(arcsOf(before)) !== role;
    const node = topology.name(fork.arc.from);
    const text = `${node} sends ${name} to ${topology.name(fork.arc.to)}${isOwn ? ` (${role})` : ''}`;
    entries.push({ atNs: fork.firstAtNs, kind: 'switched', text, nodes: [node], flow: name });
  }
  return entries;
}

function arcsOf(trail: Trail): Arc[] {
  return trail.steps().map(({ arc }) => arc);
}

/** The whole path of the first packet that took a trail, or of the first to get further. */
function firstWayThrough(trail: Trail): Arc[] {
  let end = trail;
  while (end.next.length > 0 && end.deliveries.length === 0) end = end.next[0];
  return arcsOf(end);
}

/** Both feeds flow all the time, so the choice is made where they meet. */
function changesOfFeed(topology: Topology, { reception, paths, roleOf }: FlowRecord, label: string): JournalEntry[] {
  const chosen = paths.filter(({ arcs }) => !loops(arcs));
  return chosen.slice(1, MAX_SWITCHES + 1).map((path, index) => {
    const node = topology.name(path.nodes[path.nodes.length - 1 - lastSharedHops(path, chosen[index])]);
    const text = `${node} takes ${label} from another feed (${roleOf(path.arcs) ?? plainRole(path.nodes, false)})`;
    return { atNs: path.spans[0][0], kind: 'switched', text, nodes: [node], flow: reception.flow.name };
  });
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

/** How many of their last hops two paths have in common. Links count only where the switches are the same. */
function lastSharedHops(a: ObservedPath, b: ObservedPath): number {
  const isParallel = a.nodes.join() === b.nodes.join();
  const [first, second] = [a, b].map(({ arcs }) => arcs.map((arc) => (isParallel ? arc.id : arc.from)).reverse());
  const differs = first.findIndex((hop, index) => hop !== second[index]);
  return differs < 0 ? first.length : differs;
}

export function timeline(entries: readonly JournalEntry[], originNs: number): TimelineEntry[] {
  return entries
    .filter(({ atNs }) => atNs >= originNs)
    .sort((a, b) => a.atNs - b.atNs)
    .map(({ atNs, ...entry }) => ({ atMs: toMs(atNs - originNs), ...entry }));
}
