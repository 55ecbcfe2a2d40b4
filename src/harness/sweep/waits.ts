// How long a sweep lets the network react. These bound what is watched; no figure is taken from them.
import { longestDelayNs, MS } from '../../common/time.js';
import { detectionTimeNs, holdTicks } from '../../controller/common-entries.js';
import { arcsOf } from '../../scenario/events.js';
import type { Scenario, Subject } from '../../scenario/types.js';
import type { Clock } from '../../targets/target.js';
import { partsOf } from '../../topology/connectivity.js';
import { distancesBy } from '../../topology/paths.js';
import type { Topology } from '../../topology/topology.js';
import { reactionOf, schemeOf } from '../../controller/scheme.js';
import { portWritesNs } from '../lab/writes.js';

/** Room for the repeats of a notification. */
const SIGNALLING_MARGIN_NS = 20 * MS;

/** Whether only the switches beside a failure react to it, so that nothing of it is left once their ports are up. */
export function reactsLocally(scenario: Scenario): boolean {
  return reactionOf(scenario) === 'local' && scenario.reconvergeNs === undefined && scenario.p4 === undefined;
}

export class Waits {
  /** For a message, or a stream, to cross the whole network. */
  readonly signallingNs: number;
  private readonly controllerNs: number;
  private readonly marginNs: number;

  constructor(
    private readonly scenario: Scenario,
    clock: Pick<Clock, 'leadNs'>,
  ) {
    const { reconvergeNs, controllerDelayNs, topology } = scenario;
    const controllerActs = reactionOf(scenario) === 'controller' || reconvergeNs !== undefined;
    this.controllerNs = controllerActs
      ? 2 * (controllerDelayNs + (reconvergeNs ?? 0) + scenario.controllerSpreadNs)
      : 0;
    this.signallingNs = reactsLocally(scenario) ? 0 : crossingNs(topology) + SIGNALLING_MARGIN_NS;
    // A real clock's lead says how slow the host may be.
    this.marginNs = MS + 2 * clock.leadNs;
  }

  /** From a failure until every switch has made its last change. */
  settleNs(failure: Subject): number {
    const { scenario } = this;
    const detectedNs = detectionTimeNs(scenario.detection) + this.longestDelayNs(failure) + this.marginNs;
    const byController = (reactionOf(scenario) === 'controller' ? 2 : 1) * this.controllerNs;
    const ownNs = portWritesNs(scenario) + (schemeOf(scenario).settleNs?.(scenario) ?? 0);
    return detectedNs + this.signallingNs + byController + ownNs;
  }

  /** From a restoration until the intact paths are in use. Each end waits for the other, and then holds its port. */
  revertNs(failure: Subject): number {
    const { detection } = this.scenario;
    const handshakeNs = holdTicks(detection) * detection.intervalNs + 2 * this.longestDelayNs(failure);
    return handshakeNs + detectionTimeNs(detection) + this.settleNs(failure) + this.signallingNs;
  }

  private longestDelayNs(failure: Subject): number {
    const { topology } = this.scenario;
    return longestDelayNs(arcsOf(topology, failure).map((arc) => topology.linkOf(arc)));
  }
}

/** At least the time that a message takes between any two switches, or all the way round a ring. */
function crossingNs(topology: Topology): number {
  const roots = [...new Set(partsOf(topology))];
  const delays = roots.flatMap((root) => [...distancesBy(topology, root, (arc) => topology.links[arc.link].delayNs)]);
  return 3 * delays.filter(Number.isFinite).reduce((a, b) => Math.max(a, b));
}
