/** Turns STF's names and numbers into table entries, by way of the P4Info. */
import { didYouMean, InputError } from '../common/errors.js';
import type { Field, MatchField, P4Info, Preamble, Table } from '../p4info/types.js';
import type { ActionCall, FieldMatch, TableEntry } from '../switch/device.js';
import { type ActionText, type Binding, type Command, parseBounded, parseNumber, quote } from './parse.js';

/** The one item that has this name, or whose name ends in it after a dot. */
function findByName<Item>(items: readonly Item[], nameOf: (item: Item) => string, name: string, noun: string): Item {
  const exact = items.find((item) => nameOf(item) === name);
  const found = exact === undefined ? items.filter((item) => nameOf(item).endsWith(`.${name}`)) : [exact];
  if (found.length === 1) return found[0];
  if (found.length > 1) throw new InputError(`${noun} ${quote(name)} could be ${found.map(nameOf).join(' or ')}`);
  const names = items.map(nameOf).flatMap((full) => [full, full.slice(full.lastIndexOf('.') + 1)]);
  throw new InputError(`there is no ${noun} ${quote(name)}.${didYouMean(name, names)}`);
}

export function findObject<Item extends { preamble: Preamble }>(
  items: readonly Item[] | undefined,
  name: string,
  noun: string,
): Item {
  return findByName(items ?? [], ({ preamble }) => preamble.name, name, noun);
}

function fitting(value: bigint, { name, bitwidth = 0 }: Field): bigint {
  if (value >> BigInt(bitwidth) === 0n) return value;
  throw new InputError(`${quote(`0x${value.toString(16)}`)} does not fit the ${bitwidth} bits of ${name}`);
}

/** A hex, octal or binary number in which `*` is a digit that may be anything. Digits left out in front may be, too. */
function parseWildcards(text: string): { value: bigint; mask: bigint; fixedBits: number } | undefined {
  const highest = { '0x': 'f', '0o': '7', '0b': '1' }[text.slice(0, 2).toLowerCase()];
  if (highest === undefined) return undefined;
  const digits = text.slice(2);
  const value = parseNumber(text.replaceAll('*', '0'));
  const mask = parseNumber(text.slice(0, 2) + digits.replace(/[^*]/g, highest).replaceAll('*', '0'));
  return { value, mask, fixedBits: digits.replaceAll('*', '').length * parseInt(highest, 16).toString(2).length };
}

function parseMatch(field: MatchField, text: string): FieldMatch {
  const { id: fieldId, bitwidth = 0, matchType } = field;
  const number = (part: string): bigint => fitting(parseNumber(part), field);
  const pair = (separator: RegExp): string[] | undefined => {
    const parts = text.split(separator);
    return parts.length === 2 ? parts : undefined;
  };
  if (matchType === 'TERNARY') {
    const [value, mask] = pair(/&&&/)?.map(number) ?? [];
    const given = mask === undefined ? parseWildcards(text) : { value, mask };
    const allOnes = (1n << BigInt(bitwidth)) - 1n;
    const wanted = given ? fitting(given.value, field) : number(text);
    return { fieldId, kind: 'ternary', value: wanted, mask: (given?.mask ?? allOnes) & allOnes };
  }
  if (matchType === 'LPM') {
    const [value, length] = pair(/\//) ?? [];
    if (length !== undefined) {
      return { fieldId, kind: 'lpm', value: number(value), prefixLength: parseBounded(length, 'prefix', bitwidth) };
    }
    const given = parseWildcards(text);
    const prefixLength = Math.min(given?.fixedBits ?? bitwidth, bitwidth);
    return { fieldId, kind: 'lpm', value: given ? fitting(given.value, field) : number(text), prefixLength };
  }
  if (matchType === 'RANGE') {
    const [low, high] = (pair(/->|\.\./) ?? [text, text]).map(number);
    if (low > high) throw new InputError(`the range ${quote(text)} is empty`);
    return { fieldId, kind: 'range', low, high };
  }
  return { fieldId, kind: matchType === 'OPTIONAL' ? 'optional' : 'exact', value: number(text) };
}

/** STF writes `stack[1]` as `stack$1`, and `header.isValid()` as `header.valid`. */
function findKey(fields: readonly MatchField[], written: string): MatchField {
  const plain = (name: string): string => name.replace(/\$valid\$$|isValid\(\)$/, 'valid').replace(/\$(\d+)/g, '[$1]');
  return findByName(fields, ({ name }) => plain(name), plain(written), 'key');
}

function requireOnce(names: readonly string[]): void {
  const repeated = names.find((name, index) => names.indexOf(name) !== index);
  if (repeated !== undefined) throw new InputError(`${quote(repeated)} is given twice`);
}

/** An exact key that is left out is 0, and any other matches anything. */
function parseKey(fields: readonly MatchField[], bindings: readonly Binding[]): FieldMatch[] {
  const given = bindings.map(({ name, text }) => ({ field: findKey(fields, name), text }));
  requireOnce(given.map(({ field }) => field.name));
  return fields.flatMap((field) => {
    const text = given.find((binding) => binding.field === field)?.text;
    return text === undefined && field.matchType !== 'EXACT' ? [] : [parseMatch(field, text ?? '0')];
  });
}

/** `barred` is the scope of the actions that cannot be used here. */
export function parseCall(p4info: P4Info, table: Table, { name, params }: ActionText, barred: string): ActionCall {
  const referenceTo = (id: number): { scope?: string } | undefined => table.actionRefs?.find((ref) => ref.id === id);
  const actions = p4info.actions?.filter(({ preamble }) => referenceTo(preamble.id));
  const { preamble, params: declared = [] } = findObject(actions, name, 'action');
  if (referenceTo(preamble.id)?.scope === barred) {
    throw new InputError(`${preamble.name} is ${barred === 'TABLE_ONLY' ? '@tableonly' : '@defaultonly'}`);
  }
  const given = params.map((param) => findByName(declared, (field) => field.name, param.name, 'parameter'));
  requireOnce(given.map((field) => field.name));
  const values = declared.map((field) => {
    if (!given.includes(field)) throw new InputError(`${preamble.name} needs the parameter ${field.name}`);
    return fitting(parseNumber(params[given.indexOf(field)].text), field);
  });
  return { actionId: preamble.id, params: values };
}

/** In STF, as in P4Runtime, the higher priority wins. */
export function parseEntry(p4info: P4Info, table: Table, command: Extract<Command, { kind: 'add' }>): TableEntry {
  const { matchFields = [], preamble } = table;
  const ranked = matchFields.some(({ matchType }) => matchType !== 'EXACT' && matchType !== 'LPM');
  if (ranked && command.priority === undefined) {
    throw new InputError(`an entry of ${preamble.name} needs a priority after the table's name`);
  }
  const action = parseCall(p4info, table, command.action, 'DEFAULT_ONLY');
  return { match: parseKey(matchFields, command.match), priority: command.priority, action };
}
