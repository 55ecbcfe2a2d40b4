// The two Mininet formats of P4 courses: p4lang/tutorials' topology.json and p4-utils' p4app.json.
import { InputError } from '../../../common/errors.js';
import { exists } from '../../../common/files/files.js';
import { dirname, parse, resolve } from '../../../common/platform/platform.js';
import { isRecord, type Located, type Path } from '../../../common/reading/yaml.js';
import { Attributes } from '../attributes.js';
import {
  counted,
  type Graph,
  type GraphEdge,
  type GraphHost,
  type GraphNode,
  type Input,
  type Where,
} from '../graph.js';
import { refuseExcess } from '../limits.js';
import {
  cableOf,
  inP4UtilsOrder,
  inTutorialsOrder,
  numberPorts,
  withoutRepeats,
  type Cable,
  type Fields,
} from './cables.js';
import { assignAddresses, strategyOf, type Strategy } from './host-addresses.js';
import { addressIn, withCommands, type Addresses } from './host-commands.js';

/** p4-utils links each switch that has a CPU port to a bridge of this name, and so numbers that port like any other. */
const CPU_BRIDGE = 'sw-cpu';
/** What a link with no weight costs in p4-utils' shortest paths. */
const P4_UTILS_WEIGHT = 1;
/** A link's options that say nothing of its cost, delay, capacity or loss, or that are read by name. */
const OTHER_OPTIONS = /^(delay|bw|loss|max_queue_size|queue_length|auto_\w+|(port|addr|params|intfName|sw_ip)[12])$/;

export function isMininet(document: Fields): boolean {
  return 'switches' in (isRecord(document.topology) ? document.topology : document);
}

export function readMininet({ value, locate: locateInFile }: Located, input: Input): Graph {
  const document = value as Fields;
  const isP4app = isRecord(document.topology);
  const topology = isP4app ? (document.topology as Fields) : document;
  const at =
    (...path: Path): Where =>
    () =>
      locateInFile(isP4app ? ['topology', ...path] : path);
  const switches = new Map([...membersOf(topology.switches), ...membersOf(topology.routers)]);
  const hosts = new Map(membersOf(topology.hosts));
  if (!Array.isArray(topology.links)) throw new InputError('"links" must be a list.', at('links')());

  const { default_delay: delay, default_bw: bw, default_loss: loss, default_link_weight: weight } = topology;
  refuseExcess(topology.links.length, 'links', input);
  const defaults: Fields = {
    delay,
    bw,
    loss,
    weight,
    queue_length: topology.default_queue_length,
    ...(topology.default as Fields),
  };
  const isKnown = (name: string): boolean => switches.has(name) || hosts.has(name);
  const listed = topology.links.map((link: unknown, index) => cableOf(link, defaults, isKnown, at('links', index)));
  const cables = withoutRepeats(listed, input);
  const toCpu = [...switches]
    .filter(([, fields]) => fields.cpu_port === true)
    .map(([name]) => cableOf([name, CPU_BRIDGE], {}, () => true, at('switches', name)));
  const all = [...cables, ...toCpu];
  numberPorts(isP4app ? inP4UtilsOrder(all) : inTutorialsOrder(all, (name) => hosts.has(name)));

  const isOlder = !isP4app && Array.isArray(topology.hosts);
  const strategy = isOlder ? 'tutorials' : strategyOf(topology.assignment_strategy, at('assignment_strategy'));
  const fillsArp = isP4app && (defaults.auto_arp_tables ?? topology.auto_arp_tables) !== false;
  const reachesHost = ({ plugs }: Cable): boolean => plugs.some(({ name }) => hosts.has(name));
  const attached = attachHosts({ hosts, switches, strategy, fillsArp }, cables.filter(reachesHost), input);
  const cpuPorts = new Map(toCpu.map(({ plugs: [{ name, port }] }) => [name, port]));
  const edges = cables.filter((cable) => !reachesHost(cable)).map((cable) => edgeOf(cable, input));
  if (document.exec_scripts ?? document.tasks_file) input.notice("The lab's own scripts and tasks are not run.");
  return {
    nodes: [...switches].map(([id, fields]) => switchOf(id, fields, cpuPorts.get(id), at('switches', id), input)),
    edges: isP4app ? edges.map((edge) => ({ ...edge, metric: edge.metric ?? P4_UTILS_WEIGHT })) : edges,
    ...(attached.length > 0 && { hosts: attached }),
    program: programNamed(document.p4_src ?? document.program, input),
    repeats: 'parallel',
  };
}

/** Older files list bare names. */
function membersOf(value: unknown): [string, Fields][] {
  if (Array.isArray(value)) return value.map((name) => [String(name), {}]);
  return Object.entries(isRecord(value) ? value : {}).map(([name, fields]) => [name, isRecord(fields) ? fields : {}]);
}

function switchOf(id: string, fields: Fields, bridgedPort: number | undefined, where: Where, input: Input): GraphNode {
  const entries = [fields.runtime_json, fields.cli_input].flatMap((name) =>
    typeof name === 'string' ? fileNamed(name, input) : [],
  );
  // The tutorials give the port's number.
  const cpuPort = bridgedPort ?? (/^\d+$/.test(String(fields.cpu_port)) ? Number(fields.cpu_port) : undefined);
  if (Number(fields.priority_queues_num ?? fields.priority_queues) > 1)
    input.notice('A port has one queue here, so the priority queues that the file asks for are not made.');
  return { id, entries, program: programNamed(fields.p4_src ?? fields.program, input), cpuPort, where };
}

/** The tutorials name `build/firewall.json`, which their Makefile compiles from the exercise's `firewall.p4`. */
function programNamed(name: unknown, input: Input): string | undefined {
  if (typeof name !== 'string') return undefined;
  return fileNamed(name.endsWith('.json') ? `${parse(name).name}.p4` : name, input);
}

/** A file is named from the exercise's folder, which is the topology's own or the one above it. */
function fileNamed(name: string, { file }: Input): string {
  const [beside, above] = [resolve(dirname(file), name), resolve(dirname(file), '..', name)];
  return !exists(beside) && exists(above) ? above : beside;
}

function edgeOf({ plugs: [a, b], options, where }: Cable, input: Input): GraphEdge {
  const others = Object.entries(options).filter(([name]) => !OTHER_OPTIONS.test(name));
  const entries = Object.entries({ 'delay (ms)': options.delay, 'bw (Mbps)': options.bw, 'loss (%)': options.loss });
  const queue = options.max_queue_size ?? options.queue_length;
  return {
    ...new Attributes([...entries, ...others], where, input).edge(a.name, b.name),
    ports: [a.port!, b.port!],
    ...(typeof queue === 'number' && { queue }),
  };
}

interface Members {
  readonly hosts: ReadonlyMap<string, Fields>;
  readonly switches: ReadonlyMap<string, Fields>;
  readonly strategy: Strategy;
  /** Whether each host is told the MAC addresses of the others in its subnet. */
  readonly fillsArp: boolean;
}

function attachHosts(
  { hosts, switches, strategy, fillsArp }: Members,
  cables: readonly Cable[],
  input: Input,
): GraphHost[] {
  const attached = new Map<string, Cable>();
  for (const cable of cables) {
    const [host, plug] = hosts.has(cable.plugs[0].name) ? cable.plugs : cable.plugs.toReversed();
    if (hosts.has(plug.name))
      throw new InputError('this link joins two hosts. A host is plugged into a switch.', cable.where());
    if (!attached.has(host.name)) attached.set(host.name, { ...cable, plugs: [host, plug] });
  }
  if (attached.size < cables.length) input.notice('A host has one link here, so those with more kept their first.');
  if (attached.size < hosts.size) input.notice(`Left out ${counted(hosts.size - attached.size, 'host')} with no link.`);
  const assigned = assignAddresses(
    strategy,
    new Map([...attached].map(([name, { plugs }]) => [name, plugs[1].name])),
    switches,
  );
  return [...hosts].flatMap(([name, fields]) => {
    const cable = attached.get(name);
    if (!cable) return [];
    const { delayNs, loss, bandwidthBps } = edgeOf(cable, input);
    if (delayNs || loss) input.notice("Ignored the delay and loss of hosts' links.");
    const given = { ...onCable(cable), ...assigned.get(name), ...addressIn(fields.ip), ...macIn('mac', fields.mac) };
    const addresses = withCommands(given, Array.isArray(fields.commands) ? fields.commands : []);
    const [, { name: node, port }] = cable.plugs;
    const arp = addresses.arp ?? (fillsArp ? 'static' : undefined);
    return { name, node, port: port!, ...addresses, arp, bandwidthBps, where: cable.where };
  });
}

/** Under p4-utils' manual strategy, addresses are options of the link. */
function onCable({ plugs: [host, plug], options }: Cable): Addresses {
  const params = options[`params${host.side}`];
  return {
    ...addressIn(isRecord(params) ? params.ip : undefined),
    ...macIn('mac', options[`addr${host.side}`]),
    ...macIn('gatewayMac', options[`addr${plug.side}`]),
  };
}

function macIn(key: 'mac' | 'gatewayMac', value: unknown): Addresses {
  return typeof value === 'string' ? { [key]: value } : {};
}
