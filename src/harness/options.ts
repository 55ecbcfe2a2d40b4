import type { Scheme } from '../controller/scheme.js';
import type { Architecture, TargetName, TimeScale } from '../targets/target.js';

/** How to run a scenario. What to run, the seed and the P4 file included, is in the scenario. */
export interface RunOptions {
  /** By default `embedded`. */
  readonly target?: TargetName;
  /** By default `tna` on the `tofino` target, and `v1model` elsewhere. */
  readonly arch?: Architecture;
  /** A scheme of one's own, in place of the scenario's `protection`. */
  readonly scheme?: Scheme;
  /** A folder, made if need be, that gets a pcap for each link. */
  readonly captureDir?: string;
  /** Whether to observe paths on targets where that needs captures. By default true. */
  readonly observePaths?: boolean;
  /** How the controller reaches embedded switches. By default `in-process`, since gRPC doubles the time of a small run. */
  readonly transport?: 'grpc' | 'in-process';
  /** The inventory file of `attach` and `tofino`. */
  readonly inventory?: string;
  /** How many times more slowly a real-time target runs. By default `auto` on bmv2 and docker, and 1 elsewhere. */
  readonly timeScale?: TimeScale;
  readonly signal?: AbortSignal;
  readonly progress?: (message: string) => void;
}

export function architectureOf({ arch, target }: Pick<RunOptions, 'arch' | 'target'>): Architecture {
  return arch ?? (target === 'tofino' ? 'tna' : 'v1model');
}
