// Grey failures in a scenario file: the keys that a link, `defaults` and an `impair` event share, and their meaning.
import * as z from 'zod';
import { US } from '../common/time.js';
import { badShare, type Burst, type Impairment } from '../topology/impairment.js';
import type { ArcId, LinkId } from '../topology/topology.js';
import type { Scenario } from './types.js';
import { duration, fraction, parsed } from './values.js';
import { parseDuration } from '../common/units.js';

const MIN_BURST_NS = 100 * US;

function parseBurstLength(text: string): Burst['length'] | undefined {
  const frames = Number(/^(\d{1,9}(?:\.\d+)?) ?(?:frames|packets)$/.exec(text)?.[1]);
  const ns = parseDuration(text) ?? 0;
  if (frames >= 1) return { frames };
  return ns >= MIN_BURST_NS ? { ns } : undefined;
}

const burstLength = parsed(
  parseBurstLength,
  'must be a time of at least 100us, such as 20ms, or a count, such as "5 frames"',
);

const eachWay = <Item extends z.ZodType>(
  item: Item,
  what: string,
): z.ZodUnion<[z.ZodTuple<[Item, Item], null>, Item]> =>
  z.union([z.tuple([item, item]), item], { error: `must be ${what}, or one for each direction` });

export const impairmentKeys = {
  loss: eachWay(fraction, 'a share, such as 1%')
    .optional()
    .describe('The share of frames lost at random; as a pair, from the first node and then back.'),
  burst: z
    .union(
      [
        z.strictObject({
          length: burstLength.describe('The mean length of a burst: a time, or a count such as "5 frames".'),
          lossInside: fraction.optional().describe('The share lost during a burst. Default 100%.'),
          lossOutside: fraction.optional().describe('The share lost between bursts. Default 0.'),
        }),
        burstLength,
      ],
      { error: 'must be a length, such as 20ms or "5 frames", or { length, lossInside, lossOutside }' },
    )
    .optional()
    .describe('Makes the loss come in bursts (Gilbert-Elliott) of this mean length.'),
  jitter: eachWay(duration, 'a time, such as 2ms')
    .optional()
    .describe('The most by which a frame is delayed beyond "delay"; as a pair, from the first node and then back.'),
};

export type ImpairmentInput = z.output<z.ZodObject<typeof impairmentKeys>>;
type Complain = (reason: string, key: keyof ImpairmentInput) => never;

/** One direction's impairment, or undefined if it has none. What the keys leave out is as in `standing`. */
export function impairmentOf(
  input: ImpairmentInput,
  side: 0 | 1,
  complain: Complain,
  standing?: Impairment,
): Impairment | undefined {
  const at = (value: number | [number, number] | undefined): number | undefined =>
    Array.isArray(value) ? value[side] : value;
  const loss = at(input.loss) ?? standing?.loss ?? 0;
  const jitterNs = at(input.jitter) ?? standing?.jitterNs ?? 0;
  const burst = input.burst ? burstOf(input.burst) : standing?.burst;
  if (loss === 0) return jitterNs === 0 ? undefined : { loss, jitterNs };
  if (burst) checkBurst(loss, burst, (reason) => complain(reason, input.burst ? 'burst' : 'loss'));
  return { loss, jitterNs, ...(burst && { burst }) };
}

function burstOf(input: NonNullable<ImpairmentInput['burst']>): Burst {
  if (!('length' in input)) return { length: input, lossInside: 1, lossOutside: 0 };
  return { length: input.length, lossInside: input.lossInside ?? 1, lossOutside: input.lossOutside ?? 0 };
}

function checkBurst(loss: number, burst: Burst, complain: (reason: string) => never): void {
  const percent = (share: number): string => `${Number((100 * share).toPrecision(6))}%`;
  const { length, lossInside, lossOutside } = burst;
  if (!(lossOutside < loss && loss < lossInside)) {
    const bounds = `${percent(lossOutside)} outside a burst and ${percent(lossInside)} inside one`;
    complain(`loses ${bounds}, so its mean loss must lie between the two, and cannot be ${percent(loss)}.`);
  }
  const share = badShare(loss, burst);
  const leastFrames = share / (1 - share) - 1e-9;
  if ('frames' in length && length.frames < leastFrames) {
    complain(`cannot lose ${percent(loss)} in bursts so short. They need ${Math.ceil(leastFrames)} frames or more.`);
  }
}

/** The links that are impaired at any time in the scenario. */
export function impairedLinks({
  topology,
  impairments,
  events,
}: Pick<Scenario, 'topology' | 'impairments' | 'events'>): Set<LinkId> {
  const later = events.flatMap((event): ArcId[] => (event.kind === 'impair' ? [...event.impairments.keys()] : []));
  return new Set([...impairments.keys(), ...later].map((arc) => topology.linkOf(arc).id));
}
