// The keys of Resilient MPLS Rings. docs/concepts/rings.md describes them.
import * as z from 'zod';
import { DIRECTIONS, LINK_OVERRIDES, LOOP_GUARDS, POLICIES } from './algorithms/ring.js';
import type { Fields } from '../../scenario/fields.js';
import type { Parsed } from '../../scenario/options.js';

const ringId = z.int().min(0).max(0xffffffff);

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the schemas are the type
export function ringKeys(fields: Fields) {
  const policy = z.enum(POLICIES).optional().describe('Which way round the ring new traffic is sent.');
  const lspAtSwitch = z.strictObject({
    anchor: fields.node.describe('The switch that the LSP leads to.'),
    direction: z.enum(DIRECTIONS),
    node: fields.node.describe('The switch whose entry for it is at fault.'),
  });
  return {
    scenario: {
      ring: z
        .strictObject({
          direction: policy,
          guard: z.enum(LOOP_GUARDS).optional().describe('What stops traffic for a dead anchor from looping.'),
          steering: z.boolean().optional().describe('Whether sources are told to use the other direction.'),
          indicationInterval: fields.duration.optional().describe('The time between steering indications.'),
          oam: z.boolean().optional().describe('Whether each anchor checks its LSP in both directions.'),
          oamInterval: fields.duration.optional().describe('The time between checks of an LSP.'),
          oamMultiplier: z.int().min(1).max(250).optional().describe('How many checks a broken LSP has failed.'),
        })
        .optional()
        .describe('Settings of "protection: ring".'),
    },
    node: {
      ring: z
        .union([ringId, z.array(ringId).min(1), z.literal('none')], {
          error: 'must be a ring ID, a list of them, 0 for a promiscuous switch, or "none"',
        })
        .optional()
        .describe('Its ring ID or IDs. 0 joins the rings of its neighbours; "none" joins no ring.'),
      mastership: z.int().min(0).max(3).optional().describe('The highest in a ring is its master.'),
      loopback: fields.ipv4.optional().describe('The lowest breaks a tie in mastership.'),
      direction: policy,
    },
    link: {
      ring: z
        .enum(LINK_OVERRIDES)
        .optional()
        .describe('Overrides ring discovery. A direction is from the first switch of "between" to the second.'),
    },
    flow: {
      bandwidth: fields.bandwidth.optional().describe('What the flow asks a ring to reserve for it.'),
    },
    event: {
      breakLsp: lspAtSwitch.optional().describe('Makes one switch swap one ring LSP to a wrong label.'),
      mendLsp: lspAtSwitch.optional().describe('Undoes "breakLsp".'),
      indications: z.enum(['drop', 'pass']).optional().describe('Whether switches lose steering indications.'),
    },
  };
}

type Keys = ReturnType<typeof ringKeys>;

declare module '../../scenario/options.js' {
  interface ScenarioOptions extends Parsed<Keys['scenario']> {}
  interface NodeOptions extends Parsed<Keys['node']> {}
  interface LinkOptions extends Parsed<Keys['link']> {}
  interface FlowOptions extends Parsed<Keys['flow']> {}
  interface EventOptions extends Parsed<Keys['event']> {}
}
