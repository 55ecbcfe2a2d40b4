// The annotations that mean something to the compiler (P4_16 20.3), and the text of the rest for P4Info.
import type { Annotated, AnnotationValue, StructuredAnnotation } from '../../p4info/types.js';
import { fail } from '../diagnostics.js';
import type * as ast from '../syntax/ast.js';
import { Cursor } from '../syntax/cursor.js';
import { tokenize } from '../syntax/lexer.js';
import { parseArguments } from '../syntax/parse-expressions.js';
import { dry, type Context } from './context.js';
import { evaluate, evaluateNumber, evaluateString } from './expressions.js';
import { numberOf, typeOf } from './values.js';

export interface Notes {
  /** From `@name`. A leading dot makes it absolute. */
  name?: string;
  id?: number;
  fieldLists?: number[];
  /** The evaluated arguments of the annotations in {@link WITH_ARGUMENTS}; an empty list for any other. */
  all: Map<string, { name?: string; value: string | bigint }[]>;
  /** As P4Info shows them. */
  info: Annotated;
}

export const NO_NOTES: Notes = { all: new Map(), info: {} };

const WITH_STRING = new Set(['name', 'brief', 'description', 'deprecated', 'noWarn', 'controller_header']);
const WITH_NUMBER = new Set(['id', 'priority', 'max_group_size', 'max_member_weight']);
const WITH_ARGUMENTS = new Set([
  ...WITH_STRING,
  ...WITH_NUMBER,
  ...['field_list', 'pkginfo', 'platform_property', 'match', 'selector_size_semantics', 'p4runtime_translation'],
]);
const WITHOUT_ARGUMENTS = new Set(['hidden', 'tableonly', 'defaultonly', 'atomic', 'optional', 'pure']);
const SHOWN_ELSEWHERE = new Set(['name', 'id', 'brief', 'description', 'pkginfo', 'platform_property', 'match']);

export function hasAnnotation({ annotations }: { annotations: ast.Annotation[] }, name: string): boolean {
  return annotations.some((annotation) => annotation.name === name);
}

/** The first argument of an annotation, if it is there. */
export function noteOf(notes: Notes, name: string): string | bigint | undefined {
  return notes.all.get(name)?.[0]?.value;
}

export function readAnnotations(context: Context, annotations: ast.Annotation[]): Notes {
  if (annotations.length === 0) return NO_NOTES;
  const notes: Notes = { all: new Map(), info: {} };
  for (const annotation of annotations) {
    const { name, at, structured, body } = annotation;
    if (structured) {
      (notes.info.structuredAnnotations ??= []).push(readStructured(dry(context), name, structured));
      continue;
    }
    if (WITHOUT_ARGUMENTS.has(name) && body?.length) fail(at, `@${name} takes no arguments.`);
    if (name === 'id' && notes.all.has(name)) fail(at, `@${name} is given twice.`);
    const values = WITH_ARGUMENTS.has(name) ? readArguments(dry(context), annotation) : [];
    notes.all.set(name, [...(notes.all.get(name) ?? []), ...values]);
    if (name === 'id' && (BigInt(values[0].value) < 0n || BigInt(values[0].value) >= 2n ** 32n)) {
      fail(at, '@id must fit in 32 bits.');
    }
    if (name === 'name' && /^\.?$/.test(String(values[0].value))) fail(at, '@name cannot be empty.');
    if (name === 'brief' || name === 'description') notes.info.doc = { ...notes.info.doc, [name]: values[0].value };
    if (!SHOWN_ELSEWHERE.has(name)) (notes.info.annotations ??= []).push(spellAnnotation(annotation));
  }
  notes.name = noteOf(notes, 'name') as string | undefined;
  notes.id = notes.all.has('id') ? Number(noteOf(notes, 'id')) : undefined;
  notes.fieldLists = notes.all.get('field_list')?.map(({ value }) => Number(value));
  return notes;
}

/** As p4c prints it: with a space between all tokens, unless it understands them. */
function spellAnnotation({ name, body }: ast.Annotation): string {
  if (!body?.length) return `@${name}`;
  const texts = body.map(({ text }) => text);
  return `@${name}(${WITH_ARGUMENTS.has(name) ? texts.join('').replace(/",/g, '", ') : texts.join(' ')})`;
}

function readArguments(
  context: Context,
  { name, at, body = [] }: ast.Annotation,
): { name?: string; value: string | bigint }[] {
  if (name === 'p4runtime_translation') return readTranslation({ name, at, body });
  if (name === 'pkginfo' && body.length === 0) fail(at, '@pkginfo takes key = "value" pairs.');
  const [open, close] = tokenize('()', at.file).map((token) => ({ ...token, at }));
  const list = parseArguments(Cursor.over([open, ...body, close], at));
  const takesOne = WITH_STRING.has(name) || WITH_NUMBER.has(name) || name === 'match';
  if (takesOne && list.length !== 1) fail(at, `@${name} takes one argument.`);
  return list.map(({ name: key, value }) => {
    const what = `the argument of @${name}`;
    if (name === 'match') {
      const kind = evaluate(context, value);
      return kind.kind === 'matchKind' ? { value: kind.name } : fail(value.at, `${what} must be a match kind.`);
    }
    if (name === 'selector_size_semantics' && value.kind === 'name') return { value: value.name };
    if (name === 'pkginfo' && key === undefined) fail(value.at, '@pkginfo takes key = "value" pairs.');
    const isString = WITH_STRING.has(name) || name === 'pkginfo' || name === 'selector_size_semantics';
    return { name: key, value: isString ? evaluateString(context, value, what) : evaluateNumber(context, value, what) };
  });
}

/** `("uri", 32)`, `("uri", bit<32>)` or `("uri", string)` (P4Runtime 8.5.6). */
function readTranslation({ at, body = [] }: ast.Annotation): { value: string | bigint }[] {
  const written = body.map(({ text }) => text).join('');
  const [, uri, width, bitWidth] = /^"(.*)",(?:(\d+)|bit<(\d+)>|string)$/s.exec(written) ?? [];
  if (uri === undefined) fail(at, '@p4runtime_translation takes a URI, then a width or "string".');
  return [{ value: uri }, { value: (width ?? bitWidth) ? BigInt(width ?? bitWidth) : 'string' }];
}

function readStructured(context: Context, name: string, list: ast.Argument[]): StructuredAnnotation {
  const read = ({ value: expression }: ast.Argument): AnnotationValue => {
    const value = evaluate(context, expression);
    const number = numberOf(value);
    if (value.kind === 'string') return { stringValue: value.value };
    if (number === undefined) fail(expression.at, `@${name}[...] can hold only constant integers, strings and bools.`);
    return typeOf(value).kind === 'bool' ? { boolValue: number === 1n } : { int64Value: String(number) };
  };
  if (list.length === 0) return { name };
  if (list[0].name === undefined) return { name, expressionList: { expressions: list.map(read) } };
  return { name, kvPairList: { kvPairs: list.map((pair) => ({ key: pair.name!, value: read(pair) })) } };
}

/** The fully qualified control-plane name of something declared inside the instance at `path` (P4_16 18.3). */
export function qualify(path: string, name: string, notes: Notes = NO_NOTES): string {
  const local = notes.name ?? name;
  if (local.startsWith('.')) return local.slice(1);
  return path === '' ? local : `${path}.${local}`;
}

/** Ids for keys, parameters or header fields: by position, unless `@id` says otherwise (P4Runtime 6.3). */
export function fieldIds(fields: { notes: Notes; at: ast.Node['at'] }[]): number[] {
  const taken = new Set<number>();
  for (const { notes, at } of fields) {
    if (notes.id === undefined) continue;
    if (notes.id === 0) fail(at, '@id cannot be 0.');
    if (taken.has(notes.id)) fail(at, `@id(${notes.id}) is used twice.`);
    taken.add(notes.id);
  }
  let next = 1;
  return fields.map(({ notes }) => {
    if (notes.id !== undefined) {
      next++;
      return notes.id;
    }
    while (taken.has(next)) next++;
    taken.add(next);
    return next;
  });
}

export function warnIfDeprecated(context: Context, declaration: ast.Declared, at: ast.Node['at']): void {
  if (!hasAnnotation(declaration, 'deprecated')) return;
  const advice = noteOf(readAnnotations(context, declaration.annotations), 'deprecated') ?? '';
  context.compilation.warn(at, `this form of ${declaration.name} is deprecated. ${advice}`);
}
