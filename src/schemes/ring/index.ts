// Resilient MPLS Rings (draft-ietf-mpls-rmr-06), centrally provisioned as its section 2 allows.
import { InputError, printable } from '../../common/errors.js';
import { formatBandwidth } from '../../common/units.js';
import { discover } from './algorithms/discovery.js';
import { Layout } from './algorithms/layout.js';
import { TooManyLsps } from './algorithms/lsp.js';
import { Wiring } from './algorithms/provisioning.js';
import type { Ring } from './algorithms/ring.js';
import type { Scenario } from '../../scenario/types.js';
import type { Architecture } from '../../targets/target.js';
import type { NodeId } from '../../topology/topology.js';
import { ownProgram } from '../../controller/programs.js';
import type { Plan, PlanQuery, Scheme } from '../../controller/scheme.js';
import { checkEventsCanHappen, checkFeatures, checkRings, checkSizes, checkUses, warningsOf } from './checks.js';
import { ringMtuWarnings } from './mtu.js';
import { RingController } from './controller.js';
import { ringsJson, switchJson } from './plan-json.js';
import { explanationLines, NOTATION, summaryLines, switchLines } from './plan-text.js';
import { LinkState } from '../../controller/link-state.js';
import { reserve, type Reservation } from './reservations.js';
import { provisioningOf, settingsOf } from './settings.js';
import { ringKeys } from './keys.js';

export const ringScheme: Scheme = {
  name: 'ring',
  keys: ringKeys,
  reaction: 'signalled',
  knownByTable: 'ring_lfib',
  program: (_, arch) => ownProgram('ring', arch),
  plan,
};

function plan(scenario: Scenario, arch: Architecture): Plan {
  checkFeatures(scenario);
  checkEventsCanHappen(scenario);
  const settings = settingsOf(scenario);
  const { layout, gaveUp } = startingLayout(scenario);
  const reservations = reserve(layout, scenario.flows);
  const usesHellos = scenario.detection.mode === 'hello';
  const shown = ({ node, explain }: PlanQuery): NodeId[] => {
    const only = node ?? explain?.plr;
    return only === undefined ? scenario.topology.nodes.map(({ id }) => id) : [only];
  };

  return {
    warnings: [...warningsOf(scenario, layout, gaveUp), ...ringMtuWarnings(scenario, layout, settings, arch)],
    refusedFlows: new Map(reservations.flatMap(({ flow, refusal }) => (refusal ? [[flow.id, refusal]] : []))),
    toJson: (query) => ({
      ...ringsJson(layout),
      admission: reservations.map(reservationJson),
      switches: shown(query).flatMap((node) => switchJson(layout, node, usesHellos)),
    }),
    toText: (query) => [
      ...summaryLines(layout, settings),
      ...reservations.map(reservationLine),
      ...(query.explain ? ['', ...explanationLines(layout, query.explain.plr, query.explain.destination)] : []),
      '',
      ...NOTATION,
      ...shown(query).flatMap((node) => switchLines(layout, node, usesHellos)),
    ],
    protects: (from, to, failure) => layout.survives(from, to, failure),
    controller: (context) => new RingController(context, settings, layout),
  };
}

/** The file is judged with everything plugged in, but what joins later has no part in the first rings. */
function startingLayout(scenario: Scenario): { layout: Layout; gaveUp: readonly number[] } {
  const { topology } = scenario;
  const provisioning = provisioningOf(scenario);
  const whole = new Wiring(topology, provisioning, new Set(topology.links.keys()));
  const eventual = discover(whole);
  checkRings(scenario, whole, eventual);
  const wholeLayout = layoutOf(scenario, whole, eventual.rings);
  checkUses(scenario, wholeLayout);

  const present = new Set(new LinkState(scenario).present());
  if (present.size === topology.links.length) return { layout: wholeLayout, gaveUp: eventual.gaveUp };
  const wiring = new Wiring(topology, provisioning, present);
  const { rings, gaveUp } = discover(wiring);
  checkSizes(scenario, rings);
  return { layout: layoutOf(scenario, wiring, rings), gaveUp };
}

function layoutOf(scenario: Scenario, wiring: Wiring, rings: readonly Ring[]): Layout {
  try {
    return new Layout(wiring, rings);
  } catch (error) {
    throw error instanceof TooManyLsps ? new InputError(error.message, scenario.locate('nodes')) : error;
  }
}

function reservationJson({ flow, bandwidthBps, refusal }: Reservation): object {
  return { flow: flow.name, bandwidthBps, admitted: refusal === undefined, reason: refusal ?? null };
}

function reservationLine({ flow, bandwidthBps, refusal }: Reservation): string {
  const answer = refusal ? `refused: ${refusal}` : `admitted, with ${formatBandwidth(bandwidthBps)}`;
  return printable(`Flow ${flow.name} is ${answer}.`);
}
