/** Nodes, links, arcs and hosts are numbered from 0, so an id is also an index into the topology's arrays. */
export type NodeId = number;
export type LinkId = number;
export type ArcId = number;
export type HostId = number;

export interface Position {
  readonly longitude: number;
  readonly latitude: number;
}

/** A switch. */
export interface Node {
  readonly id: NodeId;
  readonly name: string;
  readonly position?: Position;
}

/** A wire between two switches. Each pair holds the value at `ends[0]`, or leaving it, first. */
export interface Link {
  readonly id: LinkId;
  /** Unique. "A-B" unless the file names it; parallel links are "A-B#1", "A-B#2". */
  readonly name: string;
  readonly ends: readonly [NodeId, NodeId];
  readonly ports: readonly [number, number];
  /** Positive whole numbers. */
  readonly metric: readonly [number, number];
  readonly delayNs: number;
  /** Infinity when the file gives none. */
  readonly bandwidthBps: number;
  readonly queuePackets: number;
  /** The most bytes after the Ethernet header. Without it there is no limit. */
  readonly mtu?: number;
  /** Shared risk link groups. */
  readonly srlgs: readonly string[];
}

/** One direction of a link. `Topology.arcsOf` gives a link's two. */
export interface Arc {
  readonly id: ArcId;
  readonly link: LinkId;
  readonly from: NodeId;
  readonly to: NodeId;
  /** The port at `from`. */
  readonly port: number;
  /** The port at `to`. */
  readonly peerPort: number;
  readonly metric: number;
}

/** Where traffic starts and ends. Unless the file lists hosts, each switch has one, with the same id. */
export interface Host {
  readonly id: HostId;
  readonly name: string;
  readonly node: NodeId;
  readonly port: number;
  readonly mac: string;
  readonly ipv4: string;
  readonly ipv6: string;
  /** The destination MAC address of the unicast frames that it sends. */
  readonly gatewayMac: string;
  /** The length of the IPv4 prefix within which it sends straight to another host's MAC address. */
  readonly onLinkPrefix?: number;
  /** Its static ARP entries: one for each host within that prefix, or these MAC addresses by IPv4 address. */
  readonly arp?: 'static' | Readonly<Record<string, string>>;
  /** The most that its switch can send it. No limit if undefined. */
  readonly bandwidthBps?: number;
}

export const MAX_NODES = 4096;
export const MAX_LINKS = 65536;
/** Every pair of 512 switches. */
export const MAX_DEMANDS = 2 ** 18;
export const MAX_LINK_PORT = 508;

/** Switches, the links between them and the hosts on them. It never changes: failures are kept beside it. */
export class Topology {
  readonly arcs: readonly Arc[];
  private readonly leaving: Arc[][];
  private readonly attached: Host[][];
  private readonly byName: Map<string, Node>;

  constructor(
    readonly nodes: readonly Node[],
    readonly links: readonly Link[],
    readonly hosts: readonly Host[],
  ) {
    this.arcs = links.flatMap((link) => [arcOf(link, 0), arcOf(link, 1)]);
    this.leaving = nodes.map(() => []);
    for (const arc of this.arcs) this.leaving[arc.from].push(arc);
    this.attached = nodes.map(() => []);
    for (const host of hosts) this.attached[host.node].push(host);
    this.byName = new Map(nodes.map((node) => [node.name, node]));
  }

  name(node: NodeId): string {
    return this.nodes[node].name;
  }

  find(name: string): Node | undefined {
    return this.byName.get(name);
  }

  /** The arcs that leave a switch, in link order. */
  arcsFrom(node: NodeId): readonly Arc[] {
    return this.leaving[node];
  }

  /** More than one where links are parallel. */
  arcsBetween(from: NodeId, to: NodeId): Arc[] {
    return this.leaving[from].filter((arc) => arc.to === to);
  }

  arcAt(node: NodeId, port: number): Arc | undefined {
    return this.leaving[node].find((arc) => arc.port === port);
  }

  /** A link's two directions, the one that leaves `ends[0]` first. */
  arcsOf(link: LinkId): [Arc, Arc] {
    return [this.arcs[2 * link], this.arcs[2 * link + 1]];
  }

  arcIdsOf(link: LinkId): [ArcId, ArcId] {
    return [2 * link, 2 * link + 1];
  }

  linkOf(arc: ArcId): Link {
    return this.links[arc >> 1];
  }

  reverse(arc: Arc): Arc {
    return this.arcs[arc.id ^ 1];
  }

  hostsAt(node: NodeId): readonly Host[] {
    return this.attached[node];
  }
}

function arcOf(link: Link, side: 0 | 1): Arc {
  return {
    id: 2 * link.id + side,
    link: link.id,
    from: link.ends[side],
    to: link.ends[1 - side],
    port: link.ports[side],
    peerPort: link.ports[1 - side],
    metric: link.metric[side],
  };
}
