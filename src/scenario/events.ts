// A scenario's events: what each happens to, and whether they make sense in their order.
import { formatDuration } from '../common/units.js';
import type { ArcId, NodeId, Topology } from '../topology/topology.js';
import { impairmentOf } from './impairments.js';
import type { EventOptions } from './options.js';
import { MAX_EVENTS, type EventInput } from './schema.js';
import { refuse, type Source } from './source.js';
import type { Scenario, ScenarioEvent, Subject } from './types.js';
import { contentOf } from './writes.js';

type FailureInput = NonNullable<EventInput['fail']>;
type Timing = Pick<ScenarioEvent, 'atNs' | 'index'>;

type Setting = Pick<Scenario, 'topology' | 'detection' | 'impairments'>;

interface Context extends Setting {
  readonly source: Source;
  /** Blames the event's action, or one key of it. */
  complain(reason: string, key?: string): never;
}

/** In order of time, and in the file's order where times are equal. */
export function eventsOf(inputs: readonly EventInput[], setting: Setting, source: Source): ScenarioEvent[] {
  const count = inputs.reduce((sum, { flap }) => sum + (flap ? 2 * flap.count : 1), 0);
  if (count > MAX_EVENTS) refuse(source, ['events'], `the flaps make ${count} events, and the limit is ${MAX_EVENTS}.`);
  const events = inputs.flatMap(({ at, ...actions }, index) => {
    const written = (source.document.events as Record<string, unknown>[])[index];
    const [action, second] = Object.keys(written).filter((key) => key !== 'at' && written[key] !== undefined);
    if (!action) refuse(source, ['events', index], 'this event does nothing. Give it an action, such as "fail".');
    if (second)
      refuse(source, ['events', index, second], `an event does one thing, and this has "${action}" and "${second}".`);
    const complain: Context['complain'] = (reason, key) =>
      refuse(source, ['events', index, action, ...(key ? [key] : [])], `"${action}" ${reason}`);
    return expand(actions, { atNs: at, index }, { ...setting, source, complain });
  });
  events.sort((a, b) => a.atNs - b.atNs);
  checkRestorations(events, source);
  return events;
}

export function checkWithin(events: readonly ScenarioEvent[], durationNs: number, source: Source): void {
  const late = events.find(({ atNs }) => atNs >= durationNs);
  if (!late) return;
  const relation = late.atNs === durationNs ? 'at' : 'after';
  const reason = `the event at ${formatDuration(late.atNs)} is ${relation} the end of the run`;
  refuse(source, ['events', late.index, 'at'], `${reason} (duration ${formatDuration(durationNs)}).`);
}

/** Both directions of the subject's links, and of its switches' links. */
export function arcsOf(topology: Topology, { links, nodes }: Subject): ArcId[] {
  const attached = nodes.flatMap((node) => topology.arcsFrom(node).map((arc) => arc.link));
  return [...new Set([...links, ...attached])].flatMap((link) => topology.arcIdsOf(link));
}

export function rebootedSwitches({ events }: Pick<Scenario, 'events'>): Set<NodeId> {
  return new Set(events.flatMap((event) => (event.kind === 'restore' && event.reboot ? event.subject.nodes : [])));
}

function expand(actions: Omit<EventInput, 'at'>, timing: Timing, context: Context): ScenarioEvent[] {
  const { fail, restore, flap, degrade, impair, join, leave, write, disconnect, ...others } = actions;
  if (fail) return [failure(fail, timing, context)];
  if (restore) return [restoration(restore, timing, context)];
  if (impair) return [impairment(impair, timing, context)];
  if (flap) return flapping(flap, timing, context);
  if (degrade) return degradation(degrade, timing, context);
  if (join) return [{ ...timing, kind: 'join', subject: subjectOf(join, context) }];
  if (leave) return [{ ...timing, kind: 'leave', subject: subjectOf(leave, context), drainNs: leave.drain }];
  if (write) {
    const content = contentOf(write, ['events', timing.index, 'write'], context.source);
    return [{ ...timing, kind: 'write', node: write.node, content }];
  }
  if (disconnect) return [{ ...timing, kind: 'disconnect' }];
  for (const kind of ['pause', 'resume', 'restart'] as const) {
    const flow = others[kind];
    if (flow !== undefined) return [{ ...timing, kind, flow: typeof flow === 'number' ? flow : flow.flow }];
  }
  return [{ ...timing, kind: 'scheme', options: others as EventOptions }];
}

function subjectOf({ link, srlg, node }: FailureInput, context: Context): Subject {
  const named = [link, srlg, node].filter((given) => given !== undefined);
  if (named.length !== 1) context.complain('needs exactly one of "link", "node" and "srlg".');
  if (node !== undefined) return { links: [], nodes: [node], label: `switch ${context.topology.name(node)}` };
  const { links, label } = (link ?? srlg)!;
  return { links, nodes: [], label };
}

function failure(input: FailureInput, timing: Timing, context: Context): ScenarioEvent {
  const { topology, detection } = context;
  const subject = subjectOf(input, context);
  if (input.oneWay && !input.link) context.complain('can be one-way only for a "link".', 'oneWay');
  const arcs = arcsOf(topology, subject).filter((arc) => !input.oneWay || topology.arcs[arc].from === input.link?.from);
  return { ...timing, kind: 'fail', subject, arcs, portDown: (input.kind ?? detection.mode) === 'port-down' };
}

function restoration(input: NonNullable<EventInput['restore']>, timing: Timing, context: Context): ScenarioEvent {
  const subject = subjectOf(input, context);
  if (input.reboot && input.node === undefined) context.complain('can reboot only a "node".', 'reboot');
  return { ...timing, kind: 'restore', subject, ...(input.reboot && { reboot: true }) };
}

function impairment(input: NonNullable<EventInput['impair']>, timing: Timing, context: Context): ScenarioEvent {
  const { topology, impairments: standing } = context;
  const { link, srlg, oneWay, loss, burst, jitter } = input;
  if ((link === undefined) === (srlg === undefined)) context.complain('needs exactly one of "link" and "srlg".');
  const subject = subjectOf(input, context);
  if ([loss, burst, jitter].every((value) => value === undefined)) {
    context.complain('needs a "loss", such as 10%, or a "jitter", such as 2ms.');
  }
  const directed = oneWay ? 'oneWay' : (['loss', 'jitter'] as const).find((key) => Array.isArray(input[key]));
  if (directed && !link) context.complain('can tell directions apart only for a "link".', directed);
  const arcs = arcsOf(topology, subject).filter((arc) => !oneWay || topology.arcs[arc].from === link?.from);
  const impairments = new Map(
    arcs.map((arc) => {
      const side = topology.arcs[arc].from === link?.from ? 0 : 1;
      return [arc, impairmentOf(input, side, context.complain, standing.get(arc))];
    }),
  );
  if (burst && loss === undefined && ![...impairments.values()].some((each) => each?.burst)) {
    context.complain('has a "burst" but no "loss", such as 10%.', 'burst');
  }
  return { ...timing, kind: 'impair', subject, impairments };
}

function flapping(input: NonNullable<EventInput['flap']>, { atNs, index }: Timing, context: Context): ScenarioEvent[] {
  const subject = subjectOf(input, context);
  const starts = Array.from({ length: input.count }, (_, cycle) => atNs + cycle * (input.down + input.up));
  return starts.flatMap((startNs): ScenarioEvent[] => [
    failure(input, { atNs: startNs, index }, context),
    { atNs: startNs + input.down, index, kind: 'restore', subject },
  ]);
}

function degradation(input: NonNullable<EventInput['degrade']>, timing: Timing, context: Context): ScenarioEvent[] {
  const { bandwidth, capacity } = input;
  const subject = subjectOf(input, context);
  if ((bandwidth === undefined) === (capacity === undefined)) {
    context.complain('needs either "bandwidth", such as 2Gbps, or "capacity", such as 40%.');
  }
  if (capacity === 0) context.complain('leaves no capacity. Use "fail" for that.', 'capacity');
  const byBandwidth = new Map<number, number[]>();
  for (const id of subject.links) {
    const { name, bandwidthBps: full } = context.topology.links[id];
    const left = bandwidth ?? full * capacity!;
    if (left === Infinity) context.complain(`takes a share of link ${name}, which has no "bandwidth".`, 'capacity');
    if (left > full) context.complain(`gives link ${name} more bandwidth than it has.`, 'bandwidth');
    byBandwidth.set(left, [...(byBandwidth.get(left) ?? []), id]);
  }
  return [...byBandwidth].map(([bandwidthBps, links]) => ({
    ...timing,
    kind: 'degrade',
    subject: { ...subject, links },
    bandwidthBps,
  }));
}

/** Restoring what never broke is a slip: the wrong link, or the wrong time. */
function checkRestorations(events: readonly ScenarioEvent[], source: Source): void {
  const broken = new Set<string>();
  const partsOf = ({ links, nodes }: Subject): string[] => [
    ...links.map((id) => `link ${id}`),
    ...nodes.map((id) => `node ${id}`),
  ];
  for (const event of events) {
    if (event.kind === 'fail' || event.kind === 'degrade' || event.kind === 'impair')
      partsOf(event.subject).forEach((part) => broken.add(part));
    if (event.kind === 'restore' && !partsOf(event.subject).some((part) => broken.has(part))) {
      const reason = `${event.subject.label} is restored at ${formatDuration(event.atNs)}, but has not failed by then.`;
      refuse(source, ['events', event.index, 'restore'], reason);
    }
  }
}
