import type { Topology } from '../../../topology/topology.js';
import { generatorInterface } from '../../realtime/generator.js';
import { HOST_INTERFACE, quietlyUp, setUpHost } from '../../realtime/namespaces/hosts.js';
import type { Testbed } from '../../realtime/testbed.js';
import { inTurns } from '../../../common/concurrency.js';
import { GENERATOR_PORT } from '../../target.js';
import { portInterface } from './ports.js';

/** A host can send the largest probe. */
const HOST_MTU = 9000;

function veth(name: string, peer: string, mtu = 1500): string {
  return `link add name ${name} mtu ${mtu} type veth peer name ${peer} mtu ${mtu}`;
}

/** Makes a veth pair for each host and each switch's generator. */
export async function cableSwitches({ sandbox, hosts }: Testbed, topology: Topology): Promise<void> {
  const { nodes } = topology;
  const switchPorts = [
    ...nodes.map(({ id }) => portInterface(id, GENERATOR_PORT)),
    ...topology.hosts.map(({ node, port }) => portInterface(node, port)),
  ];
  await sandbox.main.ip([
    ...nodes.map(({ id }) => veth(portInterface(id, GENERATOR_PORT), generatorInterface(id))),
    ...topology.hosts.map(
      ({ id, node, port }) => `${veth(portInterface(node, port), HOST_INTERFACE, HOST_MTU)} netns ${hosts[id].path}`,
    ),
    ...switchPorts.flatMap(quietlyUp),
  ]);
  await sandbox.main.turnOffOffloads([...switchPorts, ...nodes.map(({ id }) => generatorInterface(id))]);
}

export async function cableHostsAndGenerator(
  { sandbox, hosts, generator }: Testbed,
  topology: Topology,
): Promise<void> {
  await inTurns(topology.hosts, async (host) => {
    await hosts[host.id].turnOffOffloads([HOST_INTERFACE]);
    await setUpHost(hosts[host.id], topology, host);
  });
  await generator.open(
    sandbox.main,
    topology.nodes.map(({ id }) => id),
  );
}
