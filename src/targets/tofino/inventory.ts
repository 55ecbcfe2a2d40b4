// What a Tofino asks of an inventory, beyond what `attach` does.
import { InputError } from '../../common/errors.js';
import type { Topology } from '../../topology/topology.js';
import { loadInventory, type Inventory } from '../attach/inventory.js';
import { checkPipes } from './pipes.js';

export type TofinoInventory = Inventory & { readonly tofino: NonNullable<Inventory['tofino']> };

export function loadTofinoInventory(file: string | undefined, topology: Topology): TofinoInventory {
  const inventory = loadInventory(file, topology, 'tofino');
  const { tofino, switches, locate } = inventory;
  if (!tofino) {
    const reason = 'say which P4Runtime server the switches run: "tofino: { server: bf_switchd }", or stratum.';
    throw new InputError(reason, locate());
  }
  const unnumbered = topology.nodes.find(({ id }) => switches[id].deviceId === 0);
  if (unnumbered && tofino.server === 'stratum') {
    const reason = "Stratum refuses device ID 0. Give the ID of the node in the switch's chassis config, often 1.";
    throw new InputError(reason, locate('switches', unnumbered.name, 'deviceId'));
  }
  if (tofino.server === 'stratum') refuseScripts({ ...inventory, tofino });
  const signalling = topology.nodes.find(({ id }) => switches[id].fromSwitch.includes('port-down'));
  if (signalling && !inventory.faults) {
    const reason = 'the chip reports only a port that really goes down, so "port-down" needs your own "faults".';
    throw new InputError(reason, locate('switches', signalling.name, 'generator'));
  }
  checkPipes(inventory, tofino.pktgenPort);
  return { ...inventory, tofino };
}

function refuseScripts({ tofino, topology, switches, locate }: TofinoInventory): void {
  const cause = 'Stratum ships neither bfshell nor bfrt_python';
  if (tofino.runScript !== undefined) {
    const reason = `${cause}, so there is nothing for "runScript" to run. Remove it: ports come from the chassis config.`;
    throw new InputError(reason, locate('tofino', 'runScript'));
  }
  const generating = topology.nodes.find(({ id }) => switches[id].fromSwitch.length > 0);
  if (generating) {
    const reason = `${cause}, so nothing can start the chip's generator. Remove "fromSwitch", and this machine sends those packets.`;
    throw new InputError(reason, locate('switches', generating.name, 'generator', 'fromSwitch'));
  }
}
