// Which of a bench's trials have a switchover time, and why the others have none.
import type { Series } from '../results/bench.js';
import { UNTIMED, type Untimed } from '../results/terms.js';

const REASONS: Record<Untimed, string> = {
  never: 'traffic never came back',
  repair: 'the failure was repaired before traffic was rerouted',
  unseen: 'the source was silent, or the receiver absent, at one end of the outage',
  untouched: 'the failure touched no flow',
  noFailure: 'nothing failed',
  spoiled: 'the host spoiled the run',
};

export function timedCell({ switchoverMs, trials }: Series): string {
  return `${switchoverMs?.count ?? 0}/${trials.length}`;
}

export function untimedSentences(all: readonly Series[]): string[] {
  return all.flatMap(({ label, switchoverMs, untimed = {}, trials }) => {
    const reasons = UNTIMED.flatMap((why) => (untimed[why] ? [`In ${untimed[why]}, ${REASONS[why]}.`] : []));
    const timed = `${switchoverMs?.count ?? 0} of ${trials.length}`;
    return reasons.length === 0 ? [] : [`${label} has a time in ${timed} trials. ${reasons.join(' ')}`];
  });
}
