// What `plan` prints for rings, in the notation of RMR 1.1.
import { printable } from '../../common/errors.js';
import { toMs } from '../../common/time.js';
import { expressLinks } from './algorithms/discovery.js';
import { advertisement } from './algorithms/flags.js';
import { findGaps } from './algorithms/gaps.js';
import type { Layout } from './algorithms/layout.js';
import type { RingLsp } from './algorithms/lsp.js';
import { DIRECTIONS, opposite, type Direction, type Ring } from './algorithms/ring.js';
import { table } from '../../common/wording/table.js';
import type { Failure } from '../../topology/paths.js';
import type { NodeId, Topology } from '../../topology/topology.js';
import { gapReason, nonRingNodes } from './plan-json.js';
import type { RingSettings } from './settings.js';

const MAX_GAPS_SHOWN = 12;

const SHORT = { clockwise: 'CW', anticlockwise: 'AC', express: 'EX', undefined: 'UN' } as const;

function names(topology: Topology, nodes: readonly NodeId[]): string {
  return nodes.map((node) => topology.name(node)).join(' ');
}

export function ringSentence(topology: Topology, ring: Ring): string {
  const kind = ring.isHalf ? 'an unprotected half-ring' : 'protected';
  const order = names(topology, ring.isHalf ? ring.nodes : ring.fromMaster());
  return `ring ${ring.id} is ${kind}, with master ${topology.name(ring.master)}; clockwise ${order}`;
}

export function summaryLines(layout: Layout, settings: RingSettings): string[] {
  const { topology } = layout.wiring;
  const outside = nonRingNodes(topology, layout.rings);
  const steering = settings.steering ? `indications every ${toMs(settings.indicationIntervalNs)} ms` : 'no steering';
  const oam = settings.oam ? `LSP checks every ${toMs(settings.oamIntervalNs)} ms` : 'no LSP checks';
  return [
    ...layout.rings.flatMap((ring) => ringLines(layout, ring)),
    ...(outside.length > 0 ? [`On no ring: ${names(topology, outside)}`] : []),
    ...gapLines(layout),
    `Loop guard ${settings.guard}, ${steering}, ${oam}.`,
  ].map(printable);
}

function gapLines(layout: Layout): string[] {
  const gaps = findGaps(layout);
  const lines = gaps.slice(0, MAX_GAPS_SHOWN).map((gap) => `  ${gapReason(layout, gap)}`);
  if (gaps.length > lines.length) lines.push(`  and ${gaps.length - lines.length} more, which --json lists`);
  return lines.length > 0 ? ['Unprotected:', ...lines] : [];
}

function ringLines({ wiring, lsps }: Layout, ring: Ring): string[] {
  const { topology } = wiring;
  const pair = (nodes: readonly NodeId[]): string => nodes.map((node) => topology.name(node)).join('-');
  const bundles = ring.nodes.flatMap((node) => {
    const members = wiring.bundle(node, ring.next(node, 'clockwise') ?? node);
    return members.length > 1 ? [`${pair([node, members[0].to])} (${members.length} links)`] : [];
  });
  const hubs = lsps.filter((lsp) => lsp.ring === ring && lsp.anchors.length > 1);
  const lists = {
    'express links': expressLinks(wiring, ring).map(pair),
    bundles,
    'hubs that stand in for each other': hubs.map(({ anchors }) => names(topology, anchors)),
  };
  return [
    `R${ringSentence(topology, ring).slice(1)}`,
    ...Object.entries(lists).flatMap(([title, items]) => (items.length > 0 ? [`  ${title}: ${items.join(', ')}`] : [])),
  ];
}

export const NOTATION = [
  'R_j is the node j places clockwise of the master. RL_k is the ring LSP anchored on R_k;',
  'CL_j,k and AL_j,k are the labels of R_j for it, clockwise (CW) and anticlockwise (AC).',
];

/** One switch's flags and LFIB on each of its rings. */
export function switchLines(layout: Layout, node: NodeId, usesHellos: boolean): string[] {
  const { wiring } = layout;
  const hex = (flags: number): string => `0x${flags.toString(16).padStart(4, '0')}`;
  return layout.rings
    .filter((ring) => ring.has(node))
    .flatMap((ring) => {
      const lfib = new LfibRows(layout, ring, node);
      const { nodeFlags, neighbours } = advertisement(wiring, ring, node, usesHellos);
      const listed = neighbours.map(
        (neighbour) => `${lfib.name(neighbour.node)} ${SHORT[neighbour.direction]} ${hex(neighbour.flags)}`,
      );
      const rows = layout.lsps.filter((lsp) => lsp.ring === ring).flatMap((lsp) => lfib.rows(lsp));
      return [
        '',
        `${lfib.name(node)} is R_${lfib.index(node)} of ring ${ring.id}: flags ${hex(nodeFlags)}; neighbours ${listed.join(', ')}`,
        ...table([['LSP', 'anchor', 'in', 'primary (swap, or push)', 'FRR'], ...rows]).map((line) => `  ${line}`),
      ];
    });
}

/** Where a switch sends a destination's traffic, and where once it has lost its next hop. */
export function explanationLines(layout: Layout, plr: NodeId, destination: NodeId): string[] {
  const { topology } = layout.wiring;
  const [from, to] = [topology.name(plr), topology.name(destination)];
  const primary = layout.path(plr, destination, 0);
  if (!primary || primary.length < 2) return [printable(`${from} sends nothing to ${to} over a link.`)];
  const nextHop = topology.name(primary[1]);
  const after = (failure: Failure): string => {
    const backup = layout.path(plr, destination, 0, failure);
    return backup ? names(topology, backup) : 'no backup arrives';
  };
  return [
    `From ${from} to ${to}: ${names(topology, primary)}`,
    `  if every link to ${nextHop} fails: ${after({ links: layout.wiring.bundle(plr, primary[1]).map((arc) => arc.link) })}`,
    `  if ${nextHop} itself fails: ${after({ nodes: [primary[1]] })}`,
  ].map(printable);
}

class LfibRows {
  private readonly order: readonly NodeId[];

  constructor(
    private readonly layout: Layout,
    ring: Ring,
    private readonly node: NodeId,
  ) {
    this.order = ring.fromMaster();
  }

  name(node: NodeId): string {
    return printable(this.layout.wiring.topology.name(node));
  }

  index(node: NodeId): number {
    return this.order.indexOf(node);
  }

  rows(lsp: RingLsp): string[][] {
    const isAnchor = lsp.anchors.includes(this.node);
    return DIRECTIONS.filter((direction) => isAnchor || lsp.leg(this.node, direction)).map((direction) => [
      `RL_${this.anchorIndex(lsp)} ${SHORT[direction]}`,
      lsp.anchors.map((anchor) => this.name(anchor)).join('|'),
      this.label(lsp, this.node, direction),
      isAnchor ? 'pop' : this.swap(lsp, direction),
      isAnchor ? '' : this.swap(lsp, opposite(direction)),
    ]);
  }

  private anchorIndex({ anchors }: RingLsp): string {
    return anchors.map((anchor) => this.index(anchor)).join('|');
  }

  private label(lsp: RingLsp, owner: NodeId, direction: Direction): string {
    const symbol = direction === 'clockwise' ? 'CL' : 'AL';
    return `${symbol}_${this.index(owner)},${this.anchorIndex(lsp)} = ${lsp.label(owner, direction)}`;
  }

  private swap(lsp: RingLsp, direction: Direction): string {
    const leg = lsp.leg(this.node, direction);
    return leg ? `${this.label(lsp, leg.nextHop, direction)} to ${this.name(leg.nextHop)}` : 'none';
  }
}
