import type { Scenario, ScenarioEvent } from '../scenario/types.js';
import type { LinkId, NodeId } from '../topology/topology.js';

/** Which links and switches the operator has said are part of the network. It knows nothing of failures. */
export class Presence {
  private readonly absentLinks = new Set<LinkId>();
  private readonly absentNodes = new Set<NodeId>();

  /** What joins before it leaves is absent at the start. */
  constructor(private readonly scenario: Scenario) {
    for (const event of scenario.events.toReversed()) this.record(event, 'join');
  }

  apply(event: ScenarioEvent): void {
    this.record(event, 'leave');
  }

  links(): LinkId[] {
    return [...this.scenario.topology.links.keys()].filter((link) => this.has(link));
  }

  has(link: LinkId): boolean {
    const { ends } = this.scenario.topology.links[link];
    return !this.absentLinks.has(link) && !ends.some((node) => this.absentNodes.has(node));
  }

  private record(event: ScenarioEvent, absentIf: 'join' | 'leave'): void {
    if (event.kind !== 'join' && event.kind !== 'leave') return;
    const change = event.kind === absentIf ? 'add' : 'delete';
    for (const link of event.subject.links) this.absentLinks[change](link);
    for (const node of event.subject.nodes) this.absentNodes[change](node);
  }
}
