// The entries by which a switch knows that a link is degraded or congested (remote protection draft, section 5.2).
import { directMeterConfig, entry, type Entity } from '../../../p4runtime/index.js';
import type { Scenario } from '../../../scenario/types.js';
import type { Arc } from '../../../topology/topology.js';
import { SEVERITY_FAILED } from './notifications.js';

const MAX_FRAME_BYTES = 1500;

/** For a port whose link now runs at `bandwidthBps`. */
export function capacityEntries({ topology, options }: Scenario, { link, port }: Arc, bandwidthBps: number): Entity[] {
  const entries: Entity[] = [];
  const lost = 1 - bandwidthBps / topology.links[link].bandwidthBps;
  if (lost > 0)
    entries.push(entry('port_capacity', { port }, 'degraded', { severity: Math.ceil(lost * SEVERITY_FAILED) }));

  const packets = options.erp?.queueLimit;
  if (packets !== undefined && bandwidthBps < Infinity) {
    const line = entry('line_rate', { port }, 'measure');
    const [rate, burst] = [Math.ceil(bandwidthBps / 8), packets * MAX_FRAME_BYTES];
    entries.push(
      entry('queue_limit', { port }, 'limit_queue', { packets }),
      line,
      directMeterConfig(line, { cir: rate, cburst: burst, pir: rate, pburst: burst }),
    );
  }
  return entries;
}
