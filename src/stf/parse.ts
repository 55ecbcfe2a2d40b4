/** Reads STF, the packet test format of p4c: one command a line, `#` to start a comment. */
import { didYouMean, InputError, type Place, printable } from '../common/errors.js';

/** A name with the text of its value: `hdr.ipv4.dst:0x0a000000/8` or `port:3`. */
export interface Binding {
  readonly name: string;
  readonly text: string;
}

export interface ActionText {
  readonly name: string;
  readonly params: readonly Binding[];
}

/** Commands that are passed on to BMv2's own command line, with their least and most arguments. */
const SWITCH_COMMANDS = {
  mc_mgrp_create: [1, 1],
  mc_node_create: [1, Infinity],
  mc_node_associate: [2, 2],
  mirroring_add: [2, 2],
  mirroring_add_mc: [2, 2],
  mirroring_delete: [1, 1],
  register_write: [3, 3],
  meter_set_rates: [4, 4],
} as const;

export type SwitchCommandName = keyof typeof SWITCH_COMMANDS;

type Body =
  | { readonly kind: 'packet'; readonly port: number; readonly bytes: Uint8Array }
  /** `pattern` is lower-case hex digits and `*`. Unless it is `whole`, the packet may be longer. */
  | { readonly kind: 'expect'; readonly port: number; readonly pattern: string; readonly whole: boolean }
  | {
      readonly kind: 'add';
      readonly table: string;
      readonly priority?: number;
      readonly match: readonly Binding[];
      readonly action: ActionText;
    }
  | { readonly kind: 'setdefault'; readonly table: string; readonly action: ActionText }
  | {
      readonly kind: 'check_counter';
      readonly counter: string;
      readonly index: number;
      readonly unit: 'packets' | 'bytes';
      readonly operator: string;
      readonly value: number;
    }
  | { readonly kind: 'switch'; readonly name: SwitchCommandName; readonly args: readonly string[] }
  /** Packets are handled as they are sent, and any that is not expected fails the test, so these have nothing to do. */
  | { readonly kind: 'wait' | 'no_packet' };

export type Command = Body & { readonly place: Place };

const MAX_PORT = 511;
const MAX_LINE_LENGTH = 200_000;

/** A word from the file, fit for a message. */
export function quote(text: string): string {
  return `"${printable(text.length > 60 ? `${text.slice(0, 60)}...` : text)}"`;
}

/** A decimal, `0x`, `0o` or `0b` number. */
export function parseNumber(text: string): bigint {
  if (!/^(\d+|0x[\da-f]+|0o[0-7]+|0b[01]+)$/i.test(text)) throw new InputError(`${quote(text)} is not a number`);
  return BigInt(text);
}

export function parseBounded(text: string, noun: string, max: number): number {
  const value = parseNumber(text);
  if (value > max) throw new InputError(`${noun} ${quote(text)} is above ${max}`);
  return Number(value);
}

export function parsePort(text: string | undefined): number {
  if (text === undefined) throw new InputError('a port number is missing');
  return parseBounded(text, 'port', MAX_PORT);
}

function wordsOf(text: string): string[] {
  return text.split(/\s+/).filter((word) => word !== '');
}

function parseBindings(text: string): Binding[] {
  const tight = wordsOf(text)
    .join(' ')
    .replace(/ ?(:|&&&|\/|->|\.\.) ?/g, '$1');
  return wordsOf(tight.replaceAll(',', ' ')).map((word) => {
    const colon = word.lastIndexOf(':');
    if (colon < 1) throw new InputError(`expected name:value, found ${quote(word)}`);
    return { name: word.slice(0, colon), text: word.slice(colon + 1) };
  });
}

/** Splits `WORDS action(params) [= label]` into the words and the action. */
function splitAction(text: string): { words: string[]; action: ActionText } {
  const open = text.lastIndexOf('(');
  const close = text.lastIndexOf(')');
  const words = wordsOf(text.slice(0, Math.max(open, 0)));
  const name = words.pop();
  if (name === undefined || words.length === 0 || close < open || !/^(=\s*\w+)?$/.test(text.slice(close + 1).trim())) {
    throw new InputError('expected a table, and at the end of the line an action such as forward(port:1)');
  }
  return { words, action: { name, params: parseBindings(text.slice(open + 1, close)) } };
}

function parseAdd(text: string): Body {
  const { words, action } = splitAction(text);
  const [table, ...rest] = words;
  const priority = /^\d+$/.test(rest[0] ?? '') ? parseBounded(rest[0], 'priority', 2 ** 31 - 2) : undefined;
  const match = parseBindings(rest.slice(priority === undefined ? 0 : 1).join(' '));
  return { kind: 'add', table, priority, match, action };
}

function parseSetDefault(text: string): Body {
  const { words, action } = splitAction(text);
  if (words.length > 1) throw new InputError(`expected an action after the table, found ${quote(words[1])}`);
  return { kind: 'setdefault', table: words[0], action };
}

function parsePacket(text: string): Body {
  const [port, ...data] = wordsOf(text);
  const hex = data.join('');
  const stray = /[^\da-f]/i.exec(hex);
  if (stray) throw new InputError(`${quote(stray[0])} is not a hex digit`);
  if (hex.length % 2 === 1) throw new InputError('the packet has an odd number of hex digits');
  return { kind: 'packet', port: parsePort(port), bytes: Uint8Array.from(Buffer.from(hex, 'hex')) };
}

function parseExpect(text: string): Body {
  const whole = text.endsWith('$');
  const [port, ...data] = wordsOf(whole ? text.slice(0, -1) : text);
  const pattern = data.join('').toLowerCase();
  const stray = /[^\da-f*]/.exec(pattern);
  if (stray) throw new InputError(`${quote(stray[0])} is neither a hex digit nor *`);
  return { kind: 'expect', port: parsePort(port), pattern, whole };
}

function parseCheckCounter(text: string): Body {
  const parts = /^([^\s(]+) ?\( ?(\w+) ?\) ?(packets|bytes) ?([=!<>]=|[<>]) ?(\w+)$/i.exec(wordsOf(text).join(' '));
  if (!parts) throw new InputError('expected a check such as check_counter hits(0) packets == 1');
  const [, counter, index, unit, operator, value] = parts;
  return {
    kind: 'check_counter',
    counter,
    index: parseBounded(index, 'index', 2 ** 32 - 1),
    unit: unit.toLowerCase() === 'bytes' ? 'bytes' : 'packets',
    operator,
    value: parseBounded(value, 'count', Number.MAX_SAFE_INTEGER),
  };
}

function parseSwitchCommand(name: SwitchCommandName, text: string): Body {
  const args = wordsOf(text);
  const [least, most] = SWITCH_COMMANDS[name];
  if (args.length < least || args.length > most) {
    throw new InputError(`${name} takes ${most > least ? 'at least ' : ''}${least} arguments, not ${args.length}`);
  }
  return { kind: 'switch', name, args };
}

const PARSERS = new Map<string, (text: string) => Body>([
  ['packet', parsePacket],
  ['expect', parseExpect],
  ['add', parseAdd],
  ['setdefault', parseSetDefault],
  ['check_counter', parseCheckCounter],
  ['wait', () => ({ kind: 'wait' })],
  ['no_packet', () => ({ kind: 'no_packet' })],
  ...(Object.keys(SWITCH_COMMANDS) as SwitchCommandName[]).map(
    (name) => [name, (text: string) => parseSwitchCommand(name, text)] as const,
  ),
]);

function parseLine(line: string): Body {
  if (line.length > MAX_LINE_LENGTH) throw new InputError(`the line is longer than ${MAX_LINE_LENGTH} characters`);
  const [keyword] = line.split(/\s/, 1);
  const parser = PARSERS.get(keyword.toLowerCase());
  if (parser === undefined) {
    throw new InputError(`the STF command ${quote(keyword)} is not supported.${didYouMean(keyword, PARSERS.keys())}`);
  }
  return parser(line.slice(keyword.length).trim());
}

export function parseStf(text: string, file: string): Command[] {
  return text.split(/\r\n?|\n/).flatMap((sourceLine, index) => {
    const line = sourceLine.split('#', 1)[0].trim();
    if (line === '') return [];
    const place = { file, line: index + 1, column: sourceLine.search(/\S/) + 1, sourceLine };
    try {
      return [{ ...parseLine(line), place }];
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.reason, place) : error;
    }
  });
}
