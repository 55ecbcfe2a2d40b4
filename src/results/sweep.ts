// The result of `sweep`, as `--json` prints it. docs/sweep-and-bench.md describes it for users.
import type { Result } from './run.js';

export const FAILURE_KINDS = ['link', 'node', 'srlg'] as const;
export type FailureKind = (typeof FAILURE_KINDS)[number];

/** What became of a pair under one failure. */
export const OUTCOMES = ['unaffected', 'recovered', 'cutOff', 'dropped', 'looping'] as const;
export type Outcome = (typeof OUTCOMES)[number];

/** The pairs with each outcome, and two counts that overlap those. */
export const COUNTS = [...OUTCOMES, 'cutOffLooping', 'brokenPromises'] as const;
export type Counts = Record<(typeof COUNTS)[number], number>;

export interface SweepSettings {
  readonly fail: readonly FailureKind[];
  /** How many double failures to sample. */
  readonly doubles: number;
  /** Whether every pair is probed under every failure, or only those whose path it cuts. */
  readonly pairs: 'all' | 'affected';
  /** How many of the pairs that a failure cuts have their outage timed. */
  readonly timed: number;
}

/** What all the shards of one sweep have in common. */
export interface SweepHeader
  extends
    Pick<Result, 'version' | 'name' | 'protection' | 'target' | 'clock' | 'arch' | 'detection' | 'seed'>,
    Pick<Result, 'notices' | 'scenario' | 'versions' | 'p4'> {
  readonly kind: 'sweep';
  /** A hash of all that shapes the result. Work is resumed and merged only where it is the same. */
  readonly fingerprint: string;
  readonly settings: SweepSettings;
  /** How many failures the whole sweep has. */
  readonly planned: number;
  /** Ordered pairs of switches that the intact network connects; under MoFRR, of a source and a receiver. */
  readonly pairs: number;
}

export interface FailureResult extends Readonly<Counts> {
  /** Its place among the whole sweep's failures, from 0. */
  readonly index: number;
  readonly label: string;
  readonly links: readonly string[];
  readonly nodes: readonly string[];
  /** Of recovered pairs: the metric of the path that was seen, over that of the intact path. */
  readonly stretch: { readonly mean: number; readonly max: number } | null;
  /** The longest outage among the timed pairs that recovered. Null if none did, or if the host spoiled the timing. */
  readonly worstOutageMs: number | null;
  /** The first few pairs that were dropped or looped, broken promises first. */
  readonly examples: readonly Example[];
}

export interface Example {
  readonly from: string;
  readonly to: string;
  readonly outcome: Outcome;
  /** Whether `plan` called it protected. */
  readonly promised: boolean;
  /** The start of the path that its probe was seen to take. */
  readonly path: readonly string[];
}

/** Shards count from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

export interface SweepResult extends SweepHeader {
  readonly shard?: Shard;
  /** Whether it holds every failure of the sweep, or of its shard. */
  readonly complete: boolean;
  readonly totals: Readonly<Counts>;
  readonly stretch: FailureResult['stretch'];
  readonly worstOutageMs: number | null;
  readonly failures: readonly FailureResult[];
}
