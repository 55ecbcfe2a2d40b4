// The path that each pair was seen to take with nothing broken. A large network has half a million pairs, and a
// failure cuts few of them, so the paths are kept as flat numbers with an index by arc.
import type { Subject } from '../../scenario/types.js';
import { surviving } from '../../topology/paths.js';
import type { Arc, ArcId, Topology } from '../../topology/topology.js';
import { metricOfPath, type Pair, type ProbeOutcome } from './pair-probes.js';

/** A pair whose intact path the failure cuts. */
export interface Cut {
  readonly pair: Pair;
  /** The first arc of that path that has failed. */
  readonly arc: Arc;
  /** The delays from the source to the start of that arc, and to the far end of the last one that has failed. */
  readonly nearNs: number;
  readonly farNs: number;
}

export class IntactPaths {
  /** The pairs whose probe did not arrive. They have no path. */
  readonly lost: Pair[] = [];
  /** These three go by pair. Its path lies in `hops`, from its start to its end. */
  readonly metrics: Float64Array;
  private readonly starts: Int32Array;
  private readonly ends: Int32Array;
  private hops = new Int32Array(1024);
  private hopCount = 0;
  /** By arc, the pairs that cross it. */
  private users: Int32Array[] | undefined;

  constructor(
    private readonly topology: Topology,
    private readonly pairs: readonly Pair[],
  ) {
    this.metrics = new Float64Array(pairs.length);
    this.starts = new Int32Array(pairs.length);
    this.ends = new Int32Array(pairs.length);
  }

  /** Every pair is added before the first question. */
  add(pair: Pair, { delivered, path }: ProbeOutcome): void {
    if (!delivered) return void this.lost.push(pair);
    if (this.hopCount + path.length > this.hops.length) {
      const before = this.hops;
      this.hops = new Int32Array(2 * (this.hopCount + path.length));
      this.hops.set(before);
    }
    this.starts[pair.id] = this.hopCount;
    for (const arc of path) this.hops[this.hopCount++] = arc.id;
    this.ends[pair.id] = this.hopCount;
    this.metrics[pair.id] = metricOfPath(path);
  }

  isPathOf({ id }: Pair, path: readonly Arc[]): boolean {
    const start = this.starts[id];
    return path.length === this.ends[id] - start && path.every((arc, hop) => arc.id === this.hops[start + hop]);
  }

  /** In the order of the pairs. */
  cutBy(failure: Subject): Cut[] {
    const { arcs, links } = this.topology;
    const users = (this.users ??= this.indexByArc());
    const isUp = arcs.map(surviving(failure));
    const isCut = new Uint8Array(this.pairs.length);
    for (const { id } of arcs) if (!isUp[id]) for (const pair of users[id]) isCut[pair] = 1;
    const cuts: Cut[] = [];
    for (let id = isCut.indexOf(1); id >= 0; id = isCut.indexOf(1, id + 1)) {
      let arc: Arc | undefined;
      let [nearNs, farNs, delayNs] = [0, 0, 0];
      for (let hop = this.starts[id]; hop < this.ends[id]; hop++) {
        const crossed = arcs[this.hops[hop]];
        if (!arc && !isUp[crossed.id]) [arc, nearNs] = [crossed, delayNs];
        delayNs += links[crossed.link].delayNs;
        if (!isUp[crossed.id]) farNs = delayNs;
      }
      cuts.push({ pair: this.pairs[id], arc: arc!, nearNs, farNs });
    }
    return cuts;
  }

  private indexByArc(): Int32Array[] {
    const counts = new Int32Array(this.topology.arcs.length);
    for (let hop = 0; hop < this.hopCount; hop++) counts[this.hops[hop]]++;
    const users = Array.from(counts, (count) => new Int32Array(count));
    for (let pair = 0; pair < this.pairs.length; pair++) {
      for (let hop = this.starts[pair]; hop < this.ends[pair]; hop++) {
        const arc: ArcId = this.hops[hop];
        users[arc][--counts[arc]] = pair;
      }
    }
    return users;
  }
}
