// The syntax tree: what was written, before any name is looked up. It follows the grammar in P4_16 appendix G.
import type { BinaryOperator, Direction, Position } from '../ir.js';
import type { Token } from './lexer.js';

export interface Node {
  at: Position;
}

export interface Name extends Node {
  name: string;
}

export interface Annotation extends Name {
  /** What stands between the parentheses of `@name(...)`. Only some annotations hold expressions. */
  body?: Token[];
  /** What stands between the brackets of `@name[...]`. */
  structured?: Argument[];
}

export interface Declared extends Name {
  annotations: Annotation[];
}

export type TypeRef = Node &
  (
    | { kind: 'bool' | 'error' | 'string' | 'integer' | 'matchKind' | 'void' | 'dontCare' }
    | { kind: 'bit' | 'int' | 'varbit'; width: Expression }
    | { kind: 'named'; name: string; isGlobal: boolean; arguments?: TypeRef[] }
    | { kind: 'tuple' | 'list'; arguments: TypeRef[] }
    | { kind: 'stack'; element: TypeRef; size: Expression }
  );

export interface Argument extends Node {
  name?: string;
  value: Expression;
}

export type Expression = Node &
  (
    | { kind: 'integer'; value: bigint; radix: number; width?: number; signed?: boolean }
    | { kind: 'bool'; value: boolean }
    | { kind: 'string'; value: string }
    | { kind: 'name'; name: string; isGlobal: boolean }
    /** A type where a value could stand: before `.member`, or called as a constructor. */
    | { kind: 'type'; type: TypeRef }
    /** `_`, `...` and `{#}`. */
    | { kind: 'dontCare' | 'dots' | 'invalid' }
    | { kind: 'member'; base: Expression; name: string }
    | { kind: 'index'; base: Expression; index: Expression }
    | { kind: 'slice'; base: Expression; high: Expression; low: Expression }
    /** `base[low +: width]`. */
    | { kind: 'part'; base: Expression; low: Expression; width: Expression }
    /** `{a, b}` or `{x = a, y = b}`; `hasDots` when it ends in `...`. */
    | { kind: 'list'; elements: Argument[]; hasDots: boolean }
    | { kind: 'unary'; operator: '!' | '~' | '-' | '+'; operand: Expression }
    | { kind: 'binary'; operator: BinaryOperator; left: Expression; right: Expression }
    | { kind: 'conditional'; condition: Expression; then: Expression; otherwise: Expression }
    | { kind: 'cast'; type: TypeRef; operand: Expression }
    | { kind: 'call'; callee: Expression; typeArguments?: TypeRef[]; arguments: Argument[] }
  );

export type ExpressionOf<Kind extends Expression['kind']> = Expression & { kind: Kind };

export type KeySet = Node &
  (
    | { kind: 'any' }
    | { kind: 'value'; value: Expression }
    | { kind: 'mask' | 'range'; left: Expression; right: Expression }
  );

export interface Block extends Node {
  kind: 'block';
  annotations: Annotation[];
  body: Statement[];
}

export interface SwitchCase extends Node {
  /** Absent for `default`. */
  label?: Expression;
  /** Absent when the case falls through to the next. */
  body?: Block;
}

export type Statement =
  | Block
  | Variable
  | Instantiation
  | (Node &
      (
        | { kind: 'assign'; operator?: BinaryOperator; target: Expression; value: Expression }
        | { kind: 'call'; call: ExpressionOf<'call'> }
        | { kind: 'if'; condition: Expression; then: Statement; otherwise?: Statement }
        | { kind: 'switch'; value: Expression; cases: SwitchCase[] }
        | { kind: 'for'; start: Statement[]; condition: Expression; step: Statement[]; body: Statement }
        | { kind: 'forIn'; variable: Variable; first: Expression; last?: Expression; body: Statement }
        | { kind: 'return'; value?: Expression }
        | { kind: 'exit' | 'break' | 'continue' }
      ));

export type StatementOf<Kind extends Statement['kind']> = Statement & { kind: Kind };

export interface Field extends Declared {
  type: TypeRef;
}

export interface Parameter extends Field {
  direction: Direction;
  defaultValue?: Expression;
}

export interface Variable extends Field {
  kind: 'variable' | 'constant';
  value?: Expression;
}

export interface Signature extends Declared {
  typeParameters: Name[];
  parameters: Parameter[];
}

/** A function, an action, or an extern's function, method or constructor. */
export interface Routine extends Signature {
  kind: 'function' | 'action' | 'externFunction' | 'method' | 'abstract' | 'constructor';
  returnType?: TypeRef;
  body?: Block;
}

export interface Instantiation extends Field {
  kind: 'instantiation';
  arguments: Argument[];
  /** The bodies of abstract methods, and instances that they use. */
  initializer?: Declaration[];
}

export interface Extern extends Declared {
  kind: 'extern';
  typeParameters: Name[];
  methods: Routine[];
}

export interface RecordType extends Declared {
  kind: 'struct' | 'header' | 'union';
  typeParameters: Name[];
  fields: Field[];
}

export interface Enum extends Declared {
  kind: 'enum';
  underlying?: TypeRef;
  members: (Name & { value?: Expression })[];
}

/** `error { ... }` or `match_kind { ... }`. */
export interface Members extends Node {
  kind: 'errors' | 'matchKinds';
  members: Name[];
}

export interface Typedef extends Field {
  kind: 'typedef' | 'newType';
}

export interface ValueSet extends Field {
  kind: 'valueSet';
  size: Expression;
}

export interface State extends Declared {
  body: Statement[];
  /** Empty, with at most one case, unless the transition is a `select`. */
  keys: Expression[];
  cases: { match: KeySet[]; next: Name }[];
}

/** A parser, control or package. Only a parser or control with a body has a `definition`. */
export interface Programmable extends Signature {
  kind: 'parser' | 'control' | 'package';
  definition?: { constructorParameters: Parameter[]; locals: Declaration[]; states: State[]; apply?: Block };
}

export interface Key extends Node {
  annotations: Annotation[];
  value: Expression;
  matchKind: Name;
}

export interface ActionRef extends Node {
  annotations: Annotation[];
  /** A name, or a call of one. */
  action: Expression;
}

export interface Entry extends ActionRef {
  isConst: boolean;
  priority?: Expression;
  match: KeySet[];
}

export interface Property extends Declared {
  isConst: boolean;
  value: Expression;
}

export interface Table extends Declared {
  kind: 'table';
  keys?: Key[];
  actions?: ActionRef[];
  entries?: Node & { isConst: boolean; list: Entry[] };
  properties: Property[];
}

export type Declaration =
  Variable | Routine | Instantiation | Extern | RecordType | Enum | Members | Typedef | ValueSet | Programmable | Table;
