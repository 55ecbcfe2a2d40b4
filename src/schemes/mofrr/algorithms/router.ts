// One router's PIM state for one (S,G). The same code runs in `plan`, and in a live network on real messages.
import type { Arc, NodeId } from '../../../topology/topology.js';
import type { Routing } from '../../sr/algorithms/index.js';
import { sameVectors, withoutOwn, type Join, type Message, type Vector } from './messages.js';

/** What every router knows from the IGP and its own configuration. */
export interface Domain {
  readonly routing: Routing;
  /** The source's switch. */
  readonly source: NodeId;
  supportsVectors(node: NodeId): boolean;
}

/**
 * Joins can overrule each other in a circle, and the RFCs do not end it. A router whose upstream Join has changed this
 * often for one cause ignores vectors, so signalling always comes to rest.
 */
const MAX_CHANGES = 12;

export class PimRouter {
  hasReceivers = false;
  /** The Join that MoFRR adds. It is set only for local receivers, so it cannot keep itself alive (RFC 7431 3.2). */
  secondary: Join | undefined;
  /** The Join towards the RPF neighbour. */
  upstream: Join | undefined;
  /** Whether it has given up on vectors because they kept changing. */
  damped = false;
  /** The neighbours' Joins, with the vectors that they sent. */
  readonly downstream = new Map<Arc, Join>();
  private sent = new Map<Arc, Join>();
  private changes = 0;

  constructor(readonly node: NodeId) {}

  receive({ kind, arc, vectors }: Message): void {
    if (kind === 'join') this.downstream.set(arc, { arc, vectors });
    else this.downstream.delete(arc);
  }

  /** What follows has a new cause, so earlier changes no longer count against it. */
  forgetChanges(): void {
    this.changes = 0;
  }

  /** Decides again where to join, and gives the messages that tell its neighbours: Joins first, then Prunes. */
  update(domain: Domain): Message[] {
    const { usable } = domain.routing;
    for (const arc of this.downstream.keys()) if (!usable(arc)) this.downstream.delete(arc);

    this.damped = this.changes >= MAX_CHANGES;
    const upstream = this.chooseUpstream(domain);
    if (!sameJoin(upstream, this.upstream)) this.changes++;
    this.upstream = upstream;

    const before = this.sent;
    const joins = [upstream, this.secondary].filter((join) => join !== undefined);
    this.sent = new Map(joins.map((join) => [join.arc, join]));
    const changed = joins.filter((join) => !sameJoin(join, before.get(join.arc))).map(({ arc }) => arc);
    const dropped = [...before.keys()].filter((arc) => !this.sent.has(arc) && usable(arc));
    return [...changed, ...dropped].map((arc) => this.messageOn(arc));
  }

  /** What it has to say to one neighbour now. */
  messageOn(arc: Arc): Message {
    const join = this.sent.get(arc);
    return join ? { kind: 'join', ...join } : { kind: 'prune', arc, vectors: [] };
  }

  private chooseUpstream(domain: Domain): Join | undefined {
    if (this.node === domain.source) return undefined;
    if (this.hasReceivers) return this.follow([], domain);

    // RFC 7891 section 7: among conflicting vectors the lowest neighbour address wins. Addresses rise with arc ids.
    const requests = [...this.downstream.values()].sort((a, b) => a.arc.id - b.arc.id);
    const candidates = requests.flatMap(({ arc, vectors }) => {
      const join = this.follow(this.heeded(vectors, domain), domain);
      // No packet goes back out of the link that it came in by, so joining there would serve nobody.
      return join && join.arc.link !== arc.link ? [join] : [];
    });
    // RFC 9860 section 1: a Join without vectors wins over one with them.
    return candidates.find(({ vectors }) => vectors.length === 0) ?? candidates.at(0);
  }

  /** RFC 9860 section 5: a router that does not support vectors discards them. */
  private heeded(vectors: readonly Vector[], domain: Domain): readonly Vector[] {
    return domain.supportsVectors(this.node) && !this.damped ? withoutOwn(vectors, this.node) : [];
  }

  /** The RPF lookup: on the first vector if there is one (RFC 5496 3.3.2), otherwise on the source. */
  private follow(vectors: readonly Vector[], { routing, source }: Domain): Join | undefined {
    const first = vectors.at(0);
    if (first?.kind === 'adjacency') {
      // RFC 7891 section 1: an explicit vector names a neighbour, and there is no falling back on routing.
      return first.arc.from === this.node && routing.usable(first.arc) ? { arc: first.arc, vectors } : undefined;
    }
    const arc = routing.nextHops(this.node, first?.node ?? source).at(0);
    return arc && { arc, vectors };
  }
}

function sameJoin(a: Join | undefined, b: Join | undefined): boolean {
  return a && b ? a.arc === b.arc && sameVectors(a.vectors, b.vectors) : a === b;
}
