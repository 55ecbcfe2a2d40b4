// The keys under `demands` in a scenario file.
import * as z from 'zod';
import { parseBandwidth, parseFraction } from '../common/units.js';
import { MAX_DEMANDS } from '../topology/topology.js';
import { bytes, name, parsed } from './values.js';

export const MAX_FLOWS_PER_DEMAND = 256;
const MAX_PEAK = 10;

const demandRate = parsed(parseBandwidth, 'must be a rate with its unit (bps, kbps, Mbps or Gbps), such as 20Mbps');
const peak = parsed(parseFraction, 'must be a share, such as 60%').refine(
  (share) => !(share <= 0 || share > MAX_PEAK),
  `must be above 0 and at most ${100 * MAX_PEAK}%`,
);
const demand = z.tuple([name, name, demandRate], { error: 'must be a source, a target and a rate: [A, B, 20Mbps]' });

export const demandsKey = z
  .strictObject({
    matrix: z
      .union([z.array(demand).max(MAX_DEMANDS), z.string().min(1)], {
        error: 'must be gravity, a file, or a list of demands such as [A, B, 20Mbps]',
      })
      .describe('"gravity", a file (SNDlib, REPETITA, TopoHub or CSV), or a list of [source, target, rate].'),
    peak: peak
      .optional()
      .describe('Scales it so that shortest paths load the busiest link to this. For gravity, default 50%.'),
    seed: z.int().min(0).max(0xffffffff).optional().describe("For gravity. Default the scenario's."),
    bothWays: z.boolean().optional().describe('Each demand also flows from its target to its source.'),
    size: bytes
      .refine((size) => !(size < 74 || size > 9000), 'must be from 74 to 9000 bytes')
      .prefault(1000)
      .describe('Bytes in each Ethernet frame.'),
    flowsPerDemand: z
      .int()
      .min(1)
      .max(MAX_FLOWS_PER_DEMAND)
      .optional()
      .describe('How many flows share a demand. By default, more where it has equal-cost paths.'),
    send: z.boolean().prefault(true).describe('Whether a run sends them as flows. A sweep uses them either way.'),
  })
  .optional()
  .describe('A traffic matrix.');

export type DemandsInput = NonNullable<z.output<typeof demandsKey>>;
