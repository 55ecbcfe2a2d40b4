import type * as ast from './ast.js';
import type { Cursor } from './cursor.js';
import { parseExpression } from './parse-expressions.js';

const SIMPLE_TYPES = new Map<string, 'bool' | 'error' | 'string' | 'matchKind' | 'void' | 'dontCare'>([
  ['bool', 'bool'],
  ['error', 'error'],
  ['string', 'string'],
  ['match_kind', 'matchKind'],
  ['void', 'void'],
  ['_', 'dontCare'],
]);
const TYPE_KEYWORDS = new Set([...SIMPLE_TYPES.keys(), 'bit', 'int', 'varbit', 'tuple']);

/** Whether a type starts here. `error.NoMatch` and `Colour.red` start with a type, but are values. */
export function startsType(cursor: Cursor, ahead = 0): boolean {
  if (cursor.is('list', ahead) && cursor.is('<', ahead + 1)) return true;
  const isType = TYPE_KEYWORDS.has(cursor.peek(ahead).text) || cursor.isTypeName(ahead);
  return isType && !cursor.is('.', ahead + (cursor.is('.', ahead) ? 2 : 1));
}

/** typeRef: baseType | typeName | specializedType | tupleType | listType | typeRef "[" expression "]" */
export function parseType(cursor: Cursor): ast.TypeRef {
  return cursor.nested(() => parseDimensions(cursor, parseElementType(cursor)));
}

/** Any number of "[" expression "]" after a type or a declared name. */
export function parseDimensions(cursor: Cursor, element: ast.TypeRef): ast.TypeRef {
  if (!cursor.accept('[')) return element;
  const size = parseExpression(cursor);
  cursor.expect(']');
  return cursor.nested(() => parseDimensions(cursor, { kind: 'stack', at: element.at, element, size }));
}

export function parseElementType(cursor: Cursor): ast.TypeRef {
  const { text, at } = cursor.peek();
  const simple = SIMPLE_TYPES.get(text);
  if (simple) {
    cursor.take();
    return { kind: simple, at };
  }
  if (text === 'bit' || text === 'int' || text === 'varbit') return parseBitString(cursor, text);
  if (text === 'tuple' || (text === 'list' && cursor.is('<', 1))) {
    cursor.take();
    return { kind: text, at, arguments: parseTypeArguments(cursor) };
  }
  const isGlobal = cursor.accept('.');
  if (!cursor.isName()) cursor.unexpected('a type');
  const { name } = cursor.name();
  return { kind: 'named', at, name, isGlobal, arguments: cursor.is('<') ? parseTypeArguments(cursor) : undefined };
}

/** ("bit" | "int" | "varbit") ["<" width ">"] */
function parseBitString(cursor: Cursor, kind: 'bit' | 'int' | 'varbit'): ast.TypeRef {
  const { at } = cursor.take();
  if (kind === 'int' && !cursor.is('<')) return { kind: 'integer', at };
  if (kind === 'bit' && !cursor.is('<')) return { kind, at, width: { kind: 'integer', at, value: 1n, radix: 10 } };
  cursor.expect('<');
  const width = parseExpression(cursor, true);
  cursor.expect('>');
  return { kind, at, width };
}

/** "<" typeArgumentList ">" */
export function parseTypeArguments(cursor: Cursor): ast.TypeRef[] {
  cursor.expect('<');
  return cursor.separated('>', () => parseType(cursor));
}

/** ["<" name {"," name} ">"], declared in the current scope. */
export function parseTypeParameters(cursor: Cursor): ast.Name[] {
  if (!cursor.accept('<')) return [];
  if (cursor.is('>')) cursor.unexpected('a name');
  const names = cursor.separated('>', () => cursor.name());
  for (const name of names) cursor.declare(name, 'type');
  return names;
}
