import type { MeterUnit } from '../compiler/backend/resources.js';
import { type Cells, DeviceError, type MeterConfig } from './device.js';
import { checkIndex } from './cells.js';

/** v1model's numbers for the colours. */
export const GREEN = 0;
const YELLOW = 1;
const RED = 2;

class TokenBucket {
  private tokens: number;
  private earned = 0;

  constructor(
    private readonly rate: number,
    private readonly burst: number,
  ) {
    this.tokens = burst;
  }

  /** Whole tokens are counted from time zero, as in BMv2, so that rounding never adds up. */
  take(cost: number, nowNs: number): boolean {
    const earned = Math.max(this.earned, Math.floor((nowNs * this.rate) / 1e9));
    this.tokens = Math.min(this.burst, this.tokens + earned - this.earned);
    this.earned = earned;
    if (this.tokens < cost) return false;
    this.tokens -= cost;
    return true;
  }
}

/** The colour-blind two rate three colour marker of RFC 2698. */
export class Meter {
  private readonly committed: TokenBucket;
  private readonly peak: TokenBucket;

  constructor(
    readonly config: MeterConfig,
    private readonly unit: MeterUnit,
  ) {
    if (config.cir > config.pir) {
      throw new DeviceError('INVALID_ARGUMENT', `committed rate ${config.cir} is above peak rate ${config.pir}`);
    }
    this.committed = new TokenBucket(config.cir, config.cburst);
    this.peak = new TokenBucket(config.pir, config.pburst);
  }

  execute(bytes: number, nowNs: number): number {
    const cost = this.unit === 'bytes' ? bytes : 1;
    if (!this.peak.take(cost, nowNs)) return RED;
    return this.committed.take(cost, nowNs) ? GREEN : YELLOW;
  }
}

/** An indexed meter extern. */
export class MeterArray implements Cells<MeterConfig | undefined> {
  private readonly meters = new Map<number, Meter>();

  constructor(
    readonly size: number,
    private readonly unit: MeterUnit,
  ) {}

  /** The packet path. */
  execute(index: number, bytes: number, nowNs: number): number {
    return this.meters.get(index)?.execute(bytes, nowNs) ?? GREEN;
  }

  read(index: number): MeterConfig | undefined {
    checkIndex(index, this.size);
    return this.meters.get(index)?.config;
  }

  write(index: number, config: MeterConfig | undefined): void {
    checkIndex(index, this.size);
    if (config === undefined) this.meters.delete(index);
    else this.meters.set(index, new Meter(config, this.unit));
  }
}
