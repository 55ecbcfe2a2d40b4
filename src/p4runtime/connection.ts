// One connection to a switch: its calls in order, and what comes on its stream.
import { InputError } from '../common/errors.js';
import type { P4Info } from '../p4info/types.js';
import { batchEnd } from './batches.js';
import { dataToValue, type DataValue } from './data-types.js';
import * as decode from './decode.js';
import { encodeUpdate } from './encode.js';
import type { Update } from './entities.js';
import { widenUpdate } from './full-width.js';
import { toUint128 } from './messages.js';
import type * as wire from './messages.js';
import { schemaOf, type Schema } from './schema.js';
import { BatchError, codeName, P4RuntimeError } from './status.js';
import { StreamChannel } from './stream-channel.js';
import type { Transport } from './transport.js';
import { WriteError } from './write-error.js';

export interface Digest {
  readonly name: string;
  readonly data: DataValue;
}

export type Listener<Event> = (event: Event) => void;

/** What a client talks to: a connection, or something in front of one that changes, holds back or repeats writes. */
export interface Session {
  /** The present one. */
  readonly connection: Connection;
  /** While it is true, packet-outs are lost and there is nothing to flush. */
  readonly isAway?: boolean;
  write(updates: readonly Update[]): Promise<void>;
}

export class Connection implements Session {
  readonly connection: Connection = this;
  readonly channel: StreamChannel;
  readonly sender: wire.Sender;
  /** A connection that takes another's place takes these over. */
  listeners = {
    packet: new Set<Listener<decode.PacketIn>>(),
    digest: new Set<Listener<Digest>>(),
    error: new Set<Listener<P4RuntimeError>>(),
  };
  readonly closeListeners = new Set<Listener<P4RuntimeError | undefined>>();
  program: P4Info | undefined;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    readonly transport: Transport,
    deviceId: string,
    electionId: bigint,
    deadlineMs: number,
    readonly fullWidth: boolean,
  ) {
    this.sender = { deviceId, electionId: toUint128(electionId) };
    this.channel = new StreamChannel(transport, {
      deviceId,
      electionId,
      deadlineMs,
      message: (response) => this.receive(response),
      closed: (error) => this.closeListeners.forEach((listener) => listener(error)),
    });
  }

  get schema(): Schema {
    if (!this.program) throw new InputError('the P4Info is not known yet: call setPipeline or getPipeline first');
    return schemaOf(this.program);
  }

  enqueue<Result>(call: (connection: Connection) => Promise<Result>): Promise<Result> {
    const result = this.queue.then(() => {
      this.channel.checkOpen();
      return call(this);
    });
    // The caller gets the failure; the queue only needs to know that the call is over.
    this.queue = result.catch(() => undefined);
    return result;
  }

  write(updates: readonly Update[]): Promise<void> {
    return this.enqueue(async () => {
      const schema = this.schema;
      const encoded = updates.map((update) => encodeUpdate(schema, update));
      if (this.fullWidth) for (const update of encoded) widenUpdate(schema, update);
      for (let start = 0, end; start < updates.length; start = end) {
        end = batchEnd(updates, start);
        try {
          await this.transport.write({ ...this.sender, updates: encoded.slice(start, end) });
        } catch (error) {
          throw this.explain(error, updates.slice(start, end), updates.slice(end));
        }
      }
    });
  }

  private explain(error: unknown, batch: readonly Update[], unsent: readonly Update[]): unknown {
    if (!(error instanceof BatchError) || error.statuses.length !== batch.length) return error;
    const failures = batch
      .map((update, at) => ({ ...update, ...error.statuses[at] }))
      .filter(({ code }) => code !== 'OK');
    return failures.length > 0 ? new WriteError(this.transport.peer, failures, unsent) : error;
  }

  private receive({ packet, digest, error }: wire.StreamResponse): void {
    if (packet) {
      const packetIn = decode.decodePacketIn(this.program && this.schema, packet);
      this.listeners.packet.forEach((listener) => listener(packetIn));
    } else if (digest) {
      this.receiveDigest(digest);
    } else if (error) {
      const refusal = new P4RuntimeError(codeName(error.canonicalCode), `${this.transport.peer}: ${error.message}`);
      this.listeners.error.forEach((listener) => listener(refusal));
    }
  }

  private receiveDigest({ digestId, listId, data = [] }: wire.DigestList): void {
    this.channel.send({ digestAck: { digestId, listId } });
    const digest = this.program && this.schema.digests.withId(digestId);
    if (!digest) return;
    for (const item of data) {
      const event = { name: digest.name, data: dataToValue(digest.type, item) };
      this.listeners.digest.forEach((listener) => listener(event));
    }
  }
}
