// A scenario's flows, and the limits that `expect` sets on them.
import { SECOND } from '../common/time.js';
import { formatDuration } from '../common/units.js';
import type { Family } from '../topology/addresses.js';
import { quote } from './check.js';
import { refuseRepeats } from './network.js';
import type { ExpectInput, FlowInput } from './schema.js';
import { refuse, type Source } from './source.js';
import type { Endpoint, Expectation, Flow } from './types.js';
import { isIPv4 } from './values.js';

/** The smallest frames that hold a probe. */
const LEAST_BYTES: Record<Family, number> = { ipv4: 74, ipv6: 94 };
const MAX_BYTES = 9000;
const MAX_PACKETS = 1e9;
const DYNAMIC_PORTS = { first: 49_152, count: 16_384 };

type Complain = (key: string, reason: string) => never;

/** A UDP source port that differs from flow to flow. */
export function sourcePortOf(flow: number): number {
  return DYNAMIC_PORTS.first + (flow % DYNAMIC_PORTS.count);
}

/** Gives each flow a name of its own: FROM-TO, unless the file has one. */
export function flowNames(inputs: readonly FlowInput[], source: Source): string[] {
  const given = inputs.map(({ name }) => name);
  refuseRepeats(source, given, (index) => ['flows', index, 'name'], 'the flow name');
  const used = new Set(given);
  const copies = new Map<string, number>();
  return inputs.map(({ name, from, to, group }) => {
    if (name !== undefined) return name;
    const plain = `${from.name}-${group ?? [to].flat()[0].name}`;
    let [unique, copy] = [plain, copies.get(plain) ?? 1];
    while (used.has(unique)) unique = `${plain}#${++copy}`;
    copies.set(plain, copy);
    used.add(unique);
    return unique;
  });
}

export function flowOf(input: FlowInput & { name: string }, id: number, durationNs: number, source: Source): Flow {
  const { name, from, to, group, family, rate, size, start, stop, playout, sourcePort, destinationPort, ...options } =
    input;
  const complain: Complain = (key, reason) => refuse(source, ['flows', id, key], `flow ${quote(name)} ${reason}`);
  const groupFamily = group === undefined ? undefined : isIPv4(group) ? 'ipv4' : 'ipv6';
  if (family && groupFamily && family !== groupFamily) complain('family', `is ${family}, but its group is not.`);
  const flow: Flow = {
    id,
    name,
    from,
    to: [to].flat(),
    family: family ?? groupFamily ?? 'ipv4',
    ...(group !== undefined && { group }),
    intervalNs: SECOND / ('pps' in rate ? rate.pps : rate.bps / (8 * size)),
    bytes: size,
    sourcePort: sourcePort ?? sourcePortOf(id),
    destinationPort,
    startNs: start,
    stopNs: stop ?? durationNs,
    ...(playout !== undefined && { playoutNs: playout }),
    options: options as Flow['options'],
  };
  checkReceivers(flow, complain);
  checkTraffic(flow, durationNs, complain);
  return flow;
}

function checkReceivers({ from, to, group }: Flow, complain: Complain): void {
  if (to.length > 1 && group === undefined)
    complain('to', 'has several receivers, so it needs a "group", such as 232.1.1.1.');
  const seen = new Set<Endpoint['host']>();
  for (const { name, host } of to) {
    if (host === from.host) complain('to', `goes from ${quote(from.name)} to itself.`);
    if (seen.has(host)) complain('to', `lists the receiver ${quote(name)} twice.`);
    seen.add(host);
  }
}

function checkTraffic(
  { bytes, family, startNs, stopNs, intervalNs }: Flow,
  durationNs: number,
  complain: Complain,
): void {
  if (bytes < LEAST_BYTES[family] || bytes > MAX_BYTES) {
    complain('size', `has a size of ${bytes} bytes. An ${family} probe takes ${LEAST_BYTES[family]} to ${MAX_BYTES}.`);
  }
  const end = `the end of the run (duration ${formatDuration(durationNs)})`;
  if (startNs >= durationNs) complain('start', `starts at ${formatDuration(startNs)}, which is not before ${end}.`);
  if (stopNs > durationNs) complain('stop', `stops at ${formatDuration(stopNs)}, after ${end}.`);
  if (stopNs <= startNs) complain('stop', 'stops before it has started.');
  if (intervalNs < 1 || (stopNs - startNs) / intervalNs > MAX_PACKETS) {
    complain('rate', 'would send more than the limit of a thousand million packets, in all or in a second.');
  }
}

export function expectationsOf(input: ExpectInput = [], source: Source): Expectation[] {
  return [input].flat().map(({ flow, maxLost, maxOutage, maxGap, maxDuplicated }, index) => {
    if ([maxLost, maxOutage, maxGap, maxDuplicated].every((limit) => limit === undefined)) {
      refuse(source, ['expect', index], '"expect" sets no limit. Give maxLost, maxOutage, maxGap or maxDuplicated.');
    }
    return { flow, maxLost, maxOutageNs: maxOutage, maxGapNs: maxGap, maxDuplicated };
  });
}
