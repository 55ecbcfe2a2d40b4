// The arguments of `simple_switch_CLI` commands.
import { InputError } from '../../../common/errors.js';
import type { Match, Matches, MeterRates, Params } from '../../../p4runtime/index.js';
import type { ActionSchema, KeyField, TableSchema } from '../../../p4runtime/schema.js';
import { toField, toInteger } from '../../../p4runtime/values.js';
import type { SwitchModel } from '../model.js';

export type Command = (args: readonly string[], model: SwitchModel) => void;

/** The lowest number wins in the CLI, and the highest in P4Runtime. */
const MAX_PRIORITY = 2 ** 31 - 1;
const US_PER_SECOND = 1e6;

export function whole(word = ''): number {
  return Number(toInteger(word));
}

export function expectCount(words: readonly string[], count: number, what: string): void {
  if (words.length !== count) throw new InputError(`expected ${count} ${what}, and found ${words.length}`);
}

/** A command with a fixed list of arguments, such as `TABLE HANDLE`. */
export function taking(usage: string, command: Command): Command {
  return (args, model) => {
    const count = usage === '' ? 0 : usage.split(' ').length;
    expectCount(args, count, `${count === 1 ? 'argument' : 'arguments'}${usage && `, ${usage}`}`);
    command(args, model);
  };
}

export function flag(word: string): boolean {
  if (/^(true|false|\d+|0x[\da-f]+)$/i.test(word)) return /^true$/i.test(word) || Number(word) > 0;
  throw new InputError(`expected true or false, and found ${JSON.stringify(word)}`);
}

export function paramsOf(action: ActionSchema, words: readonly string[]): Params {
  const values = words[0] === '=>' ? words.slice(1) : words;
  expectCount(values, action.params.all.length, `parameters for ${action.name}`);
  return Object.fromEntries(action.params.all.map(({ name }, index) => [name, values[index]]));
}

/** `KEYS => VALUES [PRIORITY]`, where `count` values are due. */
export function keyAndValues(
  table: TableSchema,
  words: readonly string[],
  count: number,
): { match: Matches; values: string[]; priority?: number } {
  const arrow = words.includes('=>') ? words.indexOf('=>') : words.length;
  const [keys, values] = [words.slice(0, arrow), words.slice(arrow + 1)];
  expectCount(keys, table.keys.all.length, `keys for ${table.name}`);
  const matches = table.keys.all.map((key, index) => [key.name, matchOf(key, keys[index])] as const);
  const match = Object.fromEntries(matches.filter(([, each]) => each !== undefined)) as Matches;
  if (!table.needsPriority) return { match, values };
  expectCount(values, count + 1, 'values, the parameters and a priority');
  return { match, values: values.slice(0, -1), priority: MAX_PRIORITY - whole(values.at(-1)) };
}

/** The CLI ignores the bits of a value that its prefix or mask does not cover. To BMv2 an optional key is ternary. */
function matchOf({ kind, width }: KeyField, word: string): Match | undefined {
  const [first, second] = word.split(kind === 'lpm' ? '/' : kind === 'range' ? '->' : '&&&');
  if (second === undefined) return first;
  if (kind === 'range') return { low: first, high: second };
  const value = BigInt(toField(first, width));
  if (kind === 'lpm') {
    const hostBits = BigInt(Math.max(0, width - whole(second)));
    return { value: (value >> hostBits) << hostBits, prefixLength: whole(second) };
  }
  const mask = BigInt.asUintN(width, BigInt(toField(second, 8 * Math.ceil(width / 8))));
  if (kind === 'optional' && (mask === 0n || mask === BigInt.asUintN(width, -1n)))
    return mask === 0n ? undefined : value;
  return { value: value & mask, mask };
}

/** `RATE:BURST` twice, the committed and the peak. The CLI's rates are for a microsecond, and these for a second. */
export function ratesOf(words: readonly string[]): MeterRates {
  expectCount(words, 2, 'rates, each as RATE:BURST');
  const [[cir, cburst], [pir, pburst]] = words.map((word) => {
    const [, rate, burst] = /^([\d.]+(?:e[+-]?\d+)?):(\d{1,15})$/i.exec(word) ?? [];
    if (!Number.isFinite(Number(rate))) throw new InputError(`expected RATE:BURST, and found ${JSON.stringify(word)}`);
    return [Number((Number(rate) * US_PER_SECOND).toPrecision(12)), Number(burst)];
  });
  return { cir, cburst, pir, pburst };
}
