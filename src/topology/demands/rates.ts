// A demand in a table, whose unit may be in its cell, beside it, at the head of its column, or above the table.
import { InputError } from '../../common/errors.js';
import { withDecimalPoint, type Row, type Table } from '../import/edge-list/rows.js';
import { quoted, type Input, type Where } from '../import/graph.js';
import { MEASURES, NUMBER } from '../import/quantities.js';
import { amountIn, MBPS } from './file-demand.js';

/** A rate among other words. Bytes and packets are found too, so that they are refused and not overlooked. */
const UNIT_IN_TEXT =
  /(?<![a-z\d])(?:[kmgt]i?|[kmgt][ei]bi)?(?:(?:b|bits?|bytes?|octets?|p|pkts?|packets)(?:ps|\/s|(?:\/| per )(?:ms|min(?:ute)?|h(?:r|our)?|day|week|month))|bits?|bytes?|octets?)(?![a-z\d])/i;

/** "Kilobits per second" is "Kbps". */
export function withShortUnits(text: string): string {
  return text
    .normalize('NFKC')
    .replace(/(?:[ _-]per[ _-]| ?\/ ?)s(?:ec(?:ond)?)?(?![a-z\d])/gi, '/s')
    .replace(/(kilo|mega|giga|tera)[ -]?(?=b)/gi, (prefix) => prefix[0].toUpperCase())
    .replace(/bits?\/s/gi, 'bps');
}

/** In bits a second. Undefined for any other word. */
export function bpsOf(unit: string): number | undefined {
  return /^[\d\s.]*$/.test(unit) ? undefined : MEASURES.bandwidth.parse(`1 ${withShortUnits(unit)}`);
}

/** The unit that a title or a heading mentions, as "Traffic in Gbps" does. */
export function unitMentioned(text: string, where: Where): number | undefined {
  const unit = UNIT_IN_TEXT.exec(withShortUnits(text))?.[0];
  return unit === undefined ? undefined : unitIn(unit, where);
}

/** A cell that holds a unit, or nothing. */
export function unitIn(cell: string | undefined, where: Where): number | undefined {
  if (!cell) return undefined;
  const bps = bpsOf(cell);
  if (bps) return bps;
  throw new InputError(`the unit must be bps, kbps, Mbps or Gbps, not ${quoted(cell)}.`, where());
}

export class Rates {
  private assumedBps?: number;

  /** `titles` are the rows and comments above the demands. */
  constructor(
    private readonly separator: Table['separator'],
    private readonly titles: readonly Row[],
    private readonly input: Input,
  ) {}

  /** In bits a second. `units` are those that the table gives for this cell, the nearest first. */
  read(cell: string | undefined, where: Where, ...units: (number | undefined)[]): number {
    const text = withDecimalPoint(withShortUnits(cell ?? ''), this.separator, where);
    const withUnit = NUMBER.test(text) ? undefined : MEASURES.bandwidth.parse(text);
    if (withUnit !== undefined) return withUnit;
    const amount = amountIn(text, where);
    return amount && amount * (units.find(Boolean) ?? this.assumed());
  }

  private assumed(): number {
    if (this.assumedBps) return this.assumedBps;
    const textOf = ({ cells }: Row): string => cells.filter(Boolean).join(' ');
    // "Traffic on 10 Gbps links" does not say what the traffic is in.
    const title = this.titles.findLast((row) => UNIT_IN_TEXT.test(withoutAmounts(textOf(row))));
    this.input.notice(
      title
        ? `The demands' unit was taken from ${quoted(textOf(title))}.`
        : 'The demands have no unit, so they were read as Mbit/s.',
    );
    return (this.assumedBps = title ? unitMentioned(withoutAmounts(textOf(title)), title.where)! : MBPS);
  }
}

function withoutAmounts(text: string): string {
  return withShortUnits(text).replace(/(?<!\d)(?!(19|20)\d\d\b)\d+ ?[a-z/]+/gi, '');
}
