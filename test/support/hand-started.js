// BMv2 switches started the way a user would start them for `--target attach`, in a namespace of the test's own.
import { execa } from 'execa';
import { once } from 'node:events';
import { join } from 'node:path';
import { extraServerFlags, findExtraServers } from '#src/targets/bmv2/switches.js';
import { SWITCH } from '#src/targets/bmv2/tools.js';
import { toolPath } from '#src/targets/realtime/system/tools.js';
import { requireBmv2 } from './bmv2-switch.js';
import { scratchFolder } from './command.js';

const NODES = [0, 1, 2, 3];
/** None of them the scenario's own numbers. */
const PORTS = { host: 7, clockwise: 21, anticlockwise: 12, generator: 40 };

/**
 * The ring of `RING4`. `flagsOf(node, folder)` gives each switch's own flags, its gRPC address among them.
 * Resolves with `{ folder, enter, inventory, switches, close }`, where `enter` goes before a command to run it there.
 */
export async function startRingByHand(
  flagsOf = (node, folder) => ['--grpc-server-addr', `unix:${join(folder, `R${node}`)}`],
) {
  await requireBmv2();
  if (process.getuid() !== 0) throw new Error('the attach tests need root, or `unshare --user --map-root-user`');
  const folder = scratchFolder();
  const holder = execa('unshare', ['--net', 'cat'], { reject: false });
  holder.stdin.write('\n');
  await once(holder.stdout, 'data');
  const namespace = `/proc/${holder.pid}/ns/net`;
  const enter = ['nsenter', `--net=${namespace}`];
  const inside = (command, options) => execa(enter[0], [...enter.slice(1), ...command], options);

  await inside(['sh', '-e'], { input: cablingScript() });
  const extraServers = await findExtraServers();
  const priority = (await execa('chrt', ['--rr', '2', 'true'], { reject: false })).failed ? [] : ['chrt', '--rr', '2'];
  const switches = NODES.map((node) => {
    const ports = Object.entries(PORTS).flatMap(([use, port]) => ['-i', `${port}@${use.slice(0, 4)}${node}`]);
    const general = ['--no-p4', '--device-id', `${10 + node}`, ...ports, ...extraServerFlags(extraServers, node)];
    const own = flagsOf(node, folder);
    const cpu = own.includes('--cpu-port') ? [] : ['--cpu-port', '510'];
    return inside([...priority, toolPath(SWITCH), ...general, '--', ...cpu, ...own], {
      reject: false,
      stdio: 'ignore',
    });
  });
  const close = async () => {
    for (const child of [...switches, holder]) child.kill('SIGKILL');
    await Promise.all([...switches, holder]);
  };
  return { folder, enter, inside, inventory: inventoryOf(folder, namespace), switches, close };
}

function cablingScript() {
  const pairs = NODES.flatMap((node) => [
    [`cloc${node}`, `anti${(node + 1) % 4}`],
    [`host${node}`, `h${node}`],
    [`gene${node}`, `g${node}`],
  ]);
  const quiet = (name) => [
    `ethtool -K ${name} tx off gso off >/dev/null`,
    `ip link set ${name} addrgenmode none`,
    `ip link set ${name} up`,
  ];
  return [
    'ip link set lo up',
    ...pairs.flatMap(([a, b]) => [`ip link add ${a} type veth peer name ${b}`, ...quiet(a), ...quiet(b)]),
  ].join('\n');
}

/** Ticks go over wires, and failures by the drop table. */
function inventoryOf(folder, namespace) {
  const byNode = (nameOf, valueOf) => Object.fromEntries(NODES.map((node) => [nameOf(node), valueOf(node)]));
  return {
    switches: byNode(
      (node) => `R${node}`,
      (node) => ({
        address: `unix:${join(folder, `R${node}`)}`,
        deviceId: 10 + node,
        generator: { port: PORTS.generator, interface: `g${node}`, namespace },
      }),
    ),
    links: NODES.map((node) => ({
      between: [`R${node}`, `R${(node + 1) % 4}`],
      ports: [PORTS.clockwise, PORTS.anticlockwise],
    })),
    hosts: byNode(
      (node) => `h${node}`,
      (node) => ({ port: PORTS.host, interface: `h${node}`, namespace }),
    ),
  };
}
