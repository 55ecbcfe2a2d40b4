// Reads an inventory, and holds it against the scenario's topology.
import { extname } from 'node:path';
import { didYouMean, InputError, type Place } from '../../common/errors.js';
import { readText } from '../../common/reading/text.js';
import { isRecord, parseJson, parseYaml, type Path } from '../../common/reading/yaml.js';
import type { TlsOptions } from '../../p4runtime/index.js';
import { check, quote } from '../../scenario/check.js';
import { refuse, resolveFile, type Source } from '../../scenario/source.js';
import { MAX_LINK_PORT, Topology, type Host, type Link, type Node } from '../../topology/topology.js';
import { CPU_PORT, GENERATOR_PORT } from '../target.js';
import { inventorySchema, type HostEntry, type InventoryDocument, type SwitchEntry } from './inventory-schema.js';

/** Where a cable from a switch ends on this machine. */
export interface Jack {
  readonly interface: string;
  readonly namespace?: string;
}

export interface AttachedSwitch {
  readonly address: string;
  readonly deviceId: number;
  readonly tls?: TlsOptions;
  readonly generatorPort: number;
  /** Without one, generator packets go by packet-out. */
  readonly generatorJack?: Jack;
  /** The generator packets that the switch makes for itself. */
  readonly fromSwitch: SwitchEntry['generator']['fromSwitch'];
  /** By port number, where a Tofino's port is not set up like the rest. */
  readonly ports: SwitchEntry['ports'];
}

export interface Inventory extends Pick<InventoryDocument, 'electionId' | 'faults' | 'load' | 'afterLoad' | 'tofino'> {
  /** The scenario's, with the real port numbers. */
  readonly topology: Topology;
  /** By node id. */
  readonly switches: readonly AttachedSwitch[];
  /** By host id. A host that the inventory leaves out can neither send nor receive. */
  readonly jacks: readonly (Jack | undefined)[];
  readonly cpuPort: number;
  readonly timeoutNs?: number;
  /** Absolute paths. */
  readonly program?: { readonly p4info: string; readonly deviceConfig: string };
  locate(...path: Path): Place;
}

export function loadInventory(file: string | undefined, topology: Topology, target: string): Inventory {
  if (file === undefined) {
    throw new InputError(
      `--target ${target} needs --inventory FILE, which lists the switches. See docs/guides/${target}.md.`,
    );
  }
  const text = readText(file);
  const { value, locate } =
    extname(file).toLowerCase() === '.json'
      ? parseJson(file, text)
      : parseYaml(file, text, ['between', 'switches', 'hosts']);
  if (!isRecord(value)) throw new InputError('an inventory has the keys "switches", "links" and "hosts".', locate([]));
  const source: Source = { document: value, name: 'inventory', file, locate, notices: [] };
  return new InventoryReader(source, check(inventorySchema, source), topology).read();
}

class InventoryReader {
  private readonly cpuPort: number;
  /** For each switch, what each port number has been given to. */
  private readonly ports: Map<number, string>[];

  constructor(
    private readonly source: Source,
    private readonly document: InventoryDocument,
    private readonly topology: Topology,
  ) {
    this.cpuPort = document.cpuPort ?? CPU_PORT;
    this.ports = topology.nodes.map(() => new Map([[this.cpuPort, 'the CPU port']]));
  }

  read(): Inventory {
    const { source, document, topology, cpuPort } = this;
    const { electionId, faults, load, afterLoad, tofino, program, timeout } = document;
    if (tofino && document.cpuPort === undefined) {
      refuse(source, ['tofino'], 'a Tofino needs "cpuPort": its PCIe port is 320 with four pipes, and 192 with two.');
    }
    const switches = topology.nodes.map((node) => this.switchOf(node));
    this.checkDistinct(switches);
    const links = this.links();
    const listed = topology.hosts.map((host) => this.hostEntryOf(host));
    const hosts = topology.hosts.map((host) => ({ ...host, port: listed[host.id]?.port ?? this.sparePort(host) }));
    const fileOf = (key: 'p4info' | 'deviceConfig'): string =>
      resolveFile(source, ['program', key], program?.[key] ?? '');
    return {
      topology: new Topology(topology.nodes, links, hosts),
      switches,
      jacks: listed,
      ...{ cpuPort, electionId, faults, load, afterLoad, tofino, timeoutNs: timeout },
      program: program && { p4info: fileOf('p4info'), deviceConfig: fileOf('deviceConfig') },
      locate: (...path) => source.locate(path),
    };
  }

  private switchOf({ id, name }: Node): AttachedSwitch {
    const { switches, tofino } = this.document;
    const entry = switches.get(name);
    if (!entry) {
      const unused = [...switches.keys()].filter((key) => !this.topology.find(key));
      const advice = didYouMean(name, unused).replace('Did you mean', 'Is it');
      refuse(this.source, ['switches'], `the scenario's switch ${quote(name)} is not here.${advice}`);
    }
    const { address, deviceId, generator, ports, tls } = entry;
    const path = ['switches', name];
    for (const key of Object.keys(ports)) {
      if (!tofino) refuse(this.source, [...path, 'ports'], '"ports" is for --target tofino.');
      if (!/^(0|[1-9]\d{0,2})$/.test(key))
        refuse(this.source, [...path, 'ports', key], `${quote(key)} is not a port number.`);
    }
    if (generator.namespace !== undefined && generator.interface === undefined) {
      refuse(this.source, [...path, 'generator'], 'a generator with a "namespace" needs an "interface" too.');
    }
    const generatorPort = generator.port ?? tofino?.pktgenPort ?? GENERATOR_PORT;
    if (generator.interface !== undefined && generatorPort === tofino?.pktgenPort) {
      refuse(
        this.source,
        [...path, 'generator'],
        'a generator with an "interface" needs the "port" that it is cabled to.',
      );
    }
    this.claim(id, generatorPort, 'the generator', [...path, 'generator', 'port']);
    return {
      address: address.startsWith('unix:') ? `unix:${resolveFile(this.source, path, address.slice(5))}` : address,
      deviceId,
      tls: tls ? this.tlsAt([...path, 'tls'], tls) : this.tlsAt(['tls'], this.document.tls),
      generatorPort,
      generatorJack: generator.interface === undefined ? undefined : { ...generator, interface: generator.interface },
      fromSwitch: generator.fromSwitch,
      ports,
    };
  }

  private checkDistinct(switches: readonly AttachedSwitch[]): void {
    const names = new Map<string, string>();
    for (const { id, name } of this.topology.nodes) {
      const device = `${switches[id].address} ${switches[id].deviceId}`;
      const other = names.get(device);
      if (other)
        refuse(this.source, ['switches', name], `${quote(name)} has the address and device ID of ${quote(other)}.`);
      names.set(device, name);
    }
  }

  private tlsAt(path: Path, tls: InventoryDocument['tls']): TlsOptions | undefined {
    if (!tls) return undefined;
    const pem = (key: 'ca' | 'cert' | 'key'): string | undefined => {
      const name = tls[key];
      if (name === undefined) return undefined;
      const text = readText(resolveFile(this.source, path, name), { maxBytes: 1 << 20 });
      return text.includes('-----BEGIN ')
        ? text
        : refuse(this.source, [...path, key], `${quote(name)} is not a PEM file.`);
    };
    return { ca: pem('ca'), cert: pem('cert'), key: pem('key'), serverName: tls.serverName };
  }

  /** Parallel links take the inventory's in order. Links that the scenario does not use are left alone. */
  private links(): Link[] {
    const unused = new Map(this.document.links.entries());
    return this.topology.links.map((link) => {
      const [a, b] = link.ends.map((node) => this.topology.name(node));
      const found = [...unused].find(([, { between }]) => between.includes(a) && between.includes(b));
      if (!found) refuse(this.source, ['links'], `the scenario's link ${quote(link.name)} is not here.`);
      const [index, { between, ports }] = found;
      unused.delete(index);
      const sides = between[0] === a ? [0, 1] : [1, 0];
      sides.forEach((side, end) =>
        this.claim(link.ends[end], ports[side], `link ${link.name}`, ['links', index, 'ports', side]),
      );
      return { ...link, ports: [ports[sides[0]], ports[sides[1]]] };
    });
  }

  /** As in a flow, a switch's name stands for its first host. */
  private hostEntryOf(host: Host): HostEntry | undefined {
    const { hosts } = this.document;
    const isFirst = this.topology.hostsAt(host.node)[0] === host;
    const key = [host.name, ...(isFirst ? [this.topology.name(host.node)] : [])].find((name) => hosts.has(name));
    if (key === undefined) return undefined;
    this.claim(host.node, hosts.get(key)!.port, `host ${host.name}`, ['hosts', key, 'port']);
    return hosts.get(key);
  }

  /** The controller wants a port for every host. The highest numbers are the least likely to have a cable. */
  private sparePort({ node, name }: Host): number {
    let port: number = MAX_LINK_PORT;
    while (this.ports[node].has(port)) port--;
    this.ports[node].set(port, `host ${name}`);
    return port;
  }

  private claim(node: number, port: number, use: string, path: Path): void {
    const earlier = this.ports[node].get(port);
    if (earlier)
      refuse(
        this.source,
        path,
        `port ${port} of ${quote(this.topology.name(node))} is for both ${earlier} and ${use}.`,
      );
    this.ports[node].set(port, use);
  }
}
