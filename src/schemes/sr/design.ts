import { findRemoteRepairs, subscriptionsOf, type Subscription } from './algorithms/remote/index.js';
import { Fib, Routing, type RepairPolicy, type Segment } from './algorithms/index.js';
import { MAX_SEGMENTS } from './keys.js';
import type { Scenario } from '../../scenario/types.js';
import type { Architecture } from '../../targets/target.js';
import type { ArcFilter } from '../../topology/paths.js';
import { Bindings } from './bindings.js';
import type { Dataplane } from './dataplane.js';
import { segmentsOf } from './explicit.js';
import { Mpls } from './mpls.js';
import { Srv6 } from './srv6.js';

export type SchemeName = 'lfa' | 'remote-lfa' | 'ti-lfa' | 'erp';

/** What is computed for one state of the topology. */
export interface Computed {
  readonly fib: Fib;
  readonly subscriptions: readonly Subscription[];
}

/** A scenario under one of the schemes: its settings, and what is computed while nothing has failed. */
export class Design {
  readonly policy: Required<RepairPolicy>;
  readonly dataplane: Dataplane;
  readonly intact: Computed;
  readonly bindings: Bindings;
  /** Each flow's whole segment list, by flow id. */
  readonly flowSegments: readonly (readonly Segment[])[];

  constructor(
    readonly scenario: Scenario,
    readonly scheme: SchemeName,
    readonly arch: Architecture = 'v1model',
  ) {
    this.policy = {
      method: scheme === 'erp' ? 'ti-lfa' : scheme,
      protect: scenario.protect,
      maxSegments: scenario.options.sr?.maxSegments ?? MAX_SEGMENTS,
    };
    this.dataplane = scenario.dataplane === 'srv6' ? new Srv6(scenario) : new Mpls(scenario);
    this.intact = this.compute();
    const { fib } = this.intact;
    this.bindings = new Bindings(scenario, fib);
    this.flowSegments = scenario.flows.map((flow) =>
      this.bindings.bind(segmentsOf(scenario, fib.routing, flow), flow.id),
    );
  }

  compute(usable?: ArcFilter): Computed {
    const routing = new Routing(this.scenario.topology, usable);
    const switches = this.scenario.options.erp?.switches;
    const deployed = switches && new Set(switches);
    const remote =
      this.scheme === 'erp' ? findRemoteRepairs(routing, this.policy, (node) => deployed?.has(node) ?? true) : [];
    const fib = new Fib(routing, this.policy, remote);
    return { fib, subscriptions: subscriptionsOf(fib) };
  }
}
