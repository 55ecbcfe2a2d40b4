// Judges what became of each pair under one failure, and adds it up.
import type { Subject } from '../../scenario/types.js';
import { partsOf } from '../../topology/connectivity.js';
import { surviving } from '../../topology/paths.js';
import type { TimeScale } from '../../targets/target.js';
import type { Outcome } from '../pacing/time-scale.js';
import type { Lab } from '../lab/lab.js';
import type { FlowResult } from '../../results/run.js';
import type { Example, FailureResult } from '../../results/sweep.js';
import { COUNTS, type Counts } from '../../results/terms.js';
import { loops } from '../measure/loops.js';
import { switchoverMs } from '../measure/switchover.js';
import { metricOfPath, type Pair, type ProbeOutcome } from './pair-probes.js';

const MAX_EXAMPLES = 5;
const MAX_HOPS_SHOWN = 24;

/** Takes one failure after another on a network of its own. */
export interface Examiner {
  examine(index: number, failure: Subject, timeScale: TimeScale): Promise<FailureResult & Outcome>;
  close(): Promise<void>;
}

export function noCounts(): Counts {
  return Object.fromEntries(COUNTS.map((name) => [name, 0])) as Counts;
}

export function roundStretch(stretch: number): number {
  return Math.round(stretch * 1e4) / 1e4;
}

export class Tally {
  readonly counts = noCounts();
  private readonly examples: Example[] = [];
  private readonly parts: Int32Array;
  private stretchSum = 0;
  private stretchMax = 0;

  constructor(
    private readonly lab: Lab,
    private readonly failure: Subject,
  ) {
    this.parts = partsOf(lab.scenario.topology, surviving(failure));
  }

  isConnected({ from, to }: Pick<Pair, 'from' | 'to'>): boolean {
    return this.parts[from.node] === this.parts[to.node] && !this.failure.nodes.includes(from.node);
  }

  isPromised({ from, to }: Pair): boolean {
    return this.lab.plan.protects?.(from.node, to.node, this.failure) ?? false;
  }

  /** `cutMetric` is that of the pair's intact path, if the failure cuts that path. */
  add(pair: Pair, outcome: ProbeOutcome, cutMetric: number | undefined): void {
    if (!outcome.delivered) return this.addLoss(pair, outcome.path);
    if (cutMetric === undefined) return void this.counts.unaffected++;
    const stretch = cutMetric === 0 ? 1 : metricOfPath(outcome.path) / cutMetric;
    this.counts.recovered++;
    this.stretchSum += stretch;
    this.stretchMax = Math.max(this.stretchMax, stretch);
  }

  /** `timed` are the timed pairs that recovered. */
  result(index: number, timed: readonly FlowResult[]): FailureResult {
    const outagesMs = timed.flatMap((flow) => switchoverMs([flow]) ?? []);
    const { topology } = this.lab.scenario;
    const { label, links, nodes } = this.failure;
    const { recovered } = this.counts;
    return {
      index,
      label,
      links: links.map((link) => topology.links[link].name),
      nodes: nodes.map((node) => topology.name(node)),
      ...this.counts,
      stretch:
        recovered === 0
          ? null
          : { mean: roundStretch(this.stretchSum / recovered), max: roundStretch(this.stretchMax) },
      worstOutageMs: outagesMs.length === 0 ? null : outagesMs.reduce((a, b) => Math.max(a, b)),
      timedPairs: outagesMs.length,
      examples: this.examples,
    };
  }

  private addLoss(pair: Pair, path: ProbeOutcome['path']): void {
    if (!this.isConnected(pair)) {
      this.counts.cutOff++;
      if (loops(path)) this.counts.cutOffLooping++;
      return;
    }
    const [outcome, promised] = [loops(path) ? ('looping' as const) : ('dropped' as const), this.isPromised(pair)];
    this.counts[outcome]++;
    if (promised) this.counts.brokenPromises++;
    const place = promised ? this.counts.brokenPromises - 1 : this.examples.length;
    if (place >= MAX_EXAMPLES) return;
    const nodes = [pair.from.node, ...path.slice(0, MAX_HOPS_SHOWN).map((arc) => arc.to)];
    const names = nodes.map((node) => this.lab.scenario.topology.name(node));
    this.examples.splice(place, 0, { from: pair.from.name, to: pair.to.name, outcome, promised, path: names });
    this.examples.splice(MAX_EXAMPLES);
  }
}
