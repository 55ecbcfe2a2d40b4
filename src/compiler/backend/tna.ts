/** Generates the six blocks of a TNA `Pipeline`. src/switch/tna.ts runs them. */
import type { Control, Package, Parser, Program, Type } from '../ir.js';
import { blocksOf, defineBlock } from './blocks.js';
import { Context, type Generated } from './context.js';
import { declareResources } from './declarations.js';
import type { Address } from './layout.js';
import { defineMeasure } from './packet.js';
import { tnaArchitecture } from './tna-externs.js';

/** The intrinsic fields that the switch reads or writes, by the end of their struct's name. */
const INTRINSIC_FIELDS = {
  from_parser_t: ['global_tstamp', 'parser_err'],
  for_deparser_t: ['drop_ctl', 'mirror_type', 'resubmit_type', 'digest_type'],
  for_tm_t: ['ucast_egress_port', 'bypass_egress', 'copy_to_cpu', 'mcast_grp_a', 'mcast_grp_b', 'qid', 'ingress_cos'],
} as const;

export type IntrinsicField = (typeof INTRINSIC_FIELDS)[keyof typeof INTRINSIC_FIELDS][number];

/** The fields that mean nothing until the program writes them. */
const UNSETTABLE: readonly IntrinsicField[] = [
  'ucast_egress_port',
  'mcast_grp_a',
  'mcast_grp_b',
  'mirror_type',
  'resubmit_type',
  'digest_type',
];

/** Room for any intrinsic field that the program's blocks leave out. */
const SPARE: Type = { kind: 'bits', width: 64, signed: false };

export type Gress = 'ingress' | 'egress';

export type TnaFunctions = Record<`${Gress}${'Parser' | 'Control' | 'Deparser'}`, () => void> &
  Record<`${Gress}Measure`, () => number>;

/** Ingress and egress have headers and metadata of their own: the words from `start` to `end`. */
export interface GressLayout {
  readonly start: number;
  readonly end: number;
  readonly fields: Readonly<Record<IntrinsicField, number>>;
  /** The words that start as `UNSET`. */
  readonly unset: readonly number[];
}

export interface TnaCode extends Generated, Readonly<Record<Gress, GressLayout>> {
  readonly readsParserError: boolean;
}

function typeName(type: Type): string {
  return 'name' in type ? type.name : '';
}

/** Intrinsic parameters are optional, so they are told apart by type, not by position. */
function allocateIntrinsics(context: Context, blocks: readonly (Parser | Control)[]): Map<string, Address> {
  const structs = new Map<string, Address>();
  for (const { type } of blocks.flatMap(({ parameters }) => parameters)) {
    const name = typeName(type);
    if (name.includes('gress_intrinsic_metadata') && !structs.has(name)) structs.set(name, context.allocate(type));
  }
  return structs;
}

function locateFields(context: Context, gress: Gress, structs: Map<string, Address>): Record<IntrinsicField, number> {
  const entries = Object.entries(INTRINSIC_FIELDS).flatMap(([suffix, names]) => {
    const struct = structs.get(`${gress}_intrinsic_metadata_${suffix}`);
    return names.map((name) => {
      const absent =
        struct === undefined || (gress === 'egress' && (name === 'resubmit_type' || name === 'digest_type'));
      return [name, (absent ? context.allocate(SPARE) : context.intrinsic(struct, name)).offset] as const;
    });
  });
  return Object.fromEntries(entries) as Record<IntrinsicField, number>;
}

function onlyPipeline(context: Context): Package {
  const pipes = context.program.main.blocks.map(({ block }) => block);
  if (pipes.length === 1 && pipes[0].kind === 'package') return pipes[0];
  return context.refuse('a Switch with other than one Pipeline');
}

class TnaGenerator {
  readonly context: Context;
  /** Those of the gress that is being generated. */
  private fields?: GressLayout['fields'];

  constructor(program: Program, traced: boolean) {
    const architecture = tnaArchitecture((name) => `S[${this.fields?.[name as IntrinsicField]}]`);
    this.context = new Context(program, architecture, traced);
  }

  defineGress(gress: Gress, blocks: readonly (Parser | Control)[]): GressLayout {
    const { context } = this;
    const [parser, control, deparser] = blocks;
    const start = context.words;
    const own = parser.parameters.slice(1, 3).map(({ type }) => context.allocate(type));
    const structs = allocateIntrinsics(context, blocks);
    const fields = (this.fields = locateFields(context, gress, structs));
    const layout = { start, end: context.words, fields, unset: UNSETTABLE.map((name) => fields[name]) };
    for (const offset of layout.unset) context.unsettable.add(offset);

    const define = (name: string, block: Parser | Control, leading: readonly (Address | undefined)[]): void => {
      const intrinsic = block.parameters.slice(leading.length).map(({ type }) => structs.get(typeName(type)));
      defineBlock(context, `${gress}${name}`, block, [...leading, ...intrinsic]);
    };
    define('Parser', parser, [undefined, ...own]);
    define('Control', control, own);
    context.mostEmitted = 0;
    define('Deparser', deparser, [undefined, ...own]);
    defineMeasure(context, `${gress}Measure`, (deparser as Control).body);
    return layout;
  }
}

export function generateTna(program: Program, traced: boolean): TnaCode {
  const generator = new TnaGenerator(program, traced);
  const { context } = generator;
  const shapes = [
    ['parser', 3],
    ['control', 2],
    ['control', 3],
  ] as const;
  const blocks = blocksOf(context, onlyPipeline(context), [...shapes, ...shapes]);
  declareResources(context);
  const ingress = generator.defineGress('ingress', blocks.slice(0, 3));
  const egress = generator.defineGress('egress', blocks.slice(3));
  const exported = ['Parser', 'Control', 'Measure', 'Deparser'].flatMap((name) => [`ingress${name}`, `egress${name}`]);
  const readsParserError = context.wordsRead.has(ingress.fields.parser_err);
  return { ...context.finish(exported), ingress, egress, readsParserError };
}
