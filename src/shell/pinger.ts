import { MS } from '../common/time.js';
import type { EmbeddedNetwork } from '../targets/embedded/index.js';
import { addressBytes } from '../packet/frames.js';
import type { Host } from '../topology/topology.js';
import { HostStack, type EchoReply } from './host-stack.js';

export interface Answer extends EchoReply {
  /** Which of the requests it answers. */
  readonly index: number;
  readonly roundTripNs: number;
  readonly isDuplicate: boolean;
}

export interface Timing {
  readonly intervalNs: number;
  /** How long the last request is given. */
  readonly patienceNs: number;
}

/** Echo requests between embedded hosts, through the P4 program and in virtual time. */
export class Pinger {
  private readonly stacks: readonly HostStack[];
  private nextToken = 1;

  constructor(
    private readonly network: EmbeddedNetwork,
    /** Lets time pass with the wall clock, for a network whose controller is another process and needs time to act. */
    readonly pace?: (goesOn: () => boolean) => Promise<void>,
  ) {
    this.stacks = network.hosts.map((host) => new HostStack(host, network.topology.hosts));
  }

  /** Sends a request to each address in turn, and gives the answers in their order of arrival. */
  async ping(from: Host, addresses: readonly string[], timing: Timing, signal: AbortSignal): Promise<Answer[]> {
    const { clock } = this.network;
    const stack = this.stacks[from.id];
    const firstToken = this.nextToken;
    const sentNs: number[] = [];
    const answers: Answer[] = [];
    const answered = new Set<number>();
    stack.onReply = (reply) => {
      const index = reply.token - firstToken;
      if (index < 0 || index >= sentNs.length) return;
      answers.push({ ...reply, index, roundTripNs: clock.now() - sentNs[index], isDuplicate: answered.has(index) });
      answered.add(index);
    };
    const waitUntil = async (timeNs: number, isDone: () => boolean): Promise<void> => {
      await this.pace?.(() => clock.now() < timeNs && !isDone() && !signal.aborted);
      while (clock.now() < timeNs && !isDone()) {
        signal.throwIfAborted();
        await clock.runUntil(Math.min(timeNs, clock.now() + MS));
      }
    };

    for (const address of addresses) {
      if (sentNs.length > 0) await waitUntil(clock.now() + timing.intervalNs, () => false);
      sentNs.push(clock.now());
      stack.sendEcho(addressBytes(address), this.nextToken++);
    }
    await waitUntil(clock.now() + timing.patienceNs, () => answered.size === addresses.length);
    return answers;
  }
}
