import type { Scenario, ScenarioEvent } from '../scenario/types.js';
import type { Arc, ArcId, LinkId, NodeId } from '../topology/topology.js';

/** What the controller knows of the links: which the operator says are there, and which the switches report as down. */
export class LinkState {
  private readonly absentLinks = new Set<LinkId>();
  private readonly absentNodes = new Set<NodeId>();
  private readonly downPorts = new Set<ArcId>();

  /** What joins before it leaves is absent at the start. */
  constructor(private readonly scenario: Scenario) {
    for (const event of scenario.events.toReversed()) this.record(event, 'join');
  }

  apply(event: ScenarioEvent): void {
    this.record(event, 'leave');
  }

  reportPort(arc: Arc, up: boolean): void {
    this.downPorts[up ? 'delete' : 'add'](arc.id);
  }

  /** The links that are part of the network, whether they work or not. */
  present(): LinkId[] {
    return [...this.scenario.topology.links.keys()].filter((link) => this.isPresent(link));
  }

  isPresent(link: LinkId): boolean {
    const { ends } = this.scenario.topology.links[link];
    return !this.absentLinks.has(link) && !ends.some((node) => this.absentNodes.has(node));
  }

  /** Whether the switch at `arc.from` reports its port as down. */
  isPortDown(arc: Arc): boolean {
    return this.downPorts.has(arc.id);
  }

  /** Whether either end reports it down. */
  isDown(link: LinkId): boolean {
    return this.scenario.topology.arcsOf(link).some((arc) => this.isPortDown(arc));
  }

  isUsable(link: LinkId): boolean {
    return this.isPresent(link) && !this.isDown(link);
  }

  private record(event: ScenarioEvent, absentIf: 'join' | 'leave'): void {
    if (event.kind !== 'join' && event.kind !== 'leave') return;
    const change = event.kind === absentIf ? 'add' : 'delete';
    for (const link of event.subject.links) this.absentLinks[change](link);
    for (const node of event.subject.nodes) this.absentNodes[change](node);
  }
}
