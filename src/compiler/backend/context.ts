import { InputError } from '../../common/errors.js';
import type { ExternCall, Instance, Label, Position, Program, Table, Type, ValueSet, Variable } from '../ir.js';
import { Calculations, type CustomCrc } from './calculations.js';
import type { MemoryLayout } from './device-memory.js';
import { type Address, fieldOf, isRecord, isScalar, sizeOf } from './layout.js';
import type { ActionWidths, MeterUnit, Resource } from './resources.js';
import { Writer } from './writer.js';

/** Headers, metadata and locals together may take this many words. */
const MAX_WORDS = 1 << 18;

export type ExternGenerator = (context: Context, call: ExternCall) => void;

/** What the generator must be told about an architecture. */
export interface Architecture {
  /** By `function` or `Extern.method`. Whatever is missing is refused. */
  readonly externs: Readonly<Record<string, ExternGenerator>>;
  /** The state that an instance needs, if any. */
  resourceOf(context: Context, instance: Instance): Resource | undefined;
  /** What a direct resource is: a counter, or a meter with this unit. */
  directKind(context: Context, instance: Instance): 'counter' | MeterUnit;
  /** Writes what a direct resource does once a lookup has found `row`, which is `undefined` on a miss. */
  afterLookup(context: Context, instance: Instance, row: string): void;
  /** An expression that hashes what is in `H` for an action selector, or nothing for a plain profile. */
  selectorHash(context: Context, instance: Instance): string | undefined;
  /** The metadata field that drops a packet, so that a trace can say who wrote it. */
  readonly dropField: string;
  /** A condition on that field's value. */
  meansDrop(value: string): string;
  /** The error that a transition to `reject` sets, if any. */
  readonly rejectError?: string;
}

/**
 * The body of a function of `S` (layout.ts), `Z` (the same words in pairs), `K` (the words of a key), `H` (a Hasher), `M` (the Machine) and `C`
 * (`constants`), with what a switch must know to run it.
 */
export interface Generated {
  readonly source: string;
  readonly constants: readonly unknown[];
  readonly words: number;
  readonly keyWords: number;
  readonly resources: readonly Resource[];
  readonly memory: MemoryLayout;
  readonly actions: ActionWidths;
  readonly errors: readonly string[];
  readonly customCrcs?: readonly CustomCrc[];
}

/** The state of one run of the generator. */
export class Context {
  readonly out = new Writer();
  readonly resources: Resource[] = [];
  readonly calculations = new Calculations();
  readonly actions = new Map<number, readonly number[]>();
  /** The words that the program reads, as far as their place is fixed. */
  readonly wordsRead = new Set<number>();
  /** The words of actions' parameters. A call writes them before they are read, so they need no clearing. */
  readonly parameterWords = new Set<number>();
  /** Words that hold `UNSET` until the program writes them. They read as zero. */
  readonly unsettable = new Set<number>();
  /** The words of scalars that `storageFor` handed out. No loop or index reaches them. */
  readonly scalarWords = new Set<number>();
  /** Set once the resources are declared. */
  memory!: MemoryLayout;
  /** Words handed out so far. */
  words = 0;
  keyWords = 0;
  /** The statement being generated. */
  position: Position;
  /** Where `exit`, or a parser's rejection, breaks to. */
  exitLabel = 'done';
  /** The most bytes that the `emit` statements generated so far can write. */
  mostEmitted = 0;
  private readonly parameters = new Map<Variable, Address>();
  private readonly locals = new Map<object, Address>();
  private readonly labels = new Map<Label, string>();
  private readonly resourceIndexes = new Map<Instance | Table | ValueSet, number>();
  private readonly hiddenIds = new Map<object, number>();

  constructor(
    readonly program: Program,
    readonly architecture: Architecture,
    readonly traced: boolean,
  ) {
    this.position = program.main.position;
  }

  refuse(what: string, position = this.position): never {
    throw new InputError(`${what} is not supported by the embedded switch`, position);
  }

  allocate(type: Type): Address {
    const offset = this.words;
    this.words += sizeOf(type);
    if (this.words > MAX_WORDS) this.refuse(`more than ${4 * MAX_WORDS} bytes of headers and variables`);
    return { type, offset };
  }

  /** Returns the first word of the block's locals. A block that is used twice gets new ones each time. */
  startBlock(position: Position): number {
    this.position = position;
    this.calculations.block = position;
    this.locals.clear();
    return this.words;
  }

  bind(variable: Variable, address: Address): void {
    this.parameters.set(variable, address);
  }

  /** Storage is handed out on first use, so a variable that is never mentioned costs nothing. */
  addressOf(variable: Variable): Address {
    return this.parameters.get(variable) ?? this.storageFor(variable, variable.type);
  }

  /** Storage that belongs to something other than a variable, such as the sum inside a checksum unit. */
  storageFor(owner: object, type: Type): Address {
    const known = this.locals.get(owner);
    if (known !== undefined) return known;
    const address = this.allocate(type);
    this.locals.set(owner, address);
    if (isScalar(type)) for (let word = address.offset; word < this.words; word++) this.scalarWords.add(word);
    return address;
  }

  /** A field of the architecture's own metadata. A program that brings its own declarations may lack it. */
  intrinsic(record: Address, name: string): Address {
    const present = isRecord(record.type) && record.type.fields.some((field) => field.name === name);
    return present ? fieldOf(record, name) : this.refuse(`intrinsic metadata without the field ${name}`);
  }

  labelOf(label: Label): string {
    if (!this.labels.has(label)) this.labels.set(label, this.out.name('block'));
    return this.labels.get(label) as string;
  }

  /** The P4Info id, or a negative one for what the control plane cannot see. */
  idOf(named: { readonly id?: number }): number {
    if (named.id !== undefined) return named.id;
    if (!this.hiddenIds.has(named)) this.hiddenIds.set(named, -1 - this.hiddenIds.size);
    return this.hiddenIds.get(named) as number;
  }

  addResource(owner: Instance | Table | ValueSet, resource: Resource): void {
    this.resourceIndexes.set(owner, this.resources.push(resource) - 1);
  }

  resourceIndex(owner: Instance | Table | ValueSet): number {
    return this.resourceIndexes.get(owner) ?? this.refuse(`this use of ${owner.name}`);
  }

  /** An expression for the current device's object. */
  objectOf(owner: Instance | Table | ValueSet): string {
    return `M.device.objects[${this.resourceIndex(owner)}]`;
  }

  /** An expression for a line of the source, by default the current statement's. */
  at({ file, line }: Position = this.position): string {
    return this.out.data({ file, line });
  }

  /** Ends the parser with one of core.p4's errors if `condition` holds. */
  rejectIf(condition: string, error: string): void {
    const code = this.program.errors.members.indexOf(error);
    if (code < 0) this.refuse(`a parser without error.${error}`);
    this.out.block(`if (${condition})`, () => {
      this.out.line(`M.error = ${code};`);
      this.out.jump(this.exitLabel);
    });
  }

  finish(exported: readonly string[]): Generated {
    const { out, words, keyWords, resources, memory, actions, program } = this;
    const errors = program.errors.members;
    const source = out.source(exported);
    return { source, constants: out.constants, words, keyWords, resources, memory, actions, errors };
  }
}
