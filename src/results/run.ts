// The result of one run, as `emulate --json` prints it. docs/results.md describes it for users.
// Times are milliseconds from the scenario's start, on the clock that `clock` names.
import type { Architecture, TargetName } from '../targets/target.js';

export const RESULT_VERSION = 1;

export interface Result {
  readonly version: typeof RESULT_VERSION;
  readonly target: TargetName;
  readonly clock: 'virtual' | 'real';
  readonly arch: Architecture;
  readonly name: string;
  readonly protection: string;
  readonly detection: { readonly mode: string; readonly intervalMs: number; readonly multiplier: number };
  readonly seed: number;
  readonly durationMs: number;
  /** The longest outage that a failure caused and a flow recovered from. Null if none did, or if the host spoiled the run. */
  readonly switchoverMs: number | null;
  readonly flows: readonly FlowResult[];
  readonly timeline: readonly TimelineEntry[];
  /** One for each direction that carried or dropped a probe. */
  readonly links: readonly LinkLoad[];
  readonly topology: TopologySummary;
  /** Real-time targets only. */
  readonly noise?: Noise;
  readonly expectations: readonly ExpectationResult[];
  readonly notices: readonly string[];
  /** The scheme's own findings, as data and as sentences. */
  readonly details: Readonly<Record<string, unknown>>;
  readonly findings: readonly string[];
  /** A scenario file that runs it again. */
  readonly scenario: Readonly<Record<string, unknown>>;
  readonly versions: Readonly<Record<string, string>>;
  /** The hash covers the program and every file of its own that it includes. */
  readonly p4: { readonly file: string; readonly sha256: string };
}

/** A result with runs of the same scenario under other schemes beside it. */
export interface ComparedResult extends Result {
  readonly compared?: readonly Result[];
}

export interface FlowResult {
  readonly name: string;
  readonly from: string;
  readonly to: string;
  readonly sent: number;
  readonly received: number;
  readonly lost: number;
  readonly duplicated: number;
  readonly reordered: number;
  /** The longest run of lost packets times `intervalMs`. */
  readonly outageMs: number;
  /** The time between probes, and so the resolution of an outage. */
  readonly intervalMs: number;
  /** Whether the last probe arrived. */
  readonly recovered: boolean;
  /** The longest runs of lost packets, at most 32, in order of time. `startMs` is when the first was sent. */
  readonly outages: readonly { readonly startMs: number; readonly lost: number }[];
  /** Packets lost that were due before the first event. */
  readonly lostBeforeFailure: number;
  /** Means of packets sent before the first event, and of those sent from then until the next restoration. */
  readonly latencyMs: { readonly before: number | null; readonly after: number | null; readonly max: number | null };
  readonly paths: readonly (readonly string[])[];
  /** One for each of `paths`. */
  readonly pathUse: readonly PathUse[];
  /** Bytes that delivered packets carried over links that only brought them back to a switch already crossed. */
  readonly hairpinnedBytes: number;
  /** The metric of the last path to come into use, over that of the first. */
  readonly stretch: number | null;
  /** Packets dropped by full queues; null where the target cannot tell. */
  readonly congestionLost: number | null;
  /** Why the flow was not admitted. */
  readonly refused?: string;
  /** The whole run in at most 200 steps, by time of sending. */
  readonly series: {
    readonly stepMs: number;
    readonly sent: number[];
    readonly received: number[];
    readonly latencyMs: (number | null)[];
  };
  /** At most 300 consecutive probes around the first event. A lost one has no latency. */
  readonly samples: { readonly sentMs: number[]; readonly latencyMs: (number | null)[] };
}

export interface PathUse {
  /** "primary", "hairpin" or "backup", unless the scheme has a better word. */
  readonly role: string;
  readonly packets: number;
  readonly metric: number;
  /** When packets arrived by it, as [first, last] pairs. */
  readonly spansMs: readonly (readonly [number, number])[];
}

export interface TimelineEntry {
  readonly atMs: number;
  /**
   * What the scenario did: failed, repaired, degraded, joined, left, paused, resumed, restarted, disconnected, event.
   * What was observed: detected, link-up, switched, restored (a flow's first packet after an outage). Schemes add more.
   */
  readonly kind: string;
  readonly text: string;
  readonly nodes?: readonly string[];
  readonly links?: readonly string[];
  readonly flow?: string;
}

export interface LinkLoad {
  readonly link: string;
  readonly from: string;
  readonly to: string;
  readonly packets: number;
  readonly bytes: number;
  readonly queueDrops: number;
  /** The mean over the run, as a share of the link's full bandwidth; null where that has no limit. */
  readonly utilisation: number | null;
}

export interface TopologySummary {
  readonly nodes: readonly string[];
  readonly links: readonly {
    readonly name: string;
    readonly between: readonly [string, string];
    readonly metric: readonly [number, number];
    readonly delayMs: number;
    readonly bandwidthBps: number | null;
  }[];
  /** [longitude, latitude] for each of `nodes`, or null. */
  readonly positions: readonly (readonly [number, number] | null)[];
}

export interface Noise {
  /** Whether the host, and not only the failure, may have shaped the outage. */
  readonly spoiled: boolean;
  readonly reasons: readonly string[];
  readonly lostBeforeFailure: number;
  readonly falseDetections: number;
  readonly lateTicks: number;
  readonly lateSends: number;
  readonly worstLatenessMs: number;
  readonly socketDrops: number;
}

export interface ExpectationResult {
  readonly flow: string;
  readonly measure: 'lost' | 'outageMs' | 'duplicated';
  readonly limit: number;
  readonly actual: number;
  readonly met: boolean;
}
