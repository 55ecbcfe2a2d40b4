import { toMs } from '../../common/time.js';
import { detectionTimeNs } from '../../controller/common-entries.js';
import type { ControlObserver } from '../../controller/control-plane.js';
import type { Scenario, ScenarioEvent } from '../../scenario/types.js';
import type { Clock } from '../../targets/target.js';
import type { Arc, LinkId, NodeId } from '../../topology/topology.js';
import { labelOf, type Happened } from '../measure/breakages.js';
import type { Faults } from './faults.js';
import { impairmentText } from './impairment-text.js';
import { writeText } from './writes.js';
import type { TimelineEntry } from '../../results/run.js';

/** A long flap or a noisy host could add entries for ever. */
const MAX_ENTRIES = 100_000;

export type JournalEntry = Omit<TimelineEntry, 'atMs'> & { readonly atNs: number };

/** A switch's verdict that a port is down. */
export interface Verdict {
  readonly atNs: number;
  readonly arc: Arc;
  /** Whether the harness had broken or impaired that link at the time. */
  readonly isTrue: boolean;
  /** Whether it was only impaired. */
  readonly isFlap: boolean;
}

/** What happened during one measurement, on the network's clock. */
export class EventLog implements ControlObserver {
  entries: JournalEntry[] = [];
  verdicts: Verdict[] = [];
  /** The scenario's events, at the times that they really took effect. */
  events: Happened[] = [];
  private readonly impairedUntilNs = new Map<LinkId, number>();
  private readonly standing = new Map<Arc, Verdict>();

  constructor(
    private readonly scenario: Scenario,
    private readonly clock: Clock,
    private readonly faults: Faults,
  ) {}

  clear(): void {
    this.entries = [];
    // A port that is wrongly held down when a trial starts still shapes that trial.
    this.verdicts = [...this.standing.values()].filter(({ isTrue, isFlap }) => !isTrue || isFlap);
    this.events = [];
  }

  happened(event: ScenarioEvent, atNs: number): void {
    const { topology } = this.scenario;
    const subject = 'subject' in event && {
      nodes: event.subject.nodes.map((node) => topology.name(node)),
      links: event.subject.links.map((link) => topology.links[link].name),
    };
    this.events.push({ event, atNs });
    if (event.kind === 'impair') for (const link of event.subject.links) this.impairedUntilNs.set(link, Infinity);
    for (const link of event.kind === 'restore' ? event.subject.links : []) {
      if (this.impairedUntilNs.get(link) === Infinity) this.impairedUntilNs.set(link, atNs);
    }
    this.add({ atNs, ...this.describe(event), ...subject });
  }

  portChanged(arc: Arc, up: boolean): void {
    const { topology } = this.scenario;
    const atNs = this.clock.now();
    if (up) this.standing.delete(arc);
    else {
      const [isBroken, isImpaired] = [this.faults.isBroken(arc.link), this.wasImpaired(arc.link, atNs)];
      const verdict = { atNs, arc, isTrue: isBroken || isImpaired, isFlap: isImpaired && !isBroken };
      this.standing.set(arc, verdict);
      this.verdicts.push(verdict);
    }
    const link = topology.links[arc.link].name;
    const node = topology.name(arc.from);
    const text = up ? `${node} uses link ${link} again` : `${node} finds link ${link} down`;
    this.add({ atNs, kind: up ? 'link-up' : 'detected', text, nodes: [node], links: [link] });
  }

  note(kind: string, text: string, node?: NodeId): void {
    const nodes = node === undefined ? {} : { nodes: [this.scenario.topology.name(node)] };
    this.add({ atNs: this.clock.now(), kind, text, ...nodes });
  }

  /** Hellos that were lost just before an impairment ended can still bring a verdict. */
  private wasImpaired(link: LinkId, atNs: number): boolean {
    const { topology, detection } = this.scenario;
    const memoryNs = detectionTimeNs(detection) + topology.links[link].delayNs;
    return this.faults.isImpaired(link) || atNs <= (this.impairedUntilNs.get(link) ?? -Infinity) + memoryNs;
  }

  private add(entry: JournalEntry): void {
    if (this.entries.length < MAX_ENTRIES) this.entries.push(entry);
  }

  private describe(event: ScenarioEvent): { kind: string; text: string } {
    switch (event.kind) {
      case 'fail': {
        const oneWay = event.subject.nodes.length === 0 && event.arcs.length === event.subject.links.length;
        const manner = `${oneWay ? ' in one direction' : ''}${event.portDown ? ', with loss of signal' : ', silently'}`;
        return { kind: 'failed', text: `${event.subject.label} fails${manner}` };
      }
      case 'restore':
        return {
          kind: 'repaired',
          text: `${event.subject.label} ${event.reboot ? 'comes back empty' : 'is repaired'}`,
        };
      case 'degrade':
        return { kind: 'degraded', text: `${event.subject.label} slows to ${event.bandwidthBps / 1e6} Mbit/s` };
      case 'impair':
        return { kind: 'impaired', text: `${event.subject.label} ${impairmentText(this.scenario.topology, event)}` };
      case 'join':
        return { kind: 'joined', text: `${event.subject.label} joins` };
      case 'leave':
        return { kind: 'left', text: `${event.subject.label} leaves, after ${toMs(event.drainNs)} ms of notice` };
      case 'pause':
      case 'resume':
      case 'restart': {
        const kind = { pause: 'paused', resume: 'resumed', restart: 'restarted' }[event.kind];
        return { kind, text: `the source of ${this.scenario.flows[event.flow].name} ${event.kind}s` };
      }
      case 'write':
        return { kind: 'written', text: writeText(this.scenario, event) };
      case 'disconnect':
        return { kind: 'disconnected', text: 'the controller is disconnected' };
      case 'scheme':
        return { kind: 'event', text: labelOf(event) };
    }
  }
}
