// A trace, as `trace --json` prints it.
import type { SourceLine, TracedValue, TraceEvent } from '../../switch/trace.js';

export interface Trace {
  readonly version: 1;
  readonly target: 'embedded';
  readonly clock: 'virtual';
  /** The scenario's. */
  readonly name: string;
  /** What was sent, for people. */
  readonly title: string;
  readonly sentMs: number;
  /** What happened in the network before the packet's journey was over. */
  readonly timeline: readonly { readonly atMs: number; readonly text: string }[];
  /** In order of time. Copies of the packet make it a tree. */
  readonly hops: readonly Hop[];
  /** How each copy ended. */
  readonly outcomes: readonly Outcome[];
}

/** One packet's way through one switch. */
export interface Hop {
  readonly switch: string;
  readonly atMs: number;
  readonly port: number;
  /** The host or switch that it came from. */
  readonly from: string;
  /** The index of the hop that sent it here. */
  readonly previous?: number;
  readonly packet: PacketView;
  readonly steps: Step[];
}

export interface PacketView {
  readonly length: number;
  /** The MPLS label stack, top first. */
  readonly labels: readonly { readonly label: number; readonly ttl: number }[];
  /** Of the outermost MPLS or IP header. */
  readonly ttl?: number;
  /** Its headers in a line, for people. */
  readonly summary: string;
  readonly hex: string;
}

/** A value of more than 53 bits is hexadecimal text. */
export type JsonInteger = number | string;

export interface FieldView {
  readonly name: string;
  readonly width: number;
  readonly value: JsonInteger;
}

type Viewed<Event> = {
  readonly [Key in keyof Event]: Event[Key] extends readonly TracedValue[]
    ? readonly FieldView[]
    : Event[Key] extends bigint
      ? JsonInteger
      : Event[Key];
};

/** The switch's own events, with values that JSON can hold. */
export type Step =
  | Viewed<Exclude<TraceEvent, { kind: 'receive' | 'transmit' | 'branch' }>>
  | (Extract<TraceEvent, { kind: 'branch' }> & { readonly source: string })
  | { readonly kind: 'transmit'; readonly port: number; readonly to?: string; readonly packet: PacketView };

export interface Outcome {
  /**
   * `delivered` to a host; `discarded` by a host; `dropped` by a program; `lost` on a link or at a port; sent to the
   * `controller`; or `abandoned` by the tracer at its limit.
   */
  readonly kind: 'delivered' | 'discarded' | 'dropped' | 'lost' | 'controller' | 'abandoned';
  readonly text: string;
  /** The switches that this copy crossed. */
  readonly path: readonly string[];
  readonly host?: string;
  readonly at?: SourceLine;
}
