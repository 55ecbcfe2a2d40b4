// The failures of a sweep, in an order that every shard agrees on.
import { seededRandom } from '../../common/random.js';
import { arcsOf } from '../../scenario/events.js';
import type { Scenario, ScenarioEvent, Subject } from '../../scenario/types.js';
import type { Topology } from '../../topology/topology.js';
import type { SweepSettings } from '../../results/sweep.js';
import type { FailureKind } from '../../results/terms.js';

/** Each single failure, then the sample of double ones. */
export function failuresOf({ topology, seed }: Scenario, { fail, doubles }: SweepSettings): Subject[] {
  const singles = fail.flatMap((kind) => singlesOf(topology, kind));
  const pairs = samplePairs(singles.length, doubles, seed).map(([a, b]) => both(singles[a], singles[b]));
  return [...singles, ...pairs];
}

/** A failure of the kind that the scenario's detector is there to see. */
export function failEvent({ topology, detection }: Scenario, subject: Subject, atNs: number): ScenarioEvent {
  return {
    kind: 'fail',
    atNs,
    index: 0,
    subject,
    arcs: arcsOf(topology, subject),
    portDown: detection.mode === 'port-down',
  };
}

/** How far into a hello interval a failure strikes. It depends on nothing that ran before. */
export function phaseNs({ seed, detection }: Scenario, index: number): number {
  return Math.floor(seededRandom(seed + 0x51ed * (index + 1))() * detection.intervalNs);
}

function singlesOf({ links, nodes }: Topology, kind: FailureKind): Subject[] {
  if (kind === 'link') return links.map(({ id, name }) => ({ links: [id], nodes: [], label: `link ${name}` }));
  if (kind === 'node') return nodes.map(({ id, name }) => ({ links: [], nodes: [id], label: `switch ${name}` }));
  return [...new Set(links.flatMap(({ srlgs }) => srlgs))].map((srlg) => ({
    links: links.filter(({ srlgs }) => srlgs.includes(srlg)).map(({ id }) => id),
    nodes: [],
    label: `SRLG ${srlg}`,
  }));
}

function both(a: Subject, b: Subject): Subject {
  return {
    links: [...new Set([...a.links, ...b.links])],
    nodes: [...a.nodes, ...b.nodes],
    label: `${a.label} and ${b.label}`,
  };
}

/** Different pairs of numbers below `count`, by Floyd's sampling; all of them if there are no more than are wanted. */
function samplePairs(count: number, wanted: number, seed: number): [number, number][] {
  const random = seededRandom(seed);
  const total = (count * (count - 1)) / 2;
  const chosen = new Set<number>();
  for (let top = Math.max(0, total - wanted); top < total; top++) {
    const pick = Math.floor(random() * (top + 1));
    chosen.add(chosen.has(pick) ? top : pick);
  }
  return [...chosen]
    .sort((a, b) => a - b)
    .map((rank) => {
      const second = Math.floor((1 + Math.sqrt(1 + 8 * rank)) / 2);
      return [rank - (second * (second - 1)) / 2, second];
    });
}
