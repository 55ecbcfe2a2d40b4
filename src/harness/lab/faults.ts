import type { Scenario, ScenarioEvent, Subject } from '../../scenario/types.js';
import type { NetworkChange } from '../../targets/target.js';
import type { Impairment } from '../../topology/impairment.js';
import type { Arc, ArcId, LinkId, NodeId } from '../../topology/topology.js';

/** What is broken now. Failures overlap, so a link carries packets again only when every cause has gone. */
export class Faults {
  /** The value says whether the ports concerned lose their signal. */
  private readonly cutArcs = new Map<ArcId, boolean>();
  private readonly deadNodes = new Map<NodeId, boolean>();
  private readonly absentLinks = new Set<LinkId>();
  private readonly absentNodes = new Set<NodeId>();
  private readonly degraded = new Set<LinkId>();
  private readonly impaired = new Map<ArcId, Impairment | undefined>();
  /** Switches that have rebooted and have no entries yet. The value says whether their ports give no signal. */
  private readonly booting = new Map<NodeId, boolean>();

  /** What the network has been told. */
  private readonly downArcs = new Set<ArcId>();
  private readonly downNodes = new Set<NodeId>();
  private readonly darkPorts = new Set<ArcId>();

  constructor(private readonly scenario: Scenario) {}

  /** Whether the link drops packets in either direction, or leads to a switch that has no entries. */
  isBroken(link: LinkId): boolean {
    return this.scenario.topology.arcsOf(link).some(({ id, to }) => this.downArcs.has(id) || this.booting.has(to));
  }

  isImpaired(link: LinkId): boolean {
    return this.scenario.topology.arcIdsOf(link).some((arc) => this.impaired.get(arc) !== undefined);
  }

  /** Starts the impairments that links have from the start. */
  impairStanding(): NetworkChange {
    return this.impair(this.scenario.impairments);
  }

  /** The controller has programmed a switch that rebooted, and so turns its ports on. */
  endBoot(node: NodeId): NetworkChange {
    this.booting.delete(node);
    return this.difference();
  }

  isDegraded({ links }: Subject): boolean {
    return links.some((link) => this.degraded.has(link));
  }

  /** Unplugs whatever joins before it leaves. */
  unplugLatecomers(): NetworkChange {
    for (const event of this.scenario.events.toReversed()) {
      if (event.kind === 'join' || event.kind === 'leave') this.setAbsent(event.subject, event.kind === 'join');
    }
    return this.difference();
  }

  /** The change that an event makes to the wires. */
  apply(event: ScenarioEvent): NetworkChange {
    switch (event.kind) {
      case 'fail':
        for (const node of event.subject.nodes) this.deadNodes.set(node, event.portDown);
        for (const arc of event.arcs)
          if (event.subject.links.includes(this.scenario.topology.linkOf(arc).id))
            this.cutArcs.set(arc, event.portDown);
        return this.difference();
      case 'restore':
        return event.reboot ? this.reboot(event.subject) : this.restore(event.subject);
      case 'impair':
        return this.impair(event.impairments);
      case 'degrade':
        for (const link of event.subject.links) this.degraded.add(link);
        return { bandwidths: event.subject.links.map((link) => ({ link, bandwidthBps: event.bandwidthBps })) };
      case 'join':
      case 'leave':
        this.setAbsent(event.subject, event.kind === 'leave');
        return this.difference();
      default:
        return {};
    }
  }

  private restore({ links, nodes }: Subject): NetworkChange {
    for (const node of nodes) this.deadNodes.delete(node);
    for (const link of links) for (const arc of this.scenario.topology.arcIdsOf(link)) this.cutArcs.delete(arc);
    const bandwidths = links
      .filter((link) => this.degraded.delete(link))
      .map((link) => ({ link, bandwidthBps: this.scenario.topology.links[link].bandwidthBps }));
    const { topology, impairments: standing } = this.scenario;
    const arcs = links.flatMap((link) => topology.arcIdsOf(link));
    return { ...this.difference(), bandwidths, ...this.impair(new Map(arcs.map((arc) => [arc, standing.get(arc)]))) };
  }

  private reboot(subject: Subject): NetworkChange {
    const { topology, detection } = this.scenario;
    for (const node of subject.nodes) {
      this.booting.set(node, this.deadNodes.get(node) ?? detection.mode === 'port-down');
      // It has forgotten which of its ports have no signal, and is told again.
      for (const arc of topology.arcsFrom(node)) this.darkPorts.delete(arc.id);
    }
    return { ...this.restore(subject), reboots: subject.nodes };
  }

  private impair(wanted: ReadonlyMap<ArcId, Impairment | undefined>): NetworkChange {
    const changed = [...wanted].filter(([arc, impairment]) => impairment !== this.impaired.get(arc));
    for (const [arc, impairment] of changed) this.impaired.set(arc, impairment);
    return { impairments: changed.map(([arc, impairment]) => ({ arc, impairment })) };
  }

  private setAbsent({ links, nodes }: Subject, absent: boolean): void {
    for (const link of links) put(this.absentLinks, link, absent);
    for (const node of nodes) put(this.absentNodes, node, absent);
  }

  private difference(): NetworkChange {
    const { nodes, arcs } = this.scenario.topology;
    const isOff = (node: NodeId): boolean => this.deadNodes.has(node) || this.absentNodes.has(node);
    const isDown = (arc: Arc): boolean =>
      this.cutArcs.has(arc.id) || this.isUnplugged(arc) || isOff(arc.from) || isOff(arc.to);
    return {
      nodes: nodes
        .filter(({ id }) => put(this.downNodes, id, isOff(id)))
        .map(({ id }) => ({ node: id, up: !isOff(id) })),
      arcs: arcs
        .filter((arc) => put(this.downArcs, arc.id, isDown(arc)))
        .map((arc) => ({ arc: arc.id, up: !isDown(arc) })),
      // A switch that is off hears of its ports when it comes back.
      signals: arcs
        .filter(
          (arc) => !isOff(arc.from) && !this.booting.has(arc.from) && put(this.darkPorts, arc.id, this.isDark(arc)),
        )
        .map((arc) => ({ node: arc.from, port: arc.port, up: !this.isDark(arc) })),
    };
  }

  private isUnplugged(arc: Arc): boolean {
    return this.absentLinks.has(arc.link) || this.absentNodes.has(arc.from) || this.absentNodes.has(arc.to);
  }

  /** Loss of signal in one direction reaches both ports, as Ethernet's remote fault does. */
  private isDark(arc: Arc): boolean {
    if (this.isUnplugged(arc) && this.scenario.detection.mode === 'port-down') return true;
    return Boolean(
      this.cutArcs.get(arc.id) ||
      this.cutArcs.get(this.scenario.topology.reverse(arc).id) ||
      this.deadNodes.get(arc.to) ||
      this.booting.get(arc.to),
    );
  }
}

/** Adds or removes a member, and says whether that changed the set. */
function put(set: Set<number>, member: number, present: boolean): boolean {
  if (set.has(member) === present) return false;
  if (present) set.add(member);
  else set.delete(member);
  return true;
}
