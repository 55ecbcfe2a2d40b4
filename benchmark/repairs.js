// TI-LFA for every switch, destination and primary next hop, against both link and node failure.
// `node --import ./scripts/build.js benchmark/repairs.js [SCENARIO]` takes any topology. By default it makes one with
// the size and the long chains of Kdl, the largest network of the Internet Topology Zoo.
import { seededRandom } from '#src/common/random.js';
import { RepairFinder, Routing } from '#src/schemes/sr/algorithms/index.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { buildTopology } from '#src/topology/build.js';

/** Grows a network by ears: chains of new nodes, each between two nodes that are already there and near in age. */
function carrierLike(nodeCount, linkCount) {
  const random = seededRandom(754);
  const recent = (count) => Math.max(0, count - 1 - Math.floor(60 * random()));
  const ears = linkCount - nodeCount + 1;
  const links = [];
  let count = 1;
  for (let ear = 1; ear <= ears; ear++) {
    const [start, end] = [recent(count), recent(count)];
    const chain = [start];
    while (count < Math.round((nodeCount * ear) / ears)) chain.push(count++);
    links.push(...chain.map((node, index) => ({ ends: [node, chain[index + 1] ?? end] })));
  }
  return buildTopology(
    Array.from({ length: nodeCount }, (_, id) => ({ name: `N${id}` })),
    links,
  );
}

function cpuSeconds(task) {
  const start = process.cpuUsage();
  task();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
}

const topology = process.argv[2] ? (await loadScenario(process.argv[2])).topology : carrierLike(754, 899);

// For comparison: the shortest paths that plain routing needs anyway.
const routing = new Routing(topology);
const routingSeconds = cpuSeconds(() => topology.nodes.forEach(({ id }) => routing.to(id)));

const answers = [];
const repairSeconds = cpuSeconds(() => {
  for (const protect of ['link', 'node']) {
    const finder = new RepairFinder(routing, { method: 'ti-lfa', protect });
    for (const { id } of topology.nodes) answers.push(finder.at(id));
  }
});

const megabytes = process.resourceUsage().maxRSS / 1024;
const repairs = answers.flatMap((atSwitch) => atSwitch.filter(({ detour }) => detour));
const deepest = repairs.reduce((most, { detour }) => Math.max(most, detour.segments.length), 0);
console.log(
  `${topology.nodes.length} nodes, ${topology.links.length} links: ${repairs.length} link and node repairs, the deepest of ${deepest} segments`,
);
console.log(
  `${(routingSeconds + repairSeconds).toFixed(2)} CPU-seconds and ${megabytes.toFixed(0)} MB, with every repair kept`,
);
console.log(
  `all-pairs shortest paths alone: ${routingSeconds.toFixed(2)} CPU-seconds; the ratio is ${(1 + repairSeconds / routingSeconds).toFixed(0)}`,
);
