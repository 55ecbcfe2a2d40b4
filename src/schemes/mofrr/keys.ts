// The keys of multicast-only fast reroute. docs/concepts/mofrr.md describes them.
import * as z from 'zod';
import { SECONDARY_METHODS, SELECTORS, WINDOW } from './algorithms/settings.js';
import type { Fields } from '../../scenario/fields.js';
import type { Parsed } from '../../scenario/options.js';

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the schemas are the type
export function mofrrKeys(fields: Fields) {
  const settings = {
    select: z.enum(SELECTORS).optional().describe('How a merge point picks one of its two feeds.'),
    secondary: z.enum(SECONDARY_METHODS).optional().describe('Where the secondary upstream hop comes from.'),
    revertive: z.boolean().optional().describe('Whether a merge point goes back to a primary feed that has recovered.'),
    silence: fields.duration.optional().describe('How long the primary feed may be quiet under "select: silence".'),
    rtp: z.boolean().optional().describe('Whether merge points read RTP headers and drop second copies.'),
    window: z.int().min(1).max(WINDOW.most).optional().describe('How many packets one feed may lag the other by.'),
  };
  const membership = z.strictObject({
    flow: fields.flow,
    receiver: fields.node.describe("The switch of one of the flow's receivers."),
  });
  return {
    scenario: { mofrr: z.strictObject(settings).optional().describe('Defaults for every multicast flow.') },
    node: { vectors: z.boolean().optional().describe('False for a switch that does not support RPF Vectors.') },
    flow: {
      ...settings,
      secondaryPaths: z
        .array(z.array(fields.node).min(2))
        .optional()
        .describe("Secondary Joins' paths by hand. Each lists neighbours from a receiver's switch towards the source."),
    },
    event: {
      subscribe: membership.optional().describe('A receiver joins a multicast flow.'),
      unsubscribe: membership.optional().describe('A receiver leaves a multicast flow.'),
    },
  };
}

type Keys = ReturnType<typeof mofrrKeys>;

declare module '../../scenario/options.js' {
  interface ScenarioOptions extends Parsed<Keys['scenario']> {}
  interface NodeOptions extends Parsed<Keys['node']> {}
  interface FlowOptions extends Parsed<Keys['flow']> {}
  interface EventOptions extends Parsed<Keys['event']> {}
}
