// Each of a Tofino's pipes has its own copy of every register. A tick, a hello and the data that relies on them
// therefore have to come in by ports of one pipe.
import { InputError } from '../../common/errors.js';
import { quote } from '../../scenario/check.js';
import type { Node } from '../../topology/topology.js';
import type { Inventory } from '../attach/inventory.js';

export const PORTS_IN_A_PIPE = 128;

export const pipeOf = (port: number): number => Math.floor(port / PORTS_IN_A_PIPE);

/** Refuses cabling with which a switch would find working links dead, or never see a dead one. */
export function checkPipes(inventory: Inventory, pktgenPort: number): void {
  for (const node of inventory.topology.nodes) {
    const { generatorPort, fromSwitch } = inventory.switches[node.id];
    if (fromSwitch.length > 0 && generatorPort !== pktgenPort) {
      throw new InputError(
        `with "fromSwitch", the generator's port is the chip's own (${pktgenPort}). Leave out "port" and "interface".`,
        inventory.locate('switches', node.name, 'generator'),
      );
    }
    const [first, ...others] = portsIn(inventory, node);
    const stray = others.find(({ port }) => pipeOf(port) !== pipeOf(first.port));
    if (!stray) continue;
    const [one, other] = [first, stray].map(({ port, use }) => `${use} (port ${port}) is in pipe ${pipeOf(port)}`);
    throw new InputError(
      `on ${quote(node.name)}, ${one} and ${other}. Pipes share no registers, so use ports of one pipe.`,
      inventory.locate('switches', node.name),
    );
  }
}

/** Every port by which a packet that uses the registers comes in. */
function portsIn({ topology, switches, jacks, cpuPort }: Inventory, { id }: Node): { port: number; use: string }[] {
  const { generatorPort, generatorJack, fromSwitch } = switches[id];
  const cabledHosts = topology.hostsAt(id).filter((host) => jacks[host.id]);
  return [
    ...(generatorJack ? [] : [{ port: cpuPort, use: 'the CPU port, which brings the ticks,' }]),
    ...(generatorJack || fromSwitch.length > 0 ? [{ port: generatorPort, use: 'the generator' }] : []),
    ...topology.arcsFrom(id).map(({ port, link }) => ({ port, use: `link ${topology.links[link].name}` })),
    ...cabledHosts.map(({ port, name }) => ({ port, use: `host ${name}` })),
  ];
}
