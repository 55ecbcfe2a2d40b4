// A scheme of one's own, with its own P4. docs/guides/own-scheme.md builds it step by step.
//
//   switchover bench examples/arborescences/petersen.yaml --scheme examples/arborescences/scheme.js --protection ti-lfa
import { fileURLToPath } from 'node:url';
import { entry, InputError } from 'p4-switchover';
import { arborescences, edgeConnectivity, shortestTree } from './trees.js';

/** The ports that the P4 action `circle` takes. With three trees, any order of them survives two failures. */
const MAX_TREES = 3;
/** Probes are sent with a TTL of 255, and each switch takes one. */
const MAX_HOPS = 253;
/** Finding the trees takes time in the cube of the network's size. */
const MAX_SWITCHES = 512;

export default {
  name: 'arborescences',
  reaction: 'local',
  compareWith: { bench: ['ti-lfa'] },
  keys: (fields) => ({ scenario: { trees: fields.integer(1, MAX_TREES) } }),

  program(scenario, arch) {
    if (arch !== 'v1model') throw new InputError('arborescences.p4 is written for v1model only.');
    return fileURLToPath(new URL('arborescences.p4', import.meta.url));
  },

  plan({ topology, options, locate }) {
    if (topology.nodes.length > MAX_SWITCHES) {
      throw new InputError(`arborescences are found for at most ${MAX_SWITCHES} switches.`, locate('links'));
    }
    const wanted = options.trees ?? MAX_TREES;
    const count = edgeConnectivity(topology, wanted);
    if (count === 0) throw new InputError('a spanning tree needs a connected network.', locate('links'));
    const treesTo = topology.nodes.map(({ id }) => arborescences(topology, id, count));

    return {
      warnings:
        count < wanted ? [`The network is only ${count}-edge-connected, so it has fewer than ${wanted} trees.`] : [],
      toJson: () => ({ arborescences: treesTo.map((trees, root) => treesByName(topology, root, trees)) }),
      toText: () => treesTo.flatMap((trees, root) => lines(treesByName(topology, root, trees))),
      protects: (from, to, failure) => arrives(treesTo[to], from, to, failure),
      controller: (context) => ({
        async start() {
          for (const { id } of topology.nodes) await context.sync(id, 'trees', entriesAt(topology, id, treesTo));
        },
      }),
    };
  },
};

function entriesAt(topology, node, treesTo) {
  const destinations = topology.hosts.flatMap((host) => {
    const action = host.node === node ? ['deliver', { port: host.port }] : ['towards', { switch_id: host.node }];
    return [
      entry('ipv4_destination', { dst: host.ipv4 }, ...action),
      entry('ipv6_destination', { dst: host.ipv6 }, ...action),
    ];
  });

  const circles = treesTo.flatMap((trees, root) => {
    if (root === node) return [];
    const circle = (in_port, tree) => {
      const [first, second, third] = [0, 1, 2].map((step) => trees[(tree + step) % trees.length][node].port);
      return entry('trees', { root, in_port }, 'circle', { first, second, third });
    };
    // A host's packet starts on the shortest tree. A neighbour's is on the tree that has the arc that it came by.
    const fromHosts = topology.hostsAt(node).map(({ port }) => circle(port, shortestTree(trees, node)));
    const fromNeighbours = topology.arcsFrom(node).flatMap((out) => {
      const tree = trees.findIndex((arcs) => arcs[out.to] === topology.reverse(out));
      return tree < 0 ? [] : [circle(out.port, tree)];
    });
    return [...fromHosts, ...fromNeighbours];
  });
  return [...destinations, ...circles];
}

/** The plan's promise, which a sweep holds the P4 program to: it walks the trees as a packet would. */
function arrives(trees, from, to, { links = [], nodes = [] }) {
  let [node, tree] = [from, shortestTree(trees, from)];
  for (let hops = 0; node !== to; hops++) {
    const isUp = (index) => !links.includes(trees[index][node].link) && !nodes.includes(trees[index][node].to);
    tree = trees.map((_, step) => (tree + step) % trees.length).find(isUp);
    if (tree === undefined || hops === MAX_HOPS) return false;
    node = trees[tree][node].to;
  }
  return !nodes.includes(from);
}

function treesByName(topology, root, trees) {
  const ends = (arc) => [topology.name(arc.from), topology.name(arc.to)];
  return { root: topology.name(root), trees: trees.map((arcs) => arcs.filter(Boolean).map(ends)) };
}

function lines({ root, trees }) {
  return [
    `To ${root}`,
    ...trees.map((arcs, index) => `  tree ${index + 1}: ${arcs.map((ends) => ends.join('>')).join(' ')}`),
  ];
}
