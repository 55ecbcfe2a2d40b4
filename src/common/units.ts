// Quantities as people write them: "3.3ms", "10 Gbps", "1000pps". Each parser gives undefined for anything else.
import { MS, SECOND, US } from './time.js';

const QUANTITY = /^\s*\+?((?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)\s*(\S*)\s*$/i;

const TIME_UNITS = new Map([
  ['ns', 1],
  ['us', US],
  ['\u00b5s', US],
  ['\u03bcs', US],
  ['ms', MS],
  ['s', SECOND],
  ['min', 60 * SECOND],
]);
const PREFIXES = new Map([
  ['', 1],
  ['k', 1e3],
  ['m', 1e6],
  ['g', 1e9],
  ['t', 1e12],
]);

/** In whole nanoseconds. Only zero may go without a unit. */
export function parseDuration(text: string): number | undefined {
  if (text.trim() === '0') return 0;
  const ns = scaled(text, (unit) => TIME_UNITS.get(unit.toLowerCase()));
  return ns === undefined ? undefined : Math.round(ns);
}

/** In bits a second. "MBps" is refused, because it may well mean bytes. */
export function parseBandwidth(text: string): number | undefined {
  if (/B(ps|\/s)\s*$/.test(text)) return undefined;
  const bps = scaled(text, (unit) => prefixOf(/^(.?)(?:bps|b\/s|bits?\/s|bit)$/i, unit));
  return bps === undefined ? undefined : Math.round(bps);
}

/** In packets a second. */
export function parsePacketRate(text: string): number | undefined {
  return scaled(text, (unit) => prefixOf(/^(.?)pps$/i, unit));
}

/** "30%" or "0.3". */
export function parseFraction(text: string): number | undefined {
  const percent = scaled(text, (unit) => (unit === '%' ? 1 : undefined));
  return percent === undefined ? scaled(text, (unit) => (unit === '' ? 1 : undefined)) : percent / 100;
}

/** The shortest usual spelling, which `parseDuration` reads back exactly. */
export function formatDuration(ns: number): string {
  if (ns >= SECOND) return `${ns / SECOND}s`;
  return ns >= MS ? `${ns / MS}ms` : `${ns / US}us`;
}

export function formatBandwidth(bps: number): string {
  if (bps >= 1e9) return `${bps / 1e9}Gbps`;
  return bps >= 1e6 ? `${bps / 1e6}Mbps` : `${bps / 1e3}kbps`;
}

function scaled(text: string, factorOf: (unit: string) => number | undefined): number | undefined {
  const [, amount, unit] = QUANTITY.exec(text) ?? [];
  const value = amount === undefined ? NaN : Number(amount) * (factorOf(unit) ?? NaN);
  return Number.isFinite(value) ? value : undefined;
}

function prefixOf(pattern: RegExp, unit: string): number | undefined {
  const match = pattern.exec(unit);
  return match ? PREFIXES.get(match[1].toLowerCase()) : undefined;
}
