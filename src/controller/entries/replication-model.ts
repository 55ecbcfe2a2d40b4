// Multicast groups and clone sessions. BMv2 builds a group of nodes, where P4Runtime has only a list of replicas.
import { cloneSession, multicastGroup, type Replica } from '../../p4runtime/index.js';
import { Handles, NotCreated } from './handles.js';
import type { SwitchModel } from './model.js';
import type { OnRepeat } from './steps.js';

export interface MulticastNode {
  readonly instance: number;
  ports: readonly number[];
  /** Link aggregation groups. */
  lags: readonly number[];
}

/** A clone session has replicas of its own, or follows a multicast group. */
type Mirror = { readonly group: number } | { readonly replicas: readonly Replica[]; readonly truncateTo?: number };

/** BMv2 picks the same port of a link aggregation group for every packet, as if this were its hash. */
const LAG_HASH = 0xff;

export class ReplicationModel {
  nodes = new Handles<MulticastNode>('node');
  private readonly groups = new Map<number, Set<MulticastNode>>();
  private readonly lags = new Map<number, readonly number[]>();
  private readonly mirrors = new Map<number, Mirror>();

  constructor(private readonly model: Pick<SwitchModel, 'add' | 'write'>) {}

  hasGroup(id: number): boolean {
    return this.groups.has(id);
  }

  nodesOf(id: number): MulticastNode[] {
    const nodes = this.groups.get(id);
    if (nodes) return [...nodes];
    throw new NotCreated(`group ${id} has not been created`);
  }

  /** `undefined` deletes it. */
  setGroup(id: number, nodes: readonly MulticastNode[] | undefined, onRepeat?: OnRepeat): void {
    const before = this.groups.get(id);
    const keep = (kept: Iterable<MulticastNode> | undefined): unknown =>
      kept ? this.groups.set(id, new Set(kept)) : this.groups.delete(id);
    const type = !nodes ? 'delete' : before && onRepeat !== 'refuse' ? 'modify' : 'insert';
    const entity = multicastGroup(id, this.replicasOf(new Set(nodes)));
    this.model.write(type, entity, { onRepeat, isOptional: !nodes && !before, undo: () => keep(before) });
    keep(nodes);
    for (const [session, mirror] of this.mirrors)
      if ('group' in mirror && mirror.group === id) this.setMirror(session, mirror);
  }

  /** Writes again the groups that have such a node. `without` takes it out of them. */
  refresh(isChanged: (node: MulticastNode) => boolean, without = false): void {
    for (const id of this.groups.keys()) {
      const nodes = this.nodesOf(id);
      if (nodes.some(isChanged)) this.setGroup(id, without ? nodes.filter((node) => !isChanged(node)) : nodes);
    }
  }

  setLag(index: number, ports: readonly number[]): void {
    this.lags.set(
      index,
      ports.toSorted((a, b) => a - b),
    );
    this.refresh(({ lags }) => lags.includes(index));
  }

  /** `undefined` deletes it. */
  setMirror(id: number, mirror: Mirror | undefined, onRepeat: OnRepeat = 'replace'): void {
    const isKnown = this.mirrors.has(id);
    if (!mirror) {
      this.model.write('delete', cloneSession(id, []), { isOptional: !isKnown });
      return void this.mirrors.delete(id);
    }
    const entity =
      'group' in mirror
        ? cloneSession(id, this.replicasOf(this.groups.get(mirror.group)))
        : cloneSession(id, mirror.replicas, mirror);
    this.model.write('insert', entity, { onRepeat });
    this.mirrors.set(id, mirror);
  }

  /** As in BMv2, the clone sessions stay. */
  reset(): void {
    this.model.add({
      updatesAfterReading: async (client) =>
        (await client.readMulticastGroups()).map((entity) => ({ type: 'delete', entity })),
    });
    this.nodes = new Handles('node');
    this.groups.clear();
    this.lags.clear();
    for (const [session, mirror] of this.mirrors) if ('group' in mirror) this.setMirror(session, mirror);
  }

  private replicasOf(nodes: Iterable<MulticastNode> = []): Replica[] {
    const portOf = (lag: readonly number[] = []): number[] => (lag.length > 0 ? [lag[LAG_HASH % lag.length]] : []);
    return [...nodes].flatMap(({ instance, ports, lags }) =>
      [...ports, ...lags.flatMap((index) => portOf(this.lags.get(index)))].map((port) => ({ port, instance })),
    );
  }
}
