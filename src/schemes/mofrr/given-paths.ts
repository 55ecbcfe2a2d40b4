// Checks the secondary paths that a flow gives by hand (RFC 9860 section 5).
import { InputError } from '../../common/errors.js';
import type { Scenario } from '../../scenario/types.js';
import type { NodeId } from '../../topology/topology.js';
import type { Routing } from '../sr/algorithms/index.js';
import { givenDetour } from './algorithms/index.js';
import type { Channel } from './channels.js';

export function checkGivenPaths(scenario: Scenario, routing: Routing, { flow, receivers }: Channel): void {
  const { topology } = scenario;
  const source = flow.from.node;
  const paths = flow.options.secondaryPaths ?? [];
  const name = (node: NodeId): string => topology.name(node);

  for (const [index, path] of paths.entries()) {
    const refuse = (hop: number, reason: string): never => {
      const place = scenario.locate('flows', flow.id, 'secondaryPaths', index, hop);
      throw new InputError(`a secondary path of flow ${JSON.stringify(flow.name)} ${reason}`, place);
    };
    const [first, second] = path;
    if (first === source || !receivers.includes(first)) {
      refuse(0, `starts at ${name(first)}. List it from a receiver's switch towards the source's, as a Join travels.`);
    }
    if (paths.findIndex(([start]) => start === first) < index) {
      refuse(0, `is the second from ${name(first)}, and a switch sends only one secondary Join.`);
    }
    for (let hop = 1; hop < path.length; hop++) {
      const [from, to] = [path[hop - 1], path[hop]];
      if (from === source) refuse(hop, `goes on past ${name(source)}, where the source is.`);
      if (path.indexOf(to) < hop) refuse(hop, `comes back to ${name(to)}.`);
      if (topology.arcsBetween(from, to).length === 0) {
        refuse(hop, `goes from ${name(from)} to ${name(to)}, but no link joins them. List every switch on the way.`);
      }
    }
    if (routing.nextHops(first, source).at(0)?.to === second && topology.arcsBetween(first, second).length === 1) {
      refuse(1, `starts on the link from ${name(first)} to ${name(second)}, which the primary Join takes.`);
    }
    if (scenario.nodeOptions[first].vectors === false && givenDetour(routing, path, source)?.segments.length) {
      refuse(0, `needs RPF Vectors, and ${name(first)} has "vectors: false".`);
    }
  }
}
