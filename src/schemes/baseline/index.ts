// What fast reroute is measured against: no protection at all, and repair by the controller.
import { InputError, printable } from '../../common/errors.js';
import { toMs } from '../../common/time.js';
import type { Scenario, ScenarioEvent } from '../../scenario/types.js';
import { shortestPath } from '../../topology/paths.js';
import type { Arc } from '../../topology/topology.js';
import { ownProgram } from '../../controller/programs.js';
import type { ControlContext, Controller, Cost, Plan, Scheme } from '../../controller/scheme.js';
import { ShortestPaths } from './entries.js';

const AT_ONCE = { switches: 32, destinations: 1600 };
const SECONDS_PER_ENTRY = 8e-7;
const BYTES = { perEntry: 12, perArc: 4000 };

type Baseline = 'none' | 'controller';

export const noneScheme: Scheme = { ...baselineScheme('none'), reaction: 'local' };
export const controllerScheme: Scheme = { ...baselineScheme('controller'), reaction: 'controller' };

function baselineScheme(name: Baseline): Scheme {
  return {
    name,
    knownByTable: 'lfib',
    program: (_, arch) => ownProgram('baseline', arch),
    cost,
    plan: (scenario) => plan(scenario, name),
  };
}

/** Each switch has a label and two routes for each other, and the controller a list of them. */
function cost({ topology }: Scenario): Cost {
  const entries = 3 * topology.nodes.length ** 2;
  const heapBytes = BYTES.perEntry * entries + BYTES.perArc * topology.arcs.length;
  return { entries, seconds: SECONDS_PER_ENTRY * entries, heapBytes };
}

function plan(scenario: Scenario, name: Baseline): Plan {
  const multicast = scenario.flows.find((flow) => flow.group !== undefined);
  if (multicast) {
    throw new InputError(
      `flow "${multicast.name}" is multicast, which needs "protection: mofrr", not "${name}".`,
      scenario.locate('flows', multicast.id, 'group'),
    );
  }
  const { topology, flows } = scenario;
  const routes = (): { flow: string; path: string[] }[] =>
    flows.map((flow) => {
      const arcs = shortestPath(topology, flow.from.node, flow.to[0].node);
      const nodes = arcs ? [flow.from.node, ...arcs.map((arc) => arc.to)] : [];
      return { flow: flow.name, path: nodes.map((node) => topology.name(node)) };
    });
  const summary =
    name === 'none'
      ? 'Shortest paths with no backups. Nothing moves after a failure.'
      : `Shortest paths with no backups. The controller recomputes ${toMs(scenario.controllerDelayNs)} ms after a switch reports a failure.`;
  return {
    warnings: scenario.dataplane === 'srv6' ? [`"protection: ${name}" forwards with MPLS, not SRv6.`] : [],
    toJson: () => ({ routes: routes() }),
    toText: () => [
      summary,
      ...routes().map(({ flow, path }) => printable(`  ${flow}: ${path.join(' ') || 'no path'}`)),
    ],
    protects: () => false,
    controller: (context) => (name === 'none' ? { start: () => install(context) } : new Recomputing(context)),
  };
}

async function install(context: ControlContext): Promise<void> {
  const usable = (arc: Arc): boolean => context.links.isUsable(arc.link);
  const { topology } = context.scenario;
  const paths = new ShortestPaths(topology, usable);
  // A few at a time, since each switch's messages are all made before the first is sent.
  const switches = topology.nodes.values();
  const write = async (): Promise<void> => {
    for (const { id } of switches) await context.sync(id, 'routes', paths.entriesAt(id));
  };
  const length = Math.min(AT_ONCE.switches, Math.ceil(AT_ONCE.destinations / topology.nodes.length));
  await Promise.all(Array.from({ length }, write));
}

/** Avoids each link for as long as it is absent, or either of its ends reports it down. */
class Recomputing implements Controller {
  constructor(private readonly context: ControlContext) {}

  start(): Promise<void> {
    return install(this.context);
  }

  async onPortChange(arc: Arc): Promise<void> {
    const { links, scenario } = this.context;
    // The second end's report changes nothing.
    if (links.isPresent(arc.link) && !links.isPortDown(scenario.topology.reverse(arc))) await this.recompute();
  }

  async onEvent(event: ScenarioEvent): Promise<void> {
    if (event.kind === 'join' || event.kind === 'leave') await this.recompute();
  }

  private async recompute(): Promise<void> {
    await install(this.context);
    this.context.note('recomputed', 'the controller installed new shortest paths');
  }
}
