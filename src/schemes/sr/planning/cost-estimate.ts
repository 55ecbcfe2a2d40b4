// A rough guess at what the segment-routing schemes take.
import type { Cost } from '../../../controller/scheme.js';
import type { Scenario } from '../../../scenario/types.js';
import type { SchemeName } from './sr-plan.js';

/** A switch has a segment, an IPv4 route and an IPv6 route for each other switch. */
const ENTRIES_PER_PAIR = 3;
const SECONDS = {
  perEntry: 1e-6,
  perSrv6Entry: 3e-6,
  perOwnPath: 6e-6,
  perArcAndNode: 4e-7,
  perArcAndArc: 2.5e-8,
  perRemoteRepair: 1e-5,
};
/** Only a controller that has moved its paths keeps those that are installed. */
const BYTES = { perKeptPair: 60, perKeptPath: 1200, perRemoteRepair: 300 };

export function costOf({ topology, dataplane, reconvergeNs, events }: Scenario, scheme: SchemeName): Cost {
  const [nodes, links, arcs] = [topology.nodes.length, topology.links.length, topology.arcs.length];
  const pairs = nodes ** 2;
  // On one long cycle each destination has a backup path and a next hop of its own. In a mesh most share theirs.
  const cycles = links - nodes + 1;
  const ownPaths = cycles > 0 ? pairs / cycles : 0;
  // Every switch that a hairpin passes is a repair point, and the longer the cycles are, the longer are the hairpins.
  const remoteRepairs = scheme === 'erp' && cycles > 0 ? (pairs * Math.min(nodes, links / cycles)) / 4 : 0;
  const entries = ENTRIES_PER_PAIR * pairs + 2 * ownPaths + remoteRepairs;

  // Each arc has a search of the whole network, and then a repair for the destinations behind it.
  const searching = arcs * (nodes * SECONDS.perArcAndNode + arcs * SECONDS.perArcAndArc);
  const planning = searching + ownPaths * SECONDS.perOwnPath + remoteRepairs * SECONDS.perRemoteRepair;
  const writing = entries * (dataplane === 'srv6' ? SECONDS.perSrv6Entry : SECONDS.perEntry);
  const moves = reconvergeNs !== undefined || events.some(({ kind }) => kind === 'join' || kind === 'leave');
  const kept = moves ? pairs * BYTES.perKeptPair + ownPaths * BYTES.perKeptPath : 0;
  return {
    entries,
    seconds: (moves ? 3 : 1) * planning + writing,
    heapBytes: kept + (moves ? 2 : 1) * remoteRepairs * BYTES.perRemoteRepair,
  };
}
