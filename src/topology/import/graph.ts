// What every topology format is read into: the file's own nodes and edges, with all their quirks.
import { printable, type Place } from '../../common/errors.js';
import type { Host } from '../topology.js';

/** IS-IS wide metrics have 24 bits (RFC 5305 3). */
export const MAX_METRIC = 2 ** 24 - 1;

export const METRIC_SOURCES = ['file', 'hops', 'distance', 'capacity'] as const;
export type MetricSource = (typeof METRIC_SOURCES)[number];

export const FORMATS = [
  'gml',
  'graphml',
  'node-link',
  'dot',
  'sndlib',
  'repetita',
  'rocketfuel',
  'edge-list',
  'networkx',
  'containerlab',
  'netlab',
  'kathara',
  'p4-tutorials',
  'p4-utils',
] as const;
export type Format = (typeof FORMATS)[number];

/** `mixed` is any run of the others. */
export const SEPARATORS = ['comma', 'semicolon', 'tab', 'bar', 'blank', 'mixed'] as const;
export type Separator = (typeof SEPARATORS)[number];

/** What the user says of a file that could be read in more than one way. */
export interface Layout {
  readonly format?: Format;
  /** From a meaning, such as `metric` or `delay_us`, to a column's name or number, an attribute's name, or none. */
  readonly columns?: Readonly<Record<string, string | number | false>>;
  readonly header?: boolean;
  readonly separator?: Separator;
}

/** Worked out only when there is an error to report. */
export type Where = () => Place;

export interface GraphNode {
  /** What edges call it. */
  readonly id: string;
  readonly label?: string;
  readonly longitude?: number;
  readonly latitude?: number;
  /** The paths of the files with its table entries, and of a P4 program of its own. */
  readonly entries?: readonly string[];
  readonly program?: string;
  readonly cpuPort?: number;
  readonly where: Where;
}

export interface GraphEdge {
  readonly source: string;
  readonly target: string;
  readonly metric?: number;
  readonly delayNs?: number;
  readonly km?: number;
  /** A limit that the file sets for an experiment. */
  readonly bandwidthBps?: number;
  /** What a map says of the real circuit, which may be too slow even for hellos. */
  readonly capacityBps?: number;
  /** The share of frames that are lost. */
  readonly loss?: number;
  readonly mtu?: number;
  readonly ports?: readonly [number, number];
  /** The file's names for the ports at the two ends, which tell a parallel link from one that is listed twice. */
  readonly interfaces?: readonly [string, string];
  readonly queue?: number;
  readonly srlgs?: readonly string[];
  /** The edge for the way back, where the file has one. */
  back?: GraphEdge;
  readonly where: Where;
}

/** Its keys are those of a scenario's `hosts`. */
export interface GraphHost {
  readonly name: string;
  readonly node: string;
  readonly port: number;
  readonly mac?: string;
  readonly ipv4?: string;
  readonly gatewayMac?: string;
  readonly onLinkPrefix?: number;
  readonly arp?: Host['arp'];
  readonly bandwidthBps?: number;
  readonly where: Where;
}

export interface Graph {
  /** Undefined where the edges imply them. */
  readonly nodes?: readonly GraphNode[];
  readonly edges: readonly GraphEdge[];
  readonly hosts?: readonly GraphHost[];
  /** The path of the P4 program for switches with none of their own. */
  readonly program?: string;
  /**
   * What a second edge between two nodes means: always a `parallel` link; the `reverse` direction of the first if it
   * points the other way, and else a parallel link; or the `same` link again.
   */
  readonly repeats: 'parallel' | 'reverse' | 'same';
  /** How a file that is open to more than one reading was read: the words after "Read 3 nodes and 3 links from". */
  readonly reading?: string;
}

/** A topology file being read. */
export interface Input {
  readonly file: string;
  readonly text: string;
  /** Says what was assumed. The same words are shown once. */
  notice(message: string): void;
  readonly layout?: Layout;
  /** Gathers the attributes that were not used, and that could be a cost, a delay, a capacity or a loss. */
  readonly ignored?: Set<string>;
  /** Gathers the keys of `layout.columns` that were found in the file. */
  readonly found?: Set<string>;
}

/** A name or a value from a file, for a message. */
export function quoted(text: string): string {
  return printable(JSON.stringify(text.slice(0, 80)));
}

/** "1 link", "3 links". */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
