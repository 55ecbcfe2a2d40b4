// What a ring scenario is refused for, and what its user is warned of.
import { InputError } from '../../common/errors.js';
import type { Discovery } from './algorithms/discovery.js';
import { findGaps } from './algorithms/gaps.js';
import type { Layout } from './algorithms/layout.js';
import { declaredRingIds, type Wiring } from './algorithms/provisioning.js';
import { MAX_RING_NODES, MAX_TTL, type Ring } from './algorithms/ring.js';
import { SEARCH_STEPS } from './algorithms/search.js';
import type { Scenario } from '../../scenario/types.js';
import { distancesFrom } from '../../topology/paths.js';
import { MAX_LINKS } from './bundle-entries.js';
import { MAX_RINGS_AT_A_SWITCH } from './numbers.js';
import { checkOamTiming } from './oam-timing.js';
import { gapReason, halfRingReason, nonRingNodes, someNames } from './plan-json.js';

const MAX_GAPS_NAMED = 3;
const RING_EVENTS = ['breakLsp', 'mendLsp', 'indications'] as const;

/** What the ring program cannot do, whatever rings there are. */
export function checkFeatures(scenario: Scenario): void {
  const { topology } = scenario;
  if (scenario.dataplane !== 'mpls') {
    throw new InputError('rings forward with MPLS only. Remove "dataplane".', scenario.locate('dataplane'));
  }
  const multicast = scenario.flows.find((flow) => flow.group !== undefined);
  if (multicast) {
    const reason = `ring LSPs are unicast, so flow "${multicast.name}" needs "protection: mofrr".`;
    throw new InputError(reason, scenario.locate('flows', multicast.id, 'group'));
  }
  for (const { id, name } of topology.nodes) {
    const extra = topology.arcsFrom(id).at(MAX_LINKS);
    const reason = `${name} has ${topology.arcsFrom(id).length} links, and the ring program watches at most ${MAX_LINKS}.`;
    if (extra) throw new InputError(reason, scenario.locate('links', extra.link));
  }
}

/** The rings that there are when everything is plugged in. */
export function checkRings(scenario: Scenario, wiring: Wiring, { rings, gaveUp }: Discovery): void {
  const declared = declaredRingIds(wiring.provisioning);
  const unfinished = gaveUp.find((id) => rings.find((ring) => ring.id === id)?.isHalf);
  if (unfinished !== undefined) {
    const reason = `discovery gave up after ${SEARCH_STEPS} steps with no ring found. Give the ring's switches a ring ID.`;
    throw new InputError(reason, scenario.locate('links'));
  }
  if (declared.length === 0) checkOneRing(scenario, rings.at(0));
  for (const id of declared.filter((declaredId) => !rings.some((ring) => ring.id === declaredId))) {
    const node = wiring.provisioning.nodes.findIndex(({ ringIds }) => ringIds?.includes(id));
    const reason = `ring ${id} is not a ring: no link joins ${scenario.topology.name(node)} to another of its switches.`;
    throw new InputError(reason, scenario.locate('nodes', node, 'ring'));
  }
  checkOverrides(scenario, wiring, rings);
  checkSizes(scenario, rings);
}

/** A file that names no ring ID promises one whole ring, with whatever else hanging off it. */
function checkOneRing(scenario: Scenario, ring: Ring | undefined): void {
  const { topology } = scenario;
  if (!ring || ring.isHalf) throw notARing(scenario, ring);
  const distances = distancesFrom(topology, ring.master);
  const island = topology.links.find(({ ends }) => distances[ends[0]] === Infinity);
  if (!island) return;
  throw new InputError(
    `the links are not one ring: nothing joins ${island.name} to the ring through ${topology.name(ring.master)}. ` +
      'Join them, or give each ring a ring ID.',
    scenario.locate('links', island.id),
  );
}

function notARing(scenario: Scenario, line: Ring | undefined): InputError {
  const { topology } = scenario;
  const advice = 'Close the ring, give its switches a ring ID to run it as a half-ring, or choose another protection.';
  if (!line) return new InputError(`no link can be a ring link. ${advice}`, scenario.locate('links'));
  const [first, last] = [line.nodes[0], line.nodes[line.nodes.length - 1]];
  const cause =
    line.nodes.length < 3
      ? 'a ring needs at least three switches'
      : `they run from ${topology.name(first)} to ${topology.name(last)} and do not come back`;
  return new InputError(
    `the links are not a ring: ${cause}. ${advice}`,
    scenario.locate('links', topology.arcsFrom(last)[0].link),
  );
}

function checkOverrides(scenario: Scenario, wiring: Wiring, rings: readonly Ring[]): void {
  const { topology } = scenario;
  const ignored = topology.arcs.find(
    (arc) => wiring.isSetClockwise(arc) && !rings.some((ring) => ring.next(arc.from, 'clockwise') === arc.to),
  );
  if (!ignored) return;
  const [from, to] = [topology.name(ignored.from), topology.name(ignored.to)];
  throw new InputError(
    `no ring goes clockwise from ${from} to ${to} and also agrees with the other links' directions.`,
    scenario.locate('links', ignored.link, 'ring'),
  );
}

export function checkSizes(scenario: Scenario, rings: readonly Ring[]): void {
  for (const { id, nodes } of rings.filter((ring) => ring.nodes.length > MAX_RING_NODES)) {
    throw new InputError(
      `ring ${id} is too large for the TTL: with ${nodes.length} switches a wrapped packet may cross ` +
        `${2 * nodes.length - 2} links, and the MPLS TTL ends at ${MAX_TTL}. The most is ${MAX_RING_NODES} switches.`,
      scenario.locate('links'),
    );
  }
  for (const { id, name } of scenario.topology.nodes) {
    if (rings.filter((ring) => ring.has(id)).length <= MAX_RINGS_AT_A_SWITCH) continue;
    throw new InputError(`${name} is on more than ${MAX_RINGS_AT_A_SWITCH} rings.`, scenario.locate('nodes', id));
  }
}

/** Flows and events must name what the rings reach, at least when everything is plugged in. */
export function checkUses(scenario: Scenario, layout: Layout): void {
  const { topology } = scenario;
  for (const { id, name, from, to } of scenario.flows) {
    if (layout.path(from.node, to[0].node, 0)) continue;
    const reason = `flow "${name}" has no path: neither a ring nor other links join ${from.name} to ${to[0].name}.`;
    throw new InputError(reason, scenario.locate('flows', id));
  }
  for (const event of scenario.events) {
    for (const key of ['breakLsp', 'mendLsp'] as const) {
      const fault = event.kind === 'scheme' ? event.options[key] : undefined;
      if (!fault) continue;
      const { anchor, direction, node } = fault;
      if (layout.rings.some((ring) => ring.has(anchor) && layout.lspOf(ring, anchor).leg(node, direction))) continue;
      throw new InputError(
        `${topology.name(node)} swaps no ${direction} LSP to ${topology.name(anchor)}. Name another switch of that ring.`,
        scenario.locate('events', event.index, key, 'node'),
      );
    }
  }
}

/** The ring's own events are table writes. */
export function checkEventsCanHappen({ events, locate }: Scenario): void {
  const disconnection = events.findIndex(({ kind }) => kind === 'disconnect');
  for (const event of disconnection < 0 ? [] : events.slice(disconnection)) {
    const key = RING_EVENTS.find((name) => event.kind === 'scheme' && event.options[name]);
    const reason = `"${key}" works through the controller, which is disconnected by then.`;
    if (key) throw new InputError(reason, locate('events', event.index, key));
  }
}

export function warningsOf(scenario: Scenario, layout: Layout, gaveUp: readonly number[]): string[] {
  const { wiring, rings } = layout;
  const { nodes } = wiring.provisioning;
  const isDeclared = declaredRingIds(wiring.provisioning).length > 0;
  const unexpected = nonRingNodes(scenario.topology, rings).filter((node) => {
    const isMeantToBeOn = isDeclared ? nodes[node].ringIds?.some((id) => id > 0) : nodes[node].ringIds?.length !== 0;
    return isMeantToBeOn && wiring.neighbours(node).length > 0;
  });
  return [
    ...rings.filter((ring) => ring.isHalf).map((ring) => `R${halfRingReason(scenario.topology, ring).slice(1)}.`),
    ...gaveUp.map((id) => `The search for ring ${id} gave up after ${SEARCH_STEPS} steps, so a larger ring may exist.`),
    ...(unexpected.length > 0
      ? [`The ring leaves out ${someNames(scenario.topology, unexpected)}, which it cannot protect.`]
      : []),
    ...gapWarnings(layout),
    ...checkOamTiming(scenario, layout),
  ];
}

/** That a spur has no backup surprises nobody, so only failures that leave a way are warned of. */
function gapWarnings(layout: Layout): string[] {
  const gaps = findGaps(layout).filter(({ hasWay }) => hasWay);
  const named = gaps.slice(0, MAX_GAPS_NAMED).map((gap) => `Unprotected: ${gapReason(layout, gap)}.`);
  const more = gaps.length - named.length;
  return more > 0 ? [...named, `"plan --json" lists ${more} more like these.`] : named;
}
