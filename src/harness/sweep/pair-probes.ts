// Sends one probe between each of many pairs, and says where each was seen to go.
import { MS } from '../../common/time.js';
import { sourcePortOf } from '../../scenario/flows.js';
import type { Endpoint, Flow } from '../../scenario/types.js';
import type { ProbeStream } from '../../packet/probe.js';
import type { ArcLoad } from '../../targets/target.js';
import type { FlowTrails } from '../../targets/trails.js';
import type { Arc } from '../../topology/topology.js';
import type { Lab } from '../lab/lab.js';

/**
 * The probes that set out together. A small batch stays in the processor's cache, but each batch waits for its last
 * probe while every link exchanges hellos.
 */
const BATCH = { least: 1000, perLink: 8, most: 10_000 };
/** Real switches and sockets drop a burst, so only this many probes are sent in the time of the clock's lead. */
const PROBES_IN_LEAD = 20;
/** In real time the host may lose a probe, so a pair gets several before it counts as dropped. */
const REAL_TIME_TRIES = 3;

const HEADERS = { family: 'ipv4', destinationPort: 5004, bytes: 128 } as const;

export interface Pair {
  readonly id: number;
  readonly from: Endpoint;
  readonly to: Endpoint;
  /** In place of the usual ones. */
  readonly headers?: Pick<ProbeStream, 'sourcePort' | 'bytes'>;
}

export interface ProbeOutcome {
  readonly delivered: boolean;
  /** The arcs that it was sent over, whether or not it arrived. */
  readonly path: readonly Arc[];
}

/** A pair's probes always have the same headers, and so the same equal-cost path. */
export function flowBetween({ id, from, to }: Pair, timing: Pick<Flow, 'startNs' | 'stopNs' | 'intervalNs'>): Flow {
  return {
    id,
    name: `${from.name}-${to.name}`,
    from,
    to: [to],
    ...HEADERS,
    sourcePort: sourcePortOf(id),
    ...timing,
    options: {} as Flow['options'],
  };
}

async function probe(
  lab: Lab,
  pairs: readonly Pair[],
  see: (pair: Pair, outcome: ProbeOutcome) => void,
  seeLoads?: (loads: readonly ArcLoad[]) => void,
): Promise<void> {
  const { network } = lab;
  const spacingNs = network.clock.leadNs / PROBES_IN_LEAD;
  const size = Math.min(BATCH.most, Math.max(BATCH.least, BATCH.perLink * network.topology.links.length));
  for (let first = 0; first < pairs.length; first += size) {
    const batch = pairs.slice(first, first + size);
    const streamsFrom = (startNs: number): ProbeStream[] =>
      batch.map((pair, index) => oneProbe(pair, startNs + index * spacingNs));
    await network.prepareTraffic?.(streamsFrom(0));
    const delivered = new Set<number>();
    const traffic = await network.startTraffic(streamsFrom(network.clock.now() + network.clock.leadNs), (id) =>
      delivered.add(id),
    );
    const { trails, loads } = await traffic.finish();
    seeLoads?.(loads);
    for (const pair of batch) see(pair, new Outcome(delivered.has(pair.id), trails.get(pair.id)));
  }
}

/** Like `probe`, but in real time a pair that should arrive and did not is tried again. */
export async function probeSurely(
  lab: Lab,
  pairs: readonly Pair[],
  shouldArrive: (pair: Pair) => boolean,
  see: (pair: Pair, outcome: ProbeOutcome) => void,
  seeLoads?: (loads: readonly ArcLoad[]) => void,
): Promise<void> {
  let pending = pairs;
  for (let left = lab.network.clock.kind === 'real' ? REAL_TIME_TRIES : 1; pending.length > 0; left--) {
    const again: Pair[] = [];
    await probe(
      lab,
      pending,
      (pair, outcome) => {
        if (left > 1 && !outcome.delivered && shouldArrive(pair)) again.push(pair);
        else see(pair, outcome);
      },
      seeLoads,
    );
    pending = again;
  }
}

export function metricOfPath(path: readonly Arc[]): number {
  return path.reduce((sum, arc) => sum + arc.metric, 0);
}

function oneProbe({ id, from, to, headers }: Pair, startNs: number): ProbeStream {
  return {
    flow: id,
    from: from.host,
    to: [to.host],
    family: HEADERS.family,
    sourcePort: headers?.sourcePort ?? sourcePortOf(id),
    destinationPort: HEADERS.destinationPort,
    bytes: headers?.bytes ?? HEADERS.bytes,
    startNs,
    intervalNs: MS,
    count: 1,
    firstSequence: 0,
    firstRtpSequence: 0,
    ssrc: id,
    pathOnly: true,
  };
}

/** Most probes only need to have arrived, so a path is spelt out when it is asked for. */
class Outcome implements ProbeOutcome {
  constructor(
    readonly delivered: boolean,
    private readonly trails: FlowTrails | undefined,
  ) {}

  get path(): readonly Arc[] {
    return this.trails?.firstPath() ?? [];
  }
}
