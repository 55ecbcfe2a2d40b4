// What a name or an expression stands for. Only `data` exists at run time; the rest is used up by the compiler.
import type * as ir from '../ir.js';
import type * as ast from '../syntax/ast.js';
import type { ActionRecord, TableRecord, ValueSetRecord } from './catalog.js';
import type { Context } from './context.js';
import type { Scope } from './scope.js';
import { bits, BOOL, INTEGER, lowerType, show, UNKNOWN } from './types.js';
import type { BlockType, ExternType, Type } from './types.js';

export interface Data {
  kind: 'data';
  type: Type;
  ir: ir.Expression;
  isWritable?: boolean;
  /** No later statement can change it. */
  isStable?: boolean;
}

/** `{a, b}` or `{x = a}`. Once converted to a type, it has one element for each field, in order. */
export interface List {
  kind: 'list';
  type: Type;
  elements: Value[];
  hasDots?: boolean;
}

/** A function, an action or a method, with the scope that its declaration could see. */
export interface Routine {
  declaration: ast.Routine;
  scope: Scope;
  /** Only for an action. */
  action?: ActionRecord;
}

/** An instance of a parser, control or package. */
export interface Block {
  kind: 'block';
  type: BlockType;
  /** Its control-plane name, which prefixes those of its tables, actions and externs. */
  path: string;
  order: number[];
  /** Its type's scope with the constructor's parameters bound. Absent when only the type is known. */
  scope?: Scope;
  /** What the constructor was given, by parameter. */
  arguments: Map<string, Value>;
  at: ir.Position;
}

export interface Table {
  kind: 'table';
  declaration: ast.Table;
  context: Context;
  /** Made when it is first applied: a table that is never applied does not exist. */
  record?: TableRecord;
}

export type Value =
  | Data
  | List
  | Block
  | Table
  | { kind: 'integer'; type: Type; value: bigint }
  | { kind: 'string'; type: Type; value: string }
  | { kind: 'matchKind'; type: Type; name: string }
  /** `{#}`, and `...`, until they meet a type. */
  | { kind: 'invalid' | 'dots'; type: Type }
  /** A `?:` whose branches are waiting for a type, as in `c ? 1 : 2`. */
  | { kind: 'choice'; type: Type; condition: Data; then: Value; otherwise: Value }
  /** With no instance: `packet_in`, `packet_out`, or any extern when only its type is known. */
  | { kind: 'object'; type: ExternType; instance?: ir.Instance }
  | { kind: 'routines'; overloads: Routine[] }
  | { kind: 'valueSet'; record: ValueSetRecord }
  | { kind: 'applied'; table: TableRecord; statement: ir.Statement & { kind: 'apply' } }
  | { kind: 'actionRun'; table: TableRecord; index: ir.Expression }
  | { kind: 'typeName'; named: Type }
  /** A type that may take arguments, with its specialisations so far. */
  | { kind: 'template'; declaration: ast.RecordType | ast.Extern | ast.Programmable; scope: Scope; made: Type[] }
  /** A compile-time parameter whose value only a use of its owner can give. */
  | { kind: 'pending' }
  /** `_`, and the result of a call that returns nothing. */
  | { kind: 'dontCare' | 'void' };

export type ValueOf<Kind extends Value['kind']> = Value & { kind: Kind };

export const NOTHING: Value = { kind: 'void' };

export function typeOf(value: Value): Type {
  return 'type' in value ? value.type : UNKNOWN;
}

export function data(type: Type, expression: ir.Expression): Data {
  return { kind: 'data', type, ir: expression };
}

export function integer(value: bigint | number): Value {
  return { kind: 'integer', type: INTEGER, value: BigInt(value) };
}

/** A constant of a scalar type, wrapped into its range. */
export function constant(type: Type, value: bigint): Data {
  const shape = lowerType(type) as ir.ScalarType;
  const wrapped = shape.kind === 'bits' ? (shape.signed ? BigInt.asIntN : BigInt.asUintN)(shape.width, value) : value;
  return data(type, { kind: 'constant', type: shape, value: wrapped });
}

/** An integer as a constant with room to spare, where the IR needs a width and the program gives none. */
export function withWidth(value: ValueOf<'integer' | 'data'>): Data {
  return value.kind === 'data'
    ? value
    : constant(bits(Math.max(64, value.value.toString(2).length + 1), true), value.value);
}

export function bool(value: boolean): Data {
  return constant(BOOL, BigInt(value));
}

/** The number that an integer or a scalar constant holds. */
export function numberOf(value: Value): bigint | undefined {
  if (value.kind === 'integer') return value.value;
  return value.kind === 'data' && value.ir.kind === 'constant' ? value.ir.value : undefined;
}

/** Whether it is known at compile time (P4_16 18.1). */
export function isKnown(value: Value): boolean {
  if (value.kind === 'list') return value.elements.every(isKnown);
  return value.kind === 'data' ? value.ir.kind === 'constant' : value.kind !== 'choice';
}

const DESCRIPTIONS: Partial<Record<Value['kind'], string>> = {
  table: 'a table',
  invalid: '{#}',
  dots: '"..."',
  valueSet: 'a value set',
  applied: 'the result of applying a table',
  actionRun: 'action_run, which only a switch can use',
  typeName: 'a type',
  template: 'a type',
  dontCare: '"_"',
  void: 'a call that returns nothing',
};

/** For messages: the value's type, or what it is if it has none. */
export function describe(value: Value): string {
  if (value.kind === 'routines') return value.overloads[0].action ? 'an action' : 'a function';
  if (value.kind === 'list' && value.type.kind === 'tuple') return `a list of ${value.elements.length}`;
  return DESCRIPTIONS[value.kind] ?? show(typeOf(value));
}
