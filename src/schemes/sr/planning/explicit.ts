// A flow's own segment list, checked and made whole.
import { InputError } from '../../../common/errors.js';
import { endOf, type Routing, type Segment } from '../algorithms/index.js';
import { MAX_SEGMENTS } from '../keys.js';
import type { Flow, Scenario } from '../../../scenario/types.js';
import type { Arc, NodeId } from '../../../topology/topology.js';

type Written = NonNullable<Flow['options']['segments']>[number];

/**
 * Every segment from a flow's first switch to its last. A node segment is added before an adjacency that starts
 * elsewhere, and for the destination; one to where the packet already is, is left out.
 */
export function segmentsOf(scenario: Scenario, routing: Routing, flow: Flow): Segment[] {
  const { topology } = scenario;
  const written = flow.options.segments;
  const segments: Segment[] = [];
  const refuse = (reason: string, ...place: number[]): never => {
    throw new InputError(`flow "${flow.name}" ${reason}`, scenario.locate('flows', flow.id, 'segments', ...place));
  };
  const goTo = (node: NodeId, ...place: number[]): void => {
    const here = segments.length === 0 ? flow.from.node : endOf(segments[segments.length - 1]);
    if (written && routing.to(node)[here] === Infinity) {
      refuse(`has a segment to ${topology.name(node)}, which ${topology.name(here)} cannot reach.`, ...place);
    }
    if (node !== here) segments.push({ kind: 'node', node });
  };
  const arcOf = ({ adjacency, link }: Written, index: number): Arc => {
    const [from, to] = adjacency!;
    const arc = topology.arcsBetween(from, to).find((each) => link?.includes(each.link) ?? true);
    const pair = `${topology.name(from)} to ${topology.name(to)}`;
    return (
      arc ??
      refuse(`has an adjacency from ${pair}, but ${link ? 'that link does not join' : 'no link joins'} them.`, index)
    );
  };

  written?.forEach((segment, index) => {
    if (segment.node !== undefined) return goTo(segment.node, index);
    const arc = arcOf(segment, index);
    goTo(arc.from, index);
    segments.push({ kind: 'adjacency', arc });
  });
  goTo(flow.to[0].node);

  const decapsulates = scenario.dataplane === 'srv6' && segments.at(-1)?.kind === 'adjacency';
  const depth = segments.length + Number(decapsulates);
  if (depth > MAX_SEGMENTS)
    refuse(`needs ${depth} segments with its destination's, and a switch can push ${MAX_SEGMENTS}.`);
  return segments;
}
