// A protection scheme of one's own: 1:1 path protection. Each flow gets two label-switched paths that share no link.
// When a switch reports a failure on the first, the controller moves the flow by changing one entry at its source.
//
//   switchover bench ring8 --scheme examples/path-protection.js --protection ring
//   node examples/path-protection.js
import { realpathSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { builtInProgram, emulate, entry, loadScenario, shortestPath } from 'p4-switchover';

const pathProtection = {
  name: 'path-protection',
  reaction: 'controller',
  program: (scenario, arch) => builtInProgram('baseline', arch),

  plan({ topology, flows }) {
    // A sweep has no flows, since it probes every pair.
    const carries = (from, host) =>
      flows.length === 0 || flows.some((flow) => flow.from.node === from && flow.to[0].host === host.id);
    const ends = topology.hosts.flatMap((host) =>
      topology.nodes.filter(({ id }) => id !== host.node && carries(id, host)).map(({ id }) => ({ from: id, host })),
    );
    const pairs = ends.map(({ from, host }, index) => {
      const working = shortestPath(topology, from, host.node);
      const spare =
        working && shortestPath(topology, from, host.node, (arc) => !working.some(({ link }) => link === arc.link));
      const paths = [working, spare].filter(Boolean).map((arcs, nth) => ({ arcs, label: 100 + 2 * index + nth }));
      return { from, host, paths };
    });
    return {
      controller: (context) =>
        controller(
          context,
          pairs.filter(({ paths }) => paths.length > 0),
        ),
    };
  },
};
export default pathProtection;

function controller(context, pairs) {
  async function install() {
    const { nodes, hosts } = context.scenario.topology;
    const entries = nodes.map(() => []);
    const route = (node, { ipv4, ipv6 }, ...action) =>
      entries[node].push(
        entry('ipv4_route', { dst: `${ipv4}/32` }, ...action),
        entry('ipv6_route', { dst: `${ipv6}/128` }, ...action),
      );

    for (const host of hosts) route(host.node, host, 'deliver', { port: host.port });
    for (const { from, host, paths } of pairs) {
      const inUse = paths.find(({ arcs }) => arcs.every(({ link }) => context.links.isUsable(link))) ?? paths[0];
      route(from, host, 'push', { port: inUse.arcs[0].port, label: inUse.label });
      for (const { arcs, label } of paths) {
        for (const { from, port } of arcs.slice(1))
          entries[from].push(entry('lfib', { label }, 'swap', { port, label }));
        entries[host.node].push(entry('lfib', { label }, 'pop'));
      }
    }
    // `sync` writes only what has changed since the last time.
    await Promise.all(entries.map((entities, node) => context.sync(node, 'paths', entities)));
  }

  return { start: install, onPortChange: install, onEvent: install };
}

// Run by itself, and not by --scheme, this file uses the library.
if (process.argv[1] && realpathSync(process.argv[1]) === fileURLToPath(import.meta.url)) {
  const scenario = await loadScenario('ring8', { controller: { delay: '5ms' } });
  for (const scheme of [undefined, pathProtection]) {
    const result = await emulate(scenario, { scheme });
    console.log(`${result.protection}: ${result.switchoverMs} ms (${result.clock} time)`);
  }
}
