// Digests (P4Runtime 9.8). Each is sent at once in a list of its own, which any `max_list_size` and `max_timeout_ns` allow.
import { fieldsToData } from '../data-types.js';
import type * as wire from '../messages.js';
import type { Schema } from '../schema.js';
import { P4RuntimeError } from '../status.js';
import { find, findOrAll, invalid, type Handler } from './checks.js';

const MAX_UNACKNOWLEDGED = 4096;

interface Subscription {
  readonly config: NonNullable<wire.DigestEntry['config']>;
  /** By content. The same content is not sent again until it is acknowledged or its time is up. */
  readonly unacknowledged: Map<string, { listId: string; untilMs: number }>;
}

export class Digests implements Handler<wire.DigestEntry> {
  private readonly subscriptions = new Map<number, Subscription>();
  private lastListId = 0;

  constructor(private readonly schema: Schema) {}

  write(_target: unknown, type: wire.UpdateType, { digestId, config }: wire.DigestEntry): void {
    const { id, name, type: dataType } = find(this.schema.digests, digestId);
    const exists = this.subscriptions.has(id);
    if (type === 'INSERT' && exists) throw new P4RuntimeError('ALREADY_EXISTS', `digest ${name} is already configured`);
    if (type !== 'INSERT' && !exists) throw new P4RuntimeError('NOT_FOUND', `digest ${name} is not configured`);
    if (type === 'DELETE') return void this.subscriptions.delete(id);
    if (!config) throw invalid('the config is missing');
    if (Object.values(config).some((value) => Number(value) < 0)) throw invalid('a timeout or size cannot be negative');
    // A type that cannot be sent is refused now, rather than in the middle of a packet.
    fieldsToData(dataType, []);
    this.subscriptions.set(id, { config, unacknowledged: new Map() });
  }

  read(_target: unknown, filter: wire.DigestEntry): wire.DigestEntry[] {
    return findOrAll(this.schema.digests, filter.digestId).flatMap(({ id }) => {
      const subscription = this.subscriptions.get(id);
      return subscription ? [{ digestId: id, config: subscription.config }] : [];
    });
  }

  /** The message for a digest that the program made, unless nobody asked for it or it is a duplicate. */
  listFor(digestId: number, fields: readonly bigint[]): wire.DigestList | undefined {
    const subscription = this.subscriptions.get(digestId);
    if (!subscription) return undefined;
    const { config, unacknowledged } = subscription;
    const content = fields.join();
    if ((unacknowledged.get(content)?.untilMs ?? 0) > performance.now()) return undefined;
    const listId = String(++this.lastListId);
    const timeoutMs = Number(config.ackTimeoutNs ?? 0) / 1e6;
    if (unacknowledged.size >= MAX_UNACKNOWLEDGED) unacknowledged.clear();
    if (timeoutMs > 0) unacknowledged.set(content, { listId, untilMs: performance.now() + timeoutMs });
    return { digestId, listId, data: [fieldsToData(find(this.schema.digests, digestId).type, [...fields])] };
  }

  acknowledge(digestId: number | undefined, listId: wire.Int64 = 0): void {
    const waiting = this.subscriptions.get(find(this.schema.digests, digestId).id)?.unacknowledged;
    waiting?.forEach((sent, content) => sent.listId === String(listId) && waiting.delete(content));
  }
}
