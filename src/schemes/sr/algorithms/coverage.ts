import type { Arc, NodeId } from '../../../topology/topology.js';
import { Fib } from './fib.js';
import { Alternates } from './lfa.js';
import { Outage } from './outage.js';
import { failureOf, METHODS, type Method, type Repair, type Resource } from './repairs.js';

/** Counts of (switch, destination, primary next hop). */
export interface Coverage {
  readonly total: number;
  /** Those whose link is a bridge, which nothing can protect. */
  readonly cutOff: number;
  /** Those for which each scheme has a repair, and those where it protects the node or SRLG and not just the link. */
  readonly schemes: Record<Method, { repairs: number; beyondLink: number }>;
  /** The repairs of the scheme in use, by the length of their list. */
  readonly bySegments: number[];
}

export function coverageOf(fib: Fib): Coverage {
  const { routing, policy } = fib;
  const complete = policy.method === 'ti-lfa' ? fib : new Fib(routing, { ...policy, method: 'ti-lfa' });
  const count = (): { repairs: number; beyondLink: number } => ({ repairs: 0, beyondLink: 0 });
  const schemes = { lfa: count(), 'remote-lfa': count(), 'ti-lfa': count() };
  const older = new OlderSchemes(fib);
  let [total, cutOff] = [0, 0];
  for (const hop of complete.allHops()) {
    total++;
    if (!hop.detour && hop.cause === 'cut-off') {
      cutOff++;
      continue;
    }
    for (const method of METHODS) {
      const protects =
        method === 'ti-lfa'
          ? hop.detour && hop.protects
          : older.protection(method, hop.primary, hop.destination, hop.detour && hop);
      if (protects) schemes[method].repairs++;
      if (protects && protects !== 'link') schemes[method].beyondLink++;
    }
  }
  const bySegments: number[] = [];
  for (const { detour } of fib.allHops()) {
    if (detour) bySegments[detour.segments.length] = (bySegments[detour.segments.length] ?? 0) + 1;
  }
  return { total, cutOff, schemes, bySegments: Array.from(bySegments, (repairs = 0) => repairs) };
}

/** Says what LFA and remote LFA protect, without a search wherever the TI-LFA repair is one of theirs too. */
class OlderSchemes {
  private readonly alternates = new Map<Arc, Partial<Record<Resource, Alternates>>>();

  constructor(private readonly fib: Fib) {}

  protection(method: 'lfa' | 'remote-lfa', primary: Arc, destination: NodeId, best?: Repair): Resource | undefined {
    const segments = best?.detour.segments;
    if (segments?.length === 0) return best?.protects;
    if (method === 'remote-lfa' && segments?.length === 1 && segments[0].kind === 'node') return best?.protects;
    return [best?.protects ?? this.fib.policy.protect, 'link' as const].find((resource) => {
      const alternates = this.around(primary, resource);
      return method === 'lfa' ? alternates.local(destination) : alternates.remote(destination);
    });
  }

  private around(primary: Arc, resource: Resource): Alternates {
    const { routing } = this.fib;
    let known = this.alternates.get(primary);
    if (!known) this.alternates.set(primary, (known = {}));
    known[resource] ??= new Alternates(
      new Outage(routing, failureOf(routing.topology, primary, resource)),
      primary.from,
    );
    return known[resource];
  }
}
