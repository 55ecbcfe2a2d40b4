// Turns the names in a scenario into ids, as its schema is checked.
import * as z from 'zod';
import { didYouMean } from '../common/errors.js';
import type { LinkId, NodeId, Topology } from '../topology/topology.js';
import { quote } from './check.js';
import type { Fields } from './fields.js';
import type { Endpoint } from './types.js';
import { bandwidth, duration, fraction, ipv4, name } from './values.js';

/** What names can refer to. The loader fills it in as it goes: the topology first, then the flows. */
export interface Scope {
  topology?: Topology;
  flows?: readonly { readonly name: string }[];
}

/** Links, and the switch that a one-way failure of them starts from. */
export interface NamedLinks {
  readonly links: LinkId[];
  readonly from: NodeId;
  readonly label: string;
}

export interface AllFields extends Fields {
  readonly endpoint: z.ZodType<Endpoint>;
  readonly namedLinks: z.ZodType<NamedLinks>;
  readonly srlg: z.ZodType<{ links: LinkId[]; label: string }>;
}

/** A name that refers to nothing. The message is a predicate, as `check` expects. */
class Unresolved extends Error {
  constructor(
    message: string,
    readonly path: number[] = [],
  ) {
    super(message);
  }
}

export function fieldsIn(scope: Scope): AllFields {
  const resolved = <Input, Value>(
    schema: z.ZodType<Input>,
    find: (topology: Topology, input: Input) => Value,
  ): z.ZodType<Value> =>
    schema.transform((input, context) => {
      try {
        return find(scope.topology!, input);
      } catch (error) {
        if (!(error instanceof Unresolved)) throw error;
        context.issues.push({ code: 'custom', message: error.message, path: error.path, input });
        return z.NEVER;
      }
    });
  const link = z.union([z.tuple([name, name]), name], { error: "must be two nodes, as in [R0, R1], or a link's name" });
  return {
    duration,
    bandwidth,
    fraction,
    boolean: z.boolean(),
    text: z.string(),
    integer: (least, most) => z.int().min(least).max(most),
    choice: (choices) => z.enum(choices),
    list: (item) => z.array(item),
    mapping: (keys) => z.strictObject(keys).partial(),
    ipv4,
    node: resolved(name, findNode),
    endpoint: resolved(name, findEndpoint),
    namedLinks: resolved(link, findLinks),
    links: resolved(link, (topology, input) => findLinks(topology, input).links),
    srlg: resolved(name, findSrlg),
    flow: resolved(name, (_, wanted) => findNamed(scope.flows ?? [], wanted, 'a flow')),
  };
}

/** `names "R9", which is not a node. Did you mean "R8"?` */
export function namesNothing(wanted: string, kind: string, known: Iterable<string>): string {
  return `names ${quote(wanted)}, which is not ${kind}.${didYouMean(wanted, known)}`;
}

function findNamed(items: readonly { name: string }[], wanted: string, kind: string, path?: number[]): number {
  const names = items.map((item) => item.name);
  if (!names.includes(wanted)) throw new Unresolved(namesNothing(wanted, kind, names), path);
  return names.indexOf(wanted);
}

function findNode(topology: Topology, wanted: string, path?: number[]): NodeId {
  return topology.find(wanted)?.id ?? findNamed(topology.nodes, wanted, 'a node', path);
}

/** A switch stands for its first host. */
function findEndpoint(topology: Topology, wanted: string): Endpoint {
  const node = topology.find(wanted);
  const host = node ? topology.hostsAt(node.id)[0] : topology.hosts.find((known) => known.name === wanted);
  if (host) return { name: wanted, node: host.node, host: host.id };
  if (node) throw new Unresolved(`names ${quote(wanted)}, which has no host. Give it one under "hosts".`);
  const known = [...topology.nodes, ...topology.hosts].map((item) => item.name);
  throw new Unresolved(namesNothing(wanted, 'a node or a host', known));
}

function findLinks(topology: Topology, wanted: string | [string, string]): NamedLinks {
  if (typeof wanted === 'string') {
    const link = topology.links[findNamed(topology.links, wanted, 'a link')];
    return { links: [link.id], from: link.ends[0], label: `link ${link.name}` };
  }
  const [from, to] = wanted.map((end, side) => findNode(topology, end, [side]));
  const links = topology.arcsBetween(from, to).map((arc) => arc.link);
  if (links.length > 0) return { links, from, label: `${links.length > 1 ? 'links' : 'link'} ${wanted.join('-')}` };
  const neighbours = new Set(topology.arcsFrom(from).map((arc) => topology.name(arc.to)));
  const advice = `${wanted[0]} is linked to ${[...neighbours].slice(0, 12).join(', ') || 'nothing'}`;
  throw new Unresolved(
    `names ${quote(wanted[0])} and ${quote(wanted[1])}, which have no link between them. ${advice}.`,
  );
}

function findSrlg(topology: Topology, wanted: string): { links: LinkId[]; label: string } {
  const links = topology.links.filter(({ srlgs }) => srlgs.includes(wanted)).map(({ id }) => id);
  if (links.length > 0) return { links, label: `SRLG ${wanted}` };
  const known = topology.links.flatMap(({ srlgs }) => srlgs);
  throw new Unresolved(namesNothing(wanted, 'the SRLG of any link', known));
}
