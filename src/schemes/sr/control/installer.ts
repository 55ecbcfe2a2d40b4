// Writes a plan to the switches, and moves them from one state of the topology to the next.
import { inTurns } from '../../../common/concurrency.js';
import type { TableEntry, Update } from '../../../p4runtime/index.js';
import { updateRounds, type Fib } from '../algorithms/index.js';
import type { NodeId } from '../../../topology/topology.js';
import type { ControlContext } from '../../../controller/scheme.js';
import type { Computed, SrPlan } from '../planning/sr-plan.js';
import { policyEntry } from '../entries/edge.js';
import { notificationEntries, Slots } from '../entries/notifications.js';
import { SwitchTables } from '../entries/switch-tables.js';

/** Between rounds, so that a round's writes are seen to take effect before the next. */
const ROUND_NS = 1e6;

/** How much is written at a time. Entries that wait for their turn outlive the garbage collector's cheap passes. */
const AT_ONCE = { switches: 8, inRound: 32, destinations: 400, entries: 256 };

/** The updates of one round, by switch. */
type Round = Map<NodeId, Update[]>;

export class Installer {
  private computed: Computed;
  /** What is installed. Most networks never move, so the first tables are not kept, but made again if need be. */
  private tables: SwitchTables[] = [];

  constructor(
    private readonly plan: SrPlan,
    private readonly context: ControlContext,
    /** The switches that must not act on notifications just now. */
    private readonly withheld: (fib: Fib) => ReadonlySet<NodeId>,
  ) {
    this.computed = plan.intact;
  }

  async install(computed: Computed): Promise<void> {
    this.computed = computed;
    const { scenario, dataplane, flowSegments } = this.plan;
    const { topology } = scenario;
    const slots = new Slots(this.computed.subscriptions);
    const policies = topology.nodes.map((): TableEntry[] => []);
    for (const flow of scenario.flows) {
      if (!flow.options.segments || flowSegments[flow.id].length === 0) continue;
      policies[flow.from.node].push(policyEntry(topology, flow, dataplane.policy(flow, flowSegments[flow.id])));
    }
    await this.onEachSwitch((node) => {
      const tables = new SwitchTables(computed, this.plan, node, slots);
      const entries = [tables.shared.added(), tables.segments(), tables.adjacencies, dataplane.fixedEntries(node)];
      return this.insert(node, [...entries, policies[node]]);
    });
    await this.subscribe(slots);
  }

  /** Adds the new paths beside the old, moves each destination over in rounds, and then removes what is unused. */
  async moveTo(computed: Computed): Promise<number> {
    const { context } = this;
    const slots = new Slots(computed.subscriptions);
    const { topology, usable } = computed.fib.routing;
    // A switch that is leaving keeps its tables, for the packets that are still on their way through it.
    const isInService = (node: NodeId): boolean => topology.arcsFrom(node).some(usable);
    if (this.tables.length === 0) this.tables = this.recallTables();
    const fresh = [...this.tables];
    await this.onEachSwitch(async (node) => {
      if (!isInService(node)) return;
      fresh[node] = new SwitchTables(computed, this.plan, node, slots, this.tables[node]);
      await this.insert(node, [fresh[node].shared.added()]);
    });

    const rounds = this.rounds(computed, fresh);
    for (const round of rounds) {
      await inTurns([...round], ([node, updates]) => context.client(node).write(updates), AT_ONCE.inRound);
      await context.wait(ROUND_NS);
    }

    [this.computed, this.tables] = [computed, fresh];
    await this.subscribe(slots);
    await this.onEachSwitch(async (node) => {
      if (!isInService(node)) return;
      await context.client(node).modify(fresh[node].adjacencies);
      await context.client(node).delete(fresh[node].shared.retired());
    });
    return rounds.length;
  }

  private recallTables(): SwitchTables[] {
    const slots = new Slots(this.computed.subscriptions);
    return this.plan.scenario.topology.nodes.map(({ id }) => new SwitchTables(this.computed, this.plan, id, slots));
  }

  private rounds(computed: Computed, fresh: readonly SwitchTables[]): Round[] {
    const rounds: Round[] = [];
    for (const { id: destination } of this.plan.scenario.topology.nodes) {
      const order = updateRounds(this.computed.fib.routing, computed.fib.routing, destination);
      fresh.forEach((tables, node) => {
        const update = change(this.tables[node], tables, destination);
        if (!update) return;
        const round = (rounds[order[node]] ??= new Map());
        if (!round.get(node)?.push(update)) round.set(node, [update]);
      });
    }
    return rounds.filter(Boolean);
  }

  async subscribe(slots = new Slots(this.computed.subscriptions)): Promise<void> {
    if (this.plan.scheme !== 'erp') return;
    const { fib, subscriptions } = this.computed;
    const entries = notificationEntries(this.plan.scenario.topology, subscriptions, slots, this.withheld(fib));
    await this.onEachSwitch((node) => this.context.sync(node, 'notifications', entries[node]));
  }

  private async insert(node: NodeId, parts: readonly Iterable<TableEntry>[]): Promise<void> {
    const client = this.context.client(node);
    let batch: TableEntry[] = [];
    for (const part of parts) {
      for (const made of part) {
        if (batch.push(made) < AT_ONCE.entries) continue;
        await client.insert(batch);
        batch = [];
      }
    }
    await client.insert(batch);
  }

  /** A few at a time: a large network's entries would not all fit in memory at once. */
  private async onEachSwitch(task: (node: NodeId) => Promise<void>): Promise<void> {
    const { nodes } = this.plan.scenario.topology;
    const waiting = nodes.values();
    const worker = async (): Promise<void> => {
      for (const { id } of waiting) await task(id);
    };
    await Promise.all(
      Array.from({ length: Math.min(AT_ONCE.switches, Math.ceil(AT_ONCE.destinations / nodes.length)) }, worker),
    );
  }
}

function change(old: SwitchTables, fresh: SwitchTables, destination: NodeId): Update | undefined {
  const [was, is] = [old.nextHops[destination], fresh.nextHops[destination]];
  if (was?.id === is?.id) return undefined;
  if (!is) return { type: 'delete', entity: old.segment(destination)! };
  return { type: was ? 'modify' : 'insert', entity: fresh.segment(destination)! };
}
