// Any two columns make some graph. One that looks like no network is not run on a guess: the user is asked.
import { InputError, printable } from '../../../common/errors.js';
import { quoted, SEPARATORS, type GraphEdge, type Input, type Separator } from '../graph.js';
import { cellsIn, holdsQuantities, overlap, sharedNames, widthOf } from './cells.js';
import type { Columns } from './columns.js';
import { pairsOfEnds, type Pair } from './ends.js';
import { partsOf, type Parts } from './header.js';
import { tableOf, type Table } from './rows.js';

/** In a smaller network, most nodes may well have one link. */
const FEWEST_NODES = 4;
const FEWEST_IF_PLAIN = 6;
const MAX_UNEXPLAINED = 2;
const SAMPLE_CHARACTERS = 2 ** 16;
const MAX_READINGS = 3;

export function refuseDoubtful(
  edges: readonly GraphEdge[],
  table: Table,
  parts: Parts,
  columns: Columns,
  input: Input,
): void {
  const doubt = columns.isGuess ? doubtAbout(edges, parts, columns) : undefined;
  if (!doubt) return;
  const separator = table.separator === 'aligned' ? undefined : table.separator;
  const readings = new Map([...otherReadings(input), readingOf(parts, columns.ends, separator)]);
  const [a, b] = columns.ends.map((column) => columns.names[column]);
  const reason = printable(`with links from ${a} to ${b}, ${doubt}. Say which columns name a link's ends:`);
  const lines = [...readings].map(([example, setting]) => printable(`  ${example}: ${setting}`));
  throw new InputError([reason, ...lines].join('\n'), (parts.header ?? parts.records[0]).where());
}

function doubtAbout(
  edges: readonly GraphEdge[],
  { titles, header, records }: Parts,
  columns: Columns,
): string | undefined {
  const { names, ends, ports = [], values, units } = columns;
  const used = [...ends, ...ports, ...values.keys(), ...units];
  const spare = [...names.keys()].filter((column) => !used.includes(column) && cellsIn(records, column).some(Boolean));
  if (!header && spare.length > MAX_UNEXPLAINED) return `${spare.length} other columns are left over`;
  const prose = titles.filter(({ cells }) => !holdsQuantities(cells)).length;
  const mostTitles = records.length === 1 ? 0 : Math.max(MAX_UNEXPLAINED, records.length);
  if (!header && prose > mostTitles) return 'most rows are no link';

  const neighbours = new Map<string, Set<string>>();
  const join = (node: string, other: string): unknown =>
    neighbours.get(node)?.add(other) ?? neighbours.set(node, new Set([other]));
  for (const { source, target } of edges.filter((edge) => edge.source !== edge.target)) {
    join(source, target);
    join(target, source);
  }
  const leaves = [...neighbours.values()].filter(({ size }) => size === 1).length;
  if (neighbours.size < FEWEST_NODES) return undefined;
  if (leaves === neighbours.size) return `no two of the ${leaves / 2} links meet`;

  const [sources, targets] = [edges.map(({ source }) => source), edges.map(({ target }) => target)];
  const kinds = [kindOf(sources), kindOf(targets)];
  const lone = edges.filter(({ source, target }) => [source, target].every((end) => neighbours.get(end)?.size === 1));
  // Where only one column's names all hold a separator, they may be an end with the columns that follow it.
  const [a, b] = [sources, targets].map((column) => column.every((name) => /[\s,;|]/.test(name)));
  const areOnlyEnds = !header && spare.length === 0 && (values.size === 0 || kinds.every((kind) => kind === 'names'));
  if (areOnlyEnds && a === b && 2 * lone.length <= edges.length) return undefined;
  const isPlain = spare.length === 0 && kinds[0] === kinds[1];
  const meet = sharedNames(sources, targets) > 0;
  // Leaves and spines never change sides, and an access network is a tree, but such lists leave nothing unexplained.
  if (!meet && !isPlain) return 'no node is at the start of one link and the end of another';
  if (isPlain && ((meet && neighbours.size < FEWEST_IF_PLAIN) || isMostlyConnected(neighbours))) return undefined;
  return 2 * leaves > neighbours.size ? `${leaves} of ${neighbours.size} nodes have one link` : undefined;
}

function kindOf(cells: readonly string[]): string {
  if (!holdsQuantities(cells)) return 'names';
  return cells.some((cell) => cell.includes('.')) ? 'decimals' : 'whole numbers';
}

function isMostlyConnected(neighbours: ReadonlyMap<string, ReadonlySet<string>>): boolean {
  const [hub] = [...neighbours].reduce((best, next) => (next[1].size > best[1].size ? next : best));
  const reached = new Set([hub]);
  for (const node of reached) for (const next of neighbours.get(node)!) reached.add(next);
  return 4 * reached.size > 3 * neighbours.size;
}

/** Under each separator, the pairs of columns that share their names, with the likeliest first. */
function otherReadings(input: Input): [string, string][] {
  const text =
    input.text.length > SAMPLE_CHARACTERS ? input.text.slice(0, SAMPLE_CHARACTERS).replace(/\n.*$/, '') : input.text;
  const readings = SEPARATORS.flatMap((separator) => {
    const sample = { ...input, text, layout: { ...input.layout, separator } };
    try {
      const parts = partsOf(tableOf(sample, 'links'), sample);
      return pairsOfEnds(parts.records, parts.header?.cells ?? []).map(([a, b]) => ({
        share: overlap(cellsIn(parts.records, a), cellsIn(parts.records, b)),
        reading: readingOf(parts, [a, b], separator),
      }));
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  });
  const best = readings
    .filter(({ share }) => share > 0)
    .sort((a, b) => b.share - a.share)
    .map(({ reading }) => reading);
  return best.filter(([example], at) => best.findIndex(([other]) => other === example) === at).slice(0, MAX_READINGS);
}

/** An example of its links, and the flags that choose it. */
function readingOf({ header, records }: Parts, [a, b]: Pair, separator: Separator | undefined): [string, string] {
  const { cells } = records[0];
  const noMetric = !header && widthOf(records) > 3 ? ', metric: false' : '';
  const parted = separator ? `separator: ${separator}, ` : '';
  return [
    `${quoted(cells[a] ?? '')} to ${quoted(cells[b] ?? '')}`,
    `--set 'topology={${parted}columns: {source: ${a + 1}, target: ${b + 1}${noMetric}}}'`,
  ];
}
