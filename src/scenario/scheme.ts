// What loading a scenario needs to know of the schemes. controller/scheme.ts adds what running one needs.
import type { z } from 'zod';
import type { Arc, NodeId, Topology } from '../topology/topology.js';
import type { Fields } from './fields.js';
import type { ProtectedResource } from './types.js';

export const KEY_PLACES = ['scenario', 'node', 'link', 'flow', 'event'] as const;
export type KeyPlace = (typeof KEY_PLACES)[number];

/** The keys that a scheme adds to a scenario file, by the place where they go. */
export type SchemeKeys = { readonly [Place in KeyPlace]?: Readonly<Record<string, z.ZodType>> };

export interface SchemeDeclaration {
  /** Its name after `protection:`, and in results. */
  readonly name: string;
  /** Its own settings and events. Schemes of one mechanism share the function. */
  readonly keys?: (fields: Fields) => SchemeKeys;
  /** What it protects, and so what is picked, swept and benched. By default `unicast`. */
  readonly traffic?: 'unicast' | 'multicast';
  /** For a scenario that does not say. */
  readonly defaults?: { readonly protect?: ProtectedResource };
  /** True if it installs the entry files that come with a course's topology, and computes none. */
  readonly userEntries?: boolean;
  /** For a scheme that cannot repair every failure, so that the failure picked for a bare topology is one that it can. */
  canRepair?(topology: Topology, failed: Arc, destination: NodeId): boolean;
}

/** The schemes that a scenario may name. */
export interface SchemeList<Scheme extends SchemeDeclaration = SchemeDeclaration> {
  readonly all: readonly Scheme[];
  /** The name of the one for a scenario that names none. */
  readonly usual: string;
  /** The name of the one that a bench runs for comparison, unless the scheme says otherwise. */
  readonly baseline: string;
  /** The names of those that `compare` sets side by side, unless it is told others. */
  readonly rivals: readonly string[];
  /** Whether the P4 program at this path was made for a scheme, to judge by its tables. */
  isProgramFor(scheme: Scheme, path: string): boolean;
}

export function schemeNamed<Scheme extends SchemeDeclaration>(
  list: SchemeList<Scheme>,
  name: unknown,
): Scheme | undefined {
  return list.all.find((scheme) => scheme.name === name);
}

/** A scheme takes the place of any that has its name. */
export function withSchemes<Scheme extends SchemeDeclaration>(
  list: SchemeList<Scheme>,
  more: readonly Scheme[],
): SchemeList<Scheme> {
  const byName = new Map([...list.all, ...more].map((scheme) => [scheme.name, scheme]));
  return { ...list, all: [...byName.values()] };
}
