import { P4RuntimeClient, type Session, type Update } from '../p4runtime/index.js';

type Write = () => Promise<void>;

/**
 * One switch as a scheme sees it: a session that outlives its connections. It keeps what was written, so that a switch
 * which comes back empty can be given it again with no help from the scheme.
 */
export class ManagedSwitch implements Session {
  readonly client = new P4RuntimeClient(this);
  isAway = false;
  private readonly journal: (readonly Update[])[] = [];

  constructor(
    private inner: Session,
    /** Decides when a write reaches the switch. */
    private readonly schedule: (write: Write) => Promise<void>,
    /** Called when a connection ends. Without it the switch is not expected to reboot, and nothing is kept. */
    private readonly onLost?: () => void,
  ) {
    this.watch();
  }

  get connection(): Session['connection'] {
    return this.inner.connection;
  }

  async write(updates: readonly Update[]): Promise<void> {
    const kept = [...updates];
    if (kept.length > 0) await this.schedule(() => this.writeNow(kept));
  }

  /**
   * Moves to a new session, and repeats every write in its order, since entries refer to earlier ones. `prepare` and
   * `finish` come before and after them. False if this session was lost too.
   */
  async resume(session: Session, prepare: Write, finish: Write): Promise<boolean> {
    session.connection.listeners = this.connection.listeners;
    this.inner = session;
    this.watch();
    let isLost = false;
    this.client.onClose(() => (isLost = true));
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

  private watch(): void {
    if (!this.onLost) return;
    this.client.onClose(() => {
      this.isAway = true;
      this.onLost?.();
    });
  }

  private async writeNow(updates: readonly Update[]): Promise<void> {
    try {
      if (!this.isAway) await this.inner.write(updates);
    } catch (error) {
      if (!this.isAway) throw error;
    }
    if (this.onLost) this.journal.push(updates);
  }
}
