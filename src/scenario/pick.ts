// Picks a flow, and a failure on its path, for a scenario that gives none.
import { bridgesOf } from '../topology/connectivity.js';
import { distancesFrom, distancesTo, nextHops, surviving } from '../topology/paths.js';
import type { Arc, NodeId, Topology } from '../topology/topology.js';
import type { Document } from './source.js';
import type { SchemeDeclaration } from './scheme.js';
import type { Subject } from './types.js';

/** A large network is sampled, so that loading it stays quick. */
const MAX_DESTINATIONS = 24;
const MAX_TRIES = 200;
/** A longer path is no more telling, and its backup may outlast a packet's TTL. */
const TELLING_HOPS = 6;
const MAX_HOSTS_IN_MESH = 8;

export interface Pick {
  readonly flows: Document[];
  /** The ends of the link to fail. */
  readonly link?: [string, string];
  readonly notice: string;
}

interface Route {
  readonly from: NodeId;
  readonly to: NodeId;
  /** One shortest path. */
  readonly path: Arc[];
  /** Its first arcs, as far as there is no equal-cost way round them: the flow is sure to cross these. */
  readonly certain: Arc[];
}

/** A flow, and a link that it is sure to cross and that the scheme can do without. */
export function pickFlowAndFailure(topology: Topology, scheme: SchemeDeclaration): Pick {
  if (scheme.userEntries) return pickMesh(topology);
  const routes = routesToSample(topology);
  if (routes.length === 0) return { flows: [], notice: 'No two hosts are connected, so there is no flow to pick.' };
  const cuts = routes.flatMap((route) => placesToCut(route, scheme).map((arc) => ({ route, arc })));
  const bridges = bridgesOf(topology);
  const survivable = cuts.filter(({ arc }) => !bridges.has(arc.link));
  const repairable = survivable
    .slice(0, MAX_TRIES)
    .find(({ route, arc }) => scheme.canRepair?.(topology, arc, route.to));
  const { route, arc } = repairable ?? survivable[0] ?? cuts[0] ?? { route: routes[0], arc: routes[0].path[0] };

  const flow = flowAlong(topology, route, scheme);
  const link: [string, string] = [topology.name(arc.from), topology.name(arc.to)];
  const picked = `picked a flow from ${flow.from} to ${flow.to} and a failure of link ${link.join('-')}`;
  const caveat = bridges.has(arc.link) ? ' There is no way round that link, so no scheme can protect it.' : '';
  return { flows: [flow], link, notice: `No flows or events were given: ${picked}.${caveat}` };
}

/** A flow that the scenario's own failure touches, if there is one. */
export function pickFlow(topology: Topology, scheme: SchemeDeclaration, failed: Subject | undefined): Pick {
  if (scheme.userEntries) return pickMesh(topology);
  const near = failed
    ? [...failed.links.flatMap((id) => topology.links[id].ends), ...neighbours(topology, failed.nodes)]
    : [];
  const routes = routesToSample(topology, near);
  const isLost = (arc: Arc): boolean => failed !== undefined && !surviving(failed)(arc);
  const touched = routes.filter(
    ({ from, to, certain }) => certain.some(isLost) && ![from, to].some((end) => failed?.nodes.includes(end)),
  );
  const staysConnected = ({ from, to }: Route): boolean =>
    distancesFrom(topology, from, surviving(failed ?? {}))[to] < Infinity;
  const route = touched.slice(0, MAX_TRIES).find(staysConnected) ?? touched[0] ?? routes[0];
  if (!route) return { flows: [], notice: 'No two hosts are connected, so there is no flow to pick.' };
  const flow = flowAlong(topology, route, scheme);
  return { flows: [flow], notice: `No flows were given: picked one from ${flow.from} to ${flow.to}.` };
}

/** With a user's own entries, the question is who reaches whom. */
function pickMesh({ hosts }: Topology): Pick {
  const chosen = hosts.slice(0, MAX_HOSTS_IN_MESH);
  const flows = chosen.flatMap((from) =>
    chosen.filter((to) => to !== from).map((to) => ({ from: from.name, to: to.name, rate: '100pps' })),
  );
  const among = chosen.length < hosts.length ? `the first ${chosen.length} hosts` : 'hosts';
  return { flows, notice: `No flows were given: picked one each way between every pair of ${among}.` };
}

/** A multicast stream flows against the route, which its receiver's Join follows. */
function flowAlong(topology: Topology, route: Route, scheme: SchemeDeclaration): Document {
  const [from, to] = [topology.name(route.from), topology.name(route.to)];
  return scheme.traffic === 'multicast'
    ? { name: 'tv', from: to, to: [from], group: '232.1.1.1' }
    : { name: 'probe', from, to };
}

/** A multicast receiver watches its own link. Elsewhere a failure near the middle shows the most. */
function placesToCut({ path, certain }: Route, scheme: SchemeDeclaration): Arc[] {
  if (scheme.traffic === 'multicast') return certain.slice(0, 1);
  const offCentre = (arc: Arc): number => Math.abs(path.indexOf(arc) - Math.floor(path.length / 2));
  return certain.toSorted((a, b) => offCentre(a) - offCentre(b));
}

/** Routes between switches with hosts, the most telling first. */
function routesToSample(topology: Topology, including: readonly NodeId[] = []): Route[] {
  const ends = [...new Set(topology.hosts.map(({ node }) => node))];
  const step = Math.ceil(ends.length / MAX_DESTINATIONS);
  const wanted = new Set(including.slice(0, MAX_DESTINATIONS));
  const destinations = ends.filter((node, index) => index % step === 0 || wanted.has(node));
  const routes = destinations.flatMap((to) => {
    const distances = distancesTo(topology, to);
    const hops = topology.nodes.map(({ id }) => nextHops(topology, id, distances));
    return ends.filter((from) => hops[from].length > 0).map((from) => routeOf(hops, from, to));
  });
  const score = ({ path, certain }: Route): number =>
    (certain.length === path.length ? 0 : topology.nodes.length) + Math.abs(path.length - TELLING_HOPS);
  const order = (a: Route, b: Route): number => score(a) - score(b) || a.from - b.from || a.to - b.to;
  const best = routes.reduce((first, route) => (order(route, first) < 0 ? route : first), routes[0]);
  return routes.filter((route) => route === best || route.path.length <= 2 * TELLING_HOPS).sort(order);
}

function routeOf(hops: readonly Arc[][], from: NodeId, to: NodeId): Route {
  const path: Arc[] = [];
  for (let node = from; node !== to && path.length <= 2 * TELLING_HOPS; node = path[path.length - 1].to) {
    path.push(hops[node][0]);
  }
  let fork = 0;
  while (fork < path.length && !forksAt(hops[path[fork].from])) fork++;
  return { from, to, path, certain: fork === path.length ? path : path.slice(0, fork) };
}

/** Parallel links lead the same way. */
function forksAt(hops: readonly Arc[]): boolean {
  return hops.length > 1 && hops.some(({ to }) => to !== hops[0].to);
}

function neighbours(topology: Topology, nodes: readonly NodeId[]): NodeId[] {
  return nodes.flatMap((node) => topology.arcsFrom(node).map((arc) => arc.to));
}
