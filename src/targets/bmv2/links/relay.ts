// The harness's side of the relay, which stands between the switches in place of cables.
import { Agent } from '../../realtime/agent.js';
import type { RelayApi } from '../../realtime/agents/relay.js';
import { quietlyUp } from '../../realtime/namespaces/hosts.js';
import type { Namespace } from '../../realtime/namespaces/namespace.js';
import type { Workbench } from '../../realtime/testbed.js';
import { identifierOf, TUNNEL, TUNNEL_OVERHEAD_BYTES } from './vxlan.js';
import type { WireSpec } from './wires.js';

/** A link has room for the largest probe, and for the labels or segments that a switch adds to it. */
const LINK_MTU = 9400;
const TRUNK = 'relay';

export interface Relay {
  readonly agent: Agent<RelayApi>;
  readonly namespace: Namespace;
}

/** Makes an interface of each name among the switches, and starts the relay with a wire for each. */
export async function openRelay(
  { clock, processes, priority, sandbox }: Workbench,
  interfaces: readonly string[],
  wires: readonly WireSpec[],
  seed = 0,
): Promise<Relay> {
  // Linux hands a VXLAN packet for one of a namespace's own addresses to no socket, so the relay lives in another.
  const namespace = await sandbox.addNamespace('the relay');
  const agent = new Agent<RelayApi>(clock, processes, 'relay', [...priority.prefix('harness'), ...namespace.prefix]);
  const trunk = `name ${TRUNK} mtu ${LINK_MTU + TUNNEL_OVERHEAD_BYTES}`;
  const trunkEnd = (address: string): string[] => [`address add ${address}/30 dev ${TRUNK}`, ...quietlyUp(TRUNK)];
  const tunnel = `remote ${TUNNEL.relay} dstport ${TUNNEL.udpPort} nolearning`;
  await sandbox.main.ip([
    `link add ${trunk} type veth peer ${trunk} netns ${namespace.path}`,
    ...trunkEnd(TUNNEL.switches),
    ...interfaces.flatMap((name, port) => [
      `link add name ${name} mtu ${LINK_MTU} type vxlan id ${identifierOf(port)} ${tunnel}`,
      ...quietlyUp(name),
    ]),
  ]);
  await Promise.all([namespace.ip(trunkEnd(TUNNEL.relay)), sandbox.main.turnOffOffloads(interfaces)]);
  await agent.call('open', wires, seed);
  return { agent, namespace };
}
