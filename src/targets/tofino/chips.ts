// Runs the bfrt_python scripts on the switches, through the inventory's command.
import { InputError, RunError } from '../../common/errors.js';
import { SECOND } from '../../common/time.js';
import type { Arc, NodeId } from '../../topology/topology.js';
import type { Inventory } from '../attach/inventory.js';
import type { Driver } from '../attach/network.js';
import { runUserCommand, switchVariables } from '../attach/user-commands.js';
import { tail } from '../realtime/system/tools.js';
import { armScript, FAILURE_MARK, setupScript } from './bfrt-scripts.js';

/** Loading a program restarts the chip, and a port can take many seconds to come up. */
export const DEFAULT_TIMEOUT_NS = 120 * SECOND;

export class Chips implements Driver {
  private readonly setupScripts: readonly string[];
  /** By node id. A switch has room for one bfrt_python at a time. */
  private readonly lastScript = new Map<NodeId, Promise<unknown>>();

  constructor(
    private readonly inventory: Inventory,
    private readonly command: string,
    tickIntervalNs: number,
  ) {
    this.setupScripts = inventory.topology.nodes.map(({ id }) => setupScript(inventory, id, tickIntervalNs));
  }

  setUp(node: NodeId, signal: AbortSignal): Promise<void> {
    return this.run(node, this.setupScripts[node], signal);
  }

  async watch(arcs: readonly Arc[], signal: AbortSignal): Promise<void> {
    const scripts = [...armScripts(this.inventory, arcs)];
    await Promise.all(scripts.map(([node, script]) => this.run(node, script, signal)));
  }

  private run(node: NodeId, script: string, signal: AbortSignal): Promise<void> {
    const { topology, timeoutNs = DEFAULT_TIMEOUT_NS } = this.inventory;
    const subject = topology.name(node);
    const start = async (): Promise<void> => {
      const env = switchVariables(this.inventory, node);
      const command = { key: 'runScript', subject, text: this.command, env, input: script, timeoutNs, signal };
      const output = await runUserCommand(command);
      const failure = new RegExp(`^${FAILURE_MARK}(.*)`, 'm').exec(output);
      if (failure) throw new RunError(`the bfrt_python script failed on ${subject}:${tail(failure[1])}`);
    };
    const done = this.lastScript.get(node)?.then(start) ?? start();
    this.lastScript.set(node, done);
    return done;
  }
}

/** By node id, for the switches at which these arcs start and which report their own loss of signal. */
function armScripts(inventory: Inventory, arcs: readonly Arc[]): Map<NodeId, string> {
  // The script gives up before its command is stopped, so that it can name the port.
  const waitNs = (inventory.timeoutNs ?? DEFAULT_TIMEOUT_NS) / 2;
  const nodes = arcs
    .map(({ from }) => from)
    .filter((node) => inventory.switches[node].fromSwitch.includes('port-down'));
  const portsOf = (node: NodeId): number[] => arcs.filter(({ from }) => from === node).map(({ port }) => port);
  return new Map([...new Set(nodes)].map((node) => [node, armScript(inventory, node, portsOf(node), waitNs)]));
}

/** Every script, by a file name, for running by hand. */
export function scriptFiles(inventory: Inventory, tickIntervalNs: number): Record<string, string> {
  if (inventory.tofino?.server === 'stratum') {
    const reason =
      'Stratum ships neither bfshell nor bfrt_python, and needs no script: ports come from its chassis config.';
    throw new InputError(reason, inventory.locate('tofino', 'server'));
  }
  const { nodes, arcs } = inventory.topology;
  // The number keeps apart names that differ only in case, or in characters that a file name cannot have.
  const stem = (node: NodeId): string => `${node}-${nodes[node].name.replace(/[^\w-]+/g, '_').slice(0, 80)}`;
  return Object.fromEntries([
    ...nodes.map(({ id }) => [`${stem(id)}-setup.py`, setupScript(inventory, id, tickIntervalNs)]),
    ...[...armScripts(inventory, arcs)].map(([node, script]) => [`${stem(node)}-arm.py`, script]),
  ]);
}
