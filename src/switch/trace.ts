/** What a traced device reports while it handles a packet, in order. */

/** A line of the P4 source. */
export interface SourceLine {
  readonly file: string;
  readonly line: number;
}

/** A header field, key field or action parameter. */
export interface TracedValue {
  readonly name: string;
  readonly width: number;
  /** Unsigned. */
  readonly value: bigint;
}

export type Stage = 'parser' | 'ingress' | 'egress-parser' | 'egress' | 'deparser';

/** How a copy of the packet came to be. */
export type CopyKind = 'unicast' | 'multicast' | 'ingress-clone' | 'egress-clone' | 'resubmit' | 'recirculate';

export type DropReason =
  /** The program asked for it. */
  | 'marked-in-ingress'
  | 'marked-in-egress'
  /** The multicast group is missing or has no replicas. */
  | 'empty-multicast-group'
  /** TNA only: ingress chose neither a port nor a group. */
  | 'no-destination'
  /** TNA only: the parser rejected the packet, and the program does not read `parser_err`. */
  | 'parser-error';

export type TraceEvent =
  | { readonly kind: 'receive'; readonly port: number; readonly length: number }
  | { readonly kind: 'stage'; readonly stage: Stage }
  | { readonly kind: 'state'; readonly name: string; readonly at: SourceLine }
  /** `header` is written as in the program, such as `hdr.mpls[0]`. */
  | { readonly kind: 'extract' | 'emit'; readonly header: string; readonly fields: readonly TracedValue[] }
  | { readonly kind: 'parser-error'; readonly error: string }
  /** Comes before the events of the action's body. `at` is the table's declaration. */
  | {
      readonly kind: 'table';
      readonly table: string;
      readonly key: readonly TracedValue[];
      readonly hit: boolean;
      readonly action: string;
      readonly params: readonly TracedValue[];
      readonly at: SourceLine;
      readonly actionAt: SourceLine;
    }
  /** An `if` statement, and whether its condition held. */
  | { readonly kind: 'branch'; readonly taken: boolean; readonly at: SourceLine }
  /** A statement that marked the packet to be dropped. A later one may undo that. */
  | { readonly kind: 'mark'; readonly at: SourceLine }
  /** A write that changed the cell. */
  | {
      readonly kind: 'register';
      readonly register: string;
      readonly index: number;
      readonly before: bigint;
      readonly after: bigint;
      readonly at: SourceLine;
    }
  /** `log_msg`, with its arguments filled in. */
  | { readonly kind: 'log'; readonly message: string; readonly at: SourceLine }
  /** The events that follow, up to the next `copy`, belong to this copy. `port` is absent if it goes to the parser. */
  | { readonly kind: 'copy'; readonly copy: CopyKind; readonly port?: number; readonly group?: number }
  /** `at` is the statement that last marked the packet. */
  | { readonly kind: 'drop'; readonly reason: DropReason; readonly at?: SourceLine }
  /** Comes just before `Ports.transmit`. The bytes are the listener's to keep. */
  | { readonly kind: 'transmit'; readonly port: number; readonly frame: Uint8Array };

export type TraceListener = (event: TraceEvent) => void;
