import fc from 'fast-check';
import { srScheme } from '#src/schemes/sr/index.js';
import { emulate } from '#src/library/emulate.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';

/** Links from text such as "A-B 10, B-C 5/20". */
export function linksOf(text) {
  return text.split(',').map((link) => {
    const [ends, metric = '10'] = link.trim().split(' ');
    const metrics = metric.split('/').map(Number);
    return { between: ends.split('-'), metric: metrics.length === 1 ? metrics[0] : metrics };
  });
}

export const HAIRPIN = linksOf('S-U, U-R, R-D, U-Q, Q-D 25');

/** From A to B, with A-B down, a packet must be forced over every one of `rungs` costly links. */
export function ladder(rungs) {
  const steps = Array.from({ length: rungs + 1 }, (_, index) => `L${index}`);
  return [
    { between: ['A', 'B'], metric: 1 },
    { between: ['B', 'D'], metric: 1 },
    { between: ['A', steps[0]], metric: 1 },
    { between: [steps.at(-1), 'D'], metric: 1 },
    ...steps.slice(1).map((step, index) => ({ between: [steps[index], step], metric: 1000 })),
    ...steps.slice(1, -1).map((step) => ({ between: [step, 'B'], metric: 1 })),
  ];
}

export function planOf(document, arch = 'v1model') {
  const scenario = scenarioFromDocument(document);
  return srScheme(scenario.protection).plan(scenario, arch);
}

export const planJsonOf = (document) => planOf(document).toJson({});

/** A short run: by default 100 ms, so that an event at 30 ms has settled by the end. */
export function run(document, options = {}) {
  return emulate(scenarioFromDocument({ duration: '100ms', ...document }), { transport: 'in-process', ...options });
}

export const pathsOf = (flow) => flow.paths.map((path) => path.join(' '));

export const cut = (a, b, at = '30ms') => ({ at, fail: { link: [a, b] } });

/** Small networks with many ties, asymmetric metrics, parallel links, bridges, SRLGs and separate parts. */
export const randomNetworks = fc.integer({ min: 3, max: 8 }).chain((size) => {
  const metric = fc.constantFrom(1, 1, 2, 3, 5, 20);
  const link = fc.record({
    from: fc.nat(size - 1),
    step: fc.integer({ min: 1, max: size - 1 }),
    metric: fc.oneof(metric, fc.tuple(metric, metric)),
    srlg: fc.constantFrom(undefined, undefined, 'east', 'west', ['east', 'west']),
  });
  return fc.array(link, { minLength: size, maxLength: 2 * size, size: 'max' }).map((links) => ({
    nodes: Array.from({ length: size }, (_, index) => `N${index}`),
    links: links.map(({ from, step, metric, srlg }) => ({
      between: [`N${from}`, `N${(from + step) % size}`],
      metric,
      ...(srlg && { srlg }),
    })),
  }));
});
