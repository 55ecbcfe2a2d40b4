// What the terminal and the HTML page both say of a sweep.
import type { FailureResult, SweepResult } from '../results/sweep.js';
import { OUTCOMES, type Counts } from '../results/terms.js';
import type { Headline } from './headline.js';
import { clockPhrase } from './phrases.js';
import { plural } from '../common/wording/words.js';

const MAX_EXAMPLES = 8;

export const HEADING = [
  'failure',
  'unaffected',
  'recovered',
  'cut off',
  'dropped',
  'looping',
  'worst stretch',
  'worst outage',
];

/** The cells after a row's label. */
export function figuresOf(
  counts: Counts,
  { stretch, worstOutageMs }: Pick<FailureResult, 'stretch' | 'worstOutageMs'>,
): string[] {
  return [
    ...OUTCOMES.map((outcome) => String(counts[outcome])),
    stretch?.max.toFixed(2) ?? '-',
    worstOutageMs === null ? '-' : `${worstOutageMs} ms`,
  ];
}

export function scopePhrase({ failures, pairs, protection, shard, planned }: SweepResult): string {
  const share = shard ? ` (shard ${shard.index} of ${shard.count})` : failures.length < planned ? ` of ${planned}` : '';
  return `${plural(failures.length, 'failure')}${share}, ${plural(pairs, 'pair')}, protection ${protection}`;
}

/** All the failures in order if there are at most `most`, or else the worst. */
export function failuresToShow({ failures }: SweepResult, most: number): readonly FailureResult[] {
  const harm = ({ brokenPromises, looping, dropped, worstOutageMs }: FailureResult): number[] => [
    brokenPromises,
    looping,
    dropped,
    worstOutageMs ?? 0,
  ];
  const worstFirst = (a: FailureResult, b: FailureResult): number =>
    harm(b)
      .map((value, place) => value - harm(a)[place])
      .find(Boolean) ?? 0;
  return failures.length <= most ? failures : failures.toSorted(worstFirst).slice(0, most);
}

export function exampleLines(failures: readonly FailureResult[]): string[] {
  const examples = failures.flatMap(({ label, examples }) =>
    examples.slice(0, 1).map((example) => ({ label, ...example })),
  );
  const telling = examples.filter(({ promised, outcome }) => promised || outcome === 'looping');
  return telling
    .toSorted((a, b) => Number(b.promised) - Number(a.promised))
    .slice(0, MAX_EXAMPLES)
    .map(({ label, from, to, outcome, promised, path }) => {
      const fate = `${outcome === 'looping' ? 'loops' : 'is dropped'}${promised ? ', though protected' : ''}`;
      return `Without ${label}, ${from} to ${to} ${fate}${path.length > 1 ? `: ${path.join(' > ')}` : ''}`;
    });
}

export function remarks({ totals, settings }: SweepResult): string[] {
  return [
    totals.cutOffLooping > 0 &&
      `Of the pairs cut off, ${totals.cutOffLooping} had their probe loop before it was dropped.`,
    settings.pairs === 'affected' &&
      'Pairs whose path a failure does not cut were counted as unaffected without a probe.',
  ].filter((remark) => remark !== false);
}

/** An older result does not say how many pairs it timed, only how many it was allowed to. */
function timedPhrase({ timedPairs, settings }: SweepResult): string {
  return timedPairs === undefined
    ? `at most ${plural(settings.timed, 'timed pair')} for each failure`
    : plural(timedPairs, 'timed pair');
}

export function verdict(result: SweepResult): Headline {
  const { totals, stretch, worstOutageMs, clock, timeScale } = result;
  const { recovered, dropped, looping, brokenPromises } = totals;
  const facts = [
    `${recovered} of ${plural(recovered + dropped + looping, 'pair')} that could recover did`,
    stretch && `mean stretch ${stretch.mean.toFixed(2)}`,
    worstOutageMs !== null &&
      `worst outage ${worstOutageMs} ms of ${timedPhrase(result)}, to within 1 ms, in ${clockPhrase({ clock, timeScale })}`,
  ];
  const detail = facts.filter(Boolean).join('; ');
  if (brokenPromises > 0) {
    return {
      text: `${plural(brokenPromises, 'pair')} that the plan calls protected did not recover`,
      detail,
      tone: 'bad',
    };
  }
  if (dropped + looping > 0) {
    const text = `${plural(dropped + looping, 'pair')} did not recover; the plan calls none of them protected`;
    return { text, detail, tone: 'plain' };
  }
  return { text: 'No loop, and no drop between switches still connected', detail, tone: 'good' };
}
