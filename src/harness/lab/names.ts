// Switches, hosts, links and flows as a user names them on a command line or at the prompt.
import { didYouMean, InputError } from '../../common/errors.js';
import type { Flow, Scenario } from '../../scenario/types.js';
import type { Host, Link, Node, Topology } from '../../topology/topology.js';

function unknown(what: string, name: string, known: readonly { name: string }[]): InputError {
  const names = known.map((each) => each.name);
  return new InputError(`there is no ${what} ${JSON.stringify(name)}.${didYouMean(name, names)}`);
}

export function findSwitch(topology: Topology, name: string): Node {
  const node = topology.find(name);
  if (!node) throw unknown('switch', name, topology.nodes);
  return node;
}

/** A switch's name stands for its first host. */
export function findHost(topology: Topology, name: string): Host {
  const node = topology.find(name);
  const host = topology.hosts.find((each) => each.name === name) ?? (node && topology.hostsAt(node.id).at(0));
  if (host) return host;
  throw node
    ? new InputError(`switch ${name} has no host.`)
    : unknown('host', name, [...topology.hosts, ...topology.nodes]);
}

/** Every link between two switches, or with one name the link of that name. */
export function findLinks(topology: Topology, names: readonly string[]): Link[] {
  if (names.length === 1) {
    const link = topology.links.find(({ name }) => name === names[0]);
    if (!link) throw unknown('link', names[0], topology.links);
    return [link];
  }
  if (names.length !== 2) throw new InputError("name a link by its two switches, or by the link's own name.");
  const host = topology.hosts.find(({ name }) => names.includes(name) && !topology.find(name));
  if (host) throw new InputError(`${host.name} is a host, and only links between switches can fail.`);
  const [from, to] = names.map((name) => findSwitch(topology, name));
  const arcs = topology.arcsBetween(from.id, to.id);
  if (arcs.length === 0) throw new InputError(`there is no link between ${from.name} and ${to.name}.`);
  return arcs.map((arc) => topology.links[arc.link]);
}

export function findFlow({ flows }: Scenario, name: string): Flow {
  const flow = flows.find((each) => each.name === name);
  if (!flow) throw unknown('flow', name, flows);
  return flow;
}
