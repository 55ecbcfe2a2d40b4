// From a scenario's nodes, links and hosts to a topology.
import { isFile } from '../common/files/files.js';
import type { Path } from '../common/reading/yaml.js';
import { buildTopology, type HostDraft, type LinkDraft } from '../topology/build.js';
import type { Impairment } from '../topology/impairment.js';
import { MAX_LINK_PORT, MAX_NODES, type ArcId, type NodeId, type Topology } from '../topology/topology.js';
import { quote } from './check.js';
import { impairmentOf } from './impairments.js';
import { namesNothing } from './names.js';
import type { NetworkInput } from './schema.js';
import { refuse, resolveFile, type Source } from './source.js';
import type { Scenario } from './types.js';

type NodeInput = Exclude<NonNullable<NetworkInput['nodes']>[number], string>;
type FindNode = (name: string, path: Path, user: string) => NodeId;

/** A switch's hosts share a /24. */
const MAX_HOSTS_AT_SWITCH = 254;

export function networkOf(
  input: NetworkInput,
  source: Source,
): Pick<Scenario, 'topology' | 'impairments' | 'nodeOptions' | 'linkOptions'> {
  const nodes = nodesOf(input, source);
  const ids = new Map(nodes.map(({ name }, id) => [name, id]));
  const findNode: FindNode = (name, path, user) =>
    ids.get(name) ?? refuse(source, path, `${user} ${namesNothing(name, 'a node', ids.keys())}`);

  const links = linksOf(input, findNode, source);
  const topology = buildTopology(
    nodes.map(({ name, position }) => ({ name, ...(position && { position }) })),
    links.map(({ draft }) => draft),
    input.hosts?.map(({ bandwidth, ...host }, index): HostDraft => {
      if (ids.has(host.name))
        refuse(source, ['hosts', index, 'name'], `${quote(host.name)} is already a switch's name.`);
      return { ...host, bandwidthBps: bandwidth, node: findNode(host.node, ['hosts', index, 'node'], 'host') };
    }),
  );
  checkPorts(topology, nodes, source);
  if (input.hosts) checkHosts(topology, source);

  const nodeOptions = nodes.map(({ name, position, entries = [], p4, ...options }, index) => {
    const [entriesFile, ...more] = [entries]
      .flat()
      .map((file) => existingFile(source, ['nodes', index, 'entries'], file));
    return {
      ...options,
      ...(entriesFile !== undefined && { entriesFile }),
      ...(more.length > 0 && { moreEntriesFiles: more }),
      ...(p4 !== undefined && { p4: existingFile(source, ['nodes', index, 'p4'], p4) }),
    };
  });
  return {
    topology,
    impairments: impairmentsOf(input, topology, source),
    nodeOptions: nodeOptions as Scenario['nodeOptions'],
    linkOptions: links.map(({ options }) => options),
  };
}

/** The absolute path of a file that the scenario names. */
export function existingFile(source: Source, path: Path, name: string): string {
  const file = resolveFile(source, path, name);
  if (isFile(file)) return file;
  return refuse(source, path, `there is no such file: ${JSON.stringify(file)}.`);
}

/** Refuses the second of two equal values. Those that are undefined do not count. */
export function refuseRepeats(
  source: Source,
  items: readonly (string | undefined)[],
  pathOf: (index: number) => Path,
  what: string,
): void {
  const seen = new Set<string | undefined>();
  items.forEach((item, index) => {
    if (item !== undefined && seen.has(item)) refuse(source, pathOf(index), `${what} ${quote(item)} is used twice.`);
    seen.add(item);
  });
}

function nodesOf({ nodes, links }: NetworkInput, source: Source): NodeInput[] {
  const listed = nodes ?? [...new Set(links.flatMap((link) => link.between))];
  if (listed.length === 0)
    refuse(source, ['links'], 'the network is empty. Give a link, such as { between: [R0, R1] }.');
  if (listed.length > MAX_NODES) {
    refuse(source, ['links'], `the links join ${listed.length} nodes, and the limit is ${MAX_NODES}.`);
  }
  const whole = listed.map((node) => (typeof node === 'string' ? ({ name: node } as NodeInput) : node));
  const names = whole.map(({ name }) => name);
  refuseRepeats(source, names, (index) => ['nodes', index], 'the node name');
  return whole;
}

function linksOf(
  { links, defaults = {} }: NetworkInput,
  findNode: FindNode,
  source: Source,
): { draft: LinkDraft; options: Scenario['linkOptions'][number] }[] {
  const names = links.map(({ name }) => name);
  refuseRepeats(source, names, (index) => ['links', index, 'name'], 'the link name');
  return links.map((link, index) => {
    const { loss, burst, jitter, ...settings } = { ...defaults, ...link };
    const { between, name, ports, metric, delay, bandwidth, queue, mtu, srlg = [], ...options } = settings;
    const [from, to] = between.map((end, side) => findNode(end, ['links', index, 'between', side], 'link'));
    if (from === to) refuse(source, ['links', index, 'between', 1], `link joins ${quote(between[0])} to itself.`);
    const draft: LinkDraft = {
      ends: [from, to],
      name,
      ports,
      metric: typeof metric === 'number' ? [metric, metric] : metric,
      delayNs: delay,
      bandwidthBps: bandwidth,
      queuePackets: queue,
      mtu,
      srlgs: [srlg].flat(),
    };
    return { draft, options: options as Scenario['linkOptions'][number] };
  });
}

function impairmentsOf({ links, defaults }: NetworkInput, topology: Topology, source: Source): Map<ArcId, Impairment> {
  const impairments = new Map<ArcId, Impairment>();
  links.forEach((link, id) => {
    const input = { ...defaults, ...link };
    const complain = (reason: string, key: string): never =>
      refuse(source, key in link ? ['links', id, key] : ['defaults', key], `link ${topology.links[id].name} ${reason}`);
    if (link.burst && input.loss === undefined) complain('has a "burst" but no "loss", such as 1%.', 'burst');
    for (const side of [0, 1] as const) {
      const impairment = impairmentOf(input, side, complain);
      if (impairment) impairments.set(topology.arcIdsOf(id)[side], impairment);
    }
  });
  return impairments;
}

function checkPorts(topology: Topology, nodes: readonly NodeInput[], source: Source): void {
  const uses = [
    ...topology.hosts.map(({ id, node, port }) => ({ node, port, path: ['hosts', id, 'port'] })),
    ...topology.links.flatMap(({ id, ends, ports }) =>
      ends.map((node, side) => ({ node, port: ports[side], path: ['links', id, 'ports', side] })),
    ),
  ];
  const taken = nodes.map(({ cpuPort }) => new Set(cpuPort === undefined ? [] : [cpuPort]));
  for (const { node, port, path } of uses) {
    const owner = topology.name(node);
    if (taken[node].has(port)) refuse(source, path, `port ${port} of ${quote(owner)} is used twice.`);
    if (port > MAX_LINK_PORT) {
      refuse(source, path, `${quote(owner)} has more links and hosts than a switch's ${MAX_LINK_PORT} ports.`);
    }
    taken[node].add(port);
  }
}

function checkHosts(topology: Topology, source: Source): void {
  for (const { id, name } of topology.nodes) {
    const extra = topology.hostsAt(id)[MAX_HOSTS_AT_SWITCH];
    if (extra) refuse(source, ['hosts', extra.id], `${quote(name)} has more than ${MAX_HOSTS_AT_SWITCH} hosts.`);
  }
  for (const key of ['name', 'ipv4', 'ipv6'] as const) {
    const used = topology.hosts.map((host) => host[key]);
    refuseRepeats(source, used, (index) => ['hosts', index, key], key === 'name' ? 'the host name' : 'the address');
  }
}
