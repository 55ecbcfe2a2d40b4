// Order statistics, which assume nothing of a distribution: switchover times are bounded, stepped and often skewed.
import type { Statistics } from '../../results/bench.js';

const CONFIDENCE = 0.95;

/** Null for no values. */
export function statisticsOf(values: readonly number[]): Statistics | null {
  if (values.length === 0) return null;
  const sorted = values.toSorted((a, b) => a - b);
  const count = sorted.length;
  const percentile = (percent: number): number => sorted[Math.ceil((percent * count) / 100) - 1];
  const rank = confidenceRank(count);
  return {
    count,
    min: sorted[0],
    mean: meanOf(sorted),
    median: meanOf([sorted[(count - 1) >> 1], sorted[count >> 1]]),
    p95: percentile(95),
    p99: percentile(99),
    max: sorted[count - 1],
    medianCi95: rank === 0 ? null : [sorted[rank - 1], sorted[count - rank]],
  };
}

/** To three decimals. */
export function meanOf(values: readonly number[]): number {
  return Math.round((1000 * values.reduce((sum, value) => sum + value, 0)) / values.length) / 1000;
}

/**
 * The largest k such that the kth smallest and kth largest values enclose the true median with the confidence wanted,
 * or 0 if none does. How many values fall below the median is binomial, with p = 1/2.
 */
export function confidenceRank(count: number): number {
  let logChance = -count * Math.LN2;
  let [rank, tail] = [0, Math.exp(logChance)];
  while (2 * tail <= 1 - CONFIDENCE) {
    logChance += Math.log((count - rank) / (rank + 1));
    tail += Math.exp(logChance);
    rank++;
  }
  return rank;
}
