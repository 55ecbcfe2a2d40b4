// containerlab's topology files. Every node becomes a switch, whatever image it would run.
import { InputError } from '../../common/errors.js';
import { isRecord, type Located } from '../../common/reading/yaml.js';
import { Attributes } from './attributes.js';
import { counted, type Graph, type GraphEdge, type Input, type Where } from './graph.js';

type Fields = Record<string, unknown>;

/** Ends that are on the machine that runs the lab. */
const OUTSIDE = ['host', 'mgmt-net', 'macvlan'];

/** A scenario's `topology` has a file, and a course's has switches. */
export function isContainerlab({ topology }: Fields): boolean {
  return isRecord(topology) && isRecord(topology.nodes) && !('switches' in topology);
}

export function readContainerlab({ value, locate }: Located, input: Input): Graph {
  if (!isContainerlab(value as Fields))
    throw new InputError('a containerlab file has "nodes" under "topology".', locate(['topology']));
  const { nodes, links } = (value as Fields).topology as { nodes: Fields; links?: unknown };
  const listed = links ?? [];
  if (!Array.isArray(listed)) throw new InputError('"links" must be a list.', locate(['topology', 'links']));
  const isOutside = (name: string): boolean => OUTSIDE.includes(name) && !Object.hasOwn(nodes, name);
  const edges = listed.flatMap((link: unknown, index): GraphEdge[] => {
    const where: Where = () => locate(['topology', 'links', index]);
    const { endpoints, endpoint, vars, labels, ...rest } = isRecord(link) ? link : ({} as Fields);
    // A link of a kind such as "host" or "vxlan" has one end in the lab.
    if (endpoint !== undefined) return [];
    if (!Array.isArray(endpoints) || endpoints.length !== 2)
      throw new InputError('a link needs two "endpoints", as in ["r1:eth1", "r2:eth1"].', where());
    const [[source, near], [target, far]] = endpoints.map((end) => endOf(end, where));
    if (isOutside(source) || isOutside(target)) return [];
    const attributes = [rest, vars, labels].flatMap((fields) => (isRecord(fields) ? Object.entries(fields) : []));
    return [{ ...new Attributes(attributes, where, input).edge(source, target), interfaces: [near, far] }];
  });
  if (edges.length < listed.length)
    input.notice(`Left out ${counted(listed.length - edges.length, 'link')} leading out of the lab.`);
  return {
    nodes: Object.keys(nodes).map((id) => ({ id, where: () => locate(['topology', 'nodes', id], true) })),
    edges,
    repeats: 'parallel',
    reading: 'a containerlab topology, with every node as a switch',
  };
}

function endOf(end: unknown, where: Where): [node: string, port: string] {
  if (isRecord(end) && end.node !== undefined) return [String(end.node), String(end.interface ?? '')];
  const [, node, port] = /^([^:]+):(.+)$/.exec(typeof end === 'string' ? end : '') ?? [];
  if (node === undefined)
    throw new InputError('an endpoint is "NODE:INTERFACE", or has "node" and "interface".', where());
  return [node.trim(), port.trim()];
}
