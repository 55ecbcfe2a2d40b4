import { RunError } from '../../common/errors.js';
import type { Topology } from '../../topology/topology.js';
import { Agent } from './agent.js';
import type { ReceiverApi } from './agents/receiver.js';
import type { SenderApi } from './agents/sender.js';
import { RealClock } from './timing/clock.js';
import { WireGenerator } from './generator.js';
import type { Namespace } from './namespaces/namespace.js';
import { Priority } from './system/priority.js';
import { Probes } from './probes.js';
import { Processes } from './system/processes.js';
import { Sandbox } from './namespaces/sandbox.js';
import { inTurns } from '../../common/concurrency.js';

/** A clock and a namespace to start processes in. */
export interface Workbench {
  readonly clock: RealClock;
  readonly processes: Processes;
  readonly priority: Priority;
  readonly sandbox: Sandbox;
}

/** Call once `sandboxChecks` are met. It leaves nothing behind if it fails. */
export async function openWorkbench(signal: AbortSignal, timeScale = 1): Promise<Workbench> {
  const priority = await Priority.detect();
  const clock = new RealClock(signal, timeScale);
  const processes = new Processes(clock);
  try {
    return { clock, processes, priority, sandbox: await Sandbox.open(clock, processes, priority) };
  } catch (error) {
    clock.fail(error);
    await processes.stop();
    throw error;
  }
}

/** Ends every process, and so removes every namespace. */
export async function closeWorkbench({ clock, processes, sandbox }: Workbench): Promise<void> {
  clock.fail(new RunError('the network is closed.'));
  await processes.stop(sandbox.holder);
}

/** The test equipment around the switches: a clock, a namespace for each host, probes and a generator. Not yet wired. */
export class Testbed implements Workbench {
  readonly probes: Probes;
  readonly generator: WireGenerator;

  private constructor(
    topology: Topology,
    readonly clock: RealClock,
    readonly processes: Processes,
    readonly priority: Priority,
    readonly sandbox: Sandbox,
    /** By host id. */
    readonly hosts: readonly Namespace[],
  ) {
    const onTime = priority.prefix('harness');
    const sender = new Agent<SenderApi>(clock, processes, 'sender', onTime);
    const receiver = new Agent<ReceiverApi>(clock, processes, 'receiver', onTime);
    this.probes = new Probes(clock, topology, hosts, sender, receiver);
    const besideSwitches = [...onTime, ...sandbox.main.prefix];
    this.generator = new WireGenerator(clock, new Agent(clock, processes, 'generator', besideSwitches));
  }

  static async open(topology: Topology, signal: AbortSignal, timeScale = 1): Promise<Testbed> {
    const workbench = await openWorkbench(signal, timeScale);
    const { clock, processes, priority, sandbox } = workbench;
    try {
      const hosts = await inTurns(topology.hosts, ({ name }) => sandbox.addNamespace(`host ${name}`));
      return new Testbed(topology, clock, processes, priority, sandbox, hosts);
    } catch (error) {
      await closeWorkbench(workbench);
      throw error;
    }
  }

  close(): Promise<void> {
    return closeWorkbench(this);
  }
}
