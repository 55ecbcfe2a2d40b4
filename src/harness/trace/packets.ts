// The packets that a trace can send.
import ipaddr from 'ipaddr.js';
import { InputError } from '../../common/errors.js';
import { Buffer } from '../../common/platform/platform.js';
import type { Flow, Scenario } from '../../scenario/types.js';
import { addressBytes, groupMac, macBytes, nextHopMac, udpFrame } from '../../packet/frames.js';
import { headerBytes, PROBE_BYTES, writeProbe } from '../../packet/probe.js';
import type { Family } from '../../topology/addresses.js';
import type { Host, Topology } from '../../topology/topology.js';
import { findHost } from '../lab/names.js';
import { streamsOf } from '../measure/streams.js';

/** A frame for a host to send. */
export interface HandMade {
  readonly title: string;
  readonly sender: Host;
  readonly frame: Buffer;
}

const DISCARD_PORT = 9;
const SOURCE_PORT = 49152;
const MAX_FRAME_BYTES = 9216;

function datagram(sender: Host, address: string, receiver: Host | undefined, flow?: Flow): Buffer {
  const destination = addressBytes(address);
  const family: Family = destination.length === 4 ? 'ipv4' : 'ipv6';
  const isGroup = ipaddr.parse(address).range() === 'multicast';
  const nextHop = receiver ? nextHopMac(sender, receiver, family) : sender.gatewayMac;
  return udpFrame({
    sourceMac: macBytes(sender.mac),
    destinationMac: isGroup ? groupMac(destination) : macBytes(nextHop),
    source: addressBytes(sender[family]),
    destination,
    sourcePort: flow?.sourcePort ?? SOURCE_PORT,
    destinationPort: flow?.destinationPort ?? DISCARD_PORT,
    payload: new Uint8Array(PROBE_BYTES),
  });
}

/** The address that a user means by a host, a switch or an address, and the host that has it, if any does. */
export function findDestination(topology: Topology, name: string, family: Family): { address: string; host?: Host } {
  if (!ipaddr.IPv4.isValidFourPartDecimal(name) && !ipaddr.IPv6.isValid(name)) {
    const host = findHost(topology, name);
    return { address: host[family], host };
  }
  const address = ipaddr.parse(name).toString();
  return {
    address,
    host: topology.hosts.find(({ ipv4, ipv6 }) => ipv4 === address || ipaddr.parse(ipv6).toString() === address),
  };
}

/** A UDP datagram to a host, a switch's host or an address. */
export function packetBetween(topology: Topology, from: string, to: string, family: Family): HandMade {
  const sender = findHost(topology, from);
  const { address, host } = findDestination(topology, to, family);
  return {
    title: `UDP from ${sender.name} to ${host?.name ?? address}`,
    sender,
    frame: datagram(sender, address, host),
  };
}

export function titleOf(flow: Flow): string {
  return `flow ${flow.name}, from ${flow.from.name} to ${flow.to.map(({ name }) => name).join(', ')}`;
}

/** A probe like those of a flow that is not running. Another `seed` gives another RTP source. */
export function packetOfFlow(topology: Topology, flow: Flow, seed: number): HandMade {
  const [sender, receiver] = [topology.hosts[flow.from.host], topology.hosts[flow.to[0].host]];
  const frame = datagram(sender, flow.group ?? receiver[flow.family], receiver, flow);
  const [stream] = streamsOf({ ...flow, startNs: 0, stopNs: flow.intervalNs }, [], 0, seed);
  writeProbe(frame, headerBytes(flow.family), stream, 0, 0);
  return { title: titleOf(flow), sender, frame };
}

/** Any frame, in hexadecimal, with spaces or colons where the user likes. */
export function packetFromHex(topology: Topology, from: string, text: string): HandMade {
  const sender = findHost(topology, from);
  const digits = text.replace(/[\s:]|^0x/g, '');
  if (!/^([0-9a-f]{2})+$/i.test(digits) || digits.length > 2 * MAX_FRAME_BYTES) {
    throw new InputError(`a frame is 1 to ${MAX_FRAME_BYTES} bytes, each as two hexadecimal digits.`);
  }
  return { title: `a frame from ${sender.name}`, sender, frame: Buffer.from(digits, 'hex') };
}

/** The IP version of the scenario's own traffic, which its tables are sure to route. */
export function defaultFamily({ flows, dataplane }: Scenario): Family {
  return flows.at(0)?.family ?? (dataplane === 'srv6' ? 'ipv6' : 'ipv4');
}
