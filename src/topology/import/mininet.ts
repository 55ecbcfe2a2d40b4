// The two Mininet formats of P4 courses: p4lang/tutorials' topology.json and p4-utils' p4app.json.
import { InputError, printable } from '../../common/errors.js';
import { exists } from '../../common/files.js';
import { dirname, resolve } from '../../common/platform.js';
import { isRecord, type Locator, type Path } from '../../common/yaml.js';
import { Attributes } from './attributes.js';
import {
  counted,
  type Graph,
  type GraphEdge,
  type GraphHost,
  type GraphNode,
  type Input,
  type Where,
} from './graph.js';

type Fields = Record<string, unknown>;

const STRATEGIES = ['l2', 'mixed', 'l3', 'manual'];

/** One end of a cable. */
interface Plug {
  readonly name: string;
  port?: number;
}

interface Cable {
  readonly plugs: readonly [Plug, Plug];
  readonly options: Fields;
  readonly where: Where;
}

export function isMininet(document: Fields): boolean {
  return 'switches' in (isRecord(document.topology) ? document.topology : document);
}

export function readMininet(document: Fields, locateInFile: Locator, input: Input): Graph {
  const isP4app = isRecord(document.topology);
  const topology = isP4app ? (document.topology as Fields) : document;
  const at =
    (...path: Path): Where =>
    () =>
      locateInFile(isP4app ? ['topology', ...path] : path);
  const switches = new Map([...membersOf(topology.switches), ...membersOf(topology.routers)]);
  const hosts = new Map(membersOf(topology.hosts));
  if (!Array.isArray(topology.links)) throw new InputError('"links" must be a list.', at('links')());

  const defaults = { delay: topology.default_delay, bw: topology.default_bw, ...(topology.default as Fields) };
  const isKnown = (name: string): boolean => switches.has(name) || hosts.has(name);
  const listed = topology.links.map((link: unknown, index) => cableOf(link, defaults, isKnown, at('links', index)));
  const cables = withoutRepeats(listed, input);
  numberPorts(cables);
  if ([...switches.values()].some((fields) => fields.program ?? fields.p4_src)) {
    input.notice('Some switches name a program of their own. Here every switch runs the same one.');
  }

  const strategy = strategyOf(topology.assignment_strategy, at('assignment_strategy'));
  const reachesHost = ({ plugs }: Cable): boolean => plugs.some(({ name }) => hosts.has(name));
  const attached = attachHosts(hosts, cables.filter(reachesHost), strategy, input);
  return {
    nodes: [...switches].map(([id, fields]) => switchOf(id, fields, at('switches', id), input)),
    edges: cables.filter((cable) => !reachesHost(cable)).map((cable) => edgeOf(cable, input)),
    ...(attached.length > 0 && { hosts: attached }),
    repeats: 'parallel',
  };
}

/** Older files list bare names. */
function membersOf(value: unknown): [string, Fields][] {
  if (Array.isArray(value)) return value.map((name) => [String(name), {}]);
  return Object.entries(isRecord(value) ? value : {}).map(([name, fields]) => [name, isRecord(fields) ? fields : {}]);
}

/** [A, B, LATENCY, MBPS] in the tutorials, where an end may be "s1-p2"; [A, B, OPTIONS] in p4-utils. */
function cableOf(link: unknown, defaults: Fields, isKnown: (name: string) => boolean, where: Where): Cable {
  if (!Array.isArray(link) || link.length < 2)
    throw new InputError('a link is a list, such as ["h1", "s1-p1"].', where());
  const options = {
    ...defaults,
    ...(isRecord(link[2]) ? link[2] : link.length > 2 && { delay: link[2], bw: link[3] }),
  } as Fields;
  const plugOf = (end: string, givenPort: unknown): Plug => {
    const [, name, port = givenPort] = (isKnown(end) ? undefined : /^(.+)-p(\d+)$/i.exec(end)) ?? [end, end];
    if (!isKnown(name))
      throw new InputError(printable(`link names "${name}", which is neither a host nor a switch.`), where());
    return { name, ...(port !== undefined && { port: Number(port) }) };
  };
  return { plugs: [plugOf(String(link[0]), options.port1), plugOf(String(link[1]), options.port2)], options, where };
}

function withoutRepeats(cables: readonly Cable[], input: Input): Cable[] {
  const byEnds = new Map<string, Cable>();
  for (const cable of cables) {
    const ends = cable.plugs
      .map((plug) => JSON.stringify(plug))
      .sort()
      .join();
    if (!byEnds.has(ends)) byEnds.set(ends, cable);
  }
  if (byEnds.size < cables.length)
    input.notice(`Kept one of each link that is listed twice (${cables.length - byEnds.size}).`);
  return [...byEnds.values()];
}

/** As Mininet does: from 1, in the order of the links. */
function numberPorts(cables: readonly Cable[]): void {
  const plugs = cables.flatMap((cable) => cable.plugs);
  const taken = new Set(plugs.map(({ name, port }) => `${port} ${name}`));
  const last = new Map<string, number>();
  for (const plug of plugs.filter(({ port }) => port === undefined)) {
    plug.port = (last.get(plug.name) ?? 0) + 1;
    while (taken.has(`${plug.port} ${plug.name}`)) plug.port++;
    last.set(plug.name, plug.port);
  }
}

/** An entries file is named from the exercise's folder, which is the topology's own or the one above it. */
function switchOf(id: string, fields: Fields, where: Where, { file }: Input): GraphNode {
  const name = fields.runtime_json ?? fields.cli_input;
  if (typeof name !== 'string') return { id, where };
  const [beside, above] = [resolve(dirname(file), name), resolve(dirname(file), '..', name)];
  return { id, entries: !exists(beside) && exists(above) ? above : beside, where };
}

function edgeOf({ plugs: [a, b], options, where }: Cable, input: Input): GraphEdge {
  const entries = Object.entries({ weight: options.weight, 'delay (ms)': options.delay, 'bw (Mbps)': options.bw });
  const queue = options.max_queue_size ?? options.queue_length;
  return {
    ...new Attributes(entries, where, input).edge(a.name, b.name),
    ports: [a.port!, b.port!],
    ...(typeof queue === 'number' && { queue }),
  };
}

function attachHosts(
  hosts: Map<string, Fields>,
  cables: readonly Cable[],
  strategy: string,
  input: Input,
): GraphHost[] {
  const attached = new Map<string, GraphHost>();
  for (const { plugs, where } of cables) {
    const [host, plug] = hosts.has(plugs[0].name) ? plugs : plugs.toReversed();
    if (hosts.has(plug.name))
      throw new InputError('this link joins two hosts. A host is plugged into a switch.', where());
    if (attached.has(host.name)) continue;
    const addresses = addressesOf({ ...assigned(strategy, host.name, plug.name), ...hosts.get(host.name) });
    attached.set(host.name, { name: host.name, node: plug.name, port: plug.port!, ...addresses, where });
  }
  if (attached.size < cables.length) input.notice('A host has one link here, so those with more kept their first.');
  if (attached.size < hosts.size) input.notice(`Left out ${counted(hosts.size - attached.size, 'host')} with no link.`);
  if (cables.some(({ options }) => options.bw || options.delay))
    input.notice("Hosts' links have no delay or bandwidth limit here.");
  return [...hosts.keys()].flatMap((name) => attached.get(name) ?? []);
}

function strategyOf(written: unknown, where: Where): string {
  const strategy = String(written || 'manual')
    .trim()
    .toLowerCase();
  if (STRATEGIES.includes(strategy)) return strategy;
  const reason = `"assignment_strategy" must be one of ${STRATEGIES.join(', ')}, not ${JSON.stringify(written)}.`;
  throw new InputError(printable(reason), where());
}

/** The addresses that a p4-utils assignment strategy gives host hN on switch sM. */
function assigned(strategy: string, hostName: string, switchName: string): Fields {
  const [n, m] = [Number(/^h(\d+)$/.exec(hostName)?.[1]), Number(/^s(\d+)$/.exec(switchName)?.[1])];
  const octets = new Map([
    ['l2', [10, 0, 0, n]],
    ['mixed', [10, 0, m, n]],
    ['l3', [10, m, n, 2]],
  ]).get(strategy);
  if (!octets?.every((octet) => octet < 255)) return {};
  const mac = [0, 0, ...octets].map((octet) => octet.toString(16).padStart(2, '0')).join(':');
  return { ip: `${octets.join('.')}/${strategy === 'l2' ? 16 : 24}`, mac };
}

/** The gateway's MAC address is in the static ARP entry that the host's start-up commands add. */
function addressesOf({ ip, mac, commands }: Fields): Partial<GraphHost> {
  const [ipv4, prefix] = typeof ip === 'string' && ip !== 'auto' ? ip.split('/') : [];
  const script = Array.isArray(commands) ? commands.join(' ').replace(/\s+/g, ' ') : '';
  const gateway = /(?:default gw|default via) (\S+)/.exec(script)?.[1];
  const neighbours = [...script.matchAll(/(\d+\.\d+\.\d+\.\d+) (?:lladdr )?((?:[\da-f]{2}:){5}[\da-f]{2})/gi)];
  return {
    ipv4,
    mac: typeof mac === 'string' ? mac : undefined,
    gatewayMac: neighbours.find(([, address]) => address === gateway)?.[2],
    onLinkPrefix: prefix === undefined ? undefined : Number(prefix),
  };
}
