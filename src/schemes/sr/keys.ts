// The keys of segment routing and remote protection.
// docs/concepts/segment-routing.md and docs/concepts/remote-protection.md describe them.
import * as z from 'zod';
import type { Fields } from '../../scenario/fields.js';
import type { Parsed } from '../../scenario/options.js';

/** The longest list that the P4 programs push, for a repair or for a flow. p4/shared/sr/headers.p4 agrees. */
export const MAX_SEGMENTS = 8;

/** Adjacency labels lie below the lowest block, and the highest has room for every switch in 20 bits. */
export const SRGB = { lowest: 16_000, highest: 1_040_000 } as const;

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the schemas are the type
export function srKeys(fields: Fields) {
  const srgb = z.int().min(SRGB.lowest).max(SRGB.highest).optional();
  const notifications = z.enum(['drop', 'pass']).optional().describe('Whether switches lose notifications.');
  const segment = z
    .strictObject({
      node: fields.node.optional().describe('Go to this switch by the shortest paths.'),
      adjacency: z.tuple([fields.node, fields.node]).optional().describe('Cross from one switch to its neighbour.'),
      link: fields.links.optional().describe('Which link an adjacency means, where several are parallel.'),
    })
    .refine(({ node, adjacency, link }) => (node === undefined ? adjacency : !adjacency && !link), {
      error: 'must be either { node: A } or { adjacency: [A, B] }',
    });
  return {
    scenario: {
      sr: z
        .strictObject({
          srgb: srgb.describe("The first label of every switch's global block."),
          maxSegments: z.int().min(0).max(MAX_SEGMENTS).optional().describe('The longest list that a repair may push.'),
        })
        .optional()
        .describe('Settings of the segment-routing schemes.'),
      erp: z
        .strictObject({
          switches: z.array(fields.node).optional().describe('The only switches that send or act on notifications.'),
          notifications,
          queueLimit: z
            .int()
            .min(1)
            .max(100_000)
            .optional()
            .describe('A longer queue, in packets, counts as congestion.'),
        })
        .optional()
        .describe('Settings of "protection: erp".'),
    },
    node: { srgb: srgb.describe("The first label of this switch's global block.") },
    flow: { segments: z.array(segment).optional().describe('An explicit segment list, before the destination.') },
    event: { notifications },
  };
}

type Keys = ReturnType<typeof srKeys>;

declare module '../../scenario/options.js' {
  interface ScenarioOptions extends Parsed<Keys['scenario']> {}
  interface NodeOptions extends Parsed<Keys['node']> {}
  interface FlowOptions extends Parsed<Keys['flow']> {}
  interface EventOptions extends Parsed<Keys['event']> {}
}
