// Joins the edges that a file lists for one link. Where they disagree, it says so.
import { formatBandwidth, formatDuration } from '../../common/units.js';
import { counted, type Graph, type GraphEdge, type Input } from './graph.js';
import type { TidyLink } from './tidy.js';

/** What a link has one of, for both directions. */
const SHARED = {
  delayNs: ['delay', formatDuration],
  km: ['length', (km: number) => `${km}km`],
  bandwidthBps: ['bandwidth', formatBandwidth],
  capacityBps: ['capacity', formatBandwidth],
  mtu: ['MTU', String],
} as const;
/** What each direction has its own of. */
const DIRECTED = { metric: ['metric', String], loss: ['loss', (share: number) => `${100 * share}%`] } as const;
const MAX_EXAMPLES = 3;

export function mergeRepeats(
  links: readonly TidyLink[],
  repeats: Graph['repeats'],
  notice: Input['notice'],
): TidyLink[] {
  const conflicts = new Map<string, string[]>();
  const pairs = new Set<string>();
  /** The links that a later edge may still be a repeat of, by the direction that it would have. */
  const open = new Map<string, TidyLink[]>();
  const kept: TidyLink[] = [];
  let reversed = 0;
  for (const link of links) {
    pairs.add(JSON.stringify([link.source, link.target].sort()));
    const [there, back] = [keyOf(link, 0), keyOf(link, 1)];
    // A port has one cable.
    const isSimple = repeats === 'same' || link.interfaces !== undefined;
    const forward = repeats === 'reverse' ? open.get(back)?.find((other) => !other.back) : undefined;
    const earlier = forward ?? (isSimple ? (open.get(there)?.[0] ?? open.get(back)?.[0]) : undefined);
    if (earlier) {
      merge(earlier, link, forward ? SHARED : { ...SHARED, ...DIRECTED }, conflicts);
      if (forward) [forward.back, reversed] = [link, reversed + 1];
      if (forward && !isSimple) open.get(back)!.shift();
    } else {
      kept.push(link);
      if (!open.get(there)?.push(link)) open.set(there, [link]);
    }
  }
  const merged = links.length - kept.length;
  if (merged > 0)
    notice(`Merged ${counted(merged, 'link')} listed twice${reversed > 0 ? ', once in each direction' : ''}.`);
  if (reversed > 0 && reversed < kept.length)
    notice(`Took ${counted(kept.length - reversed, 'link')} listed in one direction only to work in both.`);
  for (const [what, examples] of conflicts) {
    const shown = examples.slice(0, MAX_EXAMPLES).join('; ') + (examples.length > MAX_EXAMPLES ? '; and so on' : '');
    notice(
      `The two directions or listings of ${counted(examples.length, 'link')} differ in ${what}, and the first was kept: ${shown}.`,
    );
  }
  if (kept.length > pairs.size) notice(`Kept ${counted(kept.length - pairs.size, 'repeated edge')} as parallel links.`);
  return kept;
}

function keyOf({ source, target, interfaces }: GraphEdge, side: 0 | 1): string {
  const ends = [source, target];
  return JSON.stringify([ends[side], ends[1 - side], interfaces?.[side], interfaces?.[1 - side]]);
}

/** A link is in every group that either edge names, and takes from the second what the first lacks. */
function merge(
  link: TidyLink,
  other: TidyLink,
  values: Partial<typeof SHARED & typeof DIRECTED>,
  conflicts: Map<string, string[]>,
): void {
  for (const [key, [what, format]] of Object.entries(values)) {
    const [first, second] = [link, other].map((edge) => edge[key as keyof typeof values]);
    if (first === undefined) Object.assign(link, { [key]: second });
    else if (second !== undefined && second !== first) {
      const example = `${link.ends[0].name}-${link.ends[1].name} has ${format(first)} and ${format(second)}`;
      if (!conflicts.get(what)?.push(example)) conflicts.set(what, [example]);
    }
  }
  if (other.srlgs?.length) Object.assign(link, { srlgs: [...new Set([...(link.srlgs ?? []), ...other.srlgs])] });
}
