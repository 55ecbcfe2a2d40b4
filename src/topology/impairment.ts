/** What a grey failure does to one direction of a link: it still carries frames, but not all, or not on time. */
export interface Impairment {
  /** The share of frames that it loses in the long run. */
  readonly loss: number;
  /** Without it, each frame is lost independently of the others. */
  readonly burst?: Burst;
  /** Each frame is delayed by up to this much more than the link's delay. */
  readonly jitterNs: number;
}

/** The Gilbert-Elliott model: a link moves at random between a good state and a bad one, which is a burst. */
export interface Burst {
  /** The mean length of a burst. */
  readonly length: { readonly ns: number } | { readonly frames: number };
  /** The shares of frames lost in the bad state and in the good one. */
  readonly lossInside: number;
  readonly lossOutside: number;
}

/** The share of its time, or of its frames, that a link must spend in bursts to lose `loss` in the long run. */
export function badShare(loss: number, { lossInside, lossOutside }: Burst): number {
  return (loss - lossOutside) / (lossInside - lossOutside);
}
