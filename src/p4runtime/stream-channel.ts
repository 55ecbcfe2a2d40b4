// The client's end of the stream: arbitration (P4Runtime 5.3) and round trips.
import { fromUint128, toUint128, type Arbitration, type StreamRequest, type StreamResponse } from './messages.js';
import { codeName, P4RuntimeError } from './status.js';
import type { Stream, Transport } from './transport.js';

/** How p4lang/PI, the server inside BMv2, words its answer to a primary. */
const PI_PRIMARY_MESSAGES = ['Is primary', 'Is master'];

export interface ChannelOptions {
  readonly deviceId: string;
  readonly electionId: bigint;
  readonly deadlineMs: number;
  /** Called with everything but arbitration updates. */
  message(response: StreamResponse): void;
  /** Called once, with the reason unless it was `close`. */
  closed(error?: P4RuntimeError): void;
}

interface Waiter {
  resolve(): void;
  reject(error: Error): void;
}

export class StreamChannel {
  private readonly stream: Stream;
  private readonly waiters: Waiter[] = [];
  private latest: Arbitration | undefined;
  private end: P4RuntimeError | undefined;

  constructor(
    private readonly transport: Transport,
    private readonly options: ChannelOptions,
  ) {
    this.stream = transport.openStream({
      message: (response) => this.receive(response),
      closed: (error) => this.close(error),
    });
  }

  get isPrimary(): boolean {
    return !this.end && this.latest !== undefined && codeName(this.latest.status?.code) === 'OK';
  }

  /** The highest election ID that the switch has seen, if it says that no client is its primary now. */
  get vacatedElectionId(): bigint | undefined {
    const { status, electionId } = this.latest ?? {};
    return electionId && codeName(status?.code) === 'NOT_FOUND' ? fromUint128(electionId) : undefined;
  }

  checkOpen(): void {
    if (this.end) throw this.end;
  }

  send(request: StreamRequest): void {
    this.checkOpen();
    this.stream.send(request);
  }

  /** Sends an election ID and waits for the verdict. */
  arbitrate(electionId = this.options.electionId): Promise<void> {
    return new Promise((resolve, reject) => {
      this.checkOpen();
      const waiter: Waiter = { resolve, reject };
      this.waiters.push(waiter);
      this.stream.send({ arbitration: { deviceId: this.options.deviceId, electionId: toUint128(electionId) } });
      // An in-process switch has already answered, and needs no timer.
      if (this.waiters.includes(waiter)) this.setDeadline(waiter);
    });
  }

  /** A switch handles its stream in order and answers a primary's arbitration, so that makes a barrier. */
  async roundTrip(): Promise<void> {
    this.checkOpen();
    // A backup gets no answer, but it has no packets to wait for either.
    if (!this.isPrimary) return;
    // PI ignores an election ID that has not changed, so step up and come back.
    if (PI_PRIMARY_MESSAGES.includes(this.latest?.status?.message ?? ''))
      await this.arbitrate(this.options.electionId + 1n);
    await this.arbitrate();
  }

  close(error?: P4RuntimeError): void {
    if (this.end) return;
    this.end = error ?? new P4RuntimeError('CANCELLED', `${this.transport.peer}: the connection is closed`);
    this.stream.close();
    this.transport.close();
    for (const waiter of this.waiters.splice(0)) waiter.reject(this.end);
    this.options.closed(error);
  }

  private setDeadline(waiter: Waiter): void {
    const { deadlineMs } = this.options;
    const reason = `${this.transport.peer}: no answer to arbitration within ${deadlineMs} ms`;
    const timer = setTimeout(() => this.close(new P4RuntimeError('DEADLINE_EXCEEDED', reason)), deadlineMs);
    const { resolve, reject } = waiter;
    waiter.resolve = () => {
      clearTimeout(timer);
      resolve();
    };
    waiter.reject = (error) => {
      clearTimeout(timer);
      reject(error);
    };
  }

  private receive(response: StreamResponse): void {
    if (!response.arbitration) return this.options.message(response);
    this.latest = response.arbitration;
    this.waiters.shift()?.resolve();
  }
}
