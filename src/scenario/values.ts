// The schemas of single values: names, quantities with units, and addresses.
import ipaddr from 'ipaddr.js';
import * as z from 'zod';
import { SECOND } from '../common/time.js';
import { parseBandwidth, parseDuration, parseFraction, parsePacketRate } from '../common/units.js';

export const MAX_NAME_LENGTH = 200;
/** Times stay exact as nanoseconds in a double, with room to spare. */
const MAX_TIME_NS = 86_400 * SECOND;

/** A flow's rate, as the file gives it. */
export type Rate = { readonly pps: number } | { readonly bps: number };

/** Text or a bare number that `parse` must make sense of. The pattern is for editors, which cannot run `parse`. */
export function parsed<Value>(
  parse: (text: string) => Value | undefined,
  error: string,
  pattern?: RegExp,
): z.ZodType<Value, string | number> {
  const text = pattern ? z.string().meta({ pattern: pattern.source }) : z.string();
  const number = pattern ? z.number().meta(parse('0') === undefined ? { not: {} } : { const: 0 }) : z.number();
  return z.union([text, number], { error }).transform((input, context) => {
    const value = parse(String(input));
    if (value === undefined) context.issues.push({ code: 'custom', message: error, input });
    return value as Value;
  });
}

function parseName(text: string): string | undefined {
  const trimmed = text.trim().normalize();
  return trimmed !== '' && trimmed.length <= MAX_NAME_LENGTH && !/\p{Cc}/u.test(trimmed) ? trimmed : undefined;
}

function parseRate(text: string): Rate | undefined {
  const [pps, bps] = [parsePacketRate(text), parseBandwidth(text)];
  if (pps) return { pps };
  return bps ? { bps } : undefined;
}

export const name = parsed(parseName, `must be a name of 1 to ${MAX_NAME_LENGTH} printable characters`);

export const duration = parsed(
  parseDuration,
  'must be a time with its unit (ns, us, ms, s or min), such as 3.3ms',
  /^(0|[\d.eE+-]+ *([nuµμmNUM]?[sS]|min))$/,
).refine((ns) => !(ns > MAX_TIME_NS), 'must be at most a day');
export const positiveDuration = duration.refine((ns) => ns > 0, 'must be longer than 0');

export const bandwidth = parsed(
  (text) => parseBandwidth(text) || undefined,
  'must be a bandwidth above 0 with its unit (bps, kbps, Mbps or Gbps), such as 1Gbps',
  /^[\d.eE+-]+ *[kmgtKMGT]?[bB]/,
);
export const rate = parsed(
  parseRate,
  'must be a rate above 0 in packets or bits, such as 1000pps or 2Mbps',
  /^[\d.eE+-]+ *[kmgtKMGT]?[bpBP]/,
);
export const fraction = parsed(parseFraction, 'must be a share, such as 30% or 0.3').refine(
  (share) => !(share > 1),
  'must be at most 100%',
);
export const bytes = parsed((text) => {
  const digits = /^(\d+) ?(?:B|bytes)?$/.exec(text)?.[1];
  return digits === undefined ? undefined : Number(digits);
}, 'must be a whole number of bytes');

export const isIPv4 = (text: string): boolean => ipaddr.IPv4.isValidFourPartDecimal(text);
const isIPv6 = (text: string): boolean => ipaddr.IPv6.isValid(text);
export const ipv4 = z.string().refine(isIPv4, 'must be an IPv4 address');
export const ipv6 = z.string().refine(isIPv6, 'must be an IPv6 address');
export const mac = z
  .string()
  .regex(/^[\da-fA-F]{2}(:[\da-fA-F]{2}){5}$/, 'must be a MAC address')
  .toLowerCase();
export const group = z.string().refine(isMulticast, 'must be a multicast address, such as 232.1.1.1 or ff3e::8000:1');

function isMulticast(address: string): boolean {
  return isIPv4(address) ? /^2(2[4-9]|3\d)\./.test(address) : isIPv6(address) && /^ff[\da-f]{2}:/i.test(address);
}
