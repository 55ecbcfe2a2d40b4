import type { Entity, P4RuntimeClient, Update } from '../p4runtime/index.js';

type Write = () => Promise<void>;
type Subscribe = (client: P4RuntimeClient) => () => void;

const SUBSCRIPTIONS = ['onPacketIn', 'onDigest', 'onStreamError'] as const;

/**
 * One switch as a scheme sees it: a client that outlives its sessions. It keeps what was written, so that a switch
 * which comes back empty can be given it again with no help from the scheme.
 */
export class ManagedSwitch {
  readonly client: P4RuntimeClient;
  private session: P4RuntimeClient;
  private isAway = false;
  private readonly journal: (readonly Update[])[] = [];
  /** Each with what ends it on the present session. */
  private readonly subscriptions = new Map<Subscribe, () => void>();

  constructor(
    session: P4RuntimeClient,
    /** Decides when a write reaches the switch. */
    private readonly schedule: (write: Write) => Promise<void>,
    /** Called when a session ends. Without it the switch is not expected to reboot, and nothing is kept. */
    private readonly onLost?: () => void,
  ) {
    this.session = session;
    this.watch(session);
    const own = this.ownMethods();
    this.client = new Proxy(session, {
      get: (_, key) => {
        const member = Reflect.get(Object.hasOwn(own, key) ? own : this.session, key);
        return typeof member === 'function' ? member.bind(this.session) : member;
      },
    });
  }

  /**
   * Moves to a new session, and repeats every write in its order, since entries refer to earlier ones. `prepare` and
   * `finish` come before and after them. False if this session was lost too.
   */
  async resume(session: P4RuntimeClient, prepare: Write, finish: Write): Promise<boolean> {
    this.session = session;
    this.watch(session);
    for (const subscribe of this.subscriptions.keys()) this.subscriptions.set(subscribe, subscribe(session));
    let isLost = false;
    session.onClose(() => (isLost = true));
    try {
      await prepare();
      for (const updates of this.journal) await session.write(updates);
      await finish();
    } catch (error) {
      if (!isLost) throw error;
    }
    this.isAway = isLost;
    return !isLost;
  }

  private watch(session: P4RuntimeClient): void {
    if (!this.onLost) return;
    session.onClose(() => {
      this.isAway = true;
      this.onLost?.();
    });
  }

  private ownMethods(): Partial<P4RuntimeClient> {
    const write = async (updates: readonly Update[]): Promise<void> => {
      const kept = [...updates];
      if (kept.length > 0) await this.schedule(() => this.write(kept));
    };
    const writing = (type: Update['type']) => (entities: readonly Entity[]) =>
      write(entities.map((entity) => ({ type, entity })));
    const subscribing = (method: (typeof SUBSCRIPTIONS)[number]) => (listener: (event: unknown) => void) =>
      this.subscribe((session) => session[method](listener));
    return {
      write,
      insert: writing('insert'),
      modify: writing('modify'),
      delete: writing('delete'),
      packetOut: (payload, metadata) => void (this.isAway || this.session.packetOut(payload, metadata)),
      flush: async () => void (this.isAway || (await this.session.flush())),
      ...Object.fromEntries(SUBSCRIPTIONS.map((method) => [method, subscribing(method)])),
    };
  }

  private async write(updates: readonly Update[]): Promise<void> {
    try {
      if (!this.isAway) await this.session.write(updates);
    } catch (error) {
      if (!this.isAway) throw error;
    }
    if (this.onLost) this.journal.push(updates);
  }

  private subscribe(subscribe: Subscribe): () => void {
    this.subscriptions.set(subscribe, subscribe(this.session));
    return () => {
      this.subscriptions.get(subscribe)?.();
      this.subscriptions.delete(subscribe);
    };
  }
}
