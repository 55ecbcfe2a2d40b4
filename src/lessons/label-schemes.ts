// Two controllers that test a student's label swap harder than the built-in one, whose labels are the same at every hop.
import { ownProgram } from '../controller/programs.js';
import type { Scheme } from '../controller/scheme.js';
import { entry, type Entity } from '../p4runtime/index.js';
import type { Scenario } from '../scenario/types.js';
import { shortestPath } from '../topology/paths.js';
import type { Arc, NodeId } from '../topology/topology.js';

const labelAt = (node: NodeId): number => 100 + node;

const swapAlong = ({ from, to, port }: Arc): Entity =>
  entry('lfib', { label: labelAt(from) }, 'swap', { port, label: labelAt(to) });

/** One label-switched path, for the first flow. `lastEntries` gives those of the switch at its end. */
function pathScheme(name: string, lastEntries: (scenario: Scenario, last: Arc) => Entity[]): Scheme {
  return {
    name,
    program: (_, arch) => ownProgram('baseline', arch),
    plan: (scenario) => ({
      controller: (context) => ({
        async start() {
          const { topology, flows } = scenario;
          const [{ from, to }] = flows;
          const [first, ...rest] = shortestPath(topology, from.node, to[0].node)!;
          const dst = `${topology.hosts[to[0].host].ipv4}/32`;
          await context.sync(from.node, 'path', [
            entry('ipv4_route', { dst }, 'push', { port: first.port, label: labelAt(first.to) }),
          ]);
          for (const arc of rest) await context.sync(arc.from, 'path', [swapAlong(arc)]);
          await context.sync(to[0].node, 'path', lastEntries(scenario, rest.at(-1)!));
        },
      }),
    }),
  };
}

export const labelForEachHop = pathScheme('label-for-each-hop', ({ topology, flows }, last) => {
  const { ipv4, port } = topology.hosts[flows[0].to[0].host];
  return [
    entry('lfib', { label: labelAt(last.to) }, 'pop'),
    entry('ipv4_route', { dst: `${ipv4}/32` }, 'deliver', { port }),
  ];
});

/** The last switch sends the packet back to the one before it. */
export const labelLoop = pathScheme('label-loop', ({ topology }, last) => [swapAlong(topology.reverse(last))]);
