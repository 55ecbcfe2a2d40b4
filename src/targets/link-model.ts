// What becomes of a frame on a link that is up. Every target that can impair a link asks this one model.
import { exponentialDraw, streamOf, type Random } from '../common/random.js';
import { ETHERNET_BYTES } from '../packet/frames.js';
import { badShare, type Burst, type Impairment } from '../topology/impairment.js';
import type { ArcId } from '../topology/topology.js';
import type { Drop } from './drops.js';

export function exceedsMtu(frameBytes: number, mtu: number): boolean {
  return frameBytes - ETHERNET_BYTES > mtu;
}

/** Says whether the link is in a burst when a frame comes. Times never go back. */
type BurstState = (nowNs: number) => boolean;

/** One direction of a link, from the start of an impairment to its end. */
export class ImpairedArc {
  /** What its losses are. A link that loses everything has failed. */
  readonly drop: Drop;
  private readonly lossRandom: Random;
  private readonly jitterRandom: Random;
  private readonly isInBurst: BurstState | undefined;

  constructor(
    private readonly impairment: Impairment,
    { seed, arc, episode }: { readonly seed: number; readonly arc: ArcId; readonly episode: number },
    startNs: number,
  ) {
    const { loss, burst } = impairment;
    this.drop = loss === 1 ? { cause: 'failure', arc, sinceNs: startNs } : { cause: 'random', arc };
    this.lossRandom = streamOf(seed, 'loss', arc, episode);
    this.jitterRandom = streamOf(seed, 'jitter', arc, episode);
    if (burst && loss > 0) this.isInBurst = burstsOf(loss, burst, streamOf(seed, 'burst', arc, episode), startNs);
  }

  /** Call once for each frame. */
  loses(nowNs: number): boolean {
    const { loss, burst } = this.impairment;
    if (!this.isInBurst) return this.lossRandom() < loss;
    return this.lossRandom() < (this.isInBurst(nowNs) ? burst!.lossInside : burst!.lossOutside);
  }

  /** One frame's extra delay. Frames that are closer together than the jitter can change places, as under netem. */
  jitterNs(): number {
    return Math.round(this.jitterRandom() * this.impairment.jitterNs);
  }
}

/** Seeds one network's impairments. An arc's second impairment does not repeat the draws of its first. */
export class ImpairedArcs {
  private readonly episodes = new Map<ArcId, number>();

  constructor(private readonly seed: number) {}

  start(arc: ArcId, impairment: Impairment | undefined, nowNs: number): ImpairedArc | undefined {
    if (!impairment) return undefined;
    const episode = this.episodes.get(arc) ?? 0;
    this.episodes.set(arc, episode + 1);
    return new ImpairedArc(impairment, { seed: this.seed, arc, episode }, nowNs);
  }
}

function burstsOf(loss: number, burst: Burst, random: Random, startNs: number): BurstState {
  const share = badShare(loss, burst);
  const goodToBad = (1 - share) / share;
  const { length } = burst;
  // It starts in its steady state, so that a short run loses the stated share on average too.
  let isBad = random() < share;
  if ('frames' in length) {
    return () => (isBad = isBad ? random() >= 1 / length.frames : random() < 1 / (length.frames * goodToBad));
  }
  // Times are drawn apart from frames, so every scheme and every target meets the same bursts.
  const stayNs = (): number => exponentialDraw(random) * length.ns * (isBad ? 1 : goodToBad);
  let changeNs = startNs + stayNs();
  return (nowNs) => {
    for (; changeNs <= nowNs; changeNs += stayNs()) isBad = !isBad;
    return isBad;
  };
}
