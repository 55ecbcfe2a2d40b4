// Which interface is which. All switch ports are in one namespace, so their names need only differ from each other.
import type { Arc, NodeId, Topology } from '../../../topology/topology.js';
import { GENERATOR_PORT } from '../../target.js';

export function portInterface(node: NodeId, port: number): string {
  return `s${node}p${port}`;
}

/** The interface that an arc leaves by. */
export function arcInterface({ from, port }: Arc): string {
  return portInterface(from, port);
}

export function portsOf(topology: Topology, node: NodeId): number[] {
  return [...[...topology.hostsAt(node), ...topology.arcsFrom(node)].map(({ port }) => port), GENERATOR_PORT];
}
