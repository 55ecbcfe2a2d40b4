// Multicast-only fast reroute: the scheme behind `protection: mofrr`.
import { longestDelayNs } from '../../common/time.js';
import type { Flow, Scenario } from '../../scenario/types.js';
import type { Architecture } from '../../targets/target.js';
import type { Failure } from '../../topology/paths.js';
import type { NodeId } from '../../topology/topology.js';
import { ownProgram } from '../../controller/programs.js';
import type { Plan, PlanQuery, Scheme } from '../../controller/scheme.js';
import { membershipOf } from './channels.js';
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
  settleNs,
  membership: membershipOf,
  knownByTable: 'merge_point',
  program: ({ dataplane }, arch) => ownProgram(dataplane === 'srv6' && arch !== 'tna' ? 'mofrr-srv6' : 'mofrr', arch),
  // Unicast routes take far more than the trees do.
  cost: tiLfaScheme.cost,
  plan: planOf,
};

/** After a reconvergence, a Join goes up a new tree hop by hop, and waits for the controller at each. */
function settleNs({ reconvergeNs, controllerDelayNs, controllerSpreadNs, topology }: Scenario): number {
  if (reconvergeNs === undefined) return 0;
  return topology.nodes.length * (controllerDelayNs + longestDelayNs(topology.links)) + controllerSpreadNs;
}

function planOf(scenario: Scenario, arch: Architecture): Plan {
  const plan = new MofrrPlan(scenario);
  const unicast = planUnicast(scenario, arch);
  return {
    warnings: [...receiverWarnings(plan), ...feedMtuWarnings(plan), ...(unicast.warnings ?? [])],
    toJson: (query) => ({ ...statesJson(plan, plan.initial), ...unicast.toJson?.(query) }),
    toText: (query) => planText(plan, unicast, query),
    protects: (from, to, failure, flow) => protects(plan, unicast, { from, to, failure, flow }),
    controller: (context) => new MofrrController(plan, unicast, context),
  };
}

async function planText(plan: MofrrPlan, unicast: UnicastPlan, query: PlanQuery): Promise<string[]> {
  const isAsked = query.explain ?? query.node !== undefined;
  const repairs = isAsked || unicastFlows(plan.scenario).length > 0 ? ((await unicast.toText?.(query)) ?? []) : [];
  if (query.explain) return repairs;
  const { switchLines, treeLines } = await import('./plan-text.js');
  const trees = query.node === undefined ? treeLines(plan) : switchLines(plan, query.node);
  return repairs.length > 0 ? [...trees, '', 'Unicast has TI-LFA.', ...repairs] : trees;
}

/** Without a flow to ask about, all that the scenario sends between the two must survive: unicast, if it sends nothing. */
function protects(
  plan: MofrrPlan,
  unicast: UnicastPlan,
  { from, to, failure, flow }: { from: NodeId; to: NodeId; failure: Failure; flow: Flow | undefined },
): boolean {
  const isBetween = (one: Flow): boolean => one.from.node === from && one.to.some(({ node }) => node === to);
  const flows = flow ? [flow] : plan.scenario.flows.filter(isBetween);
  const survives = (one?: Flow): boolean => {
    const channel = plan.channels.find((each) => each.flow.id === one?.id);
    return channel
      ? channelSurvives(plan.histories[channel.id], to, failure)
      : (unicast.protects?.(from, to, failure, one) ?? false);
  };
  return flows.length > 0 ? flows.every(survives) : survives();
}
