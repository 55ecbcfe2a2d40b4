import { RunError } from '../../common/errors.js';
import type { Topology } from '../../topology/topology.js';
import { Agent } from './agent.js';
import type { ReceiverApi } from './agents/receiver.js';
import type { SenderApi } from './agents/sender.js';
import { RealClock } from './clock.js';
import { WireGenerator } from './generator.js';
import type { Namespace } from './namespace.js';
import { Priority } from './priority.js';
import { Probes } from './probes.js';
import { Processes } from './processes.js';
import { Sandbox } from './sandbox.js';
import { inTurns } from '../../common/concurrency.js';

/** The test equipment around the switches: a clock, a namespace for each host, probes and a generator. Not yet wired. */
export class Testbed {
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

  /** Call once `sandboxChecks` are met. It leaves nothing behind if it fails. */
  static async open(topology: Topology, signal: AbortSignal): Promise<Testbed> {
    const priority = await Priority.detect();
    const clock = new RealClock(signal);
    const processes = new Processes(clock);
    try {
      const sandbox = await Sandbox.open(clock, processes, priority);
      const hosts = await inTurns(topology.hosts, ({ name }) => sandbox.addNamespace(`host ${name}`));
      return new Testbed(topology, clock, processes, priority, sandbox, hosts);
    } catch (error) {
      clock.fail(error);
      await processes.stop();
      throw error;
    }
  }

  /** Ends every process, and so removes every namespace. */
  async close(): Promise<void> {
    this.clock.fail(new RunError('the network is closed.'));
    await this.processes.stop(this.sandbox.holder);
  }
}
