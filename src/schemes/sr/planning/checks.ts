// What the segment-routing schemes refuse, and what they warn of.
import { InputError } from '../../../common/errors.js';
import { formatBandwidth } from '../../../common/units.js';
import { SECOND } from '../../../common/time.js';
import { findOverloads, Forecast, MAX_HOPS } from '../algorithms/index.js';
import type { Scenario } from '../../../scenario/types.js';
import type { Architecture } from '../../../targets/target.js';
import type { SrPlan, SchemeName } from './sr-plan.js';
import { srMtuWarnings } from './mtu.js';
import { MAX_NOTIFYING_LINKS } from '../entries/notifications.js';

const MAX_OVERLOADS = 3;
const MAX_POLICIES = 1024;

/** MAX_ROUTES in p4/tna/sr/metadata.p4. */
const MAX_TNA_SWITCHES = 1024;

export function refuseUnsupported(scenario: Scenario, scheme: SchemeName, arch: Architecture): void {
  const { flows, topology, options, dataplane, locate } = scenario;
  const multicast = flows.find((flow) => flow.group !== undefined);
  if (multicast) {
    const reason = `flow "${multicast.name}" is multicast, which needs "protection: mofrr", not "${scheme}".`;
    throw new InputError(reason, locate('flows', multicast.id, 'group'));
  }
  const surplus = flows.filter((flow) => flow.options.segments).at(MAX_POLICIES);
  if (surplus) {
    throw new InputError(
      `at most ${MAX_POLICIES} flows can have a segment list.`,
      locate('flows', surplus.id, 'segments'),
    );
  }
  if (scheme === 'erp' && topology.links.length > MAX_NOTIFYING_LINKS) {
    throw new InputError(`remote protection can name at most ${MAX_NOTIFYING_LINKS} links.`, locate('links'));
  }
  if (arch !== 'tna') return;
  if (topology.nodes.length > MAX_TNA_SWITCHES) {
    throw new InputError(
      `on TNA, segment routing has room for routes to ${MAX_TNA_SWITCHES} switches.`,
      locate('nodes'),
    );
  }
  if (dataplane === 'srv6') {
    throw new InputError(
      '"dataplane: srv6" is not available on TNA. Use "dataplane: mpls", or v1model.',
      locate('dataplane'),
    );
  }
  if (scheme === 'erp' && options.erp?.queueLimit !== undefined) {
    throw new InputError(
      '"erp.queueLimit" is not available on TNA: only egress sees a queue, and ingress cannot read its registers.',
      locate('erp', 'queueLimit'),
    );
  }
}

export function warningsOf(plan: SrPlan): string[] {
  return [
    ...overloadWarnings(plan),
    ...degradeWarnings(plan),
    ...lengthWarnings(plan),
    ...srMtuWarnings(plan),
    ...tnaWarnings(plan),
  ];
}

/** Remote protection draft, section 6.4. */
function overloadWarnings({ scenario: { topology, flows }, intact, flowSegments }: SrPlan): string[] {
  const demands = flows.map((flow) => ({
    from: flow.from.node,
    segments: flowSegments[flow.id],
    bitsPerSecond: (8 * flow.bytes * SECOND) / flow.intervalNs,
  }));
  const overloads = findOverloads(intact.fib, demands);
  const warnings = overloads.slice(0, MAX_OVERLOADS).map(({ failed, arc, bitsPerSecond }) => {
    const [load, capacity] = [Number(bitsPerSecond.toPrecision(3)), topology.links[arc.link].bandwidthBps].map(
      formatBandwidth,
    );
    return (
      `the backup for link ${topology.links[failed.link].name} lacks capacity: the flows would put ${load} on ` +
      `${topology.name(arc.from)} to ${topology.name(arc.to)}, which carries ${capacity}.`
    );
  });
  const more = overloads.length - warnings.length;
  return more > 0 ? [...warnings, `${more} more links have a backup that lacks capacity.`] : warnings;
}

function degradeWarnings({ scenario: { topology, events }, scheme, intact }: SrPlan): string[] {
  if (scheme !== 'erp') return [];
  const degraded = new Set(events.flatMap((event) => (event.kind === 'degrade' ? event.subject.links : [])));
  return [...degraded].flatMap((id) => {
    const { name, bandwidthBps } = topology.links[id];
    if (!intact.subscriptions.some(({ resource }) => resource.link === id)) {
      return `link ${name} has no point of remote repair, so no flow moves when it is degraded.`;
    }
    return bandwidthBps < Infinity ? [] : `link ${name} has no bandwidth, so degrading it counts as losing all of it.`;
  });
}

function tnaWarnings({ scenario: { events }, scheme, arch }: SrPlan): string[] {
  if (scheme !== 'erp' || arch !== 'tna') return [];
  const troubles = events.flatMap((event) => (event.kind === 'fail' || event.kind === 'degrade' ? [event] : []));
  if (new Set(troubles.map(({ subject }) => subject.label)).size < 2) return [];
  if (!troubles.some(({ kind }) => kind === 'fail')) return [];
  return [
    'on TNA, diverted traffic is unprotected in the data plane against a second failure that one local repair cannot ' +
      'pass. The controller stops the diversion, after its delay.',
  ];
}

function lengthWarnings({ scenario: { topology, flows }, intact, flowSegments }: SrPlan): string[] {
  if (topology.nodes.length <= MAX_HOPS) return [];
  const tooLong = flows.find((flow) => {
    const forecast = new Forecast(intact.fib, {});
    forecast.send(flow.from.node, flowSegments[flow.id], 1);
    return forecast.drops && forecast.loads.size >= MAX_HOPS;
  });
  return tooLong
    ? [`flow "${tooLong.name}" has a segment of more than ${MAX_HOPS} hops, on which its TTL runs out.`]
    : [];
}
