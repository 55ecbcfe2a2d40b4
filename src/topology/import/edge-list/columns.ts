// What each column of a table holds: by the user's word, by its header, or by its cells.
import { didYouMean, InputError, printable } from '../../../common/errors.js';
import { quoted, type Input } from '../graph.js';
import { LINK_VALUES, meaningOf, QUALIFIED, unitHolder, type Meaning, type Sense } from '../attribute-names.js';
import { isQuantity, measureOf, NO_VALUE } from '../quantities.js';
import { cellsIn, countsRows, holdsQuantities, lengthOf, widthOf } from './cells.js';
import { isPortColumn, namesOppositeEnds, namesSwitches, pairsOfEnds, type Pair } from './ends.js';
import type { Parts } from './header.js';

export interface Columns {
  /** Each column's header, or "column 3". */
  readonly names: readonly string[];
  readonly ends: Pair;
  /** Whether neither the user nor the header said that these are the ends. */
  readonly isGuess: boolean;
  /** The columns with the names of the ports at the two ends. */
  readonly ports?: Pair;
  /** By column. */
  readonly values: ReadonlyMap<number, Sense>;
  /** Those that say what unit another is in. */
  readonly units: readonly number[];
}

export function columnsOf(parts: Parts, input: Input): Columns {
  return new ColumnFinder(parts, input).find();
}

class ColumnFinder {
  private readonly header: readonly string[];
  private readonly names: readonly string[];
  private readonly senses = new Map<number, Sense>();
  /** The meanings that `topology.columns` settles, even by giving them no column. */
  private readonly settled = new Set<Meaning>();

  constructor(
    private readonly parts: Parts,
    private readonly input: Input,
  ) {
    this.header = parts.header?.cells.slice(0, lengthOf(parts.header)) ?? [];
    const longest = parts.records.reduce((most, row) => Math.max(most, lengthOf(row)), 0);
    // A few rows may have a metric that the rest lack. More than that is a fault of those rows.
    const width = parts.header ? this.header.length : Math.min(longest, Math.max(3, widthOf(parts.records)));
    this.names = Array.from({ length: width }, (_, column) => this.header[column] || `column ${column + 1}`);
  }

  find(): Columns {
    this.takeChosen();
    this.takeNamed();
    const ends = this.ends();
    const ports = this.ports(ends);
    const values = new Map([...this.senses].filter(([, { meaning }]) => isLinkValue(meaning)));
    const spare = [...this.names.keys()].filter(
      (each) => !values.has(each) && ![...ends, ...(ports ?? [])].includes(each),
    );
    if (this.header.length === 0) this.takeUnnamed(spare, ends, values);
    const units = spare.filter((column) => unitHolder(this.names[column]));
    return { names: this.names, ends, isGuess: !this.areNamed(ends), ports, values, units };
  }

  private areNamed(ends: Pair): boolean {
    const [a, b] = ends.map((column) => this.header[column] ?? '');
    return ends.some((end) => this.senses.has(end)) || namesOppositeEnds(a, b) || [a, b].every(namesSwitches);
  }

  private takeChosen(): void {
    for (const [key, chosen] of Object.entries(this.input.layout?.columns ?? {})) {
      const sense = meaningOf(key)!;
      this.input.found?.add(key);
      this.settled.add(sense.meaning);
      if (chosen === false) continue;
      const named = this.header.findIndex((name) => name.toLowerCase() === `${chosen}`.toLowerCase());
      const column = named >= 0 ? named : Number(chosen) - 1;
      if (this.names[column] === undefined) {
        const advice = didYouMean(`${chosen}`, this.header) || ` The columns are ${this.names.map(quoted).join(', ')}.`;
        this.refuse(`topology.columns.${key} names ${quoted(`${chosen}`)}, which is no column.${advice}`);
      }
      if (this.senses.has(column)) this.refuse(`topology.columns names ${quoted(this.names[column])} twice.`);
      const own = meaningOf(this.names[column]);
      this.senses.set(column, { ...(own?.meaning === sense.meaning && { unit: own.unit }), ...sense, rank: -1 });
    }
  }

  private takeNamed(): void {
    const named = this.header.flatMap((name, column) => {
      const sense = meaningOf(name);
      const isOfUse = sense && (isLinkValue(sense.meaning) || sense.meaning === 'source' || sense.meaning === 'target');
      return isOfUse && !this.senses.has(column) && !this.settled.has(sense.meaning) ? [{ name, column, sense }] : [];
    });
    for (const { name, column, sense } of named) {
      const rivals = named.filter((other) => other.sense.meaning === sense.meaning && other.column !== column);
      if (rivals.some((other) => other.sense.rank < sense.rank)) continue;
      const equal = rivals.find((other) => other.sense.rank === sense.rank);
      if (equal && (sense.rank !== QUALIFIED || this.cells(column).join() !== this.cells(equal.column).join())) {
        const setting = (each: number): string => `--set topology.columns.${sense.meaning}=${each + 1}`;
        const fault =
          name.toLowerCase() === equal.name.toLowerCase()
            ? `the header has two columns named ${quoted(equal.name)}`
            : `the ${sense.meaning} may be ${quoted(name)} or ${quoted(equal.name)}`;
        this.refuse(`${fault}. Choose with ${setting(column)} or ${setting(equal.column)}.`);
      }
      if (!equal || equal.column > column) this.senses.set(column, sense);
    }
  }

  private ends(): Pair {
    const columnOf = (meaning: Meaning): number | undefined =>
      [...this.senses].find(([, sense]) => sense.meaning === meaning)?.[0];
    const [source, target] = [columnOf('source'), columnOf('target')];
    if (source !== undefined && target !== undefined) return [source, target];
    const taken = [...this.senses].filter(([, { meaning }]) => isLinkValue(meaning)).map(([column]) => column);
    const chosen = this.settled.has('source') ? source : this.settled.has('target') ? target : undefined;
    const pairs = pairsOfEnds(this.parts.records, this.header, taken)
      .filter((pair) => chosen === undefined || pair.includes(chosen))
      .map(([a, b]): Pair => (b === source || a === target ? [b, a] : [a, b]));
    if (pairs.length === 1) return pairs[0];
    if (pairs.length === 0)
      this.refuse(
        "no two columns name a link's ends. Say which do with --set 'topology.columns={source: 1, target: 2}'.",
      );
    const readings = pairs.slice(0, 3).map(([a, b]) => {
      const [from, to] = [this.cells(a), this.cells(b)];
      const example = `${new Set([...from, ...to]).size} nodes, as in ${quoted(from[0])} to ${quoted(to[0])}`;
      const setting = `--set 'topology.columns={source: ${a + 1}, target: ${b + 1}}'`;
      return printable(`  ${this.label(a)} to ${this.label(b)} (${example}): ${setting}`);
    });
    throw new InputError(
      [`the links' ends can be read in more than one way. Choose one:`, ...readings].join('\n'),
      this.place(),
    );
  }

  /** With no header, a number that follows each end in the same way is its port. */
  private ports([a, b]: Pair): Pair | undefined {
    const free = [...this.names.keys()].filter((column) => column !== a && column !== b && !this.senses.has(column));
    const found = free.filter((column) => isPortColumn(this.header[column] ?? '', this.cells(column)));
    if (found.length === 2) return a < b ? [found[0], found[1]] : [found[1], found[0]];
    const follows = [a + 1, b + 1].every((column) => free.includes(column) && holdsQuantities(this.cells(column)));
    return this.header.length === 0 && follows ? [a + 1, b + 1] : undefined;
  }

  /** A column with no name shows by its unit what it is. By custom, one column of bare numbers after the ends is the metric. */
  private takeUnnamed(spare: readonly number[], ends: Pair, values: Map<number, Sense>): void {
    const isFree = (meaning: Meaning): boolean =>
      !this.settled.has(meaning) && ![...values.values()].some((sense) => sense.meaning === meaning);
    const bare = spare.filter((column) => {
      const filled = this.cells(column).filter((cell) => !NO_VALUE.test(cell));
      const measure = measureOf(filled[0] ?? '');
      if (!measure || !isFree(measure)) return filled.some(isQuantity) && !(column < ends[0] && countsRows(filled));
      values.set(column, { meaning: measure, rank: 0 });
      return false;
    });
    const customary = holdsLatencies(this.input) ? 'delay' : 'metric';
    if (bare.length === 0 || [...this.settled].some(isLinkValue)) return;
    // Between blanks, a header such as "Node A Node B Delay" has too many words, and passes for a title.
    const hinted = meaningOf(this.parts.titles.at(-1)?.cells.at(-1) ?? '')?.meaning;
    const isDoubted = hinted !== undefined && isLinkValue(hinted) && hinted !== customary;
    if (bare.length === 1 && bare[0] > Math.max(...ends) && !isDoubted)
      return void values.set(bare[0], { meaning: customary, rank: 0 });
    const [first, second] = bare.map((column) => column + 1);
    const readings = second
      ? [`{metric: ${first}, delay_ms: ${second}}`, `{bandwidth_mbps: ${first}, metric: ${second}}`]
      : [`{metric: ${first}}`, isDoubted ? `{${hinted}: ${first}}` : '{metric: false}'];
    this.refuse(
      `no header says what the numbers in ${bare.map((column) => this.names[column]).join(' and ')} are. ` +
        `Add a header row that names them, or say so, as in ${readings.map((each) => `--set 'topology.columns=${each}'`).join(' or ')}.`,
    );
  }

  private cells(column: number): string[] {
    return cellsIn(this.parts.records, column);
  }

  private label(column: number): string {
    return this.header[column] ? quoted(this.header[column]) : this.names[column];
  }

  private place(): ReturnType<Parts['records'][number]['where']> {
    return (this.parts.header ?? this.parts.records[0]).where();
  }

  private refuse(reason: string): never {
    throw new InputError(printable(reason), this.place());
  }
}

/** Rocketfuel gives its weights and its latencies in files of one form, which only their names tell apart. */
function holdsLatencies({ file, layout }: Input): boolean {
  const name = file.split(/[\\/]/).at(-1)!;
  return /latenc/i.test(name) && (layout?.format === 'rocketfuel' || /intra(?![a-z])|rocketfuel/i.test(name));
}

function isLinkValue(meaning: Meaning): boolean {
  return LINK_VALUES.includes(meaning) || meaning === 'circuitSpeed';
}
