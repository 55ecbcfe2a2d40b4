// Checks a document against a zod schema, and turns the first complaint into a sentence with a place.
import type { z } from 'zod';
import { didYouMean, InputError, printable } from '../common/errors.js';
import { isRecord, type Path } from '../common/reading/yaml.js';
import type { Source } from './source.js';

type Issue = z.core.$ZodIssue;

const TYPE_NAMES: Record<string, string> = {
  array: 'a list',
  tuple: 'a list',
  object: 'a mapping of keys to values',
  record: 'a mapping of keys to values',
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
};
const LIST_ITEMS = new Set(['nodes', 'links', 'hosts', 'flows', 'events']);

/**
 * A schema's own messages are predicates, such as "must be a time". They get their subject here, and those that
 * start with "must" and do not end a sentence get the value at fault too.
 */
export function check<Schema extends z.ZodType>(schema: Schema, source: Source): z.output<Schema> {
  const result = schema.safeParse(source.document, { error: predicateOf, jitless: true });
  if (result.success) return result.data;
  const issue = mostTelling(result.error.issues);
  const path = issue.path as Path;
  if (issue.code === 'unrecognized_keys') {
    throw new InputError(issue.message, source.locate([...path, issue.keys[0]], true));
  }
  throw new InputError(sentence(issue.message, path, valueAt(source.document, path)), source.locate(path));
}

/** A value as an error message shows it. */
export function quote(value: unknown): string {
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (isRecord(value)) return 'a mapping';
  if (typeof value !== 'string') return value === null ? 'empty' : String(value);
  return printable(JSON.stringify(value.length > 80 ? `${value.slice(0, 80)}...` : value));
}

/** A misspelt key explains a missing one, and of a union's branches only one usually has the value's type. */
function mostTelling(issues: readonly Issue[]): Issue {
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  if (issue.code !== 'invalid_union') return issue;
  const isOtherType = ({ code, path }: Issue): boolean =>
    path.length === 0 && ['invalid_type', 'invalid_value', 'invalid_union'].includes(code);
  const branches = issue.errors.map(mostTelling).filter((inner) => !isOtherType(inner));
  return branches.length === 1 ? { ...branches[0], path: [...issue.path, ...branches[0].path] } : issue;
}

function sentence(predicate: string, path: Path, value: unknown): string {
  const subject = subjectOf(path);
  if (value === undefined) return `${subject} is missing.`;
  if (isQuotedNumber(value) && /^must be (a number|a whole number|\d)/.test(predicate)) {
    return `${subject} must be a number, and ${quote(value)} is text. Remove the quotation marks.`;
  }
  if (/[.?]$/.test(predicate)) return `${subject} ${predicate}`;
  return predicate.startsWith('must') ? `${subject} ${predicate}, not ${quote(value)}.` : `${subject}: ${predicate}.`;
}

function isQuotedNumber(value: unknown): boolean {
  return typeof value === 'string' && /^-?\d+(\.\d+)?$/.test(value);
}

function subjectOf(path: Path): string {
  if (path.length === 2 && LIST_ITEMS.has(`${path[0]}`)) return `this ${`${path[0]}`.slice(0, -1)}`;
  return quote(path.findLast((key) => typeof key === 'string') ?? 'scenario');
}

function valueAt(document: unknown, path: Path): unknown {
  return path.reduce((value, key) => (value as Record<string, unknown> | undefined)?.[key], document);
}

function predicateOf(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case 'invalid_type':
      return `must be ${TYPE_NAMES[issue.expected] ?? issue.expected}`;
    case 'invalid_value':
      return notAChoice(issue.values.map(String), issue.input);
    case 'too_small':
      return bound(issue.inclusive === false ? 'more than' : 'at least', issue.minimum, issue.origin);
    case 'too_big':
      return bound(issue.inclusive === false ? 'less than' : 'at most', issue.maximum, issue.origin);
    case 'unrecognized_keys':
      return unknownKey(issue.keys[0], Object.keys((issue.inst as z.ZodObject).shape));
    case 'invalid_union':
      return 'must be in one of the forms that the documentation gives';
    default:
      return undefined;
  }
}

function notAChoice(choices: string[], value: unknown): string {
  const allowed = choices.length === 1 ? choices[0] : `one of ${choices.join(', ')}`;
  return `must be ${allowed}, not ${quote(value)}.${typeof value === 'string' ? didYouMean(value, choices) : ''}`;
}

function bound(relation: string, limit: number | bigint, origin: string): string {
  if (origin === 'array') return `must be a list of ${relation} ${limit}`;
  return origin === 'string' ? `must have ${relation} ${limit} characters` : `must be ${relation} ${limit}`;
}

function unknownKey(key: string, known: string[]): string {
  // Between braces, YAML reads "3,3ms" as a 3 and then a key.
  const decimalComma = /^\d/.test(key) ? ' Write decimals with a point and thousands with no comma.' : '';
  const advice = decimalComma || didYouMean(key, known) || ` The keys here are ${known.join(', ')}.`;
  return `unknown key ${quote(key)}.${advice}`;
}
