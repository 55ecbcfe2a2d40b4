// What each event of a trial broke, and until when.
import type { Scheme } from '../../controller/scheme.js';
import type { Scenario, ScenarioEvent, Subject } from '../../scenario/types.js';
import type { Arc, ArcId, LinkId, NodeId } from '../../topology/topology.js';

/** An event, at the time that it really took effect. */
export interface Happened {
  readonly event: ScenarioEvent;
  readonly atNs: number;
}

/** `event` is a write or one of a scheme's own, which may break anything inside a switch. */
type Kind = 'fail' | 'impair' | 'leave' | 'event';

export class Breakage {
  /** When each part was mended; Infinity if it never was. A switch's links are here with it. */
  readonly links = new Map<LinkId, number>();
  readonly nodes = new Map<NodeId, number>();

  constructor(
    readonly kind: Kind,
    readonly label: string,
    readonly atNs: number,
    /** The directions that it stops, where a link may be broken one way only. */
    private readonly arcs?: readonly ArcId[],
    /** The earliest that it can take a packet. A scheme hears of its own events after the controller's delay. */
    readonly effectNs = atNs,
  ) {}

  /** Whether no packet can take this path while it lasts. */
  blocks(path: Path): boolean {
    const { arcs } = this;
    if (this.nodes.has(path.source)) return true;
    return path.arcs.some(({ id, link }) => (arcs ? arcs.includes(id) : this.links.has(link)));
  }

  /** When the last of its parts on a path was mended, or the last of all where the path is unknown. */
  mendedNs(path: Path | undefined): number | undefined {
    const times = path
      ? [this.nodes.get(path.source), ...path.arcs.map(({ link }) => this.links.get(link))]
      : [...this.nodes.values(), ...this.links.values()];
    return times.reduce((last, ns) => (ns === undefined ? last : Math.max(last ?? ns, ns)), undefined);
  }
}

export interface Path {
  readonly source: NodeId;
  readonly arcs: readonly Arc[];
}

/** The kinds of breakage that an event ends, in the parts that it names. */
const MENDS: Partial<Record<ScenarioEvent['kind'], readonly Kind[]>> = {
  restore: ['fail', 'impair'],
  impair: ['impair'],
  join: ['leave'],
};

/** In order of time. */
export function breakagesOf(
  happened: readonly Happened[],
  { topology, controllerDelayNs }: Pick<Scenario, 'topology' | 'controllerDelayNs'>,
  { membership }: Pick<Scheme, 'membership'>,
): Breakage[] {
  const breakages: Breakage[] = [];
  /** By kind and part, what notes that the part has been mended. */
  const open = new Map<string, ((atNs: number) => void)[]>();
  const keep = (key: string, mend: (atNs: number) => void): void =>
    void open.set(key, [...(open.get(key) ?? []), mend]);

  for (const { event, atNs } of happened.toSorted((a, b) => a.atNs - b.atNs)) {
    if (event.kind === 'scheme' && !membership?.(event))
      breakages.push(new Breakage('event', labelOf(event), atNs, undefined, atNs + controllerDelayNs));
    // What is written for a port is the answer to a failure, and no event of its own.
    if (event.kind === 'write' && event.port === undefined)
      breakages.push(new Breakage('event', `a write to ${topology.name(event.node)}`, atNs));
    if (!('subject' in event)) continue;
    for (const key of (MENDS[event.kind] ?? []).flatMap((kind) => keysOf(kind, event.subject))) {
      for (const mend of open.get(key) ?? []) mend(atNs);
      open.delete(key);
    }
    if (event.kind !== 'fail' && event.kind !== 'leave' && event.kind !== 'impair') continue;

    const arcs = event.kind === 'impair' ? blackHoles(event) : event.kind === 'fail' ? event.arcs : undefined;
    const { nodes } = event.subject;
    const links = event.subject.links.filter((link) =>
      topology.arcIdsOf(link).some((arc) => arcs?.includes(arc) ?? true),
    );
    if (links.length + nodes.length === 0) continue;
    const breakage = new Breakage(event.kind, event.subject.label, atNs, arcs);
    breakages.push(breakage);
    // A link may be broken twice over, as between two switches that fail together. It works when both are mended.
    const causes = new Map<LinkId, number>();
    const breakLink = (link: LinkId): ((atNs: number) => void) => {
      breakage.links.set(link, Infinity);
      causes.set(link, (causes.get(link) ?? 0) + 1);
      return (ns) => causes.set(link, causes.get(link)! - 1).get(link) === 0 && breakage.links.set(link, ns);
    };
    for (const link of links) keep(`${event.kind} link ${link}`, breakLink(link));
    for (const node of nodes) {
      breakage.nodes.set(node, Infinity);
      keep(`${event.kind} node ${node}`, (ns) => breakage.nodes.set(node, ns));
      for (const { link } of topology.arcsFrom(node)) keep(`${event.kind} node ${node}`, breakLink(link));
    }
  }
  return breakages;
}

/** How the timeline names one of a scheme's own events. */
export function labelOf({ options }: Extract<ScenarioEvent, { kind: 'scheme' }>): string {
  const [name] = Object.entries(options).find(([, value]) => value !== undefined) ?? ['?'];
  return `the scenario's "${name}" event`;
}

function keysOf(kind: Kind, { links, nodes }: Subject): string[] {
  return [...links.map((link) => `${kind} link ${link}`), ...nodes.map((node) => `${kind} node ${node}`)];
}

/** A link that loses everything has failed. */
function blackHoles({ impairments }: Extract<ScenarioEvent, { kind: 'impair' }>): ArcId[] {
  return [...impairments].filter(([, impairment]) => impairment?.loss === 1).map(([arc]) => arc);
}
