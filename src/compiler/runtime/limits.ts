/** What one packet may cost. A program that goes further is in a loop, and the run ends with a `RunError`. */

/** Parser states entered in one pass. */
export const MAX_PARSER_STEPS = 10_000;

/** Iterations of all `for` statements together. */
export const MAX_LOOP_ITERATIONS = 100_000;

/** Resubmissions, recirculations and egress clones that stem from one received packet. */
export const MAX_EXTRA_PASSES = 1000;
