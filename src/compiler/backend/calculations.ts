// BMv2's commands know a custom CRC by the name that p4c gives its call: `calc`, and then `calc_0`, `calc_1` and so on.
import type { ExternCall } from '../ir.js';

/** One that the control plane may change. Generated code finds it by its position in the list. */
export interface CustomCrc {
  readonly name: string;
  readonly width: number;
}

const CUSTOM_WIDTHS = new Map([
  ['crc16_custom', 16],
  ['crc32_custom', 32],
]);

interface Calculation {
  readonly block: object;
  readonly action: readonly number[] | undefined;
  readonly custom?: { name: string; readonly width: number };
}

/** p4c lists a control's actions as they are declared, and then those that it makes of the apply block. */
function byAction({ action: a }: Calculation, { action: b }: Calculation): number {
  if (!a || !b) return Number(!a) - Number(!b);
  const at = a.findIndex((place, depth) => place !== b[depth]);
  return at < 0 ? 0 : a[at] - b[at];
}

/** Every hash and checksum of a program takes a number, whatever its algorithm. */
export class Calculations {
  /** The one that is being generated. */
  block: object = {};
  private readonly calls = new Map<ExternCall, Calculation>();
  private readonly customs: NonNullable<Calculation['custom']>[] = [];

  /** Gives a custom CRC's position. A table that is applied twice makes each of its calls once. */
  add(call: ExternCall, algorithm: string): number | undefined {
    if (!this.calls.has(call)) {
      const width = CUSTOM_WIDTHS.get(algorithm);
      const custom = width === undefined ? undefined : { name: '', width };
      if (custom) this.customs.push(custom);
      this.calls.set(call, { block: this.block, action: call.actionOrder, custom });
    }
    const { custom } = this.calls.get(call)!;
    return custom && this.customs.indexOf(custom);
  }

  /** `blocks` are in the order in which p4c converts them. */
  named(blocks: readonly object[]): CustomCrc[] {
    const all = [...this.calls.values()].sort(
      (a, b) => blocks.indexOf(a.block) - blocks.indexOf(b.block) || byAction(a, b),
    );
    all.forEach(({ custom }, at) => custom && (custom.name = at === 0 ? 'calc' : `calc_${at - 1}`));
    return this.customs;
  }
}
