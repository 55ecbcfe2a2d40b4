import type { Failure } from '../../../topology/paths.js';
import type { Arc, LinkId, NodeId, Topology } from '../../../topology/topology.js';
import { Alternates } from './lfa.js';
import { Outage } from './outage.js';
import type { Routing } from './routing.js';
import { releasePoint, type Detour } from './segments.js';
import { PostConvergence } from './ti-lfa.js';

export const METHODS = ['lfa', 'remote-lfa', 'ti-lfa'] as const;
export type Method = (typeof METHODS)[number];

export type Resource = 'link' | 'node' | 'srlg';

export interface RepairPolicy {
  readonly method: Method;
  /** Node and SRLG protection fall back to link protection where they have no answer. */
  readonly protect: Resource;
  /** The longest list that a switch can push. No limit if left out. */
  readonly maxSegments?: number;
}

/** What the point of local repair, `primary.from`, does with a destination's traffic when `primary` is down. */
export interface Repair {
  readonly primary: Arc;
  readonly destination: NodeId;
  readonly protects: Resource;
  readonly detour: Detour;
  /** The metric of the whole repair path, from the point of local repair. */
  readonly cost: number;
}

export interface Unprotected {
  readonly primary: Arc;
  readonly destination: NodeId;
  readonly cause: 'cut-off' | 'no-alternate' | 'too-deep';
  /** The length of the list that is too deep. */
  readonly needs?: number;
  readonly detour?: undefined;
}

/** What a repair must avoid in order to protect the resource behind an arc. */
export function failureOf(topology: Topology, primary: Arc, resource: Resource): Failure {
  if (resource === 'node') return { nodes: [primary.to] };
  return { links: resource === 'srlg' ? sharingRisk(topology, primary.link) : [primary.link] };
}

function sharingRisk({ links }: Topology, link: LinkId): LinkId[] {
  const groups = links[link].srlgs;
  return links
    .filter(({ id, srlgs }) => id === link || srlgs.some((group) => groups.includes(group)))
    .map(({ id }) => id);
}

/** The searches around one resource. The alternates are not looked for until a method asks. */
interface Search {
  readonly outage: Outage;
  readonly converged: PostConvergence;
  alternates?: Alternates;
}

/** Finds repairs. Ask switch by switch: it keeps the searches of the last point of local repair only. */
export class RepairFinder {
  private plr: NodeId = -1;
  private searches = new Map<Arc, Partial<Record<Resource, Search>>>();

  constructor(
    readonly routing: Routing,
    readonly policy: RepairPolicy,
  ) {}

  find(primary: Arc, destination: NodeId): Repair | Unprotected {
    const { protect, maxSegments = Infinity } = this.policy;
    const wider =
      protect === 'node' || (protect === 'srlg' && this.routing.topology.links[primary.link].srlgs.length > 0);
    const repair =
      (wider ? this.around(primary, protect, destination) : undefined) ?? this.around(primary, 'link', destination);
    if (!repair) {
      const cutOff = this.search(primary, 'link').converged.costs[destination] === Infinity;
      return { primary, destination, cause: cutOff ? 'cut-off' : 'no-alternate' };
    }
    const needs = repair.detour.segments.length;
    return needs > maxSegments ? { primary, destination, cause: 'too-deep', needs } : repair;
  }

  /** One answer for each destination and primary next hop of a switch. */
  at(plr: NodeId): (Repair | Unprotected)[] {
    const answers: (Repair | Unprotected)[] = [];
    for (const primary of this.routing.topology.arcsFrom(plr)) {
      for (const destination of this.routing.destinationsBy(primary)) answers.push(this.find(primary, destination));
    }
    return answers;
  }

  private around(primary: Arc, protects: Resource, destination: NodeId): Repair | undefined {
    const search = this.search(primary, protects);
    if (search.converged.costs[destination] === Infinity) return undefined;
    if (this.policy.method === 'ti-lfa') {
      const detour = search.converged.detourTo(destination)!;
      return { primary, destination, protects, detour, cost: search.converged.costs[destination] };
    }
    const alternates = (search.alternates ??= new Alternates(search.outage, primary.from, search.converged.costs));
    const detour = this.policy.method === 'lfa' ? alternates.local(destination) : alternates.remote(destination);
    return detour && { primary, destination, protects, detour, cost: this.costOf(detour, destination) };
  }

  /** An alternate has at most one segment, and that is a node's. */
  private costOf(detour: Detour, destination: NodeId): number {
    const [via, end] = [detour.via, releasePoint(detour)];
    return via.metric + this.routing.to(end)[via.to] + this.routing.to(destination)[end];
  }

  private search(primary: Arc, resource: Resource): Search {
    if (primary.from !== this.plr) [this.plr, this.searches] = [primary.from, new Map()];
    let known = this.searches.get(primary);
    if (!known) this.searches.set(primary, (known = {}));
    if (!known[resource]) {
      const outage = new Outage(this.routing, failureOf(this.routing.topology, primary, resource));
      known[resource] = { outage, converged: new PostConvergence(outage, primary.from) };
    }
    return known[resource];
  }
}
