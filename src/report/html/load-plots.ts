// Distributions over the failures of one or more sweeps of a traffic matrix, a curve for each scheme.
import type { FailureLoad, SweepResult } from '../../results/sweep.js';
import { loadsOf } from '../load-phrases.js';
import { targetPhrase } from '../phrases.js';
import { chart, colourOf, extent, type Point } from './chart.js';
import type { Markup } from './markup.js';

type Weighted = readonly [value: number, weight: number];

export interface Plot {
  readonly id: string;
  readonly title: string;
  readonly svg: Markup;
}

const PLOTS = [
  {
    id: 'utilisation',
    title: "Distribution of the busiest link's utilisation",
    xLabel: 'utilisation of the busiest link (%)',
    yLabel: 'share of failures',
    valuesOf: ({ utilisation }: FailureLoad): Weighted[] => (utilisation === null ? [] : [[100 * utilisation, 1]]),
  },
  {
    id: 'demand-stretch',
    title: 'Distribution of stretch, by demand',
    xLabel: 'stretch (metric after the failure, over that before)',
    yLabel: 'share of rerouted demand',
    valuesOf: ({ stretches }: FailureLoad): readonly Weighted[] => stretches,
  },
  {
    id: 'demand-lost',
    title: 'Distribution of the demand lost',
    xLabel: 'demand dropped or over capacity (%)',
    yLabel: 'share of failures',
    valuesOf: (load: FailureLoad, totalBps: number): Weighted[] => [
      [(100 * (load.droppedBps + load.overCapacityBps)) / totalBps, 1],
    ],
  },
];

export function loadPlots(sweeps: readonly SweepResult[]): Plot[] {
  const [first] = sweeps;
  if (!first.matrix) return [];
  const { totalBps } = first.matrix;
  const caption = `${first.name}: probed paths weighted by demand; ${targetPhrase(first)}`;
  return PLOTS.map(({ id, title, xLabel, yLabel, valuesOf }) => {
    const samples = sweeps.map((sweep) => loadsOf(sweep).flatMap((load) => valuesOf(load, totalBps)));
    const [least, most] = extent(samples.flat().map(([value]) => value));
    const series = samples.map((sample, index) => ({
      label: sweeps[index].protection,
      colour: colourOf(index),
      points:
        sample.length === 0 ? [] : ([[least, 0], ...cumulative(sample), [most + (most - least) / 20, 1]] as Point[]),
    }));
    const marks = id === 'utilisation' && least < 100 && most > 100 ? [{ x: 100, label: 'full' }] : [];
    return { id, title, svg: chart({ caption, xLabel, yLabel, style: 'steps', series, marks }) };
  });
}

/** For each value, the share of the weight that is at or below it. */
function cumulative(sample: readonly Weighted[]): Point[] {
  const total = sample.reduce((sum, [, weight]) => sum + weight, 0);
  const shares = new Map<number, number>();
  let below = 0;
  for (const [value, weight] of sample.toSorted(([a], [b]) => a - b)) shares.set(value, (below += weight) / total);
  return [...shares];
}
