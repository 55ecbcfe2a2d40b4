// Idle timeouts (P4Runtime 9.1.8): the controller is told of entries that no packet has hit for a while.
import { MS } from '../../common/time.js';
import type * as wire from '../messages.js';
import type { Target } from './checks.js';
import { entryToWire, type Attachment } from './tables.js';

/** Entries are looked at this often, so a notification may be this late. */
const SWEEP_NS = 100 * MS;

export interface ServiceClock {
  now(): number;
  at(timeNs: number, task: () => void): void;
}

export class IdleTimeouts {
  private isDue = false;
  private isStopped = false;

  constructor(
    private readonly target: Target,
    private readonly clock: ServiceClock,
    private readonly notify: (notification: wire.IdleTimeoutNotification) => void,
  ) {}

  now(): number {
    return this.clock.now();
  }

  /** Call when an entry may have got a timeout. Sweeps go on for as long as any has one. */
  watch(): void {
    if (this.isDue) return;
    this.isDue = true;
    this.clock.at(this.clock.now() + SWEEP_NS, () => this.sweep());
  }

  stop(): void {
    this.isStopped = true;
  }

  /** An entry that stays, and stays idle, is reported again after each further timeout. */
  private sweep(): void {
    const [{ schema, device }, nowNs] = [this.target, this.clock.now()];
    const tableEntry: wire.TableEntry[] = [];
    this.isDue = false;
    for (const table of this.isStopped ? [] : schema.tables.all.filter(({ hasIdleTimeout }) => hasIdleTimeout)) {
      for (const entry of device.table(table.id).entries()) {
        const idle = (entry.attachment as Attachment | undefined)?.idle;
        if (!idle) continue;
        this.watch();
        if (nowNs - Math.max(entry.lastHitNs ?? 0, idle.writtenNs, idle.reportedNs) < idle.timeoutNs) continue;
        idle.reportedNs = nowNs;
        const { action, ...identity } = entryToWire(table, entry, {}, nowNs);
        tableEntry.push(identity);
      }
    }
    if (tableEntry.length > 0) this.notify({ tableEntry, timestamp: Math.round(nowNs) });
  }
}
