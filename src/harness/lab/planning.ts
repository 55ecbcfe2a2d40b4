import { breakOrAbort, stepByStep, withoutBreaks } from '../../common/breaks.js';
import { schemeOf, type Plan } from '../../controller/scheme.js';
import type { Scenario } from '../../scenario/types.js';
import type { Architecture } from '../../targets/target.js';

/** Every built-in scheme plans a network of fewer links and flows than this in a moment. */
const QUICK_SIZE = 100;

/** Runs work that plans the scenario in one piece, and so is deaf to signals. */
export async function whilePlanning<Value>({ topology, flows }: Scenario, work: () => Value): Promise<Value> {
  return topology.links.length + flows.length < QUICK_SIZE ? work() : withoutBreaks(work);
}

export async function planOf(scenario: Scenario, arch: Architecture, signal?: AbortSignal): Promise<Plan> {
  const scheme = schemeOf(scenario);
  const steps = scheme.planInSteps?.(scenario, arch);
  const finish = steps ? await stepByStep(steps, () => breakOrAbort(signal)) : () => scheme.plan(scenario, arch);
  return whilePlanning(scenario, finish);
}
