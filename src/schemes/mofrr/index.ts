// Multicast-only fast reroute: the scheme behind `protection: mofrr`.
import type { Flow, Scenario } from '../../scenario/types.js';
import type { Architecture } from '../../targets/target.js';
import type { Failure } from '../../topology/paths.js';
import type { NodeId } from '../../topology/topology.js';
import { ownProgram } from '../../controller/programs.js';
import type { Plan, PlanQuery, Scheme } from '../../controller/scheme.js';
import { MofrrController } from './controller.js';
import { tiLfaScheme } from '../sr/index.js';
import { MofrrPlan } from './mofrr-plan.js';
import { statesJson } from './plan-json.js';
import { mofrrKeys } from './keys.js';
import { feedMtuWarnings } from './mtu.js';
import { channelSurvives, receiverWarnings } from './promises.js';
import { planUnicast, unicastFlows, type UnicastPlan } from './unicast.js';

export const mofrrScheme: Scheme = {
  name: 'mofrr',
  keys: mofrrKeys,
  traffic: 'multicast',
  defaults: { protect: 'node' },
  reaction: 'signalled',
  program: ({ dataplane }, arch) => ownProgram(dataplane === 'srv6' && arch !== 'tna' ? 'mofrr-srv6' : 'mofrr', arch),
  // Unicast routes take far more than the trees do.
  cost: tiLfaScheme.cost,
  plan,
};

function plan(scenario: Scenario, arch: Architecture): Plan {
  const design = new MofrrPlan(scenario);
  const unicast = planUnicast(scenario, arch);
  return {
    warnings: [...receiverWarnings(design), ...feedMtuWarnings(design), ...(unicast.warnings ?? [])],
    toJson: (query) => ({ ...statesJson(design, design.initial), ...unicast.toJson?.(query) }),
    toText: (query) => planText(design, unicast, query),
    protects: (from, to, failure, flow) => protects(design, unicast, { from, to, failure, flow }),
    controller: (context) => new MofrrController(design, unicast, context),
  };
}

async function planText(design: MofrrPlan, unicast: UnicastPlan, query: PlanQuery): Promise<string[]> {
  const isAsked = query.explain ?? query.node !== undefined;
  const repairs = isAsked || unicastFlows(design.scenario).length > 0 ? ((await unicast.toText?.(query)) ?? []) : [];
  if (query.explain) return repairs;
  const { switchLines, treeLines } = await import('./plan-text.js');
  const trees = query.node === undefined ? treeLines(design) : switchLines(design, query.node);
  return repairs.length > 0 ? [...trees, '', 'Unicast has TI-LFA.', ...repairs] : trees;
}

/** Without a flow to ask about, all that the scenario sends between the two must survive: unicast, if it sends nothing. */
function protects(
  design: MofrrPlan,
  unicast: UnicastPlan,
  { from, to, failure, flow }: { from: NodeId; to: NodeId; failure: Failure; flow: Flow | undefined },
): boolean {
  const isBetween = (one: Flow): boolean => one.from.node === from && one.to.some(({ node }) => node === to);
  const flows = flow ? [flow] : design.scenario.flows.filter(isBetween);
  const survives = (one?: Flow): boolean => {
    const channel = design.channels.find((each) => each.flow.id === one?.id);
    return channel
      ? channelSurvives(design.histories[channel.id], to, failure)
      : (unicast.protects?.(from, to, failure, one) ?? false);
  };
  return flows.length > 0 ? flows.every(survives) : survives();
}
