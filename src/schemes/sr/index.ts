// The segment-routing schemes. They share their P4 programs, and differ in the backups that they install.
import { MAX_HOPS, Outage, survives } from './algorithms/index.js';
import type { Scenario } from '../../scenario/types.js';
import type { Architecture } from '../../targets/target.js';
import { ownProgram } from '../../controller/programs.js';
import type { Plan, Scheme } from '../../controller/scheme.js';
import { refuseUnsupported, warningsOf } from './planning/checks.js';
import { SrController } from './control/controller.js';
import { costOf } from './planning/cost-estimate.js';
import { SrPlan, type SchemeName } from './planning/sr-plan.js';
import { planJson } from './output/plan-json.js';
import { hasLoopFreeAlternate } from './algorithms/lfa.js';
import { srKeys } from './keys.js';

export const lfaScheme: Scheme = { ...srScheme('lfa'), canRepair: hasLoopFreeAlternate };
export const remoteLfaScheme: Scheme = { ...srScheme('remote-lfa'), canRepair: hasLoopFreeAlternate };
export const tiLfaScheme = srScheme('ti-lfa');
export const erpScheme: Scheme = { ...srScheme('erp'), reaction: 'signalled', compareWith: { emulate: ['ti-lfa'] } };

export function srScheme(name: SchemeName): Scheme {
  return {
    name,
    keys: srKeys,
    reaction: 'local',
    knownByTable: 'next_hop',
    program: ({ dataplane }, arch) => ownProgram(dataplane === 'srv6' ? 'srv6' : 'sr', arch),
    cost: (scenario) => costOf(scenario, name),
    plan: (scenario, arch) => planOf(scenario, name, arch),
  };
}

function planOf(scenario: Scenario, name: SchemeName, arch: Architecture): Plan {
  refuseUnsupported(scenario, name, arch);
  const plan = new SrPlan(scenario, name, arch);
  return {
    warnings: warningsOf(plan),
    toJson: (query) => planJson(plan, query),
    toText: async (query) => (await import('./output/plan-text.js')).planText(plan, query),
    protects: promiseOf(plan),
    controller: (context) => new SrController(plan, context),
  };
}

/** A sweep asks about every pair under one failure, and most pairs do not come near it. */
function promiseOf({ intact: { fib }, scenario, flowSegments }: SrPlan): Plan['protects'] {
  const isWithinTtl = scenario.topology.nodes.length <= MAX_HOPS;
  let outage: Outage | undefined;
  return (from, to, failure, flow) => {
    if (flow?.options.segments) return survives(fib, from, flowSegments[flow.id], failure);
    if (outage?.failure !== failure) outage = new Outage(fib.routing, failure);
    return (isWithinTtl && outage.spares(from, to)) || survives(fib, from, to, failure);
  };
}
