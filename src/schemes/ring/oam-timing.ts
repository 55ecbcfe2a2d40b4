// RMR 6: whether LSP checks are given long enough to come back.
import { InputError } from '../../common/errors.js';
import { toMs } from '../../common/time.js';
import { detectionTimeNs } from '../../controller/common-entries.js';
import type { Scenario } from '../../scenario/types.js';
import type { Layout } from './algorithms/layout.js';
import type { Ring } from './algorithms/ring.js';
import { settingsOf } from './settings.js';

/**
 * The first check is out for one circuit. When a link fails, checks are lost until that is detected, and the first
 * that is wrapped may take up to a circuit longer than the others did. Settings that this run is likely to outlast are
 * refused, and those that an unlucky failure could outlast get a warning.
 */
export function checkOamTiming(scenario: Scenario, layout: Layout): string[] {
  const { oam, oamIntervalNs, oamMultiplier } = settingsOf(scenario);
  const [slowest] = layout.rings
    .filter((ring) => oam && !ring.isHalf)
    .map((ring) => ({ id: ring.id, circuitNs: circuitOf(layout, ring) }))
    .sort((a, b) => b.circuitNs - a.circuitNs);
  if (!slowest) return [];

  const { id, circuitNs } = slowest;
  const { detection, events } = scenario;
  const blindNs = detection.mode === 'hello' ? detectionTimeNs(detection) : 0;
  const safeMultiplier = Math.ceil(blindNs / oamIntervalNs) + Math.ceil(circuitNs / oamIntervalNs);
  if (oamMultiplier >= safeMultiplier) return [];

  const timeoutNs = oamMultiplier * oamIntervalNs;
  const times =
    `LSP checks time out after ${toMs(timeoutNs)} ms (${oamMultiplier} x ${toMs(oamIntervalNs)} ms), ` +
    `but a circuit of ring ${id} takes ${toMs(circuitNs)} ms` +
    (blindNs > 0 ? `, and a failed link loses them for up to ${toMs(blindNs)} ms` : '');
  const advice = `Raise "oamInterval", or set "oamMultiplier" to ${safeMultiplier} or more.`;
  const hasFailure = events.some(({ kind }) => kind === 'fail');
  if (timeoutNs >= circuitNs + (hasFailure ? blindNs : 0)) {
    return [`${times}. A failure may have working LSPs called broken. ${advice}`];
  }
  throw new InputError(
    `${times}, so working LSPs would be called broken. ${advice}`,
    scenario.locate('ring', 'oamInterval'),
  );
}

/** A check may take any member of a bundle, so the slowest counts. */
function circuitOf({ wiring }: Layout, ring: Ring): number {
  const delays = ring.nodes.map((node) =>
    wiring.bundle(node, ring.next(node, 'clockwise')!).map(({ link }) => wiring.topology.links[link].delayNs),
  );
  return delays.reduce((sum, members) => sum + Math.max(...members), 0);
}
