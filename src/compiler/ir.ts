// The checked intermediate representation: what a P4 program means, with everything static already decided.
//
// - Names are resolved: nodes point at each other, and identity (`===`) tells variables, tables and instances apart.
// - Generics, typedefs, `type` and serializable enums are gone, constants are folded, and every cast is explicit.
// - Expressions are pure. Whatever has an effect is a statement, in evaluation order.
// - Sub-parsers, sub-controls, functions and directly called actions are inlined, with copy-in and copy-out spelled
//   out as assignments. The only calls left are table applications and externs.
// - Nothing here knows an architecture: `main` is a tree of named blocks.
import type { Place } from '../common/errors.js';

/** Where something was written. Line and column are always present. */
export type Position = Required<Pick<Place, 'file' | 'line' | 'column'>>;

export type Type = ScalarType | VarbitType | RecordType | StackType | OpaqueType;
export type ScalarType = BoolType | BitsType | EnumType;

export interface BoolType {
  kind: 'bool';
}

/** `bit<W>`, or `int<W>` when signed. The width may be 0. */
export interface BitsType {
  kind: 'bits';
  width: number;
  signed: boolean;
}

/** An enum with no underlying type, or the type named `error`. A value is an index into `members`. */
export interface EnumType {
  kind: 'enum';
  name: string;
  members: string[];
}

export interface VarbitType {
  kind: 'varbit';
  /** The most bits it can hold. */
  width: number;
}

/**
 * A tuple or list is a struct whose fields are named "0", "1" and so on. A header's fields are bits, bool, varbit or
 * structs of bits and bool; a union's are headers.
 */
export interface RecordType {
  kind: 'struct' | 'header' | 'union';
  name: string;
  fields: Field[];
}

export interface Field {
  name: string;
  type: Type;
  /** The indexes given in `@field_list(...)`, if any. */
  fieldLists?: number[];
}

/** An array: of headers or unions, unless the program uses arrays of other values. */
export interface StackType {
  kind: 'stack';
  element: Type;
  size: number;
}

/** Has no storage: a string, or an extern such as `packet_in`. Seen only in extern arguments and block parameters. */
export interface OpaqueType {
  kind: 'opaque';
  name: string;
}

export type Direction = 'in' | 'out' | 'inout' | 'none';

/** Storage. The name is for people, and is not unique. */
export interface Variable {
  name: string;
  type: Type;
}

export interface Parameter extends Variable {
  direction: Direction;
}

/** An expression that can be assigned to, provided that its innermost base is a variable. */
export type Location =
  | { kind: 'variable'; type: Type; variable: Variable }
  | { kind: 'field'; type: Type; base: Expression; name: string }
  /** A constant index is in range. Any other may not be: a read is then unspecified, and a write does nothing. */
  | { kind: 'index'; type: Type; base: Expression; index: Expression }
  /** Only in parsers. Out of range, they reject with `error.StackOutOfBounds`. Extracting into `next` advances it. */
  | { kind: 'next' | 'last'; type: Type; base: Expression }
  | { kind: 'slice'; type: BitsType; base: Expression; high: number; low: number };

/** A bool is 0 or 1, an enum is its member's index, and an `int<W>` may be negative. Always in its type's range. */
export interface Constant {
  kind: 'constant';
  type: ScalarType;
  value: bigint;
}

export type BinaryOperator =
  // Operands and result have one bits type. Arithmetic wraps, except for the saturating `|+|` and `|-|`.
  | ('+' | '-' | '*' | '/' | '%' | '|+|' | '|-|' | '&' | '|' | '^')
  // The amount is unsigned, of any width, and may exceed the left operand's width.
  | ('<<' | '>>')
  // Widths add up; the sign is the left operand's.
  | '++'
  // Operands have one bits type.
  | ('<' | '<=' | '>' | '>=')
  // Operands have one shape, which may be a varbit, record or stack (P4_16 8.16 to 8.19).
  | ('==' | '!=')
  | ('&&' | '||');

/** The base of a `field` or `index` is always a location: never a `record` or a `conditional`. */
export type Expression =
  | Location
  | Constant
  | { kind: 'unary'; type: ScalarType; operator: '!' | '~' | '-'; operand: Expression }
  | { kind: 'binary'; type: ScalarType; operator: BinaryOperator; left: Expression; right: Expression }
  /** Only of scalars. */
  | { kind: 'conditional'; type: Type; condition: Expression; then: Expression; otherwise: Expression }
  /** Between bits types (truncating, or extending as the operand's sign says), or between bool and `bit<1>`. */
  | { kind: 'cast'; type: ScalarType; operand: Expression }
  /** Of a header or union location. */
  | { kind: 'isValid'; type: BoolType; base: Expression }
  /** How many elements a parser has extracted into a stack, as a `bit<32>`. */
  | { kind: 'nextIndex'; type: BitsType; base: Expression }
  /** A struct, list, valid header or stack, with an element for each field. Only in extern arguments and `emit`. */
  | { kind: 'record'; type: RecordType | StackType; elements: Expression[] }
  /** Only in extern arguments. */
  | { kind: 'string'; type: OpaqueType; value: string }
  | { kind: 'instance'; type: OpaqueType; instance: Instance };

/** Identifies a `block`. The name is that of the control, function or action that was inlined there, or `loop`. */
export interface Label {
  name: string;
}

export type Statement = { position: Position } & (
  | /** Both sides have one shape; a record or stack on the right is a location, copied whole with its validity. */
    { kind: 'assign'; target: Expression; value: Expression }
    /** Making a union's member valid, here or by `assign` or `extract`, makes the other members invalid. */
  | { kind: 'setValid'; header: Expression; valid: boolean }
  | { kind: 'push' | 'pop'; stack: Expression; count: number }
  /** It is `lowered` when it stands for `?:`, `&&`, `||` or a loop's test, and not for an `if` in the source. */
  | { kind: 'if'; condition: Expression; then: Statement[]; otherwise: Statement[]; lowered?: true }
  /** On a scalar. Cases do not fall through. */
  | { kind: 'switch'; value: Expression; cases: { values: bigint[]; body: Statement[] }[]; otherwise: Statement[] }
  /** `break` leaves the enclosing block that has its label. This is what `return`, `break` and `continue` become. */
  | { kind: 'block'; label: Label; body: Statement[] }
  | { kind: 'break'; label: Label }
  /** Repeats until a `break` leaves an enclosing block. Nothing proves that it ends. */
  | { kind: 'loop'; body: Statement[] }
  /** Ends the top-level control. In a table's action, the `beforeExit` of the `apply` runs first. */
  | { kind: 'exit' }
  /** `hit` receives a bool; `actionRun`, a `bit<32>`, the index in `table.actions` of the action that ran. */
  | { kind: 'apply'; table: Table; hit?: Variable; actionRun?: Variable; beforeExit: Statement[] }
  /** The target is a header, or a struct or scalar of fixed size. `size`, a `bit<32>`, is the length of its varbit. */
  | { kind: 'extract'; target: Expression; size?: Expression }
  /** As `extract`, without consuming anything. */
  | { kind: 'lookahead'; target: Expression }
  | { kind: 'advance'; bits: Expression }
  | { kind: 'verify'; condition: Expression; error: Expression }
  /** A header, or a union, stack or struct of them. */
  | { kind: 'emit'; value: Expression }
  | ExternCall
);

/** Any other extern function or method. Read every input before writing any output: they may overlap. */
export interface ExternCall {
  kind: 'extern';
  /** Absent for a function, and for `packet_in.length()`, whose name is `length`. */
  instance?: Instance;
  name: string;
  typeArguments: Type[];
  /** One for each parameter of the overload that was chosen, in its order. */
  arguments: Argument[];
  result?: Variable;
  /** For v1model's `digest`: the P4Info id of what it sends. */
  digestId?: number;
  /** For a call in an action: where that action is declared, as a path of positions among declarations. */
  actionOrder?: readonly number[];
}

export interface Argument {
  /** The parameter's name. */
  name: string;
  direction: Direction;
  /** A location for `out` and `inout`. Absent for an `@optional` parameter that was left out. */
  value?: Expression;
}

/** Something that the control plane can name. */
export interface Named {
  /** Fully qualified, after `@name`, as in P4Info. */
  name: string;
  /** Its P4Info id; absent when it is `@hidden` or of a kind that P4Info does not describe. */
  id?: number;
  position: Position;
}

/** An instance of an extern, such as a register. */
export interface Instance extends Named {
  /** The extern's name: `register`, `action_selector`, `RegisterAction`. */
  extern: string;
  typeArguments: Type[];
  /** Constants, records of them, strings and other instances. */
  arguments: Argument[];
  /** The bodies given for abstract methods. They may use the variables of the block that declares the instance. */
  methods: Method[];
}

export interface Method {
  name: string;
  /** The caller fills and reads these. They are not among the block's `variables`; the body's locals are. */
  parameters: Parameter[];
  /** Holds the returned value afterwards. Not among the block's `variables`. */
  result?: Variable;
  body: Statement[];
}

/** What one key is matched against. Numbers are unsigned bit patterns, also for signed keys; `value & mask` is `value`. */
export type KeySet =
  | { kind: 'any' }
  | { kind: 'value'; value: bigint }
  | { kind: 'mask'; value: bigint; mask: bigint }
  | { kind: 'range'; low: bigint; high: bigint };

export interface Key {
  /** As in P4Info. */
  name: string;
  /** The match field's id; absent for a `selector` key. */
  id?: number;
  /** `exact`, `lpm`, `ternary`, `range`, `optional`, `selector`, or whatever else the program declares. */
  matchKind: string;
  /** A scalar. */
  value: Expression;
}

/** An action as one table runs it. Tables that share an action each have a copy, with the same name and id. */
export interface Action extends Named {
  /** The scalars that an entry supplies, with their P4Info ids. They are not among the block's `variables`. */
  parameters: (Variable & { id: number })[];
  scope: 'any' | 'tableOnly' | 'defaultOnly';
  body: Statement[];
}

export interface ActionCall {
  /** One of the table's `actions`. */
  action: Action;
  /** An unsigned bit pattern for each parameter. */
  arguments: bigint[];
}

export interface Entry extends ActionCall {
  /** One for each key. An `lpm` key's mask is a prefix; an `exact` key has a value. */
  keys: KeySet[];
  /** As in P4Runtime: the highest wins. It is 0 in a table with only `exact` and `lpm` keys. */
  priority: number;
  isConst: boolean;
  position: Position;
}

export interface Table extends Named {
  keys: Key[];
  actions: Action[];
  /** `NoAction`, added to `actions`, when the program gives none. */
  defaultAction: ActionCall;
  isDefaultConst: boolean;
  entries: Entry[];
  /** Written `const entries`: the control plane can change none, and add none. */
  isConst: boolean;
  size: number;
  /** An action profile or selector. */
  implementation?: Instance;
  /** Direct counters, meters and registers. */
  directResources: Instance[];
  hasIdleTimeout: boolean;
}

export interface ValueSet extends Named {
  size: number;
  /** One for each key of a `select` that uses it. */
  fields: { type: ScalarType; matchKind: string }[];
}

export type NextState = State | 'accept' | 'reject';

export interface SelectCase {
  /** A set for each key, or a value set that covers all of them. */
  match: KeySet[] | ValueSet;
  next: NextState;
}

export interface State {
  /** Unique in its parser. A state of a sub-parser is named `instance.state`. */
  name: string;
  position: Position;
  body: Statement[];
  /** Scalars. A plain transition has no keys and one case. */
  keys: Expression[];
  /** The first that matches is taken. If none does, the parser rejects with `error.NoMatch`. */
  cases: SelectCase[];
}

interface BlockBase {
  /** The name of the parser or control, as declared. */
  name: string;
  position: Position;
  /** The architecture binds these, by position. `packet_in` and `packet_out` are opaque. */
  parameters: Parameter[];
  /** Every local and temporary, those of actions and inlined code too. Zero and invalid each time the block starts. */
  variables: Variable[];
}

export interface Parser extends BlockBase {
  kind: 'parser';
  /** Parsing begins at the first. */
  states: State[];
}

export interface Control extends BlockBase {
  kind: 'control';
  /** Those that the body applies. One table may be applied in several places. */
  tables: Table[];
  body: Statement[];
}

/** An instance of a package, such as `V1Switch`, or TNA's `Switch` and `Pipeline`. */
export interface Package {
  kind: 'package';
  /** The package's name. */
  name: string;
  position: Position;
  /** In the order of the package's parameters, under their names. `@optional` ones that were left out are missing. */
  blocks: { name: string; block: Parser | Control | Package }[];
}

export interface Program {
  main: Package;
  /** The type `error`. */
  errors: EnumType;
  /** Of all blocks. */
  tables: Table[];
  /** An instance comes after those that its constructor is given. */
  instances: Instance[];
  valueSets: ValueSet[];
}
