import { messageOf, RunError } from '../../common/errors.js';
import { MS } from '../../common/time.js';
import { P4RuntimeError, type P4RuntimeClient } from '../../p4runtime/index.js';
import type { NodeId } from '../../topology/topology.js';
import type { RealClock } from '../realtime/timing/clock.js';
import type { Inventory } from './inventory.js';
import { connectAsPrimary, OutrankedError } from './mastership.js';

/**
 * A P4Runtime session with each switch. Only the primary may write or send a packet, so the harness shares the
 * controller's sessions, and opens its own when the controller closes them.
 */
export class Sessions {
  private readonly clients = new Map<NodeId, P4RuntimeClient>();
  private readonly reopening = new Map<NodeId, Promise<P4RuntimeClient>>();
  private closed = false;

  constructor(
    private readonly clock: RealClock,
    private readonly inventory: Inventory,
    private readonly timeoutNs: number,
    /** What to say of a server that does not answer. */
    private readonly serverAdvice = '',
  ) {}

  /** Whether some switch has no session just now. */
  get isReopening(): boolean {
    return this.reopening.size > 0;
  }

  async open(node: NodeId, leastId = BigInt(this.inventory.electionId)): Promise<P4RuntimeClient> {
    const { address, deviceId, tls } = this.inventory.switches[node];
    const name = this.inventory.topology.name(node);
    // Every server takes whole widths, and nothing tells us beforehand that one takes no other.
    const options = { address, deviceId, tls, electionId: leastId, fullWidth: true };
    const limits = { deadlineMs: this.timeoutNs / MS, signal: this.clock.signal };
    const { client, electionId } = await connectAsPrimary({ ...options, ...limits }).catch((error) => {
      this.clock.signal.throwIfAborted();
      throw this.explain(name, error);
    });
    if (this.closed) {
      client.close();
      throw new RunError('the network is closed.');
    }
    this.clients.set(node, client);
    client.onStreamError((error) => this.clock.fail(new RunError(`switch ${name} refused a packet: ${error.message}`)));
    client.onClose((error) => {
      this.clients.delete(node);
      if (error) this.clock.fail(new RunError(`the session with switch ${name} was lost: ${error.message}`));
      else if (!this.closed) this.reopen(node, electionId);
    });
    return client;
  }

  /** The session as it is now, if there is one. */
  current(node: NodeId): P4RuntimeClient | undefined {
    return this.reopening.has(node) ? undefined : this.clients.get(node);
  }

  async ready(node: NodeId): Promise<P4RuntimeClient> {
    const client = this.current(node) ?? (await this.reopening.get(node));
    if (!client) throw new RunError(`there is no session with switch ${this.inventory.topology.name(node)}.`);
    return client;
  }

  close(): void {
    this.closed = true;
    for (const client of this.clients.values()) client.close();
  }

  private explain(name: string, error: unknown): RunError {
    if (error instanceof OutrankedError) {
      return new RunError(`switch ${name} has another controller as its primary. Stop it, or raise "electionId".`);
    }
    const isSilent = error instanceof P4RuntimeError && error.code === 'UNAVAILABLE';
    return new RunError(`switch ${name}: ${messageOf(error)} ${isSilent ? this.serverAdvice : ''}`.trimEnd());
  }

  /** The switch may not have seen the old session end, and it refuses an election ID that is in use. */
  private reopen(node: NodeId, oldElectionId: bigint): void {
    const reopened = this.open(node, oldElectionId + 2n).then(async (client) => {
      await client.getP4Info();
      this.reopening.delete(node);
      return client;
    });
    this.reopening.set(node, reopened);
    reopened.catch((error) => this.clock.fail(error));
  }
}
