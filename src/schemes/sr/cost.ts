// A rough guess at what the segment-routing schemes take.
import type { Cost } from '../../controller/scheme.js';
import type { Scenario } from '../../scenario/types.js';
import type { SchemeName } from './design.js';

/** A switch has a segment, an IPv4 route and an IPv6 route for each other switch. */
const ENTRIES_PER_PAIR = 3;
const SECONDS = {
  perEntry: 2e-6,
  perOwnPath: 3e-5,
  perSrv6Entry: 8e-6,
  perArcAndNode: 1.5e-6,
  perArcAndArc: 3e-8,
  perRemoteRepair: 3e-5,
};
const BYTES = { perPair: 60, perOwnPath: 650, perRemoteRepair: 600 };

export function costOf({ topology, dataplane }: Scenario, scheme: SchemeName): Cost {
  const [nodes, arcs] = [topology.nodes.length, topology.arcs.length];
  // On one long cycle each destination has a backup path and a next hop of its own. In a mesh most share theirs.
  const cycles = topology.links.length - nodes + 1;
  const ownPaths = cycles > 0 ? nodes ** 2 / Math.sqrt(cycles) : 0;
  const entries = ENTRIES_PER_PAIR * nodes ** 2 + 2 * ownPaths;
  // Each arc has a search of the whole network, and then a repair for the destinations behind it.
  const searching = arcs * (nodes * SECONDS.perArcAndNode + arcs * SECONDS.perArcAndArc);
  const remoteRepairs = scheme === 'erp' ? nodes ** 2 : 0;
  const writing = entries * (dataplane === 'srv6' ? SECONDS.perSrv6Entry : SECONDS.perEntry);
  return {
    entries,
    seconds: searching + writing + ownPaths * SECONDS.perOwnPath + remoteRepairs * SECONDS.perRemoteRepair,
    heapBytes: nodes ** 2 * BYTES.perPair + ownPaths * BYTES.perOwnPath + remoteRepairs * BYTES.perRemoteRepair,
  };
}
