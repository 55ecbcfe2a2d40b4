// Parsers, controls and packages, with their states and tables.
import { fail } from '../diagnostics.js';
import type * as ast from './ast.js';
import type { Cursor } from './cursor.js';
import { parseAction, parseInstanceOrVariable, parseParameters, parseSignature } from './parse-declarations.js';
import { parseAnnotations, parseExpression, parseKeySets, parsePostfix } from './parse-expressions.js';
import { parseBlock, parseStatement } from './parse-statements.js';
import { parseType } from './parse-types.js';

/** ("parser" | "control" | "package") name signature (";" | ["(" parameterList ")"] "{" locals body "}") */
export function parseProgrammable(cursor: Cursor, annotations: ast.Annotation[]): ast.Programmable {
  const kind = cursor.take().text as ast.Programmable['kind'];
  const name = cursor.name();
  cursor.declare(name, 'type');
  return cursor.scoped(() => {
    const signature = parseSignature(cursor, name, annotations);
    if (kind === 'package' || cursor.is(';')) {
      cursor.expect(';');
      return { kind, ...signature };
    }
    const constructorParameters = cursor.is('(') ? parseParameters(cursor) : [];
    cursor.expect('{');
    const locals = parseLocals(cursor, kind);
    const states: ast.State[] = [];
    while (kind === 'parser' && !cursor.is('}')) states.push(parseState(cursor));
    if (kind === 'control') cursor.expect('apply');
    const apply = kind === 'control' ? parseBlock(cursor) : undefined;
    cursor.expect('}');
    return { kind, ...signature, definition: { constructorParameters, locals, states, apply } };
  });
}

/** parserLocalElements | controlLocalDeclarations */
function parseLocals(cursor: Cursor, kind: 'parser' | 'control'): ast.Declaration[] {
  const locals: ast.Declaration[] = [];
  for (;;) {
    const start = cursor.index;
    const annotations = parseAnnotations(cursor);
    if (cursor.is(kind === 'parser' ? 'state' : 'apply') || cursor.is('}') || cursor.peek().kind === 'end') {
      cursor.index = start;
      return locals;
    }
    if (kind === 'control' && cursor.is('action')) locals.push(parseAction(cursor, annotations));
    else if (kind === 'control' && cursor.is('table')) locals.push(parseTable(cursor, annotations));
    else if (kind === 'parser' && cursor.is('value_set')) locals.push(parseValueSet(cursor, annotations));
    else locals.push(parseInstanceOrVariable(cursor, annotations));
  }
}

/** "value_set" "<" typeRef ">" "(" expression ")" name ";" */
function parseValueSet(cursor: Cursor, annotations: ast.Annotation[]): ast.ValueSet {
  cursor.take();
  cursor.expect('<');
  const type = parseType(cursor);
  cursor.expect('>');
  cursor.expect('(');
  const size = parseExpression(cursor);
  cursor.expect(')');
  const name = cursor.name();
  cursor.expect(';');
  return { kind: 'valueSet', ...name, annotations, type, size };
}

/** annotations "state" name "{" {parserStatement} [transitionStatement] "}" */
function parseState(cursor: Cursor): ast.State {
  const annotations = parseAnnotations(cursor);
  cursor.expect('state');
  const name = cursor.name();
  cursor.expect('{');
  return cursor.scoped(() => {
    const body: ast.Statement[] = [];
    while (!cursor.is('transition') && !cursor.is('}')) body.push(parseStatement(cursor));
    const transition = cursor.accept('transition') ? parseTransition(cursor) : goTo({ name: 'reject', at: name.at });
    cursor.expect('}');
    return { ...name, annotations, body, ...transition };
  });
}

type Transition = Pick<ast.State, 'keys' | 'cases'>;

function goTo(next: ast.Name): Transition {
  return { keys: [], cases: [{ match: [], next }] };
}

/** name ";" | "select" "(" expressionList ")" "{" {keysetExpression ":" name ";"} "}" */
function parseTransition(cursor: Cursor): Transition {
  const target = (): ast.Name => {
    const name = cursor.name();
    cursor.expect(';');
    return name;
  };
  if (!cursor.accept('select')) return goTo(target());
  cursor.expect('(');
  const keys = cursor.separated(')', () => parseExpression(cursor));
  const cases = cursor.braced(() => {
    const match = parseKeySets(cursor);
    cursor.expect(':');
    return { match, next: target() };
  });
  return { keys, cases };
}

/** "table" name "{" {tableProperty} "}" */
function parseTable(cursor: Cursor, annotations: ast.Annotation[]): ast.Table {
  cursor.take();
  const table: ast.Table = { kind: 'table', ...cursor.name(), annotations, properties: [] };
  const seen = new Set<string>();
  cursor.declare(table, 'value');
  cursor.braced(() => {
    const own = parseAnnotations(cursor);
    const isConst = cursor.accept('const');
    const { name, at } = cursor.name();
    if (seen.has(name)) fail(at, `table ${table.name} already has a "${name}" property.`);
    if (isConst && (name === 'key' || name === 'actions')) fail(at, `"${name}" cannot be marked const.`);
    if (name === 'key' && table.entries) fail(at, 'the key must come before the entries.');
    seen.add(name);
    cursor.expect('=');
    if (name === 'key') table.keys = cursor.braced(() => parseKey(cursor));
    else if (name === 'actions') table.actions = cursor.braced(() => parseActionRef(cursor));
    else if (name === 'entries') table.entries = { at, isConst, list: cursor.braced(() => parseEntry(cursor)) };
    else {
      table.properties.push({ name, at, annotations: own, isConst, value: parseExpression(cursor) });
      cursor.expect(';');
    }
  });
  return table;
}

/** expression ":" name annotations ";" */
function parseKey(cursor: Cursor): ast.Key {
  const { at } = cursor;
  const value = parseExpression(cursor);
  cursor.expect(':');
  const key = { at, value, matchKind: cursor.name(), annotations: parseAnnotations(cursor) };
  cursor.expect(';');
  return key;
}

/** annotations name ["(" arguments ")"] ";" */
function parseActionRef(cursor: Cursor): ast.ActionRef {
  const reference = { annotations: parseAnnotations(cursor), at: cursor.at, action: parsePostfix(cursor) };
  cursor.expect(';');
  return reference;
}

/** ["const"] ["priority" "=" expression ":"] keysetExpression ":" actionRef annotations ";" */
function parseEntry(cursor: Cursor): ast.Entry {
  const { at } = cursor;
  const isConst = cursor.accept('const');
  let priority: ast.Expression | undefined;
  if (cursor.is('priority') && cursor.is('=', 1)) {
    cursor.index += 2;
    priority = parseExpression(cursor);
    cursor.expect(':');
  }
  const match = parseKeySets(cursor);
  cursor.expect(':');
  const entry = { at, isConst, priority, match, action: parsePostfix(cursor), annotations: parseAnnotations(cursor) };
  cursor.expect(';');
  return entry;
}
