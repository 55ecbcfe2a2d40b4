// A reboot on BMv2. Loading its program anew empties a switch's tables and registers, in far less time than a new
// process takes. That is still long beside a switchover, so the switch is kept off the network until it is done.
import type { P4RuntimeClient } from '../../p4runtime/index.js';
import type { NodeId } from '../../topology/topology.js';
import type { RealClock } from '../realtime/timing/clock.js';
import { clearReplicas } from '../realtime/replicas.js';
import type { Network } from '../target.js';

/** What a reboot does to the network around the switch. */
export interface Surroundings {
  /** From `atNs` on, the switch's links and hosts carry nothing for it. Resolves with the time that they stopped. */
  isolate(node: NodeId, atNs: number): Promise<number>;
  /** Undoes one `isolate`. */
  rejoin(node: NodeId): Promise<void>;
  closeSessions(node: NodeId): void;
  openSession(node: NodeId): Promise<P4RuntimeClient>;
  /** Runs a task in which the switch gives way to all others. */
  inBackground(node: NodeId, task: () => Promise<void>): Promise<void>;
}

export class Reboots {
  /** For each switch that has rebooted: the end of its last reboot. */
  private readonly ends = new Map<NodeId, Promise<void>>();

  constructor(
    private readonly clock: Pick<RealClock, 'runUntil' | 'fail'>,
    private readonly around: Surroundings,
  ) {}

  has(node: NodeId): boolean {
    return this.ends.has(node);
  }

  /** Resolves with the time from which the switch forwards nothing, as an empty one would. The loading goes on. */
  begin(node: NodeId, pipeline: Network['pipeline'], atNs: number): Promise<number> {
    const isolated = this.around.isolate(node, atNs);
    const earlier = this.ends.get(node);
    const end = this.clock.runUntil(atNs).then(async () => {
      await earlier;
      this.around.closeSessions(node);
      await isolated;
      await this.around.inBackground(node, () => this.reload(node, pipeline));
      await this.around.rejoin(node);
    });
    end.catch((error) => this.clock.fail(error));
    this.ends.set(node, end);
    return isolated;
  }

  /** Resolves when the switch is not rebooting, even if it rebooted again meanwhile. */
  async finished(node: NodeId): Promise<void> {
    for (let end; end !== this.ends.get(node);) await (end = this.ends.get(node));
  }

  private async reload(node: NodeId, pipeline: Network['pipeline']): Promise<void> {
    const client = await this.around.openSession(node);
    await client.getP4Info();
    await clearReplicas(client);
    await client.setPipeline(pipeline);
    client.close();
  }
}
