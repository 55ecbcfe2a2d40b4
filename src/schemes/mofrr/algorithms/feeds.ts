// From PIM state to forwarding: which feeds each switch accepts, and where it copies them.
//
// Each router has one RPF neighbour, so those that reach the source form a tree. Only a merge point that passes its
// secondary feed on can close a loop. It does so wherever that feed cannot come back to it, and its other neighbours
// get the primary feed whichever it has selected. So there is no loop whatever the selectors decide.
import { surviving, type ArcFilter, type Failure } from '../../../topology/paths.js';
import type { Arc, NodeId } from '../../../topology/topology.js';
import type { PimRouter } from './router.js';
import type { Selector } from './settings.js';
import type { Tree } from './tree.js';

/** One switch's part in a channel. Every arc points upstream, as its Join did. */
export interface Forwarding {
  readonly node: NodeId;
  readonly hasReceivers: boolean;
  /** The RPF interface, or what stands in for it while its Join has not reached the source. Undefined at the source. */
  readonly primary: Arc | undefined;
  /** Only at a merge point whose secondary feed does not come through the merge point itself. */
  secondary?: Arc;
  /** The neighbours' Joins that it serves. */
  readonly downstream: Arc[];
}

/** What is installed while Joins are still on their way. */
export interface Transition {
  readonly installed: Feeds;
  /** False for a link that is known to be down. */
  readonly works: ArcFilter;
}

/** The least and the most time that a packet takes from the source. */
interface Arrival {
  readonly earliest: number;
  readonly latest: number;
}

/** A channel's forwarding state at one moment. */
export class Feeds {
  /** The switches that the source's packets reach. */
  readonly switches = new Map<NodeId, Forwarding>();
  private readonly takingSelected = new Set<Arc>();

  /** In a transition, a receiver keeps a feed that it has until the Joins bring it a new one: make before break. */
  constructor(tree: Tree, transition?: Transition) {
    const root = tree.routers.get(tree.domain.source);
    if (!root) return;
    this.attach(tree, root.node, undefined);
    const receivers = [...tree.routers.values()].filter(({ hasReceivers }) => hasReceivers);
    // One receiver's stand-in can bring the feed to another's.
    while (receivers.some((router) => this.attachStandIn(tree, router, transition)));

    const mergePoints = [...this.switches.values()].filter(({ hasReceivers }) => hasReceivers);
    const unserved = mergePoints.filter(({ node }) => !this.merge(node, tree.routers.get(node)!.secondary?.arc));
    if (transition) for (const { node } of unserved) this.keepSecondary(tree, node, transition);
  }

  /** Whether the Join on this arc is served with the selected feed, and not always with the primary. */
  takesSelected(arc: Arc): boolean {
    return this.takingSelected.has(arc);
  }

  /** The way to the source that starts with an arc, while every selector is on its primary. */
  pathFrom(first: Arc | undefined): Arc[] {
    const path: Arc[] = [];
    for (let arc = first; arc; arc = this.at(arc.to).primary) path.push(arc);
    return path;
  }

  /** Whether a switch's receivers get the channel again once the selectors have reacted to a failure. */
  survives(node: NodeId, failure: Failure, selector: Selector): boolean {
    if (!this.switches.has(node) || failure.nodes?.includes(node)) return false;
    const isUp = surviving(failure);
    return this.evaluate<boolean>(node, {
      atSource: true,
      across: (arc, flowing) => flowing && isUp(arc),
      // The link selector is blind to a failure further upstream.
      select: (primary, first, second) => first || (second && (selector !== 'link' || !isUp(primary))),
    });
  }

  /** The most time between two copies of a packet at a merge point, whatever the merge points upstream select. */
  spread(node: NodeId, delayOf: (arc: Arc) => number): number {
    const { earliest, latest } = this.evaluate<Arrival>(node, {
      atSource: { earliest: 0, latest: 0 },
      across: (arc, { earliest, latest }) => ({ earliest: earliest + delayOf(arc), latest: latest + delayOf(arc) }),
      select: (_, a, b) => ({ earliest: Math.min(a.earliest, b.earliest), latest: Math.max(a.latest, b.latest) }),
    });
    return latest - earliest;
  }

  /** Carries a value from the source along the feeds to a switch's receivers. */
  private evaluate<T>(
    receiver: NodeId,
    rules: { atSource: T; across(arc: Arc, sent: T): T; select(primary: Arc, first: T, second: T): T },
  ): T {
    const known = new Map<Arc, T>();
    const arriving = (arc: Arc): T => {
      if (!known.has(arc)) known.set(arc, rules.across(arc, leaving(arc.to, this.takesSelected(arc))));
      return known.get(arc)!;
    };
    const leaving = (node: NodeId, selected: boolean): T => {
      const { primary, secondary } = this.at(node);
      if (!primary) return rules.atSource;
      return selected && secondary ? rules.select(primary, arriving(primary), arriving(secondary)) : arriving(primary);
    };
    return leaving(receiver, true);
  }

  /** Adds a switch that takes the channel from `primary`, and all that have joined through it. */
  private attach({ routers }: Tree, node: NodeId, primary: Arc | undefined): void {
    const reached = [forwardingOf(routers.get(node)!, primary)];
    for (const forwarding of reached) {
      this.switches.set(forwarding.node, forwarding);
      for (const arc of forwarding.downstream) {
        const neighbour = routers.get(arc.from);
        if (neighbour?.upstream?.arc === arc && !this.switches.has(arc.from))
          reached.push(forwardingOf(neighbour, arc));
      }
    }
  }

  /** Gives a receiver whose primary Join has not reached the source any other feed that there is for it. */
  private attachStandIn(tree: Tree, { node, secondary }: PimRouter, transition: Transition | undefined): boolean {
    if (this.switches.has(node)) return false;
    const installed = transition?.installed.switches.get(node);
    const kept = [installed?.primary, installed?.secondary].map((arc) => this.keptBranch(arc, transition));
    const branch = kept.find(Boolean) ?? (secondary && this.serves(secondary.arc) ? [secondary.arc] : undefined);
    if (branch) this.graft(tree, branch);
    return branch !== undefined;
  }

  private keepSecondary(tree: Tree, node: NodeId, transition: Transition): void {
    const [arc, ...upstream] = this.keptBranch(transition.installed.switches.get(node)?.secondary, transition) ?? [];
    if (!arc || arc.link === this.at(node).primary?.link) return;
    this.graft(tree, upstream);
    this.serve(arc);
    this.merge(node, arc);
  }

  /** An installed feed's arcs, as far up as the first switch that has the channel now. Undefined if one is down. */
  private keptBranch(first: Arc | undefined, transition: Transition | undefined): Arc[] | undefined {
    if (!first || !transition) return undefined;
    const path = transition.installed.pathFrom(first);
    const branch = path.slice(0, 1 + path.findIndex(({ to }) => this.switches.has(to)));
    return branch.length > 0 && branch.every(transition.works) ? branch : undefined;
  }

  /** Works down from the top, so each switch hangs on one that has the channel, and there is no loop. */
  private graft(tree: Tree, branch: readonly Arc[]): void {
    for (const arc of branch.toReversed()) {
      if (this.switches.has(arc.from)) continue;
      this.serve(arc);
      this.attach(tree, arc.from, arc);
    }
  }

  private serves(arc: Arc): boolean {
    return this.switches.get(arc.to)?.downstream.includes(arc) ?? false;
  }

  private serve(arc: Arc): void {
    const { primary, downstream } = this.at(arc.to);
    if (arc.link !== primary?.link && !this.serves(arc)) downstream.push(arc);
  }

  /** Accepts a merge point's secondary feed if it is of any use, and passes it on where it cannot loop. */
  private merge(node: NodeId, arc: Arc | undefined): boolean {
    const forwarding = this.at(node);
    if (!arc || arc === forwarding.primary || !this.serves(arc)) return false;
    if (this.pathFrom(arc).some(({ to }) => to === node)) return false;
    forwarding.secondary = arc;

    const feedingIt = this.arcsFeeding(arc);
    for (const child of forwarding.downstream) {
      // Another merge point's secondary feed is more use to it if it does not depend on this one's choice.
      const isRpfChild = this.switches.get(child.from)?.primary === child;
      if (isRpfChild && !feedingIt.has(child)) this.takingSelected.add(child);
    }
    return true;
  }

  /** Every arc whose packets can end up on this one. */
  private arcsFeeding(last: Arc): Set<Arc> {
    const arcs = new Set([last]);
    for (const arc of arcs) {
      const { primary, secondary } = this.at(arc.to);
      if (primary) arcs.add(primary);
      if (secondary && this.takesSelected(arc)) arcs.add(secondary);
    }
    return arcs;
  }

  private at(node: NodeId): Forwarding {
    return this.switches.get(node)!;
  }
}

function forwardingOf({ node, hasReceivers, downstream }: PimRouter, primary: Arc | undefined): Forwarding {
  // RFC 7761 4.2: the incoming interface is never among the outgoing ones.
  const served = [...downstream.keys()].filter((arc) => arc.link !== primary?.link);
  return { node, hasReceivers, primary, downstream: served.sort((a, b) => a.id - b.id) };
}
