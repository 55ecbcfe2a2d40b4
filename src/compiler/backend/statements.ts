import { MAX_LOOP_ITERATIONS } from '../runtime/limits.js';
import type { ExternCall, Statement } from '../ir.js';
import { copy, setValid, shiftStack } from './aggregates.js';
import { equal, pinned } from './arithmetic.js';
import { constant } from './bits.js';
import type { Context } from './context.js';
import { assignScalar, conditionOf, locate, valueOf } from './expressions.js';
import { isScalar } from './layout.js';
import { advance, emit, extract, lookahead } from './packet.js';
import { applyTable } from './tables.js';
import { blameForDrop, report, sourceLine } from './tracing.js';

type Of<Kind extends Statement['kind']> = Extract<Statement, { kind: Kind }>;

function assign(context: Context, { target, value }: Of<'assign'>): void {
  if (!isScalar(target.type)) return copy(context, locate(context, target), locate(context, value));
  assignScalar(context, target, valueOf(context, value));
  const field = target.kind === 'slice' ? target.base : target;
  if (context.traced && field.kind === 'field' && field.name === context.architecture.dropField) {
    const dropped = context.architecture.meansDrop(valueOf(context, field).words[0]);
    context.out.block(`if (${dropped})`, () => blameForDrop(context));
  }
}

function branch(context: Context, { condition, then, otherwise, position }: Of<'if'>): void {
  const taken = conditionOf(context, condition);
  if (context.traced) report(context, { kind: 'branch', at: sourceLine(position) }, { taken });
  context.out.block(`if (${taken})`, () => writeStatements(context, then));
  if (otherwise.length > 0) context.out.block('else', () => writeStatements(context, otherwise));
}

function select(context: Context, statement: Of<'switch'>): void {
  const { out } = context;
  const value = pinned(out, valueOf(context, statement.value));
  const single = value.words.length === 1;
  out.block(`switch (${single ? value.words[0] : 'true'})`, () => {
    for (const { values, body } of statement.cases) {
      for (const wanted of values.map((number) => constant(number, value.width))) {
        out.line(`case ${single ? wanted.words[0] : equal(value, wanted)}:`);
      }
      if (values.length === 0) continue;
      out.block('', () => out.arm(() => writeStatements(context, body)));
      out.line('break;');
    }
    out.block('default:', () => out.arm(() => writeStatements(context, statement.otherwise)));
  });
}

function loop(context: Context, { body, position }: Of<'loop'>): void {
  const { out } = context;
  out.loop('for (;;)', () => {
    const reason = out.data(`loops ran more than ${MAX_LOOP_ITERATIONS} times for one packet`);
    out.line(`if (++M.iterations > ${MAX_LOOP_ITERATIONS}) M.fail(${reason}, ${context.at(position)});`);
    writeStatements(context, body);
  });
}

function verify(context: Context, { condition, error }: Of<'verify'>): void {
  const { out } = context;
  out.block(`if (!${conditionOf(context, condition)})`, () => {
    out.line(`M.error = ${valueOf(context, error).words[0]};`);
    out.jump(context.exitLabel);
  });
}

function callExtern(context: Context, call: ExternCall): void {
  const name = call.instance ? `${call.instance.extern}.${call.name}` : call.name;
  const { externs } = context.architecture;
  if (!Object.hasOwn(externs, name)) context.refuse(`the extern ${name}`);
  externs[name](context, call);
}

function writeStatement(context: Context, statement: Statement): void {
  const { out } = context;
  context.position = statement.position;
  switch (statement.kind) {
    case 'assign':
      return assign(context, statement);
    case 'setValid':
      return setValid(context, locate(context, statement.header), statement.valid);
    case 'push':
    case 'pop':
      return shiftStack(context, locate(context, statement.stack), statement.kind, statement.count);
    case 'if':
      return branch(context, statement);
    case 'switch':
      return select(context, statement);
    case 'block':
      return out.labelled(context.labelOf(statement.label), () => writeStatements(context, statement.body));
    case 'break':
      return out.jump(context.labelOf(statement.label));
    case 'loop':
      return loop(context, statement);
    case 'exit':
      return out.jump(context.exitLabel);
    case 'apply':
      return applyTable(context, statement, (body) => writeStatements(context, body));
    case 'extract':
      return extract(context, statement.target, statement.size);
    case 'lookahead':
      return lookahead(context, statement.target);
    case 'advance':
      return advance(context, statement.bits);
    case 'verify':
      return verify(context, statement);
    case 'emit':
      return emit(context, statement.value);
    case 'extern':
      return callExtern(context, statement);
  }
}

export function writeStatements(context: Context, statements: readonly Statement[]): void {
  const { out } = context;
  out.sequence(statements.map((statement) => out.capture(() => writeStatement(context, statement))));
}
