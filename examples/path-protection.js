// A protection scheme of one's own: 1:1 path protection. Each flow gets two label-switched paths that share no link.
// When a switch reports a failure on the first, the controller moves the flow by changing one entry at its source.
//
//   node examples/path-protection.js
import { builtInProgram, emulate, entry, loadScenario, shortestPath } from 'p4-switchover';

const pathProtection = {
  name: 'path-protection',
  program: (scenario, arch) => builtInProgram('baseline', arch),

  plan({ topology, flows }) {
    const pairs = flows.map((flow) => {
      const [from, to] = [flow.from.node, flow.to[0].node];
      const working = shortestPath(topology, from, to);
      const spare = shortestPath(topology, from, to, (arc) => !working.some(({ link }) => link === arc.link));
      const label = 100 + 2 * flow.id;
      const host = topology.hosts[flow.to[0].host];
      return { flow, host, paths: [working, spare].map((arcs, index) => ({ arcs, label: label + index })) };
    });
    return { controller: (context) => controller(context, pairs) };
  },
};

function controller(context, pairs) {
  const down = new Set();

  async function install() {
    const { nodes, hosts } = context.scenario.topology;
    const entries = nodes.map(() => []);
    for (const { node, ipv4, port } of hosts) {
      entries[node].push(entry('ipv4_route', { dst: `${ipv4}/32` }, 'deliver', { port }));
    }
    for (const { flow, host, paths } of pairs) {
      const dst = `${host.ipv4}/32`;
      const { arcs, label } = paths.find((path) => path.arcs.every((arc) => !down.has(arc.link))) ?? paths[0];
      entries[flow.from.node].push(entry('ipv4_route', { dst }, 'push', { port: arcs[0].port, label }));
      for (const { arcs, label } of paths) {
        for (const arc of arcs.slice(1))
          entries[arc.from].push(entry('lfib', { label }, 'swap', { port: arc.port, label }));
        entries[host.node].push(entry('lfib', { label }, 'pop'));
      }
    }
    // `sync` writes only what has changed since the last time.
    await Promise.all(entries.map((entities, node) => context.sync(node, 'paths', entities)));
  }

  return {
    start: install,
    async onPortChange(arc, up) {
      if (up) down.delete(arc.link);
      else down.add(arc.link);
      await install();
    },
  };
}

const scenario = await loadScenario('ring8', { controller: { delay: '5ms' } });
for (const scheme of [undefined, pathProtection]) {
  const result = await emulate(scenario, { scheme });
  console.log(`${result.protection}: ${result.switchoverMs} ms (${result.clock} time)`);
}
