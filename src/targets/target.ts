// What the harness needs of a target: switches, wires, a clock and a way to break things.
import type { CrcParameters } from '../compiler/runtime/hash.js';
import type { P4Info } from '../p4info/types.js';
import type { P4RuntimeClient } from '../p4runtime/index.js';
import type * as wire from '../p4runtime/messages.js';
import type { ProbeStream } from '../packet/probe.js';
import type { ArcId, HostId, LinkId, NodeId, Topology } from '../topology/topology.js';
import type { Timer } from '../packet/generator.js';
import type { Impairment } from '../topology/impairment.js';
import type { Drops } from './drops.js';
import type { FlowTrails } from './trails.js';

export const TARGETS = ['embedded', 'bmv2', 'docker', 'attach', 'tofino'] as const;
export type TargetName = (typeof TARGETS)[number];

export const ARCHITECTURES = ['v1model', 'tna'] as const;
export type Architecture = (typeof ARCHITECTURES)[number];

/** The embedded and BMv2 targets' port numbers. p4/v1model/common/metadata.p4 has the CPU port too. */
export const GENERATOR_PORT = 509;
export const CPU_PORT = 510;

/** How many times more slowly than the scenario a real-time target runs. With `auto`, the target picks. */
export type TimeScale = number | 'auto';
export const MAX_TIME_SCALE = 10_000;

/** What the switches will have to carry, by which `auto` picks. */
export interface Workload {
  readonly tickIntervalNs: number;
  /** Whether the scenario lets packets loop until their time to live ends. */
  readonly mayLoop?: boolean;
  /** The time that a switch which reboots has before the controller comes back to it. */
  readonly controllerDelayNs?: number;
  readonly flows: readonly {
    readonly from: NodeId;
    readonly to: readonly NodeId[];
    readonly startNs: number;
    readonly intervalNs: number;
  }[];
}

export interface Program {
  readonly path: string;
  readonly arch: Architecture;
  /** Searched after the including file's own folder, so that a copy of one of our programs compiles anywhere. */
  readonly includePaths: readonly string[];
  /** The switches that run another file. */
  readonly bySwitch?: ReadonlyMap<NodeId, string>;
}

export interface NetworkSpec {
  readonly topology: Topology;
  readonly program: Program;
  /** The switches whose CPU port is not `CPU_PORT`. */
  readonly cpuPorts?: ReadonlyMap<NodeId, number>;
  readonly seed: number;
  /** By default 1. Whatever it is, every time that a network takes or gives is the scenario's. */
  readonly timeScale?: TimeScale;
  readonly workload?: Workload;
  /** The links that a change may impair. None is impaired until one does. */
  readonly impairedLinks?: ReadonlySet<LinkId>;
  /** Whether a change may reboot a switch. */
  readonly reboots?: boolean;
  /** A folder that gets a pcap for each link, named by `captureFileName`. */
  readonly captureDir?: string;
  /** Whether to observe paths where that costs something. The embedded target always does. */
  readonly observePaths: boolean;
  /** Embedded target only. By default `in-process`. */
  readonly transport?: 'grpc' | 'in-process';
  /** The inventory file of `attach` and `tofino`. */
  readonly inventory?: string;
  /** Aborted on Ctrl-C: whatever is waiting rejects, and the caller closes the network. */
  readonly signal: AbortSignal;
  progress(message: string): void;
}

/** Starts the switches. It leaves nothing behind if it fails. */
export type StartNetwork = (spec: NetworkSpec) => Promise<Network>;

export interface Network {
  readonly target: TargetName;
  readonly clock: Clock;
  /** The compiled program, for the controller to set on each switch. */
  readonly pipeline: { readonly p4info: P4Info; readonly deviceConfig: Uint8Array };
  /** Of the compiler, the switch and the like. */
  readonly versions: Readonly<Record<string, string>>;
  /** What this target could not do as asked. It may grow during a run. */
  readonly notices: readonly string[];
  /** The topology with the switches' real port numbers and addresses, where they differ from the spec's. */
  readonly topology: Topology;
  /** Given where the links are someone else's, and so may come up late or never. */
  readonly cabling?: Cabling;

  /** How many P4Runtime updates the switches have been sent, where the target can tell. */
  updateCount?(): number;
  /** The port that a switch's generator packets come in by. */
  generatorPort(node: NodeId): number;
  cpuPort(node: NodeId): number;
  /** A switch's own compiled program, on targets where that may not be `pipeline`. */
  pipelineOf?(node: NodeId): Network['pipeline'];
  /** On targets that have one. */
  console?(node: NodeId): SwitchConsole;
  /** A session that has won arbitration. The network closes it, if the caller has not. */
  connect(node: NodeId): Promise<P4RuntimeClient>;
  /** Where it is given, it puts `pipeline` on a switch, in place of a plain `setPipeline`. */
  load?(node: NodeId, client: P4RuntimeClient): Promise<void>;
  /** Starts a timer of a switch's packet generator, in place of any that has the same `app`. */
  startTimer(node: NodeId, timer: Timer): void;
  /** A time, at least `clock.leadNs` ahead, at which the timers stand as they did this long after they were started. */
  alignTimers?(ageNs: number): number;
  /** Where it is given, a change that is asked for this long before its `atNs` takes effect at exactly that time. */
  readonly noticeNs?: number;
  /** Resolves, with the time, when the change has taken effect. */
  change(change: NetworkChange, atNs?: number): Promise<number>;
  /** Opens what these streams need, which may take long. Their times are ignored. */
  prepareTraffic?(streams: readonly ProbeStream[]): Promise<void>;
  /** Starts sending. The streams' times are on this network's clock, and at least `clock.leadNs` ahead. */
  startTraffic(streams: readonly ProbeStream[], onProbe: ProbeListener): Promise<Traffic>;
  /** Runs a program in a host, on targets whose hosts are real. Resolves with its exit status. */
  exec?(
    host: HostId,
    command: readonly string[],
    output: (text: string) => void,
    signal?: AbortSignal,
  ): Promise<number>;
  /** Safe to call twice. */
  close(): Promise<void>;
}

export interface Cabling {
  /** How long the links may take to come up, in real time. */
  readonly timeoutNs: number;
  /** What to do about those that do not. */
  readonly advice: string;
  /** The switches that have kept their program. They have an earlier run's entries until `onceUp`. */
  readonly kept: ReadonlySet<NodeId>;
  onceUp(): Promise<void>;
}

export function pipelineAt(network: Network, node: NodeId): Network['pipeline'] {
  return network.pipelineOf?.(node) ?? network.pipeline;
}

/** What BMv2's own command line can set, and P4Runtime either cannot or, on BMv2, does not. */
export interface SwitchConsole {
  /** A client that may read and write whichever controller is the primary. It need not be closed. */
  connect(): Promise<P4RuntimeClient>;
  /** Throws an InputError if the program has no such custom CRC. */
  setCrc(name: string, parameters: CrcParameters): void;
  /** As a Write that modifies the entity, but a meter's rates may have fractions. Throws a P4RuntimeError. */
  modify(entity: wire.Entity): void;
  /** Of one port, or of all. */
  setQueue(port: number | undefined, settings: QueueSettings): void;
}

export interface QueueSettings {
  readonly ratePps?: number;
  /** How many packets can wait. */
  readonly depth?: number;
}

export interface Clock {
  readonly kind: 'virtual' | 'real';
  /** Of a real clock: how many times more slowly than the host's it runs. */
  readonly scale?: number;
  /** How far ahead traffic must be planned, so that its first packet is not late. */
  readonly leadNs: number;
  now(): number;
  /** Runs a task at a time. Virtual time stands still until it settles. If it fails, so does `runUntil`. */
  at(timeNs: number, task: () => void | Promise<void>): void;
  /** Lets time pass. Rejects when a task fails, a switch dies or the run is aborted. */
  runUntil(timeNs: number): Promise<void>;
}

/** A step from one state of the network to the next. The harness works out overlapping failures. */
export interface NetworkChange {
  /** Directions that now drop everything, or carry packets again. */
  readonly arcs?: readonly { readonly arc: ArcId; readonly up: boolean }[];
  /** Switches that now ignore their hosts and their generator, or heed them again. They keep their tables. */
  readonly nodes?: readonly { readonly node: NodeId; readonly up: boolean }[];
  /** Ports whose switch gets a port event from its generator. */
  readonly signals?: readonly { readonly node: NodeId; readonly port: number; readonly up: boolean }[];
  readonly bandwidths?: readonly { readonly link: LinkId; readonly bandwidthBps: number }[];
  /** Directions that now lose or delay frames at random, or no longer do. */
  readonly impairments?: readonly { readonly arc: ArcId; readonly impairment: Impairment | undefined }[];
  /** Switches that lose their entries, registers and P4Runtime sessions, before the rest of the change is made. */
  readonly reboots?: readonly NodeId[];
}

/** Called for each probe that reaches a host, in that host's order of arrival. */
export type ProbeListener = (flow: number, host: HostId, sequence: number, sentNs: number, arrivedNs: number) => void;

export interface Traffic {
  /** Waits for the last probe to be sent and for those in flight to drain, then says what was seen. */
  finish(): Promise<Observations>;
}

export interface Observations {
  /** By flow id. Empty where paths were not observed. */
  readonly trails: ReadonlyMap<number, FlowTrails>;
  /** Probes on each arc, by arc id. Empty where they were not observed. */
  readonly loads: readonly ArcLoad[];
  /** Probes that links and hosts dropped, where the links are the harness's own. */
  readonly drops?: Drops;
  /** Real-time targets only. */
  readonly hostNoise?: HostNoise;
}

export interface ArcLoad {
  packets: number;
  bytes: number;
  /** When the last of them had been sent onto the link, after any wait in its queue. */
  lastSentNs: number;
}

/** What the host did to a real-time run. Times are on the network's clock. */
export interface HostNoise {
  readonly lateTicks: readonly Lateness[];
  readonly lateSends: readonly Lateness[];
  /** Frames that a link passed on late, where the links are the harness's own. */
  readonly lateFrames?: readonly Lateness[];
  /** Where the links are the harness's own. */
  readonly loopingProbes?: readonly LoopingProbe[];
  /** Times that this process, which holds the controller, was kept from running. */
  readonly lateControl: readonly Lateness[];
  /** Failures and repairs that took long to make. */
  readonly slowChanges: readonly Lateness[];
  /** Packets that the harness's own sockets dropped or failed to send. */
  readonly socketDrops: number;
}

export interface LoopingProbe {
  readonly flow: number;
  readonly sequence: number;
  /** The time that it spent in switches while it looped. */
  readonly heldNs: number;
}

export interface Lateness {
  readonly atNs: number;
  readonly lateNs: number;
}
