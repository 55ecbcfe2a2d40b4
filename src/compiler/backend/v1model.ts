/** Generates the six blocks of a `V1Switch`. src/switch/v1model.ts runs them. */
import type { P4Info } from '../../p4info/types.js';
import type { Control, Program } from '../ir.js';
import { blocksOf, defineBlock } from './blocks.js';
import { Context, type Generated } from './context.js';
import { declareResources } from './declarations.js';
import { type Address, fieldOf, partsOf, sizeOf } from './layout.js';
import { defineMeasure } from './packet.js';
import { v1modelArchitecture } from './v1model-externs.js';

/** The fields of `standard_metadata_t` that the switch reads or writes. */
const STANDARD_FIELDS = [
  'ingress_port',
  'egress_spec',
  'egress_port',
  'instance_type',
  'packet_length',
  'enq_timestamp',
  'enq_qdepth',
  'deq_timedelta',
  'deq_qdepth',
  'ingress_global_timestamp',
  'egress_global_timestamp',
  'mcast_grp',
  'egress_rid',
  'checksum_error',
  'parser_error',
] as const;

export type StandardField = (typeof STANDARD_FIELDS)[number];

export interface V1modelFunctions {
  parse(): void;
  verifyChecksum(): void;
  ingress(): void;
  egress(): void;
  computeChecksum(): void;
  /** At least as many bytes as `deparse` will write. */
  measure(): number;
  deparse(): void;
}

export interface V1modelCode extends Generated {
  /** The headers are the words before this one. */
  readonly metadataStart: number;
  /** Headers and metadata are the words before this one; the rest are locals. */
  readonly packetWords: number;
  /** The first word of each field. */
  readonly standard: Readonly<Record<StandardField, number>>;
  /** The fields that the program reads. The costly ones are filled in only then. */
  readonly reads: ReadonlySet<StandardField>;
  /** The words of user metadata that each `@field_list` index preserves. */
  readonly fieldLists: ReadonlyMap<number, readonly number[]>;
}

function collectFieldLists(record: Address, lists: Map<number, number[]>): void {
  if (record.type.kind !== 'struct') return;
  const { fields } = record.type;
  partsOf(record).forEach((part, index) => {
    const words = Array.from({ length: sizeOf(part.type) }, (_, word) => part.offset + word);
    for (const list of fields[index].fieldLists ?? []) lists.set(list, [...(lists.get(list) ?? []), ...words]);
    collectFieldLists(part, lists);
  });
}

export function generateV1model(program: Program, p4info: P4Info, traced: boolean): V1modelCode {
  const context = new Context(program, v1modelArchitecture(p4info), traced);
  const [parser, verify, ingress, egress, compute, deparser] = blocksOf(context, program.main, [
    ['parser', 4],
    ['control', 2],
    ['control', 3],
    ['control', 3],
    ['control', 2],
    ['control', 2],
  ]);
  const [headers, metadata, standard] = parser.parameters.slice(1).map(({ type }) => context.allocate(type));
  const packetWords = context.words;
  const offsets = STANDARD_FIELDS.map((name) => [name, context.intrinsic(standard, name).offset] as const);

  declareResources(context);
  defineBlock(context, 'parse', parser, [undefined, headers, metadata, standard]);
  defineBlock(context, 'verifyChecksum', verify, [headers, metadata]);
  defineBlock(context, 'ingress', ingress, [headers, metadata, standard]);
  defineBlock(context, 'egress', egress, [headers, metadata, standard]);
  defineBlock(context, 'computeChecksum', compute, [headers, metadata]);
  defineBlock(context, 'deparse', deparser, [undefined, headers]);
  defineMeasure(context, 'measure', (deparser as Control).body);

  const fieldLists = new Map<number, number[]>();
  collectFieldLists(metadata, fieldLists);
  return {
    ...context.finish(['parse', 'verifyChecksum', 'ingress', 'egress', 'computeChecksum', 'measure', 'deparse']),
    metadataStart: metadata.offset,
    packetWords,
    standard: Object.fromEntries(offsets) as Record<StandardField, number>,
    reads: new Set(STANDARD_FIELDS.filter((name) => context.wordsRead.has(fieldOf(standard, name).offset))),
    fieldLists,
  };
}
