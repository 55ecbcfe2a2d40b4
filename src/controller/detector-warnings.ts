// What a user should know of the failure detector, whichever scheme uses it.
import { SECOND } from '../common/time.js';
import { formatBandwidth, formatDuration } from '../common/units.js';
import type { Scenario } from '../scenario/types.js';
import type { Architecture } from '../targets/target.js';
import { schemeOf } from './scheme.js';

/** Ethernet, IPv4, UDP and BFD. */
const HELLO_BYTES = 66;
/** Hellos go first, so beyond this share of a link they take more of it than they leave. */
const MAX_HELLO_SHARE = 0.5;

const rate = (bps: number): string => formatBandwidth(Number(bps.toPrecision(3)));

export function detectorWarnings(scenario: Scenario, arch: Architecture): string[] {
  if (schemeOf(scenario).standalone) return [];
  return [...helloWarnings(scenario), ...(arch === 'tna' ? waitWarnings(scenario) : [])];
}

function helloWarnings({ detection, topology, events }: Scenario): string[] {
  if (detection.mode !== 'hello') return [];
  const lowest = topology.links.map(({ bandwidthBps }) => bandwidthBps);
  for (const event of events) {
    if (event.kind !== 'degrade') continue;
    for (const link of event.subject.links) lowest[link] = Math.min(lowest[link], event.bandwidthBps);
  }
  const helloBps = (8 * HELLO_BYTES * SECOND) / detection.intervalNs;
  const crowded = topology.links.filter(({ id }) => helloBps > MAX_HELLO_SHARE * lowest[id]);
  if (crowded.length === 0) return [];

  const { id, name, bandwidthBps } = crowded.reduce((worst, link) =>
    lowest[link.id] < lowest[worst.id] ? link : worst,
  );
  const has = `${rate(lowest[id])}${lowest[id] < bandwidthBps ? ' once degraded' : ''}`;
  const others = crowded.length > 1 ? ` They crowd ${crowded.length} links in all.` : '';
  return [
    `hellos every ${formatDuration(detection.intervalNs)} need ${rate(helloBps)}, and link ${name} has ${has}, so ` +
      `${helloBps >= lowest[id] ? 'nothing' : 'less than half'} is left for traffic.${others} ` +
      'Lengthen "detection.interval", or use "mode: port-down".',
  ];
}

function waitWarnings({ events }: Scenario): string[] {
  const failures = events.flatMap((event) => (event.kind === 'fail' ? [event.subject] : []));
  const hasSeveral = failures.some(({ label, nodes }) => nodes.length > 0 || label !== failures[0].label);
  if (!hasSeveral || !events.some(({ kind }) => kind === 'restore')) return [];
  return [
    'on TNA, traffic is unprotected in the data plane against a second failure while a link waits to be restored. ' +
      'The controller ends the wait, after its delay.',
  ];
}
