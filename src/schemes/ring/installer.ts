import { MS } from '../../common/time.js';
import { entityKey, type TableEntry } from '../../p4runtime/index.js';
import type { Layout } from './algorithms/layout.js';
import type { Direction } from './algorithms/ring.js';
import type { NodeId } from '../../topology/topology.js';
import type { ControlContext } from '../../controller/scheme.js';
import { hasAction } from '../../controller/program-features.js';
import { bundleEntries } from './bundle-entries.js';
import { DetourEntries } from './detour-entries.js';
import { guardEntry, labelEntries, routeEntries } from './entries.js';
import { RING_APP, Ways } from './numbers.js';
import { loopbackOf, type RingSettings } from './settings.js';
import { indicationEntries, oamEntries } from './signal-entries.js';

/** No switch has an entry for it. */
const WRONG_LABEL = 9999;

/** Beyond the links' own delay, for packets that wait in queues. */
const DRAIN_MARGIN_NS = 100 * MS;

export interface LspFault {
  readonly anchor: NodeId;
  readonly direction: Direction;
  readonly node: NodeId;
}

/** Writes a layout to the switches, and takes them from one to the next without dropping what is in flight. */
export class Installer {
  readonly ways = new Ways();
  private readonly labels = new Map<NodeId, readonly TableEntry[]>();
  private readonly timedWays = new Map<NodeId, number>();
  private detours!: DetourEntries;
  private faults: LspFault[] = [];
  private indicationsPass = true;

  constructor(
    private readonly context: ControlContext,
    private readonly settings: RingSettings,
    public layout: Layout,
  ) {}

  async install(): Promise<void> {
    this.numberDetours();
    const nodes = this.context.scenario.topology.nodes.map(({ id }) => id);
    await each(nodes, async (node) => {
      await this.context.sync(node, 'guard', [guardEntry(this.settings)]);
      await this.writeBundles(node);
      await this.writeLabels(node, this.currentLabels(node));
      await this.writeSources(node);
    });
  }

  /** RMR 4.5, make before break: no switch uses a label until every switch has it, and old labels go last. */
  async changeTo(layout: Layout): Promise<void> {
    this.layout = layout;
    this.numberDetours();
    const nodes = this.connectedNodes();
    const [before, after] = [new Map(this.labels), new Map(nodes.map((node) => [node, this.currentLabels(node)]))];
    await each(nodes, async (node) => {
      await this.writeBundles(node);
      await this.writeLabels(node, overlay(after.get(node), before.get(node)));
    });
    await each(nodes, (node) => this.writeLabels(node, overlay(before.get(node), after.get(node))));
    await each(nodes, (node) => this.writeSources(node));

    const allDelaysNs = layout.wiring.topology.links.reduce((sum, link) => sum + link.delayNs, 0);
    this.context.after(2 * allDelaysNs + DRAIN_MARGIN_NS, async () => {
      if (this.layout === layout) await each(nodes, (node) => this.writeLabels(node, this.currentLabels(node)));
    });
  }

  /** Corrupts one switch's entry for one LSP, or puts it right. */
  async setFault(fault: LspFault, isPresent: boolean): Promise<void> {
    const { anchor, direction, node } = fault;
    this.faults = this.faults.filter(
      (old) => old.anchor !== anchor || old.direction !== direction || old.node !== node,
    );
    if (isPresent) this.faults.push(fault);
    await this.writeLabels(node, this.labels.get(node) ?? []);
  }

  async setIndicationsPass(pass: boolean): Promise<void> {
    this.indicationsPass = pass;
    await each(this.connectedNodes(), (node) => this.writeSignals(node));
  }

  /** A switch that is leaving keeps its tables, for the packets that are still on their way to it. */
  private connectedNodes(): NodeId[] {
    const { wiring } = this.layout;
    return wiring.topology.nodes.map(({ id }) => id).filter((node) => wiring.neighbours(node).length > 0);
  }

  private currentLabels(node: NodeId): TableEntry[] {
    return [...labelEntries(this.layout, node, this.ways), ...this.detours.at(node)];
  }

  private numberDetours(): void {
    this.detours = new DetourEntries(this.layout, hasAction(this.context, 'forward_or_detour'), this.detours);
  }

  private writeBundles(node: NodeId): Promise<void> {
    return this.context.sync(node, 'bundles', bundleEntries(this.layout.wiring, node));
  }

  private writeLabels(node: NodeId, entries: readonly TableEntry[]): Promise<void> {
    this.labels.set(node, entries);
    const faulty: unknown[] = this.faults
      .filter((fault) => fault.node === node)
      .flatMap(({ anchor, direction }) =>
        this.layout.rings
          .filter((ring) => ring.has(anchor))
          .map((ring) => this.layout.lspOf(ring, anchor).label(node, direction)),
      );
    const written = entries.map((swap) =>
      faulty.includes(swap.match.label) ? { ...swap, params: { ...swap.params, label: WRONG_LABEL } } : swap,
    );
    return this.context.sync(node, 'labels', written);
  }

  /** Whatever puts packets on an LSP. */
  private async writeSources(node: NodeId): Promise<void> {
    await this.context.sync(node, 'routes', routeEntries(this.layout, node, this.settings, this.detours));
    await this.writeSignals(node);
    this.startTimers(node);
  }

  private writeSignals(node: NodeId): Promise<void> {
    const { context, layout, settings, ways } = this;
    return context.sync(node, 'signals', [
      ...(settings.steering ? indicationEntries(layout, node, ways, this.indicationsPass) : []),
      ...(settings.oam ? oamEntries(layout, node, ways, settings, loopbackOf(context.scenario, node)) : []),
    ]);
  }

  private startTimers(node: NodeId): void {
    const { steering, indicationIntervalNs, oam, oamIntervalNs } = this.settings;
    const packets = this.ways.count(node);
    if (packets === (this.timedWays.get(node) ?? 0)) return;
    this.timedWays.set(node, packets);
    if (steering)
      this.context.startTimer(node, { app: RING_APP.indication, intervalNs: indicationIntervalNs, packets });
    if (oam) this.context.startTimer(node, { app: RING_APP.oam, intervalNs: oamIntervalNs, packets });
  }
}

async function each(nodes: readonly NodeId[], write: (node: NodeId) => Promise<void>): Promise<void> {
  await Promise.all(nodes.map(write));
}

/** The entries of both, and those of `upper` where the two have the same key. */
function overlay(lower: readonly TableEntry[] = [], upper: readonly TableEntry[] = []): TableEntry[] {
  return [...new Map([...lower, ...upper].map((entry) => [entityKey(entry), entry])).values()];
}
