// The port on which a member of an action selector depends (P4Runtime 9.2.2).
import type { Watch } from '../../switch/device.js';
import type * as wire from '../messages.js';
import { fromBytes, toBytes } from '../values.js';

/** The deprecated `watch` is a number, in which 0 stands for no port. */
export function checkWatch({ watch, watchPort }: wire.Watched): { watch?: Watch } {
  if (watchPort?.length) return { watch: { port: Number(fromBytes(watchPort)) } };
  return watch ? { watch: { port: watch, isOldForm: true } } : {};
}

export function watchToWire(watch: Watch | undefined): wire.Watched {
  if (!watch) return {};
  return watch.isOldForm ? { watch: watch.port } : { watchPort: toBytes(watch.port) };
}
