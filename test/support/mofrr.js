import { mofrrScheme } from '#src/schemes/mofrr/index.js';
import { emulate } from '#src/library/emulate.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';

/** Links from text such as "A-B A-C:20 B-C:10:5ms": the ends, then a metric and a delay if they are wanted. */
export function links(text) {
  return text.split(/\s+/).map((word) => {
    const [ends, metric = 10, delay] = word.split(':');
    return { between: ends.split('-'), metric: Number(metric), ...(delay && { delay }) };
  });
}

export const FIGURE_2 = links('R1-R2 R2-R6 R6-R5 R5-R4 R2-R3 R3-R4:100');

/** The primary path S A B M and the secondary S C D M share nothing. Their delays can be set apart. */
export function twoPaths({ primary = '100us', secondary = '100us' } = {}) {
  return links(`S-A:10:${primary} A-B B-M S-C:15:${secondary} C-D D-M`);
}

export function channel(from, to, changes = {}) {
  return { name: 'tv', from, to: [to].flat(), group: '232.1.1.1', rate: '1000pps', ...changes };
}

export const fail = (at, ...link) => ({ at: `${at}ms`, fail: { link } });
export const restore = (at, ...link) => ({ at: `${at}ms`, restore: { link } });

export function scenarioOf(document) {
  return scenarioFromDocument({ protection: 'mofrr', events: [], duration: '300ms', ...document });
}

export function planOf(document) {
  return mofrrScheme.plan(scenarioOf(document), 'v1model');
}

/** The `trees` of `plan --json`, by receiver. */
export function treesOf(document) {
  const { trees } = planOf(document).toJson({});
  return Object.fromEntries(trees.map((tree) => [tree.receiver, tree]));
}

export function run(document, options = {}) {
  return emulate(scenarioOf(document), { transport: 'in-process', ...options });
}

/** A connected graph with ties, one-sided metrics, parallel links and switches without vectors, and channels on it. */
export function randomDocument(random, { most = 9, channels = 3 } = {}) {
  const below = (bound) => Math.floor(random() * bound);
  const pick = (choices) => choices[below(choices.length)];
  const names = Array.from({ length: 4 + below(most - 3) }, (_, index) => `N${index}`);
  const pairs = names.slice(1).map((name, index) => [random() < 0.7 ? names[index] : names[below(index + 1)], name]);
  pairs.push([names[0], names.at(-1)]);
  for (let extra = below(names.length); extra > 0; extra--) {
    const first = pick(names);
    pairs.push([first, pick(names.filter((name) => name !== first))]);
  }
  const metric = () => pick([10, 10, 10, 20, 30, 100]);
  return {
    protect: pick(['link', 'node', 'node']),
    detection: { waitToRestore: '20ms' },
    nodes: names.map((name) => ({ name, vectors: random() > 0.1 })),
    links: pairs.map((between) => ({
      between,
      metric: random() < 0.2 ? [metric(), metric()] : metric(),
      delay: pick(['100us', '100us', '700us', '2ms']),
    })),
    flows: Array.from({ length: channels }, (_, index) => {
      const from = pick(names);
      const others = names.filter((name) => name !== from);
      return channel(from, [...new Set(Array.from({ length: 1 + below(4) }, () => pick(others)))], {
        name: `channel${index}`,
        group: pick([`232.1.1.${index + 1}`, `ff3e::8000:${index + 1}`]),
        rate: '500pps',
        select: ['link', 'silence', 'first-copy'][index % 3],
        secondary: pick(['ti-lfa', 'ti-lfa', 'ti-lfa', 'lfa', 'ecmp']),
      });
    }),
  };
}
