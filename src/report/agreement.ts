// How real switches agreed with the embedded target in a bench, for the terminal and the HTML page.
import { plural } from '../common/wording/words.js';
import type { Series, Trial } from '../results/bench.js';
import { AGREEMENT } from '../results/terms.js';

export const AGREEMENT_HEADING = ['trial', 'seed', 'embedded', 'real', 'outage apart', 'latency apart', 'agrees'];

export const AGREEMENT_RULE =
  `A trial agrees if every flow's outage is within ${AGREEMENT.outageProbes} probes of the embedded run with the ` +
  `same seed, and its mean latency within ${AGREEMENT.latencyMs} ms.`;

export function agreementPhrase({ label, agreement }: Series): string {
  const { agreed = 0, compared = 0 } = agreement ?? {};
  return `${label} agrees with the embedded target in ${agreed} of ${plural(compared, 'unspoiled trial')}.`;
}

export function agreementRow({ seed, switchoverMs, spoiled, agreement }: Trial, index: number): string[] {
  const time = (ms: number | null): string => (ms === null ? '-' : `${ms} ms`);
  const naming = [String(index + 1), String(seed)];
  if (!agreement) return [...naming, '-', time(switchoverMs), '-', '-', spoiled ? 'spoiled' : '-'];
  const { embeddedMs, outageProbes, latencyMs, agrees } = agreement;
  const distances = [plural(outageProbes, 'probe'), `${latencyMs.toFixed(2)} ms`];
  return [...naming, time(embeddedMs), time(switchoverMs), ...distances, agrees ? 'yes' : 'no'];
}
