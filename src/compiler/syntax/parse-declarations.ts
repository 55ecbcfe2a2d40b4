import { fail } from '../diagnostics.js';
import type * as ast from './ast.js';
import { Cursor } from './cursor.js';
import type { Token } from './lexer.js';
import { parseProgrammable } from './parse-blocks.js';
import { parseAnnotations, parseArguments, parseExpression } from './parse-expressions.js';
import { parseBlock } from './parse-statements.js';
import { parseDimensions, parseType, parseTypeParameters } from './parse-types.js';

const RECORD_KINDS = new Map<string, ast.RecordType['kind']>([
  ['struct', 'struct'],
  ['header', 'header'],
  ['header_union', 'union'],
]);

/** program: {declaration | ";"} */
export function parseProgram(tokens: Token[]): ast.Declaration[] {
  const cursor = new Cursor(tokens);
  const declarations: ast.Declaration[] = [];
  while (cursor.peek().kind !== 'end') {
    if (cursor.accept(';')) continue;
    const annotations = parseAnnotations(cursor);
    if (cursor.is('typedef') || (cursor.is('type') && !cursor.isTypeName())) {
      declarations.push(...parseTypedef(cursor, annotations));
    } else {
      declarations.push(parseDeclaration(cursor, annotations));
    }
  }
  return declarations;
}

function parseDeclaration(cursor: Cursor, annotations: ast.Annotation[]): ast.Declaration {
  const { text, at } = cursor.peek();
  if (RECORD_KINDS.has(text) || text === 'enum') return parseDerivedType(cursor, annotations);
  if (text === 'parser' || text === 'control' || text === 'package') return parseProgrammable(cursor, annotations);
  if (text === 'extern') return parseExtern(cursor, annotations);
  if (text === 'action') return parseAction(cursor, annotations);
  if (text === 'const') return parseInstanceOrVariable(cursor, annotations);
  if (text === 'table') fail(at, 'a table must be declared inside a control.');
  if (text === 'header_type') fail(at, 'this is P4_14, which is not supported: only P4_16 is.');
  if ((text === 'error' || text === 'match_kind') && cursor.is('{', 1)) {
    cursor.take();
    return { kind: text === 'error' ? 'errors' : 'matchKinds', at, members: parseMembers(cursor, () => cursor.name()) };
  }
  if (cursor.peek().kind !== 'word' && text !== '.') cursor.unexpected('a declaration');
  return parseFunctionOrInstance(cursor, annotations);
}

/** functionDeclaration | instantiation */
function parseFunctionOrInstance(cursor: Cursor, annotations: ast.Annotation[]): ast.Declaration {
  const type = parseType(cursor);
  if (cursor.is('(')) return parseInstantiation(cursor, annotations, type);
  if (cursor.is(';', 1) || cursor.is('=', 1)) {
    fail(cursor.at, 'a variable cannot be declared here. Did you mean a "const"?');
  }
  const name = cursor.name();
  cursor.declare(name, 'value');
  return cursor.scoped(() => {
    const signature = parseSignature(cursor, name, annotations);
    return { kind: 'function', ...signature, returnType: type, body: parseBlock(cursor) };
  });
}

/** constantDeclaration | variableDeclaration | instantiation */
export function parseInstanceOrVariable(
  cursor: Cursor,
  annotations: ast.Annotation[],
): ast.Variable | ast.Instantiation {
  const kind = cursor.accept('const') ? 'constant' : 'variable';
  const type = parseType(cursor);
  if (kind === 'variable' && cursor.is('(')) return parseInstantiation(cursor, annotations, type);
  const variable = parseVariable(cursor, kind, annotations, type);
  if (kind === 'constant' && !variable.value) cursor.unexpected('"=" and the value of the constant');
  cursor.expect(';');
  return variable;
}

/** What follows the type: declarator ["=" expression] */
export function parseVariable(
  cursor: Cursor,
  kind: ast.Variable['kind'],
  annotations: ast.Annotation[],
  type: ast.TypeRef,
): ast.Variable {
  const field = parseDeclarator(cursor, annotations, type);
  const value = cursor.accept('=') ? parseExpression(cursor) : undefined;
  cursor.declare(field, 'value');
  return { kind, ...field, value };
}

/** declarator: name {"[" expression "]"} */
function parseDeclarator(cursor: Cursor, annotations: ast.Annotation[], type: ast.TypeRef): ast.Field {
  return { ...cursor.name(), annotations, type: parseDimensions(cursor, type) };
}

/** What follows the type: "(" arguments ")" name ["=" "{" {objDeclaration} "}"] ";" */
function parseInstantiation(cursor: Cursor, annotations: ast.Annotation[], type: ast.TypeRef): ast.Instantiation {
  const list = parseArguments(cursor);
  const field = parseDeclarator(cursor, annotations, type);
  cursor.declare(field, 'value');
  const member = (): ast.Declaration => cursor.nested(() => parseFunctionOrInstance(cursor, parseAnnotations(cursor)));
  const initializer = cursor.accept('=') ? cursor.scoped(() => cursor.braced(member)) : undefined;
  cursor.expect(';');
  return { kind: 'instantiation', ...field, arguments: list, initializer };
}

/** What follows the name: [typeParameters] "(" parameterList ")" */
export function parseSignature(cursor: Cursor, name: ast.Name, annotations: ast.Annotation[]): ast.Signature {
  return { ...name, annotations, typeParameters: parseTypeParameters(cursor), parameters: parseParameters(cursor) };
}

/** "(" {annotations direction typeRef name ["=" expression]} ")" */
export function parseParameters(cursor: Cursor): ast.Parameter[] {
  cursor.expect('(');
  const parameters = cursor.separated(')', (): ast.Parameter => {
    const annotations = parseAnnotations(cursor);
    const direction = (['in', 'out', 'inout'] as const).find((word) => cursor.accept(word)) ?? 'none';
    const field = parseDeclarator(cursor, annotations, parseType(cursor));
    return { ...field, direction, defaultValue: cursor.accept('=') ? parseExpression(cursor) : undefined };
  });
  for (const parameter of parameters) cursor.declare(parameter, 'value');
  return parameters;
}

/** "action" name "(" parameterList ")" blockStatement */
export function parseAction(cursor: Cursor, annotations: ast.Annotation[]): ast.Routine {
  cursor.take();
  const name = cursor.name();
  cursor.declare(name, 'value');
  return cursor.scoped(() => {
    const parameters = parseParameters(cursor);
    return { kind: 'action', ...name, annotations, typeParameters: [], parameters, body: parseBlock(cursor) };
  });
}

/** "extern" (name [typeParameters] "{" {methodPrototype} "}" | functionPrototype ";") */
function parseExtern(cursor: Cursor, annotations: ast.Annotation[]): ast.Declaration {
  cursor.take();
  const start = cursor.index;
  parseType(cursor);
  const isObject = cursor.is('{') || cursor.is(';');
  cursor.index = start;
  if (!isObject) return parsePrototype(cursor, 'externFunction', annotations);

  const name = cursor.name();
  cursor.declare(name, 'type');
  const method = (): ast.Routine => {
    const own = parseAnnotations(cursor);
    if (cursor.is('(', 1) && !cursor.is(name.name)) fail(cursor.at, 'this method needs a return type.');
    if (cursor.is('(', 1)) return parsePrototype(cursor, 'constructor', own);
    const prototype = parsePrototype(cursor, cursor.accept('abstract') ? 'abstract' : 'method', own);
    if (prototype.name === name.name) fail(prototype.at, 'a constructor cannot have a return type.');
    return prototype;
  };
  return cursor.scoped(() => {
    const typeParameters = parseTypeParameters(cursor);
    const methods = cursor.accept(';') ? [] : cursor.braced(method);
    return { kind: 'extern', ...name, annotations, typeParameters, methods };
  });
}

function parsePrototype(cursor: Cursor, kind: ast.Routine['kind'], annotations: ast.Annotation[]): ast.Routine {
  const returnType = kind === 'constructor' ? undefined : parseType(cursor);
  const signature = cursor.scoped(() => parseSignature(cursor, cursor.name(), annotations));
  cursor.expect(';');
  return { kind, ...signature, returnType };
}

/** "{" member {"," member} [","] "}" */
function parseMembers<Member>(cursor: Cursor, member: () => Member): Member[] {
  cursor.expect('{');
  if (cursor.is('}')) cursor.unexpected('a name');
  return cursor.separated('}', member);
}

/** headerTypeDeclaration | headerUnionDeclaration | structTypeDeclaration | enumDeclaration */
function parseDerivedType(cursor: Cursor, annotations: ast.Annotation[]): ast.RecordType | ast.Enum {
  const kind = RECORD_KINDS.get(cursor.take().text);
  if (!kind) return parseEnum(cursor, annotations);
  const name = cursor.name();
  cursor.declare(name, 'type');
  const field = (): ast.Field => {
    const declared = parseDeclarator(cursor, parseAnnotations(cursor), parseType(cursor));
    cursor.expect(';');
    return declared;
  };
  return cursor.scoped(() => {
    return { kind, ...name, annotations, typeParameters: parseTypeParameters(cursor), fields: cursor.braced(field) };
  });
}

/** What follows "enum": [typeRef] name "{" name ["=" expression] {"," ...} "}" */
function parseEnum(cursor: Cursor, annotations: ast.Annotation[]): ast.Enum {
  const underlying = cursor.is('{', 1) ? undefined : parseType(cursor);
  const name = cursor.name();
  cursor.declare(name, 'type');
  const members = parseMembers(cursor, () => {
    const member = cursor.name();
    if (!underlying) return member;
    cursor.expect('=');
    return { ...member, value: parseExpression(cursor) };
  });
  return { kind: 'enum', ...name, annotations, underlying, members };
}

/** ("typedef" | "type") (typeRef | derivedTypeDeclaration) name ";" */
function parseTypedef(cursor: Cursor, annotations: ast.Annotation[]): ast.Declaration[] {
  const kind = cursor.take().text === 'typedef' ? 'typedef' : 'newType';
  const inner = parseAnnotations(cursor);
  const isInline = kind === 'typedef' && (RECORD_KINDS.has(cursor.peek().text) || cursor.is('enum'));
  const derived = isInline ? parseDerivedType(cursor, inner) : undefined;
  const type: ast.TypeRef = derived
    ? { kind: 'named', at: derived.at, name: derived.name, isGlobal: false }
    : parseType(cursor);
  const typedef: ast.Typedef = { kind, ...parseDeclarator(cursor, annotations, type) };
  cursor.declare(typedef, 'type');
  cursor.expect(';');
  return derived ? [derived, typedef] : [typedef];
}
