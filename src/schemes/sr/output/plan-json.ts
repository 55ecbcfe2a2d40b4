// The segment-routing keys of `plan --json`. docs/reference/plans.md describes them.
import {
  coverageOf,
  type Detour,
  type RemoteRepair,
  type Repair,
  type Segment,
  type Unprotected,
} from '../algorithms/index.js';
import type { Arc, Topology } from '../../../topology/topology.js';
import type { PlanQuery } from '../../../controller/scheme.js';
import type { SrPlan } from '../planning/sr-plan.js';
import { explain, reasonOf } from './explain.js';
import { listGaps } from '../planning/list-gaps.js';

type Json = Record<string, unknown>;

export function planJson(plan: SrPlan, query: PlanQuery): Json {
  const { scenario, policy, intact } = plan;
  const writer = new Writer(scenario.topology);
  const [repairs, unprotected]: Json[][] = [[], []];
  for (const hop of intact.fib.allHops(query.node)) {
    if (hop.detour) repairs.push(writer.repair(hop));
    else unprotected.push(writer.unprotected(hop, reasonOf(plan, hop)));
  }
  const remote = intact.fib.remoteRepairs.filter(({ prr }) => prr === (query.node ?? prr));
  return {
    protect: policy.protect,
    dataplane: scenario.dataplane,
    maxSegments: policy.maxSegments,
    coverage: coverageOf(intact.fib),
    repairs,
    unprotected,
    unprotectedLists: listGaps(plan),
    ...(plan.scheme === 'erp' && { remoteRepairs: remote.map((repair) => writer.remoteRepair(repair)) }),
    ...(query.explain && { explanation: explain(plan, query.explain.plr, query.explain.destination) }),
  };
}

/** Names things as a scenario does. A link is named only where its two ends do not identify it. */
class Writer {
  private readonly parallelName: (string | undefined)[];
  private readonly lists = new Map<Detour, Json[]>();

  constructor(private readonly topology: Topology) {
    this.parallelName = topology.links.map(({ name, ends }) =>
      topology.arcsBetween(...ends).length > 1 ? name : undefined,
    );
  }

  repair({ primary, destination, protects, detour, cost }: Repair): Json {
    const json: Json = {
      plr: this.topology.name(primary.from),
      destination: this.topology.name(destination),
      primary: this.topology.name(primary.to),
      protects,
      via: this.topology.name(detour.via.to),
      segments: this.segments(detour),
      cost,
    };
    return this.withLink(this.withLink(json, 'primaryLink', primary), 'viaLink', detour.via);
  }

  unprotected({ primary, destination }: Unprotected, reason: string): Json {
    const [plr, neighbour] = [primary.from, primary.to].map((node) => this.topology.name(node));
    const json = { plr, destination: this.topology.name(destination), primary: neighbour, reason };
    return this.withLink(json, 'primaryLink', primary);
  }

  remoteRepair({ prr, resource, destination, protects, detour, cost }: RemoteRepair): Json {
    const json: Json = {
      prr: this.topology.name(prr),
      destination: this.topology.name(destination),
      plr: this.topology.name(resource.from),
      link: this.topology.links[resource.link].name,
      protects,
      via: this.topology.name(detour.via.to),
      segments: this.segments(detour),
      cost,
    };
    return this.withLink(json, 'viaLink', detour.via);
  }

  private segments(detour: Detour): Json[] {
    let list = this.lists.get(detour);
    if (!list) this.lists.set(detour, (list = detour.segments.map((segment) => this.segment(segment))));
    return list;
  }

  private segment(segment: Segment): Json {
    if (segment.kind === 'node') return { node: this.topology.name(segment.node) };
    const adjacency = [segment.arc.from, segment.arc.to].map((node) => this.topology.name(node));
    return this.withLink({ adjacency }, 'link', segment.arc);
  }

  private withLink(json: Json, key: string, { link }: Arc): Json {
    if (this.parallelName[link] !== undefined) json[key] = this.parallelName[link];
    return json;
  }
}
