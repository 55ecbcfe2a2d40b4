// What a receiver's protection is worth, judged by the state that the Joins really left and not by what was asked for.
import { shortestPath, surviving } from '../../../topology/paths.js';
import type { Arc, LinkId, NodeId } from '../../../topology/topology.js';
import { failureOf, type Resource } from '../../sr/algorithms/index.js';
import type { Feeds } from './feeds.js';
import { sameVectors, withoutOwn, type Join } from './messages.js';
import type { Selector } from './settings.js';
import type { Tree } from './tree.js';

/** The first router that did not follow the secondary Join's vectors. */
export interface Overruling {
  readonly node: NodeId;
  readonly cause: 'plain-join' | 'conflict' | 'unsupported' | 'unstable';
}

/** Why there is no secondary Join. */
export type Lack = 'local' | 'unreachable' | 'cut-off' | 'disabled' | 'no-alternate';

export type Idleness = 'only-feed' | 'turns-back' | 'unanswered';

export interface Resources {
  readonly links: readonly LinkId[];
  readonly nodes: readonly NodeId[];
}

export interface Assessment {
  readonly receiver: NodeId;
  /** Inactive: it sent a secondary Join, but gets no feed by it that would outlive its upstream link. */
  readonly status: 'protected' | 'inactive' | 'unprotected';
  /** The widest failure next to the merge point that it survives. */
  readonly protects?: Resource;
  /** The Join on each hop to the source. */
  readonly primary: readonly Join[];
  /** The same for the secondary Join. It stops short, or turns back, if the protection is inactive. */
  readonly secondary: readonly Join[];
  readonly intended: readonly Arc[];
  readonly overruled?: Overruling;
  readonly lack?: Lack;
  /** Why an inactive secondary Join that nothing overruled protects nothing. */
  readonly idle?: Idleness;
  /** What both feeds cross, apart from the two end switches. */
  readonly shared: Resources;
  /** The parts of the primary path whose failure it does not survive, apart from the two end switches. */
  readonly exposed: Resources;
}

export function assess(tree: Tree, feeds: Feeds, selector: Selector, receiver: NodeId): Assessment {
  const asked = tree.secondaries.get(receiver);
  const primary = trace(tree, tree.routers.get(receiver)?.upstream);
  const secondary = trace(tree, asked?.join);
  const isActive = feeds.switches.get(receiver)?.secondary !== undefined;
  const [first, second] = [resourcesOf(primary), resourcesOf(isActive ? secondary : [])];
  return {
    receiver,
    status: isActive ? 'protected' : asked ? 'inactive' : 'unprotected',
    protects: isActive ? widestProtection(tree, feeds, selector, primary[0].arc) : undefined,
    primary,
    secondary,
    intended: asked?.intended ?? [],
    overruled: findOverruling(tree, secondary),
    idle: asked && !isActive ? idlenessOf(feeds, receiver, secondary) : undefined,
    lack: asked ? undefined : lackAt(tree, receiver),
    shared: {
      links: first.links.filter((link) => second.links.includes(link)),
      nodes: first.nodes.filter((node) => second.nodes.includes(node)),
    },
    exposed: {
      links: first.links.filter((link) => !feeds.survives(receiver, { links: [link] }, selector)),
      nodes: first.nodes.filter((node) => !feeds.survives(receiver, { nodes: [node] }, selector)),
    },
  };
}

/** The arcs that carry a channel only because of secondary Joins. */
export function extraArcs(feeds: Feeds): Arc[] {
  const switches = [...feeds.switches.values()];
  const needed = new Set(
    switches.flatMap(({ hasReceivers, primary }) => (hasReceivers ? feeds.pathFrom(primary) : [])),
  );
  return switches.flatMap(({ downstream }) => downstream.filter((arc) => !needed.has(arc)));
}

/** Follows the RPF neighbours, as mtrace does (RFC 8487), until they end or come back to a router already seen. */
function trace(tree: Tree, first: Join | undefined): Join[] {
  const hops: Join[] = [];
  const seen = new Set<NodeId>();
  for (let join = first; join && !seen.has(join.arc.from); join = tree.routers.get(join.arc.to)?.upstream) {
    seen.add(join.arc.from);
    hops.push(join);
  }
  return hops;
}

function resourcesOf(hops: readonly Join[]): Resources {
  return { links: hops.map(({ arc }) => arc.link), nodes: hops.slice(1).map(({ arc }) => arc.from) };
}

function widestProtection(tree: Tree, feeds: Feeds, selector: Selector, primary: Arc): Resource {
  const { topology } = tree.domain.routing;
  const hasRisks = topology.links[primary.link].srlgs.length > 0;
  const wider: Resource[] = tree.policy.protect === 'srlg' && hasRisks ? ['srlg', 'node'] : ['node'];
  const survives = (resource: Resource): boolean =>
    feeds.survives(primary.from, failureOf(topology, primary, resource), selector);
  return wider.find(survives) ?? 'link';
}

function findOverruling({ routers, domain }: Tree, hops: readonly Join[]): Overruling | undefined {
  for (const { arc, vectors } of hops) {
    const node = arc.to;
    const left = withoutOwn(vectors, node);
    const router = routers.get(node);
    if (left.length === 0 || node === domain.source || !router) return undefined;
    if (router.upstream && sameVectors(router.upstream.vectors, left)) continue;
    if (!domain.supportsVectors(node)) return { node, cause: 'unsupported' };
    if (router.damped && !router.hasReceivers) return { node, cause: 'unstable' };
    return { node, cause: router.upstream?.vectors.length === 0 ? 'plain-join' : 'conflict' };
  }
  return undefined;
}

function idlenessOf(feeds: Feeds, receiver: NodeId, secondary: readonly Join[]): Idleness {
  if (feeds.switches.get(receiver)?.primary === secondary[0].arc) return 'only-feed';
  return secondary.some(({ arc }) => arc.to === receiver) ? 'turns-back' : 'unanswered';
}

function lackAt({ domain, policy }: Tree, receiver: NodeId): Lack {
  const { routing, source } = domain;
  if (receiver === source) return 'local';
  const primary = routing.nextHops(receiver, source).at(0);
  if (!primary) return 'unreachable';
  if (policy.method === 'none') return 'disabled';
  const spared = surviving({ links: [primary.link] });
  const other = shortestPath(routing.topology, receiver, source, (arc) => spared(arc) && routing.usable(arc));
  return other ? 'no-alternate' : 'cut-off';
}
