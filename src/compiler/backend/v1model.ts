/** Generates the six blocks of a `V1Switch`. src/switch/v1model.ts runs them. */
import type { Control, Program } from '../ir.js';
import { blocksOf, defineBlock } from './blocks.js';
import { Context, type Generated } from './context.js';
import { declareResources } from './declarations.js';
import { type Address, fieldOf, partsOf, sizeOf } from './layout.js';
import { defineMeasure } from './packet.js';
import { report } from './tracing.js';
import { v1modelArchitecture } from './v1model-externs.js';
import type { PacketLayout } from './v1model-old-forms.js';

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

/** The blocks, joined by what the switch does for every packet. That is generated too, so that its offsets are constants. */
export interface V1modelFunctions {
  /** Makes every header invalid and all metadata zero, but for these two. */
  reset(port: number, length: number): void;
  /** The parser, and the control that verifies checksums. */
  parse(): void;
  /** `parse`, and then ingress. Gives `egress_spec`, or `MULTICAST` if there is a group. */
  ingress(): number;
  /** Gives `egress_spec`. */
  egress(port: number): number;
  /** At least as many bytes as `deparse` will write. */
  measure(): number;
  /** The control that computes checksums. */
  computeChecksum(): void;
  deparse(): void;
}

export const MULTICAST = -1;

/** Up to this many words, clearing them two at a time beats a call to `fill`. */
const MAX_CLEARED_WORDS = 400;

export interface V1modelCode extends Generated {
  /** The headers are the words before this one. */
  readonly metadataStart: number;
  /** Headers and metadata are the words before this one; the rest are locals. */
  readonly packetWords: number;
  /** The first word of each field. */
  readonly standard: Readonly<Record<StandardField, number>>;
  /** The fields that the program reads. The costly ones are filled in only then. */
  readonly reads: ReadonlySet<StandardField>;
  /** The words of user metadata that each `@field_list` index preserves, and those that each older call does. */
  readonly fieldLists: ReadonlyMap<number, readonly number[]>;
  /** True unless the deparser does more than emit. */
  readonly isMeasureExact: boolean;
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

function defineStages(context: Context, standard: Record<StandardField, number>, packetWords: number): void {
  const { out, traced } = context;
  const field = (name: StandardField): string => `S[${standard[name]}]`;
  const announce = (stage: string): void => void (traced && report(context, { kind: 'stage', stage }));
  out.define(
    'reset',
    () => {
      if (packetWords > MAX_CLEARED_WORDS) out.line(`S.fill(0, 0, ${packetWords});`);
      // The last pair may take in a local, which its block would clear anyway.
      else for (let pair = 0; 2 * pair < packetWords; pair++) out.line(`Z[${pair}] = 0;`);
      out.line(`${field('ingress_port')} = port & 0x1ff; ${field('packet_length')} = length;`);
    },
    ['port', 'length'],
  );
  out.define('parse', () => {
    out.line('M.checksumError = M.growth = 0;');
    announce('parser');
    out.line(`parser(); ${traced ? 'M.reportParserError();' : ''} verifyChecksum();`);
  });
  out.define('ingress', () => {
    out.line(`parse(); ${field('parser_error')} = M.error; ${field('checksum_error')} = M.checksumError;`);
    announce('ingress');
    out.line(`ingressControl(); return ${field('mcast_grp')} === 0 ? ${field('egress_spec')} : ${MULTICAST};`);
  });
  out.define(
    'egress',
    () => {
      out.line(`${field('egress_port')} = port & 0x1ff; ${field('egress_spec')} = 0;`);
      out.line(`${field('packet_length')} = M.length + M.growth;`);
      announce('egress');
      out.line(`egressControl(); return ${field('egress_spec')};`);
    },
    ['port'],
  );
}

export function generateV1model(program: Program, traced: boolean): V1modelCode {
  const fieldLists = new Map<number, number[]>();
  const packet = { fieldLists } as PacketLayout;
  const context = new Context(program, v1modelArchitecture(packet), traced);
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
  Object.assign(packet, { standard, words: packetWords });
  const offsets = STANDARD_FIELDS.map((name) => [name, context.intrinsic(standard, name).offset] as const);

  declareResources(context);
  defineBlock(context, 'parser', parser, [undefined, headers, metadata, standard]);
  defineBlock(context, 'verifyChecksum', verify, [headers, metadata]);
  defineBlock(context, 'ingressControl', ingress, [headers, metadata, standard]);
  defineBlock(context, 'egressControl', egress, [headers, metadata, standard]);
  defineBlock(context, 'computeChecksum', compute, [headers, metadata]);
  defineBlock(context, 'deparse', deparser, [undefined, headers]);
  const isMeasureExact = defineMeasure(context, 'measure', (deparser as Control).body);

  const fields = Object.fromEntries(offsets) as Record<StandardField, number>;
  defineStages(context, fields, packetWords);

  collectFieldLists(metadata, fieldLists);
  const isEgressFirst = egress.position.file === ingress.position.file && egress.position.line < ingress.position.line;
  const pipelines = isEgressFirst ? [egress, ingress] : [ingress, egress];
  return {
    ...context.finish(['reset', 'parse', 'ingress', 'egress', 'computeChecksum', 'measure', 'deparse']),
    customCrcs: context.calculations.named(
      [parser, ...pipelines, deparser, compute, verify].map(({ position }) => position),
    ),
    metadataStart: metadata.offset,
    packetWords,
    standard: fields,
    reads: new Set(STANDARD_FIELDS.filter((name) => context.wordsRead.has(fieldOf(standard, name).offset))),
    fieldLists,
    isMeasureExact,
  };
}
