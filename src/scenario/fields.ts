import type { z } from 'zod';
import type { LinkId, NodeId } from '../topology/topology.js';

/** The value types that a mechanism's keys are made of. Each gives its own located error. */
export interface Fields {
  /** "3.3ms", in nanoseconds. */
  readonly duration: z.ZodType<number>;
  /** "1Gbps", in bits a second. */
  readonly bandwidth: z.ZodType<number>;
  /** "30%" or 0.3, from 0 to 1. */
  readonly fraction: z.ZodType<number>;
  readonly boolean: z.ZodType<boolean>;
  readonly text: z.ZodType<string>;
  /** A whole number within these bounds. */
  integer(least: number, most: number): z.ZodType<number>;
  choice<const Choice extends string>(choices: readonly Choice[]): z.ZodType<Choice>;
  list<Item>(item: z.ZodType<Item>): z.ZodType<Item[]>;
  /** A mapping with some of these keys and no others. */
  mapping(keys: Readonly<Record<string, z.ZodType>>): z.ZodType<Record<string, unknown>>;
  readonly ipv4: z.ZodType<string>;
  /** A switch's name. Not for node or link keys, which are read before the topology exists. */
  readonly node: z.ZodType<NodeId>;
  /** `[A, B]` for every link between the two, or a link's name. Not for node or link keys. */
  readonly links: z.ZodType<LinkId[]>;
  /** A flow's name. For event keys only. */
  readonly flow: z.ZodType<number>;
}
