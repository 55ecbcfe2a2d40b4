import { resolutionOf } from '../measure/resolution.js';
import type { Result } from '../../results/run.js';
import { greatest } from '../sweep/summary.js';
import type { Series, Trial } from '../../results/bench.js';
import { meanOf, statisticsOf } from './statistics.js';
import type { Variant } from './variants.js';
import { TROUBLES, UNTIMED, type Untimed } from '../../results/terms.js';
import { AVERAGED, byKey } from '../../results/flow-metrics.js';

/** `first` is the result of any one trial, which says what ran. Spoiled trials are counted, and in no figure. */
export function seriesOf(
  variant: Variant,
  trials: readonly Trial[],
  first: Result,
  losers: ReadonlySet<string>,
): Series {
  const { protection, target, clock, arch, detection, versions, p4 } = first;
  const clean = trials.filter(({ spoiled }) => !spoiled);
  const counted = TROUBLES.filter((key) => clean.every((trial) => trial[key] !== undefined));
  const means = byKey([...AVERAGED, ...counted], (key) => meanOf(clean.map((trial) => trial[key] ?? 0)));
  const timeScale = greatest(trials.map((trial) => trial.timeScale ?? null));
  const agreements = trials.flatMap(({ agreement }) => agreement ?? []);
  const agreed = agreements.filter(({ agrees }) => agrees).length;
  const untimed = (why: Untimed): number => trials.filter((trial) => trial.untimed === why).length;
  return {
    label: variant.label,
    protection,
    target,
    clock,
    ...(timeScale !== null && { timeScale }),
    arch,
    detection,
    versions,
    p4,
    overrides: variant.overrides,
    resolutionMs: resolutionOf(first.flows, ({ name }) => losers.has(name)),
    switchoverMs: statisticsOf(clean.flatMap(({ switchoverMs }) => switchoverMs ?? [])),
    untimed: Object.fromEntries(UNTIMED.flatMap((why) => (untimed(why) > 0 ? [[why, untimed(why)]] : []))),
    spoiled: trials.length - clean.length,
    unrecovered: clean.filter(({ unrecoveredFlows }) => unrecoveredFlows > 0).length,
    means: clean.length === 0 ? null : means,
    worstStretch: greatest(clean.map(({ stretch }) => stretch)),
    missedExpectations: variant.isJudged ? clean.filter(({ missed }) => missed.length > 0).length : null,
    ...(agreements.length > 0 && { agreement: { compared: agreements.length, agreed } }),
    trials,
  };
}
