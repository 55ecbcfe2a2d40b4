// Cuts wait-to-restore short where the switches cannot tell by themselves that it costs traffic.
import type { Entity } from '../p4runtime/index.js';
import type { Flow } from '../scenario/types.js';
import { partsOf } from '../topology/connectivity.js';
import type { Arc, LinkId, NodeId } from '../topology/topology.js';
import { sessionEntry } from './common-entries.js';
import { reactionOf, type ControlContext, type Plan } from './scheme.js';

/**
 * While a flow has no way without the links that are down, those links do not wait to be restored. Alarms cannot see to
 * that once the controller has withdrawn the flow's routes, since its packets then never reach the failure.
 */
export class RestoreWaits {
  private shortened = new Set<LinkId>();
  private readonly withdrawsRoutes: boolean;
  /** Backups are planned for one failure. With no alarms, only the plan can say whether they hold after more. */
  private readonly asksPlan: boolean;

  constructor(
    private readonly context: ControlContext,
    private readonly plan: Plan,
    switchesHaveAlarms: boolean,
    private readonly modify: (node: NodeId, entity: Entity) => Promise<void>,
  ) {
    const { scenario } = context;
    const reroutes = scenario.reconvergeNs !== undefined || reactionOf(scenario) === 'controller';
    this.withdrawsRoutes = reroutes || scenario.events.some(({ kind }) => kind === 'join');
    this.asksPlan = !reroutes && !switchesHaveAlarms;
  }

  /** After any change to `context.links`. */
  async update(): Promise<void> {
    if (!this.withdrawsRoutes && !this.asksPlan) return;
    const { links, scenario } = this.context;
    const down = links.present().filter((link) => links.isDown(link));
    const [before, now] = [this.shortened, new Set(down.length > 0 && this.strandAFlow(down) ? down : [])];
    this.shortened = now;
    for (const link of new Set([...before, ...now])) {
      if (before.has(link) === now.has(link)) continue;
      for (const arc of scenario.topology.arcsOf(link)) await this.write(arc);
    }
  }

  /** For a switch that has been given its common entries anew. */
  async repeatAt(node: NodeId): Promise<void> {
    for (const arc of this.context.scenario.topology.arcsFrom(node)) {
      if (this.shortened.has(arc.link)) await this.write(arc);
    }
  }

  private write({ from, port, link }: Arc): Promise<void> {
    const { detection } = this.context.scenario;
    const waitToRestoreNs = this.shortened.has(link) ? 0 : detection.waitToRestoreNs;
    return this.modify(from, sessionEntry(port, { ...detection, waitToRestoreNs }));
  }

  private strandAFlow(down: readonly LinkId[]): boolean {
    const { links, scenario } = this.context;
    const present = partsOf(scenario.topology, (arc) => links.isPresent(arc.link));
    const usable = partsOf(scenario.topology, (arc) => links.isUsable(arc.link));
    const failure = { links: down };
    const asksPlan = this.asksPlan && down.length > 1;
    const isCutOff = (from: NodeId, to: NodeId): boolean =>
      present[from] === present[to] && usable[from] !== usable[to];
    const isStranded = (flow: Flow, from: NodeId, to: NodeId): boolean =>
      present[from] === present[to] &&
      ([...waypointsOf(flow), to].some((node) => isCutOff(from, node)) ||
        (asksPlan && !this.plan.protects?.(from, to, failure, flow)));
    return scenario.flows.some((flow) => flow.to.some(({ node }) => isStranded(flow, flow.from.node, node)));
  }
}

/** The switches that a flow's own list of segments makes it pass. */
function waypointsOf({ options }: Flow): NodeId[] {
  return options.segments?.flatMap(({ node, adjacency }) => adjacency ?? node ?? []) ?? [];
}
