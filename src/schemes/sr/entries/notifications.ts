// The entries that let switches send, relay and hear notifications. No packet of theirs needs the controller.
import { entry, multicastGroup, type Entity } from '../../../p4runtime/index.js';
import type { Subscription } from '../algorithms/remote/index.js';
import { loopback } from '../../../topology/addresses.js';
import type { Arc, ArcId, NodeId, Topology } from '../../../topology/topology.js';

// These agree with p4/shared/sr/headers.p4.
const RID = { hello: 1, notification: 2 } as const;
export const REASON = { notified: 16, expired: 17 } as const;
export const SEVERITY_FAILED = 256;

/** A resource's id is also its multicast group's. Tofino has 16 bits for either, and P4Runtime on BMv2 has 15. */
export const MAX_NOTIFYING_LINKS = 16_383;

export const resourceId = (arc: Arc): number => arc.id + 1;
export const arcOfResource = (topology: Topology, id: number): Arc | undefined => topology.arcs[id - 1];

/** Where each next hop looks for a notice. Next hops that lead to the same resource must look in the same place. */
export class Slots {
  /** A disjoint-set forest over arcs. */
  private readonly parents = new Map<ArcId, Arc>();
  private readonly resources = new Map<Arc, Arc[]>();

  constructor(subscriptions: readonly Subscription[]) {
    for (const { subscribers } of subscriptions) {
      for (const [first, ...others] of subscribers.values()) {
        for (const other of others) {
          if (this.root(other) !== this.root(first)) this.parents.set(this.root(other).id, this.root(first));
        }
      }
    }
    for (const { resource, subscribers } of subscriptions) {
      for (const [first] of subscribers.values()) {
        const slot = this.root(first);
        if (!this.resources.get(slot)?.push(resource)) this.resources.set(slot, [resource]);
      }
    }
  }

  /** The resources whose notices a next hop may find in its slot. */
  sharing(arc: Arc): readonly Arc[] {
    return this.resources.get(this.root(arc)) ?? [];
  }

  of(arc: Arc): number {
    return this.root(arc).port;
  }

  private root(arc: Arc): Arc {
    const parent = this.parents.get(arc.id);
    return parent ? this.root(parent) : arc;
  }
}

/** By switch. One that is `withheld` only relays. */
export function notificationEntries(
  topology: Topology,
  subscriptions: readonly Subscription[],
  slots: Slots,
  withheld: ReadonlySet<NodeId>,
): Entity[][] {
  const entries = topology.nodes.map((): Entity[] => []);
  for (const { resource: arc, subscribers, tree } of subscriptions) {
    const resource = resourceId(arc);
    const portsAt = (node: number): number[] => tree.filter(({ from }) => from === node).map(({ port }) => port);

    entries[arc.from].push(
      multicastGroup(resource, [
        { port: arc.port, instance: RID.hello },
        ...portsAt(arc.from).map((port) => ({ port, instance: RID.notification })),
      ]),
      entry('subscription', { port: arc.port }, 'notify', {
        subscribers: resource,
        src: loopback(arc.from, 'ipv4'),
        resource,
      }),
    );
    for (const { to: node } of tree) {
      const onward = portsAt(node);
      const group = onward.length > 0 ? resource : 0;
      const [primary] = subscribers.get(node) ?? [];
      if (group) entries[node].push(multicastGroup(group, onward));
      entries[node].push(
        primary && !withheld.has(node)
          ? entry('notification_tree', { resource }, 'subscribe', { group, slot: slots.of(primary) })
          : entry('notification_tree', { resource }, 'relay', { group }),
      );
    }
  }
  return entries;
}
