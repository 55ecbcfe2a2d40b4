// Quantities in other people's files, which spell units in more ways than a scenario may.
import { parseBandwidth, parseDuration } from '../../common/units.js';

export const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
export const NO_VALUE = /^(|-+|n\/?a|#n\/a|nan|none|null)$/i;

const QUANTITY = /^(\+?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)\s*([^\d\s.].{0,20})$/i;
const TIME_UNITS: readonly [RegExp, string][] = [
  [/^(nsecs?|nanos(econds?)?)$/i, 'ns'],
  [/^([u\u00b5\u03bc]secs?|micros(econds?)?)$/i, 'us'],
  [/^(msecs?|millis(econds?)?)$/i, 'ms'],
  [/^sec(ond)?s?$/i, 's'],
];
const KM_PER_UNIT: readonly [RegExp, number][] = [
  [/^(kms?|kilomet(er|re)s?)$/i, 1],
  [/^(m|met(er|re)s?)$/i, 0.001],
  [/^(mi|miles?)$/i, 1.609344],
  [/^(ft|feet)$/i, 0.0003048],
];
/** "10G", "10GE", "10 GbE", "1 Gig", "100 Mbit/sec". A capital B means bytes, and is not taken. */
const BIT_RATE =
  /^(?:([kKmMgGtT])(?:[eE]|b[eE]?|BE|igE?|(?:ilo|ega|iga|era)?bits?(?:\/s(?:ec)?)?|b\/sec)?|bits?\/sec)$/;

/** How each measure is read, and the unit that a bare number is taken to be in. */
export const MEASURES = {
  delay: { usual: 'ms', parse: withUnit((amount, unit) => parseDuration(amount + (lookUp(TIME_UNITS, unit) ?? unit))) },
  distance: { usual: 'km', parse: withUnit((amount, unit) => Number(amount) * (lookUp(KM_PER_UNIT, unit) ?? NaN)) },
  bandwidth: {
    usual: 'Mbps',
    parse: withUnit((amount, unit) => parseBandwidth(amount + unit.replace(BIT_RATE, '$1bps'))),
  },
  loss: {
    usual: '%',
    parse: withUnit((amount, unit) => (/^(%|pct|percent)$/i.test(unit) && +amount <= 100 ? +amount / 100 : undefined)),
  },
} as const;
export type Measure = keyof typeof MEASURES;

export function isMeasure(meaning: string | undefined): meaning is Measure {
  return meaning !== undefined && Object.hasOwn(MEASURES, meaning);
}

export function isUnitOf(measure: Measure, unit: string): boolean {
  return MEASURES[measure].parse(`1 ${unit}`) !== undefined;
}

/** The measure that a value's own unit shows it to be. */
export function measureOf(text: string): Measure | undefined {
  if (!/^[\d.+]/.test(text) || NUMBER.test(text)) return undefined;
  // A small m is metres, and a capital one megabits.
  const order: Measure[] = /\dM$|\sM$/.test(text) ? ['bandwidth'] : ['delay', 'distance', 'bandwidth', 'loss'];
  return order.find((measure) => MEASURES[measure].parse(text.replace(',', '.')) !== undefined);
}

/** A number, with or without a unit or a decimal comma. */
export function isQuantity(text: string): boolean {
  return NUMBER.test(text) || /^[+-]?\d[\d.,]*$/.test(text.replace(/^(\d+\.){3}\d+$/, 'address')) || !!measureOf(text);
}

function withUnit(read: (amount: string, unit: string) => number | undefined): (text: string) => number | undefined {
  return (text) => {
    const [, amount, unit] = QUANTITY.exec(text.normalize('NFKC').trim()) ?? [];
    const value = amount === undefined ? undefined : read(amount, unit);
    return Number.isFinite(value) ? value : undefined;
  };
}

function lookUp<Value>(table: readonly [RegExp, Value][], unit: string): Value | undefined {
  return table.find(([pattern]) => pattern.test(unit))?.[1];
}
