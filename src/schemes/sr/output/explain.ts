// One repair, step by step, in the terms of RFC 9855.
import { InputError } from '../../../common/errors.js';
import {
  Alternates,
  detourPath,
  endOf,
  failureOf,
  Outage,
  releasePoint,
  type Detour,
  type Repair,
  type Segment,
  type Unprotected,
} from '../algorithms/index.js';
import type { Arc, NodeId, Topology } from '../../../topology/topology.js';
import type { SrPlan } from '../planning/sr-plan.js';

const MAX_NAMES = 24;
const METHOD_NAMES = { lfa: 'LFA', 'remote-lfa': 'remote LFA', 'ti-lfa': 'TI-LFA' } as const;

export function methodName(method: keyof typeof METHOD_NAMES): string {
  return METHOD_NAMES[method];
}

function segmentName(topology: Topology, segment: Segment): string {
  if (segment.kind === 'node') return `Node(${topology.name(segment.node)})`;
  return `Adj(${topology.name(segment.arc.from)} to ${topology.name(segment.arc.to)})`;
}

export function listName(topology: Topology, { segments }: Detour): string {
  return segments.map((segment) => segmentName(topology, segment)).join(', ') || 'none';
}

export function reasonOf({ policy }: SrPlan, { cause, needs }: Unprotected): string {
  if (cause === 'cut-off') return 'the link is a bridge: no other path leads to the destination';
  if (cause === 'too-deep') return `the repair needs ${needs} segments, and the stack depth is ${policy.maxSegments}`;
  return policy.method === 'lfa' ? 'no neighbour is loop-free' : 'no neighbour is loop-free, and there is no PQ node';
}

/** The steps for each of the switch's next hops toward the destination. */
export function explain(plan: SrPlan, plr: NodeId, destination: NodeId): string[] {
  const { topology } = plan.scenario;
  const hops = plan.intact.fib.hops(plr, destination);
  if (hops.length === 0) {
    const why = plr === destination ? 'it is the destination' : `it has no path to ${topology.name(destination)}`;
    throw new InputError(`--explain: ${topology.name(plr)} has nothing to repair, as ${why}.`);
  }
  return hops.flatMap((hop, index) => [...(index > 0 ? [''] : []), ...new Explanation(plan, hop).lines()]);
}

class Explanation {
  private readonly topology: Topology;
  private readonly outage: Outage;

  constructor(
    private readonly plan: SrPlan,
    private readonly hop: Repair | Unprotected,
  ) {
    this.topology = plan.scenario.topology;
    const failure = failureOf(this.topology, hop.primary, hop.detour ? hop.protects : 'link');
    this.outage = new Outage(plan.intact.fib.routing, failure);
  }

  lines(): string[] {
    const { hop, outage } = this;
    const { primary, destination } = hop;
    const [plr, target] = [this.name(primary.from), this.name(destination)];
    const usual = [primary, ...outage.routing.path(primary.to, destination)];
    const alternates = new Alternates(outage, primary.from);
    const [local, remote] = [alternates.local(destination), alternates.remote(destination)];
    const steps = [
      `The primary path is ${this.route(usual)}, cost ${outage.routing.to(destination)[primary.from]}.`,
      `P-space, which ${plr} reaches without crossing the failure: ${this.set(outage.pSpace(primary.from))}.`,
      `Extended P-space, which its neighbours reach so: ${this.set(outage.extendedPSpace(primary.from))}.`,
      `Q-space, which reaches ${target} so: ${this.set(outage.qSpace(destination))}.`,
      local
        ? `${this.name(local.via.to)} is a neighbour in the Q-space, so there is a plain LFA.`
        : remote
          ? `No neighbour is in the Q-space, so there is no LFA. ${this.name(releasePoint(remote))} is in both spaces, so there is a remote LFA.`
          : 'No node is in both spaces, so there is neither an LFA nor a remote LFA.',
      ...(hop.detour ? this.repairSteps(hop) : [`There is no repair: ${reasonOf(this.plan, hop)}.`]),
      ...this.remoteSteps(),
    ];
    return [
      `How ${plr} reaches ${target} when ${this.resource()} fails:`,
      ...steps.map((step, index) => `${String(index + 1).padStart(4)}. ${step}`),
    ];
  }

  private repairSteps({ detour, destination, cost }: Repair): string[] {
    const { dataplane, policy, scenario } = this.plan;
    const kind = policy.method === 'ti-lfa' ? 'post-convergence' : 'repair';
    const written = dataplane.encode(detour.via.to, detour.segments).join(' ');
    return [
      `The ${kind} path is ${this.route(detourPath(this.outage.routing, detour, destination))}, cost ${cost}.`,
      `Send to ${this.name(detour.via.to)}. The first hop needs no segment.`,
      ...detour.segments.map((segment, index) => {
        const from = this.name(index === 0 ? detour.via.to : endOf(detour.segments[index - 1]));
        const why =
          segment.kind === 'node'
            ? `every shortest path there from ${from} avoids the failure`
            : `left to itself, ${from} would not be sure to take that link`;
        return `${segmentName(this.topology, segment)}: ${why}.`;
      }),
      `${this.name(releasePoint(detour))} is in the Q-space, so the list ends: ${listName(this.topology, detour)}.`,
      ...(written ? [`On the wire: ${scenario.dataplane === 'srv6' ? 'SIDs' : 'labels'} ${written}.`] : []),
    ];
  }

  private remoteSteps(): string[] {
    const { primary, destination } = this.hop;
    return this.plan.intact.fib.remoteRepairs
      .filter((repair) => repair.resource === primary && repair.destination === destination)
      .map(
        ({ prr, detour }) =>
          `Traffic from ${this.name(prr)} would come back through it. Once notified, it sends to ` +
          `${this.name(detour.via.to)} instead, with segments: ${listName(this.topology, detour)}.`,
      );
  }

  private resource(): string {
    const { links, nodes } = this.outage.failure;
    if (nodes) return `node ${this.name(nodes[0])}`;
    const names = links!.map((link) => this.topology.links[link].name);
    return names.length === 1 ? `link ${names[0]}` : `the risk shared by ${names.join(', ')}`;
  }

  private route(arcs: readonly Arc[]): string {
    return [arcs[0].from, ...arcs.map((arc) => arc.to)].map((node) => this.name(node)).join(' ');
  }

  private set(nodes: readonly NodeId[]): string {
    const more = nodes.length > MAX_NAMES ? ` and ${nodes.length - MAX_NAMES} more` : '';
    return `{${nodes
      .slice(0, MAX_NAMES)
      .map((node) => this.name(node))
      .join(', ')}${more}}`;
  }

  private name(node: NodeId): string {
    return this.topology.name(node);
  }
}
