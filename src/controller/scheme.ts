// What a protection scheme gives the harness, and what it gets from it.
import type { Result } from '../results/run.js';
import type { Entity, P4RuntimeClient } from '../p4runtime/index.js';
import type { Flow, Scenario, ScenarioEvent } from '../scenario/types.js';
import type { Timer } from '../packet/generator.js';
import type { Architecture, SwitchConsole } from '../targets/target.js';
import type { Failure } from '../topology/paths.js';
import type { Arc, NodeId } from '../topology/topology.js';
import { withSchemes, type SchemeDeclaration, type SchemeList } from '../scenario/scheme.js';
import type { EntriesFile } from './entries/file.js';
import type { Warn } from './entries/steps.js';
import type { LinkState } from './link-state.js';

/**
 * Who acts on a failure: only the switches beside it, which keep no trace of it once their ports are up again; switches
 * elsewhere too, when a message reaches them; or the controller.
 */
export const REACTIONS = ['local', 'signalled', 'controller'] as const;

export interface Scheme extends SchemeDeclaration {
  /** It sets how long a sweep or a trace waits, and no figure. By default `controller`, the slowest. */
  readonly reaction?: (typeof REACTIONS)[number];
  /** Further time that it needs to settle after a failure, for timers of its own. */
  settleNs?(scenario: Scenario): number;
  /** If one of its own events makes a receiver join or leave a flow, it says which. Such an event is no failure. */
  membership?(event: ScenarioEvent): Membership | undefined;
  /** The schemes that these commands run beside it unless told otherwise. By default none, and the list's baseline. */
  readonly compareWith?: { readonly emulate?: readonly string[]; readonly bench?: readonly string[] };
  /** Set by `loadScheme`: its module, and then the files that the module imports. */
  readonly files?: readonly string[];
  /** The path of the P4 program that it drives. */
  program(scenario: Scenario, arch: Architecture): string;
  /** Built-in schemes only. A table of its program, by which a user's copy of that is known. */
  readonly knownByTable?: string;
  /** True for a program that does not use p4/v1model/common, and so gets no liveness entries and no ticks. */
  readonly standalone?: boolean;
  /** A quick guess, so that long work is announced and impossible work refused. By default it costs nothing. */
  cost?(scenario: Scenario): Cost;
  /** Computes, without I/O. Throws an InputError for a scenario that it cannot run on this architecture. */
  plan(scenario: Scenario, arch: Architecture): Plan;
}

export interface Membership {
  readonly flow: number;
  readonly receiver: NodeId;
  readonly joins: boolean;
}

/** What it takes to plan a scenario and to program its embedded switches. */
export interface Cost {
  /** Table entries, on all switches together. */
  readonly entries: number;
  readonly seconds: number;
  /** What the plan and the controller keep. */
  readonly heapBytes: number;
}

/** The loader sees only the schemes' declarations, but it is always handed whole schemes. */
export function schemesOf(scenario: Scenario): SchemeList<Scheme> {
  return scenario.schemes as SchemeList<Scheme>;
}

export function schemeOf(scenario: Scenario): Scheme {
  return scenario.scheme as Scheme;
}

export function reactionOf(scenario: Scenario): (typeof REACTIONS)[number] {
  return schemeOf(scenario).reaction ?? 'controller';
}

/** The scenario as it was loaded, to be run by another scheme. */
export function withScheme(scenario: Scenario, scheme: Scheme | undefined): Scenario {
  return scheme ? { ...scenario, scheme, schemes: withSchemes(scenario.schemes, [scheme]) } : scenario;
}

/** What another thread, or a container, needs to load a scenario again. */
export interface PortableScenario {
  readonly document: Scenario['document'];
  readonly schemeFiles: readonly string[];
}

export interface Plan {
  /** What a user should know before trusting a run. */
  readonly warnings?: readonly string[];
  /** Flows that are not admitted and send nothing: the reason, by flow id. */
  readonly refusedFlows?: ReadonlyMap<number, string>;
  /** The scheme's keys in `plan --json`. */
  toJson?(query: PlanQuery): Record<string, unknown>;
  /** The lines that `plan` prints. */
  toText?(query: PlanQuery): string[] | Promise<string[]>;
  /**
   * The plan's promise: traffic between the two switches survives this failure with no help from the controller.
   * A flow narrows the question to that flow, for a scheme that does not treat all traffic alike.
   */
  protects?(from: NodeId, to: NodeId, failure: Failure, flow?: Flow): boolean;
  controller(context: ControlContext): Controller;
}

/** `plan --node` and `plan --explain PLR DESTINATION`. */
export interface PlanQuery {
  readonly node?: NodeId;
  readonly explain?: { readonly plr: NodeId; readonly destination: NodeId };
}

/** Its methods run one at a time, and those named `on...` run after the scenario's controller delay. */
export interface Controller {
  /** Installs the entries. The pipeline is set and the common entries are in; no timer runs yet. */
  start(): Promise<void>;
  /** The switch at `arc.from` reported that the port went down or came back. */
  onPortChange?(arc: Arc, up: boolean): Promise<void>;
  /** Any other packet-in. */
  onPacketIn?(packet: PacketIn): Promise<void>;
  /** Every event but a failure and its repair, which only the switches can report. It gets a `restore` that ends a `degrade`. */
  onEvent?(event: ScenarioEvent): Promise<void>;
  /** A word for an observed path, such as "wrap" or "steer". */
  describePath?(flow: Flow, path: readonly Arc[]): string | undefined;
  /** The scheme's own findings, after the run. The sessions may be closed by then. */
  report?(measured: Pick<Result, 'flows' | 'timeline'>): Promise<{ details: Record<string, unknown>; lines: string[] }>;
}

export interface PacketIn {
  readonly node: NodeId;
  /** One of the REASON_ constants of the P4 program. */
  readonly reason: number;
  readonly port: number;
  readonly frame: Uint8Array;
}

export interface ControlContext {
  readonly scenario: Scenario;
  /** False once the scenario has disconnected the controller. */
  readonly connected: boolean;
  /** What the switches and the operator have said of the links. It is up to date when a method is told of a change. */
  readonly links: Pick<LinkState, 'present' | 'isPresent' | 'isPortDown' | 'isDown' | 'isUsable'>;
  client(node: NodeId): P4RuntimeClient;
  cpuPort(node: NodeId): number;
  /** Sets what P4Runtime cannot, such as a queue's rate. Undefined on every target but the embedded one. */
  console(node: NodeId): SwitchConsole | undefined;
  /** Built-in schemes only. Applies a user's file of entries or commands, whose handles later files may name. False if the switch missed it. */
  writeEntries(node: NodeId, file: EntriesFile, warn: Warn): Promise<boolean>;
  /** Makes a switch's entries in one named section equal to these: it inserts, modifies, then deletes. */
  sync(node: NodeId, section: string, entities: readonly Entity[]): Promise<void>;
  /** Sends a frame out of a port, by packet-out. */
  send(node: NodeId, port: number, frame: Uint8Array): void;
  /** Starts one of a switch's generator timers, once `start` has finished. Its `app` is `APP.firstFree` or more. */
  startTimer(node: NodeId, timer: Timer): void;
  /** Lets time pass, and other methods of the controller run. Await one at a time. */
  wait(durationNs: number): Promise<void>;
  /** Runs a task later, as a method of the controller would be. */
  after(delayNs: number, task: () => Promise<void>): void;
  /** Lets a long computation hear an abort, and then throws. No virtual time passes. */
  takeBreak(): Promise<void> | undefined;
  /** On the network's clock, which started before the scenario's time 0. */
  now(): number;
  /** Adds a line to the result's timeline. It is dropped before time 0. */
  note(kind: string, text: string, node?: NodeId): void;
  /** Sees each packet-in as it arrives, with no delay, so that `note` gets the switch's own time. */
  watch(listener: (packet: PacketIn) => void): void;
}
