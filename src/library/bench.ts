import { bench as benchWith, type BenchOptions } from '../harness/bench/index.js';
import type { BenchResult } from '../results/bench.js';
import type { Scenario } from '../scenario/types.js';
import { emulate } from './emulate.js';

/** Repeats a scenario with the failure at a random phase, and compares schemes as distributions. */
export function bench(scenario: Scenario, options: BenchOptions = {}): Promise<BenchResult> {
  return benchWith(scenario, options, emulate);
}
