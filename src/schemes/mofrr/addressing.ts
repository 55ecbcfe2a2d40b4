// Between the state machine's arcs and nodes, and the addresses that stand for them in PIM messages.
import ipaddr from 'ipaddr.js';
import type { Message, Vector } from './algorithms/index.js';
import { interfaceAddress, loopback, switchMac, type Family } from '../../topology/addresses.js';
import type { Arc, Topology } from '../../topology/topology.js';
import type { Channel } from './channels.js';
import { encodeJoinPrune, VECTOR_TYPE, type JoinPrune, type VectorAttribute } from './pim.js';

/** The address that PIM uses on the interface that an arc leaves by. For IPv6 it is link-local (RFC 7761 4.9). */
export function pimAddress(arc: Arc, family: Family): string {
  if (family === 'ipv4') return interfaceAddress(arc, family);
  return canonical(`fe80::${((arc.id + 1) >> 16).toString(16)}:${((arc.id + 1) & 0xffff).toString(16)}`);
}

/** RFC 9860 3.2: a node's own address, or the address of the far end of a link. */
export function attributeOf(topology: Topology, vector: Vector, family: Family): VectorAttribute {
  const address =
    vector.kind === 'node' ? loopback(vector.node, family) : interfaceAddress(topology.reverse(vector.arc), family);
  return { type: VECTOR_TYPE[vector.kind], address: canonical(address) };
}

export function frameOf(topology: Topology, { flow, source, group }: Channel, message: Message): Buffer {
  const { kind, arc } = message;
  const upstream = pimAddress(topology.reverse(arc), flow.family);
  const vectors = message.vectors.map((vector) => attributeOf(topology, vector, flow.family));
  const sender = { mac: switchMac(arc.from), address: pimAddress(arc, flow.family) };
  return encodeJoinPrune({ kind, upstream, source, group, vectors }, sender);
}

/** Who owns each address, as a router knows from its link-state database. */
export class AddressBook {
  private readonly vectors = new Map<string, Vector>();

  constructor(
    private readonly topology: Topology,
    private readonly family: Family,
  ) {
    const add = (vector: Vector): void => void this.vectors.set(keyOf(attributeOf(topology, vector, family)), vector);
    for (const { id } of topology.nodes) add({ kind: 'node', node: id });
    for (const arc of topology.arcs) add({ kind: 'adjacency', arc });
  }

  /** What came over an arc. Undefined if it is meant for another router, or names an address that nobody has. */
  messageOf(arc: Arc, { kind, upstream, vectors: attributes }: JoinPrune): Message | undefined {
    if (upstream !== pimAddress(this.topology.reverse(arc), this.family)) return undefined;
    const vectors = attributes.flatMap((attribute) => this.vectors.get(keyOf(attribute)) ?? []);
    return vectors.length === attributes.length ? { kind, arc, vectors } : undefined;
  }
}

function keyOf({ type, address }: VectorAttribute): string {
  return `${type} ${address}`;
}

function canonical(address: string): string {
  return ipaddr.parse(address).toString();
}
