// The constants of the result formats. They stand apart so that a run need not build the schemas that check saved files.

export const RESULT_VERSION = 1;

/** What a bench counts in a trial, beside the flows' own figures. */
export const TROUBLES = ['detections', 'flaps', 'looped'] as const;

/** Why a probe did not reach a receiver. */
export const LOSS_CAUSES = [
  'failure',
  'program',
  'loop',
  'queue',
  'random',
  'mtu',
  'host',
  'absent',
  'unknown',
] as const;
export type LossCause = (typeof LOSS_CAUSES)[number];

/** What ended an outage: the network's rerouting, the failure's repair, or nothing. No probe showed an `unseen` one whole. */
export const IMPACT_ENDS = ['reroute', 'repair', 'never', 'unseen'] as const;
export type ImpactEnd = (typeof IMPACT_ENDS)[number];

/** Why a run has no switchover time. */
export const UNTIMED = ['never', 'repair', 'unseen', 'untouched', 'noFailure', 'spoiled'] as const;
export type Untimed = (typeof UNTIMED)[number];

export const FAILURE_KINDS = ['link', 'node', 'srlg'] as const;
export type FailureKind = (typeof FAILURE_KINDS)[number];

/** What became of a pair under one failure of a sweep. */
export const OUTCOMES = ['unaffected', 'recovered', 'cutOff', 'dropped', 'looping'] as const;

/** The pairs with each outcome, and two counts that overlap those. */
export const COUNTS = [...OUTCOMES, 'cutOffLooping', 'brokenPromises'] as const;
export type Counts = Record<(typeof COUNTS)[number], number>;

/** How near to the embedded run each flow must be, for a run on real switches to agree with it. */
export const AGREEMENT = { outageProbes: 2, latencyMs: 1 } as const;
