// The entries of the controls that every program shares: ports and liveness.
import { US } from '../common/time.js';
import { cloneSession, entry, type Entity } from '../p4runtime/index.js';
import type { Detection, Scenario } from '../scenario/types.js';
import { interfaceAddress, switchMac } from '../topology/addresses.js';
import type { Arc, NodeId, Topology } from '../topology/topology.js';

// These agree with p4/shared/headers.p4.
const ROLE = { host: 1, link: 2, generator: 3 } as const;
const CLONE_TO_CONTROLLER = 1;
export const REASON = { portDown: 1, portUp: 2 } as const;

export interface SpecialPorts {
  readonly cpu: number;
  readonly generator: number;
}

export function commonEntries({ topology, detection }: Scenario, node: NodeId, ports: SpecialPorts): Entity[] {
  const src = switchMac(node);
  return [
    cloneSession(CLONE_TO_CONTROLLER, [ports.cpu]),
    entry('port_role', { port: ports.generator }, 'set_role', { role: ROLE.generator }),
    ...topology
      .hostsAt(node)
      .flatMap(({ port, mac }) => [
        entry('port_role', { port }, 'set_role', { role: ROLE.host }),
        entry('port_macs', { port }, 'set_macs', { src, dst: mac }),
      ]),
    ...topology
      .arcsFrom(node)
      .flatMap((arc, packetId) => [
        entry('port_role', { port: arc.port }, 'set_role', { role: ROLE.link }),
        entry('port_macs', { port: arc.port }, 'set_macs', { src, dst: switchMac(arc.to) }),
        entry('tick_port', { packet_id: packetId }, 'tick_for', { link_port: arc.port }),
        ...sessionEntries(topology, arc, detection),
      ]),
  ];
}

function sessionEntries(topology: Topology, arc: Arc, detection: Detection): Entity[] {
  const { port } = arc;
  if (detection.mode === 'port-down') return [sessionEntry(port, detection)];
  const back = topology.reverse(arc);
  return [
    sessionEntry(port, detection),
    // RFC 5880 6.3: a discriminator is any number but zero.
    entry('hello', { port }, 'send_hello', {
      src: interfaceAddress(arc, 'ipv4'),
      dst: interfaceAddress(back, 'ipv4'),
      mine: arc.id + 1,
      yours: back.id + 1,
      interval_us: Math.max(1, Math.round(detection.intervalNs / US)),
    }),
  ];
}

export function sessionEntry(port: number, detection: Detection): Entity {
  const wait = { wait_ticks: holdTicks(detection) };
  return detection.mode === 'port-down'
    ? entry('session', { port }, 'watch_signal', wait)
    : entry('session', { port }, 'watch_hellos', { detect_mult: detection.multiplier, ...wait });
}

/**
 * Wait-to-restore, in ticks. It is never shorter than detection: a port that is held down by its neighbour's hellos
 * would otherwise come up between two of them.
 */
export function holdTicks({ waitToRestoreNs, intervalNs, multiplier }: Detection): number {
  return Math.max(Math.ceil(waitToRestoreNs / intervalNs), multiplier) + 1;
}

/** By this time after a silent failure, both ends have seen it, but for the link's own delay. */
export function detectionTimeNs({ intervalNs, multiplier }: Detection): number {
  return (multiplier + 1) * intervalNs;
}
