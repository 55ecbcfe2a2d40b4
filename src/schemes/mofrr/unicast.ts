// Unicast beside the trees. In RFC 9860's network it has TI-LFA, so the ti-lfa scheme plans it and installs it.
import type { Plan } from '../../controller/scheme.js';
import { InputError } from '../../common/errors.js';
import type { Flow, Scenario } from '../../scenario/types.js';
import type { Architecture } from '../../targets/target.js';
import { tiLfaScheme } from '../sr/index.js';

export type UnicastPlan = Pick<Plan, 'warnings' | 'toJson' | 'toText' | 'protects'> & Partial<Pick<Plan, 'controller'>>;

const NO_ROOM = "on TNA the MoFRR program fills Tofino's 12 stages, and has no segment routing";

export function unicastFlows({ flows }: Scenario): Flow[] {
  return flows.filter(({ group }) => group === undefined);
}

/** It has no controller where the program has only plain routes. */
export function planUnicast(scenario: Scenario, arch: Architecture): UnicastPlan {
  const flows = unicastFlows(scenario);
  return arch === 'tna' ? plainRoutes(flows) : tiLfaOver(scenario, flows, arch);
}

/** Such as "Flow call takes the shortest unicast path, unprotected". */
export function unprotectedPhrase(flows: readonly Flow[]): string {
  const which = flows.length === 1 ? `Flow ${flows[0].name} takes` : `${flows.length} flows take`;
  return `${which} the shortest unicast path, unprotected`;
}

/** The ti-lfa scheme sees only the unicast flows, numbered from 0. Its errors still point to their places in the file. */
function tiLfaOver(scenario: Scenario, flows: readonly Flow[], arch: Architecture): Plan {
  const locate: Scenario['locate'] = (...path) => {
    const [key, index, ...rest] = path;
    const isFlow = key === 'flows' && typeof index === 'number';
    return scenario.locate(...(isFlow ? [key, flows[index].id, ...rest] : path));
  };
  const renumbered = flows.map((flow, id) => ({ ...flow, id }));
  const plan = tiLfaScheme.plan({ ...scenario, flows: renumbered, locate }, arch);
  const own = (flow: Flow): Flow => renumbered[flows.findIndex(({ id }) => id === flow.id)] ?? flow;
  return {
    ...plan,
    protects: (from, to, failure, flow) => plan.protects?.(from, to, failure, flow && own(flow)) ?? false,
    controller: (context) => {
      const controller = plan.controller(context);
      return {
        start: () => controller.start(),
        onPortChange: controller.onPortChange?.bind(controller),
        onEvent: controller.onEvent?.bind(controller),
        describePath: (flow, path) => controller.describePath?.(own(flow), path),
      };
    },
  };
}

function plainRoutes(flows: readonly Flow[]): UnicastPlan {
  return {
    warnings: flows.length > 0 ? [`${unprotectedPhrase(flows)}: ${NO_ROOM}.`] : [],
    toJson: ({ explain }) => {
      if (explain) refuseExplain();
      return { repairs: [], unprotected: flows.map(({ name }) => ({ flow: name, reason: NO_ROOM })) };
    },
    toText: ({ explain }) => (explain ? refuseExplain() : []),
  };
}

function refuseExplain(): never {
  throw new InputError(`--explain is for unicast repairs, and there are none: ${NO_ROOM}.`);
}
