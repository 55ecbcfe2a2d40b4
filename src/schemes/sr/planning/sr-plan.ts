import { findRemoteRepairs, subscriptionsOf, type Subscription } from '../algorithms/remote/index.js';
import { Fib, Routing, type RepairPolicy, type Segment } from '../algorithms/index.js';
import { MAX_SEGMENTS } from '../keys.js';
import type { Scenario } from '../../../scenario/types.js';
import type { Architecture } from '../../../targets/target.js';
import type { ArcFilter } from '../../../topology/paths.js';
import type { NodeId } from '../../../topology/topology.js';
import { Bindings } from '../entries/bindings.js';
import type { Dataplane } from '../entries/dataplane.js';
import { segmentsOf } from './explicit.js';
import { LinkSets } from '../entries/link-sets.js';
import { Mpls } from '../entries/mpls.js';
import { Srv6 } from '../entries/srv6.js';

export type SchemeName = 'lfa' | 'remote-lfa' | 'ti-lfa' | 'erp';

/** What is computed for one state of the topology. */
export interface Computed {
  readonly fib: Fib;
  readonly subscriptions: readonly Subscription[];
  readonly linkSets: LinkSets;
}

/** A scenario under one of the schemes: its settings, and what is computed while nothing has failed. */
export class SrPlan {
  readonly policy: Required<RepairPolicy>;
  readonly dataplane: Dataplane;
  readonly intact: Computed;
  readonly bindings: Bindings;
  /** Each flow's whole segment list, by flow id. */
  readonly flowSegments: readonly (readonly Segment[])[];

  constructor(
    readonly scenario: Scenario,
    readonly scheme: SchemeName,
    readonly arch: Architecture,
  ) {
    this.intact = compute(scenario, scheme);
    this.policy = policyOf(scenario, scheme);
    this.dataplane = scenario.dataplane === 'srv6' ? new Srv6(scenario) : new Mpls(scenario);
    const { fib } = this.intact;
    this.bindings = new Bindings(scenario, fib);
    this.flowSegments = scenario.flows.map((flow) =>
      this.bindings.bind(segmentsOf(scenario, fib.routing, flow), flow.id),
    );
  }
}

export function compute(scenario: Scenario, scheme: SchemeName, usable?: ArcFilter): Computed {
  const routing = new Routing(scenario.topology, usable);
  const policy = policyOf(scenario, scheme);
  const switches = scenario.options.erp?.switches;
  const deployed = switches && new Set(switches);
  const isDeployed = (node: NodeId): boolean => deployed?.has(node) ?? true;
  const fib = new Fib(routing, policy, scheme === 'erp' ? findRemoteRepairs(routing, policy, isDeployed) : []);
  return { fib, subscriptions: subscriptionsOf(fib), linkSets: new LinkSets(routing) };
}

function policyOf({ protect, options }: Scenario, scheme: SchemeName): Required<RepairPolicy> {
  return {
    method: scheme === 'erp' ? 'ti-lfa' : scheme,
    protect,
    maxSegments: options.sr?.maxSegments ?? MAX_SEGMENTS,
  };
}
