// The entries for routes outside the rings, and for their detours.
import { entry, type Params, type TableEntry } from '../../p4runtime/index.js';
import { MAX_NODES, type NodeId } from '../../topology/topology.js';
import { needsLabel, type Detour } from './algorithms/detours.js';
import type { Layout } from './algorithms/layout.js';
import { MAX_TTL } from './algorithms/ring.js';
import type { DirectRoute } from './algorithms/routes.js';
import { inTurnEntries } from './bundle-entries.js';
import { NO_HOP } from './numbers.js';

/** Above every ring label. */
const LABELS = { first: 1_010_000, last: 2 ** 20 - 1 };
/** A next hop below these is a neighbour. One of these is a list of neighbours. */
const HOP_LISTS = { first: MAX_NODES, last: NO_HOP - 1 };

/** A detour is on no ring, so nothing steers it. */
const OFF_RING = { hops: 0, way: 0, lsp: 0 };

/** Gives each meaning a number, the same as in the layout before, so that packets in flight are not misread. */
class Numbers {
  private readonly given = new Map<string, number>();
  private readonly inherited: ReadonlyMap<string, number>;
  private readonly taken: ReadonlySet<number>;
  private last: number;

  constructor(
    private readonly range: { first: number; last: number },
    earlier: Numbers | undefined,
  ) {
    this.inherited = earlier?.given ?? new Map();
    this.taken = new Set(this.inherited.values());
    this.last = earlier?.last ?? range.last;
  }

  has(meaning: string): boolean {
    return this.given.has(meaning);
  }

  of(meaning: string): number {
    if (!this.has(meaning)) this.given.set(meaning, this.inherited.get(meaning) ?? this.unused());
    return this.given.get(meaning)!;
  }

  private unused(): number {
    do this.last = this.last === this.range.last ? this.range.first : this.last + 1;
    while (this.taken.has(this.last));
    return this.last;
  }
}

export class DetourEntries {
  private readonly labels: Numbers;
  private readonly hopLists: Numbers;
  private readonly labelled = new Map<Detour, number>();
  private readonly bySwitch: TableEntry[][];
  /** By destination and then by switch. */
  private readonly actions: Map<NodeId, [string, Params]>[];

  /** `pushesOnFailure` is whether the program has `forward_or_detour`. */
  constructor(
    private readonly layout: Layout,
    private readonly pushesOnFailure: boolean,
    earlier?: DetourEntries,
  ) {
    this.labels = new Numbers(LABELS, earlier?.labels);
    this.hopLists = new Numbers(HOP_LISTS, earlier?.hopLists);
    this.bySwitch = layout.wiring.topology.nodes.map(() => []);
    this.actions = layout.detours.map(
      (detours, to) =>
        new Map(
          [...detours].map(([node, detour]) => [node, this.actionOf(layout.route(node, to) as DirectRoute, detour)]),
        ),
    );
  }

  /** What the routes' actions refer to. */
  at(node: NodeId): readonly TableEntry[] {
    return this.bySwitch[node];
  }

  routeAction(node: NodeId, to: NodeId, { nextHop, backupHop }: DirectRoute): [string, Params] {
    return this.actions[to].get(node) ?? ['forward', { next_hop: nextHop, backup_hop: backupHop ?? NO_HOP }];
  }

  private actionOf({ nextHop }: DirectRoute, detour: Detour): [string, Params] {
    const hops = { next_hop: nextHop, backup_hop: this.hopOf(detour) };
    if (!needsLabel(detour)) return ['forward', hops];
    const backupLabel = this.labelOf(detour);
    if (this.pushesOnFailure) return ['forward_or_detour', { ...hops, label: backupLabel }];

    // Any other program has a labelled backup only for a labelled packet, so the working link is an LSP of one hop.
    const meaning = `exit to ${nextHop} or ${backupLabel}`;
    const isNew = !this.labels.has(meaning);
    const label = this.labels.of(meaning);
    if (isNew) {
      const swap = { ...OFF_RING, ...hops, label, backup_label: backupLabel, backup_hops: MAX_TTL };
      this.bySwitch[detour.node].push(entry('ring_lfib', { label }, 'swap', swap));
      this.bySwitch[nextHop].push(entry('ring_anchor', { label }, 'pop'));
    }
    return ['push', { label, other_label: label, ttl: MAX_TTL }];
  }

  /** The label is the same whichever neighbour is chosen, and each knows what it means there. */
  private labelOf(detour: Detour): number {
    const known = this.labelled.get(detour);
    if (known !== undefined) return known;
    const meanings = detour.choices.map(({ nextHop, onward }) => `${nextHop}:${onward ? this.labelOf(onward) : 'pop'}`);
    const label = this.labels.of(`${detour.node} to ${meanings.join()}`);
    this.labelled.set(detour, label);
    for (const { nextHop, onward } of detour.choices) this.bySwitch[nextHop].push(this.labelEntry(label, onward));
    return label;
  }

  private labelEntry(label: number, onward: Detour | undefined): TableEntry {
    if (!onward) return entry('ring_anchor', { label }, 'pop');
    const noBackup = { backup_hop: NO_HOP, backup_label: 0, backup_hops: 0 };
    const swap = { ...OFF_RING, ...noBackup, next_hop: this.hopOf(onward), label: this.labelOf(onward) };
    return entry('ring_lfib', { label }, 'swap', swap);
  }

  private hopOf({ node, choices }: Detour): number {
    const neighbours = choices.map(({ nextHop }) => nextHop);
    if (neighbours.length === 1) return neighbours[0];
    const meaning = `${node} to ${neighbours.join()}`;
    const isNew = !this.hopLists.has(meaning);
    const hop = this.hopLists.of(meaning);
    if (isNew) this.bySwitch[node].push(...inTurnEntries(this.layout.wiring, node, hop, neighbours));
    return hop;
  }
}
