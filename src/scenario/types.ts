import { quoting, type Place } from '../common/errors.js';
import type { Path } from '../common/reading/yaml.js';
import type { Family } from '../topology/addresses.js';
import type { Impairment } from '../topology/impairment.js';
import type { ArcId, HostId, LinkId, NodeId, Topology } from '../topology/topology.js';
import type { EventOptions, FlowOptions, LinkOptions, NodeOptions, ScenarioOptions } from './options.js';
import type { SchemeDeclaration, SchemeList } from './scheme.js';

export const PROTECTED_RESOURCES = ['link', 'node', 'srlg'] as const;
export type ProtectedResource = (typeof PROTECTED_RESOURCES)[number];

/** What a switch has of its own, under a scheme with `userEntries`. Paths are absolute. */
export interface OwnSwitch {
  readonly entriesFile?: string;
  /** The files after the first, where `entries` lists several. */
  readonly moreEntriesFiles?: readonly string[];
  readonly p4?: string;
  readonly cpuPort?: number;
}

export function entriesFilesOf({ entriesFile, moreEntriesFiles = [] }: OwnSwitch): string[] {
  return entriesFile === undefined ? [] : [entriesFile, ...moreEntriesFiles];
}

/** A scenario file, checked, with its names resolved and its defaults filled in. */
export interface Scenario {
  readonly name: string;
  readonly description: string;
  readonly topology: Topology;
  /** The directions that are impaired from the start. */
  readonly impairments: ReadonlyMap<ArcId, Impairment>;
  /** The scheme's name, as the file or a flag gave it. */
  readonly protection: string;
  /** The scheme that runs it, and all those that it could have named. */
  readonly scheme: SchemeDeclaration;
  readonly schemes: SchemeList;
  readonly protect: ProtectedResource;
  readonly dataplane: 'mpls' | 'srv6';
  readonly detection: Detection;
  /** From a packet-in or an event to the controller's first write. */
  readonly controllerDelayNs: number;
  /** Each switch applies the controller's writes after its own random delay of up to this. At 0 they keep their order. */
  readonly controllerSpreadNs: number;
  /** Undefined when the controller leaves the tables alone after a failure. */
  readonly reconvergeNs?: number;
  /** Its own, and then those that carry its matrix. */
  readonly flows: readonly Flow[];
  readonly matrix?: TrafficMatrix;
  /** In order of time. A flap is here as its failures and restorations. */
  readonly events: readonly ScenarioEvent[];
  readonly portWrites: readonly PortWrite[];
  readonly durationNs: number;
  readonly seed: number;
  readonly expect: readonly Expectation[];
  /** The absolute path of a P4 program to run in place of the scheme's own. */
  readonly p4?: string;

  /** The keys that belong to one mechanism (see options.ts). The arrays go by node id and link id. */
  readonly options: ScenarioOptions;
  readonly nodeOptions: readonly (NodeOptions & OwnSwitch)[];
  readonly linkOptions: readonly LinkOptions[];

  /** What the loader assumed or picked, each said once. */
  readonly notices: readonly string[];
  /** The one of those that tells of flows or a failure that the loader picked. */
  readonly picked?: string;
  /** A self-contained scenario file, overrides included, that loads to this same scenario. */
  readonly document: Record<string, unknown>;
  /** Where a key stands in the file, such as `locate('flows', 2, 'to')`; failing that, its nearest parent. */
  locate(...path: (string | number)[]): Place;
}

/** A thread or a container loads the scenario's document, and so knows a fault's keys but not its file and line. */
export function placeIn(scenario: Pick<Scenario, 'locate'>, place: Place | undefined): Place | undefined {
  if (!place?.path) return place;
  const found = scenario.locate(...place.path);
  return place.sourceLine === undefined ? found : quoting(found, place.sourceLine);
}

export interface Detection {
  readonly mode: 'hello' | 'port-down';
  readonly intervalNs: number;
  readonly multiplier: number;
  readonly waitToRestoreNs: number;
}

export interface Flow {
  /** Its index among the scenario's flows. */
  readonly id: number;
  readonly name: string;
  readonly from: Endpoint;
  /** Exactly one, unless the flow has a group. */
  readonly to: readonly Endpoint[];
  readonly family: Family;
  readonly group?: string;
  readonly intervalNs: number;
  /** Of the Ethernet frame that the host sends, without its check sequence. */
  readonly bytes: number;
  /** UDP ports. The source port differs from flow to flow, so that hashes tell them apart. */
  readonly sourcePort: number;
  readonly destinationPort: number;
  readonly startNs: number;
  readonly stopNs: number;
  /** How long the receiver holds the first packet before it plays it. */
  readonly playoutNs?: number;
  /** True if it carries part of the traffic matrix. */
  readonly demand?: boolean;
  readonly options: FlowOptions;
}

export interface TrafficMatrix {
  /** At most one for each ordered pair of switches, already scaled. */
  readonly demands: readonly Demand[];
  /** Of each Ethernet frame. */
  readonly bytes: number;
  /** Undefined where that depends on a demand's paths. */
  readonly flowsPerDemand?: number;
  readonly isSent: boolean;
}

export interface Demand {
  readonly from: Endpoint;
  readonly to: Endpoint;
  readonly bps: number;
  /** Whether it has more than one shortest path. */
  readonly isTied: boolean;
}

export interface Endpoint {
  /** The switch or host, as the file names it. */
  readonly name: string;
  readonly node: NodeId;
  readonly host: HostId;
}

/** What an event happens to. A switch's own links are not listed. */
export interface Subject {
  readonly links: readonly LinkId[];
  readonly nodes: readonly NodeId[];
  /** For people: "link R0-R1", "switch R1", "SRLG duct-7". */
  readonly label: string;
}

export type ScenarioEvent = {
  readonly atNs: number;
  /** Its index in the file's `events`. */ readonly index: number;
} & (
  | {
      readonly kind: 'fail';
      readonly subject: Subject;
      /** The directions that stop carrying packets, a failed switch's included: one for each link if one-way. */
      readonly arcs: readonly ArcId[];
      /** Whether the ports report loss of signal. Otherwise the failure is silent. */
      readonly portDown: boolean;
    }
  /** With `reboot`, the switch comes back with no program, entries or registers. */
  | { readonly kind: 'restore'; readonly subject: Subject; readonly reboot?: boolean }
  /** Replaces these directions' impairments, until another `impair` or a `restore`. */
  | {
      readonly kind: 'impair';
      readonly subject: Subject;
      readonly impairments: ReadonlyMap<ArcId, Impairment | undefined>;
    }
  /** Sets the links' capacity, until another `degrade` or a `restore`. */
  | { readonly kind: 'degrade'; readonly subject: Subject; readonly bandwidthBps: number }
  /** Plugged in, and the controller told. What joins before it leaves is absent at the start. */
  | { readonly kind: 'join'; readonly subject: Subject }
  /** The controller is told, and `drainNs` later it is unplugged. */
  | { readonly kind: 'leave'; readonly subject: Subject; readonly drainNs: number }
  /** The source goes quiet, goes on, or starts its RTP sequence anew. */
  | { readonly kind: 'pause' | 'resume' | 'restart'; readonly flow: number }
  /** A reaction, and no failure. `port` is what `$port` stands for, in one that a port's change set off. */
  | { readonly kind: 'write'; readonly node: NodeId; readonly content: WriteContent; readonly port?: number }
  /** The controller's P4Runtime sessions close for the rest of the run. */
  | { readonly kind: 'disconnect' }
  /** One mechanism's own event, for its controller. Exactly one key of `options` is set. */
  | { readonly kind: 'scheme'; readonly options: EventOptions }
);

export type WriteEvent = Extract<ScenarioEvent, { kind: 'write' }>;

/** Files of entries or commands by their absolute paths, and then commands, each with its place in the scenario. */
export interface WriteContent {
  readonly files: readonly string[];
  readonly commands: readonly { readonly text: string; readonly path?: Path }[];
}

/** What is written when a port loses its signal, or has it again. */
export interface PortWrite {
  readonly up: boolean;
  /** These narrow it to one switch's ports, and to some links'. */
  readonly node?: NodeId;
  readonly links?: readonly LinkId[];
  /** By default the port's own switch. */
  readonly writeTo?: NodeId;
  readonly delayNs: number;
  readonly content: WriteContent;
}

/** A bound on one flow, or on every flow. */
export interface Expectation {
  readonly flow?: number;
  readonly maxLost?: number;
  readonly maxOutageNs?: number;
  readonly maxGapNs?: number;
  readonly maxDuplicated?: number;
}
