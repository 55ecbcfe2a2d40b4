// A link's delay, bandwidth and queue, as `tc` commands for the interface at one end.
import { US } from '../../common/time.js';
import { LINK_MTU } from './cabling.js';

export interface Shape {
  /** 0 for none. */
  readonly delayNs: number;
  /** Infinity for no limit. */
  readonly bandwidthBps: number;
  readonly queuePackets: number;
  /** Whether network control overtakes the queue. */
  readonly twoClasses: boolean;
}

/** The handles of the token bucket, whose statistics hold the drops, and of the queue for data. */
const BUCKET = '2:';
const QUEUE = '5:';

/** RFC 4594 3.2: the top two bits of the IPv4 or IPv6 traffic class, or of an MPLS label's. */
const NETWORK_CONTROL = [
  ['ip', '0x00c00000'],
  ['ipv6', '0x0c000000'],
  ['0x8847', '0x00000c00'],
] as const;

const CONTROL_QUEUE_PACKETS = 16;

/** For an interface that has no queueing. None at all where the link has neither delay nor bandwidth. */
export function shapeCommands(name: string, shape: Shape): string[] {
  const { delayNs, bandwidthBps, queuePackets, twoClasses } = shape;
  const add = `qdisc add dev ${name}`;
  const delay = delayNs > 0 ? [`${add} root handle 1: netem limit 100000 delay ${Math.ceil(delayNs / US)}us`] : [];
  if (bandwidthBps === Infinity) return delay;
  return [
    ...delay,
    `${add} ${delayNs > 0 ? 'parent 1:1' : 'root'} handle ${BUCKET} ${bucket(bandwidthBps)}`,
    ...(twoClasses
      ? [`${add} parent ${BUCKET}1 handle 3: ${CLASSIFIER}`, ...classCommands(name, '3:', queuePackets)]
      : [`${add} parent ${BUCKET}1 handle ${QUEUE} pfifo limit ${queuePackets}`]),
  ];
}

export function hasBucket(commands: readonly string[]): boolean {
  return commands.some((command) => command.includes(`handle ${BUCKET}`));
}

/** The same shape for an interface that has a bucket already. What is in its queue stays there. */
export function asChanges(commands: readonly string[]): string[] {
  return commands
    .filter((command) => [BUCKET, QUEUE].some((handle) => command.includes(`handle ${handle}`)))
    .map((command) => command.replace('qdisc add', 'qdisc change'));
}

/** A bucket must hold the largest frame, and a millisecond's worth, since the kernel refills it only so often. */
function bucket(bandwidthBps: number): string {
  const burstBytes = Math.min(2 ** 30, Math.ceil(Math.max(LINK_MTU + 100, bandwidthBps / 8000)));
  return `tbf rate ${Math.max(8, Math.round(bandwidthBps))}bit burst ${burstBytes} limit ${burstBytes}`;
}

/** HTB with rates that are never reached is a plain priority queue. More kernels have it than have `prio`. */
export const CLASSIFIER = 'htb default 2';

export function classCommands(name: string, handle: string, queuePackets: number): string[] {
  const unlimited = 'htb rate 100gbit burst 10mb cburst 10mb quantum 10000';
  return [
    `class add dev ${name} parent ${handle} classid ${handle}1 ${unlimited} prio 0`,
    `class add dev ${name} parent ${handle} classid ${handle}2 ${unlimited} prio 1`,
    `qdisc add dev ${name} parent ${handle}1 handle 4: pfifo limit ${CONTROL_QUEUE_PACKETS}`,
    `qdisc add dev ${name} parent ${handle}2 handle ${QUEUE} pfifo limit ${queuePackets}`,
    ...NETWORK_CONTROL.map(
      ([protocol, bits], index) =>
        `filter add dev ${name} parent ${handle} protocol ${protocol} prio ${index + 1} ` +
        `u32 match u32 ${bits} ${bits} at 0 flowid ${handle}1`,
    ),
  ];
}

/**
 * The longest queue of frames of this size that BMv2 can fill. Queued frames count against its socket's buffer, and
 * when that is full the whole switch waits, hellos and all. The kernel charges a power of two and a descriptor for each.
 */
export function longestQueue(frameBytes: number, socketBufferBytes: number): number {
  const chargedBytes = 2 ** Math.ceil(Math.log2(frameBytes + 450)) + 256;
  return Math.max(1, Math.floor((socketBufferBytes - CONTROL_QUEUE_PACKETS * 1280) / chargedBytes));
}
