// From sightings of probes at switches' ports to the trails that they took.
import { US } from '../../../common/time.js';
import type { Arc, HostId, NodeId } from '../../../topology/topology.js';
import { FlowTrails, SPAN_GAP_INTERVALS, type Trail } from '../../trails.js';

/** Where a frame can be seen: coming into its first switch, at the end of an arc, or leaving for a host. */
export type Post =
  | { readonly kind: 'start'; readonly node: NodeId }
  | { readonly kind: 'cross'; readonly arc: Arc; readonly delayNs: number }
  | { readonly kind: 'deliver'; readonly node: NodeId; readonly host: HostId };

/** One copy of a probe at a post. */
export type Sighting = Post & {
  readonly atNs: number;
  readonly sequence: number;
  readonly sentNs: number;
  /** Of the probe's own IP header. */
  readonly ttl: number;
};

/** A sighting of a copy leaving a switch, and the earlier arrivals there that it may be a copy of. */
interface Departure {
  readonly sighting: Sighting;
  readonly candidates: readonly Sighting[];
  /** Whether the probe came to that switch by another way too, earlier or later. */
  readonly isContested: boolean;
}

/** A departure that only one of several feeds can explain. */
interface Evidence {
  readonly sequence: number;
  readonly feed: Arc | undefined;
}

/** How one copy of a probe came to a post. */
interface Way {
  readonly trail: Trail;
  readonly delayNs: number;
  readonly metric: number;
}

type Ways = ReadonlyMap<Sighting | undefined, Way>;

/** Copies whose links' delays differ by no more than a hop takes in a slowed run arrive in either order. */
const TOGETHER_NS = 50 * US;

/** How far, in probes, a switch's choice of feed is taken to hold around a departure that shows it. */
const EVIDENCE_REACH = 200;

const arrivesAt = (sighting: Sighting): NodeId | undefined =>
  sighting.kind === 'cross' ? sighting.arc.to : sighting.kind === 'start' ? sighting.node : undefined;
const leaves = (sighting: Sighting): NodeId | undefined =>
  sighting.kind === 'cross' ? sighting.arc.from : sighting.kind === 'deliver' ? sighting.node : undefined;
const feedOf = (arrival: Sighting): Arc | undefined => (arrival.kind === 'cross' ? arrival.arc : undefined);
const exitOf = (departure: Sighting): string =>
  departure.kind === 'deliver' ? `host ${departure.host}` : `arc ${feedOf(departure)?.id}`;

/**
 * Follows one flow. A unicast probe is in one place at a time, so its sightings in order of time are its path. Copies
 * of a multicast probe can meet at a switch, and a capture does not say which one the switch sent on. The TTL or the
 * timing usually does; where neither does, the nearest probe that shows the switch's choice stands in.
 */
export class Tracker {
  readonly trails = new FlowTrails();
  /** Departures whose feed was inferred from other probes. */
  inferred = 0;
  private readonly waiting = new Map<number, Sighting[]>();
  private readonly evidence = new Map<string, Evidence[]>();

  constructor(
    private readonly intervalNs: number,
    private readonly isMulticast: boolean,
  ) {}

  add(sighting: Sighting): void {
    const sightings = this.waiting.get(sighting.sequence);
    if (sightings) sightings.push(sighting);
    else this.waiting.set(sighting.sequence, [sighting]);
  }

  /** Adds to the trails every probe that has not been seen since `quietSinceNs`. */
  settle(quietSinceNs: number): void {
    const probes = [...this.waiting]
      .filter(([, sightings]) => sightings.every(({ atNs }) => atNs < quietSinceNs))
      .sort(([a], [b]) => a - b);
    for (const [sequence] of probes) this.waiting.delete(sequence);
    const journeys = probes.map(([, sightings]) => this.departuresOf(sightings.sort((a, b) => a.atNs - b.atNs)));
    this.gatherEvidence(journeys.flat());
    for (const departures of journeys) this.follow(departures);
  }

  private departuresOf(sightings: readonly Sighting[]): Departure[] {
    return sightings.map((sighting, index) => {
      if (sighting.kind === 'start') return { sighting, candidates: [], isContested: false };
      const isHere = (other: Sighting): boolean => arrivesAt(other) === leaves(sighting);
      const earlier = sightings.slice(0, index).filter(isHere);
      if (!this.isMulticast) return { sighting, candidates: earlier.slice(-1), isContested: false };
      const oneHopBack = earlier.filter(({ ttl }) => ttl === sighting.ttl + 1);
      const candidates = oneHopBack.length > 0 ? oneHopBack : earlier;
      return { sighting, candidates, isContested: sightings.filter(isHere).length > 1 };
    });
  }

  private gatherEvidence(departures: readonly Departure[]): void {
    for (const known of this.evidence.values()) known.splice(0, known.length - 1);
    for (const { sighting, candidates, isContested } of departures) {
      if (!isContested || candidates.length !== 1) continue;
      const known = this.evidence.get(exitOf(sighting)) ?? [];
      known.push({ sequence: sighting.sequence, feed: feedOf(candidates[0]) });
      this.evidence.set(exitOf(sighting), known);
    }
  }

  private follow(departures: readonly Departure[]): void {
    const ways = new Map<Sighting | undefined, Way>();
    for (const departure of departures) {
      const { sighting } = departure;
      const before = ways.get(this.causeOf(departure, ways));
      if (sighting.kind === 'start')
        ways.set(sighting, { trail: this.trails.start(sighting.sequence), delayNs: 0, metric: 0 });
      else if (!before) continue;
      else if (sighting.kind === 'cross') {
        const { arc, atNs, delayNs } = sighting;
        const trail = before.trail.follow(arc, atNs - delayNs, sighting.sequence);
        ways.set(sighting, { trail, delayNs: before.delayNs + delayNs, metric: before.metric + arc.metric });
      } else before.trail.deliver(sighting.host, sighting.atNs, SPAN_GAP_INTERVALS * this.intervalNs, sighting);
    }
  }

  private causeOf({ sighting, candidates }: Departure, ways: Ways): Sighting | undefined {
    if (candidates.length <= 1) return candidates[0];
    this.inferred++;
    const nearest = nearestTo(sighting.sequence, this.evidence.get(exitOf(sighting)) ?? []);
    return (nearest && candidates.find((arrival) => feedOf(arrival) === nearest.feed)) ?? likeliest(candidates, ways);
  }
}

/**
 * With nothing to go by, the last to arrive: had an earlier copy been chosen, some would have left before it. Of copies
 * that come together, it is the one with the least metric, and then the first link, as a primary feed has.
 */
function likeliest(arrivals: readonly Sighting[], ways: Ways): Sighting | undefined {
  const known = arrivals.filter((arrival) => ways.has(arrival));
  const wayOf = (arrival: Sighting): Way => ways.get(arrival)!;
  const linkOf = (arrival: Sighting): number => feedOf(arrival)?.link ?? -1;
  return known
    .filter((arrival) => Math.abs(wayOf(arrival).delayNs - wayOf(known.at(-1)!).delayNs) <= TOGETHER_NS)
    .sort((a, b) => wayOf(a).metric - wayOf(b).metric || linkOf(a) - linkOf(b))[0];
}

/** `known` is in order of sequence. */
function nearestTo(sequence: number, known: readonly Evidence[]): Evidence | undefined {
  let [low, high] = [0, known.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (known[middle].sequence < sequence) low = middle + 1;
    else high = middle;
  }
  const distance = (evidence: Evidence): number => Math.abs(evidence.sequence - sequence);
  const neighbours = known.slice(Math.max(0, low - 1), low + 1);
  return neighbours
    .filter((evidence) => distance(evidence) <= EVIDENCE_REACH)
    .sort((a, b) => distance(a) - distance(b))[0];
}
