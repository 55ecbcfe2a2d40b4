// What the worker hands to the page: plain data, ready to be drawn. Times are milliseconds from the scenario's start.
import type { Headline } from '../report/headline.js';
import type { Result } from '../results/run.js';

/** An error, with its place if it has one. `file` is a path in the workspace. */
export interface Problem {
  readonly reason: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
}

export interface Catalog {
  readonly scenarios: readonly { readonly name: string; readonly description: string }[];
  readonly schemes: readonly string[];
  readonly lessons: readonly LessonView[];
}

export interface LessonView {
  readonly name: string;
  readonly title: string;
  readonly task: string;
  /** Its Markdown, as a path in the package. */
  readonly page: string;
  /** The files of its workspace that have blanks. */
  readonly toEdit: readonly string[];
}

/** What can be told of a workspace without running it. */
export interface Outline {
  readonly protection?: string;
  /** The P4 program's files, the main one first. `shipped` is the package's text of a file under `p4/`. */
  readonly program: readonly { readonly path: string; readonly shipped?: string }[];
  readonly problem?: Problem;
}

export interface NetworkMap {
  /** In a box from 0 to 1 each way. */
  readonly nodes: readonly { readonly name: string; readonly x: number; readonly y: number }[];
  /** Width over height of the box that suits them. */
  readonly aspect: number;
  readonly links: readonly {
    readonly name: string;
    readonly ends: readonly [number, number];
    /** Two, with a slash, if they differ by direction. */
    readonly metric: string;
    readonly delayMs: number;
  }[];
  readonly arcs: readonly { readonly link: number; readonly from: number; readonly to: number }[];
}

/** A link or a switch, by id. */
export interface Part {
  readonly kind: 'link' | 'node';
  readonly id: number;
}

/** The same by name, which an edit of the scenario does not change. */
export interface NamedPart {
  readonly kind: Part['kind'];
  readonly name: string;
}

export type Span = readonly [fromMs: number, toMs: number];

/** When a part was down or impaired, or when `node` believed a link to be down. */
export interface Condition extends Part {
  readonly state: 'down' | 'impaired' | 'detected';
  readonly node?: number;
  readonly span: Span;
}

export interface FlowView {
  readonly name: string;
  readonly colour: string;
  readonly from: number;
  readonly to: readonly number[];
  readonly lost: number;
  /** The switches that delivered packets crossed, and when. */
  readonly paths: readonly {
    readonly nodes: readonly number[];
    readonly role: string;
    readonly spans: readonly Span[];
  }[];
}

export interface SentPacket {
  readonly flow: number;
  readonly sequence: number;
  readonly sentMs: number;
  /** On the network's own clock, which is how a replay finds it. */
  readonly sentNs: number;
  readonly fate: 'delivered' | 'duplicated' | 'lost';
  /** Where and why it was lost, for each receiver that missed it. */
  readonly losses: readonly string[];
}

/** A frame's way over one link. */
export interface Crossing {
  readonly arc: number;
  readonly startMs: number;
  endMs: number;
  hasArrived: boolean;
}

export interface PacketCrossing extends Crossing {
  /** An index into the recording's `packets`. */
  readonly packet: number;
  /** Its MPLS labels or SRv6 segments, the top first. */
  readonly stack: readonly string[];
}

/** Where a copy of a packet ended, other than on a link. */
export interface Ending {
  readonly packet: number;
  readonly node: number;
  readonly atMs: number;
  readonly kind: 'delivered' | 'duplicate' | 'dropped';
}

/** Each list is in order of time. */
export interface Recording {
  readonly packets: readonly SentPacket[];
  readonly crossings: readonly PacketCrossing[];
  readonly endings: readonly Ending[];
  /** Hellos, notifications and whatever else is not a flow's packet. */
  readonly signals: readonly Crossing[];
  /** What a usual crossing takes, as drawn. */
  readonly hopMs: number;
  /** The least time between two recorded packets of a flow. */
  readonly gapMs: number;
  /** How the picture differs from the run. */
  readonly caveats: readonly string[];
}

export interface RunView {
  readonly result: Result;
  readonly description: string;
  readonly headline: Headline;
  readonly settings: string;
  /** Why packets were lost, where that was not a failure. */
  readonly causes: readonly string[];
  readonly flows: readonly FlowView[];
  readonly conditions: readonly Condition[];
  readonly recording: Recording;
  /** A label and a value for each figure by which runs are compared. */
  readonly figures: readonly (readonly string[])[];
  /** The report's figures, as markup in which all text is escaped. */
  readonly plots: string;
}

export interface SourceLine {
  readonly file: string;
  readonly line: number;
}

export interface StepView {
  readonly label: string;
  readonly text: string;
  /** The table entry that matched. */
  readonly entry?: string;
  readonly tone?: 'good' | 'bad';
  /** Shown only when every step is asked for. */
  readonly isMinor?: boolean;
  readonly at?: SourceLine;
}

export interface TraceView {
  readonly hops: readonly {
    readonly node: number;
    readonly name: string;
    readonly atMs: number;
    readonly steps: readonly StepView[];
  }[];
  readonly outcomes: readonly { readonly text: string; readonly isGood: boolean }[];
  readonly sources: ReadonlyMap<string, string>;
}

export interface SwitchView {
  readonly atMs: number;
  readonly tables: readonly {
    readonly name: string;
    readonly count: number;
    /** A match and an action for each of the first entries, and then for the default. */
    readonly rows: readonly (readonly [match: string, action: string])[];
  }[];
  readonly registers: readonly { readonly name: string; readonly cells: string }[];
}

/** What a run tells before it has ended. */
export type Progress = { readonly map: NetworkMap } | { readonly text: string };
