/**
 * One embedded switch, as the network and the P4Runtime server see it. Everything here is synchronous.
 *
 * The control side names objects by their P4Info ids and takes unsigned values. The caller checks a request
 * against the P4Info (ids, match kinds, widths, priorities); the device checks it against its own state, and throws
 * `DeviceError`.
 */
import type {
  ActionCall,
  Choice,
  FieldMatch,
  ProgramEntry,
  TableAction,
  TableKey,
} from '../compiler/runtime/entries.js';
import type { CrcParameters } from '../compiler/runtime/hash.js';
import type { TraceListener } from './trace.js';

export type * from '../compiler/runtime/entries.js';

/** A compiled program. Its JavaScript is generated once and shared by all of its devices. */
export interface SwitchProgram {
  createDevice(options: DeviceOptions): Device;
}

export interface DeviceOptions {
  readonly ports: Ports;
  /** An ordinary port to the device, except that TNA's `copy_to_cpu` sends there. */
  readonly cpuPort?: number;
  /** Whether each port has its signal, which the caller keeps up to date. Without it, every port exists and is up. */
  readonly portStatus?: ReadonlyMap<number, boolean>;
  /** Seeds the `random` extern. */
  readonly seed?: number;
}

/** The device's way out. It calls these from inside `receive`, which they must not call again on the same program. */
export interface Ports {
  /** A buffer of at least `length` bytes. The device deparses into it and hands it to `transmit` at once. */
  allocate(length: number): Uint8Array;
  transmit(port: number, frame: Uint8Array, length: number): void;
  /** Packets waiting at a port. Asked only when the program reads queue metadata. */
  queueDepth(port: number): number;
  /** How long a packet queued now would wait. Asked only when the program reads queue metadata. */
  queueDelayNs(port: number): number;
}

export interface Device {
  /**
   * Runs the first `length` bytes of `frame` through ingress, replication and egress. The frame is neither kept nor
   * changed. Throws `RunError` when the program passes a limit (limits.ts) or fails an `assert`.
   *
   * A caller that has no more use for the frame may give its view as `reusable`. The device may then write the last
   * packet that it sends over the frame, and `transmit` that without a call to `allocate`.
   */
  receive(port: number, frame: Uint8Array, length: number, nowNs: number, reusable?: DataView): void;

  /** Switches to traced code while there is a listener, and back without one. All state is kept. */
  setTraceListener(listener: TraceListener | undefined): void;
  /** Called from inside `receive`, once for each digest that the program sends. */
  setDigestListener(listener: DigestListener | undefined): void;

  /** Each of these throws NOT_FOUND for an id that is not of its kind. */
  table(id: number): Table;
  actionProfile(id: number): ActionProfile;
  counter(id: number): Cells<CounterData>;
  /** `undefined` is a meter that is not configured, and marks everything green. */
  meter(id: number): Cells<MeterConfig | undefined>;
  /** A cell holds one value for each field of the register's type, so usually one. */
  register(id: number): Cells<readonly bigint[]>;
  valueSet(id: number): ValueSet;
  /** Changes a custom CRC, by the name that p4c gives it. Throws `InputError` if there is none of that name and width. */
  setCrc(name: string, parameters: CrcParameters): void;

  readonly multicastGroups: Store<readonly Replica[]>;
  readonly cloneSessions: Store<CloneSession>;
}

export type DigestListener = (digestId: number, fields: readonly bigint[]) => void;

/** The gRPC status names that the device's own checks can give (P4Runtime 9.1, 9.2). */
export type DeviceErrorCode =
  | 'ALREADY_EXISTS'
  | 'FAILED_PRECONDITION'
  | 'INVALID_ARGUMENT'
  | 'NOT_FOUND'
  | 'OUT_OF_RANGE'
  | 'PERMISSION_DENIED'
  | 'RESOURCE_EXHAUSTED';

/** A refused control operation. It has changed nothing. */
export class DeviceError extends Error {
  override readonly name: string = 'DeviceError';

  constructor(
    readonly code: DeviceErrorCode,
    message: string,
  ) {
    super(message);
  }
}

export interface TableEntry extends ProgramEntry {
  /** Read back when the table has a direct counter. */
  readonly counter?: CounterData;
  /** Read back when the table has a direct meter and it is configured. */
  readonly meter?: MeterConfig;
  /** Read back once a packet has hit it, in a table with idle timeouts. */
  readonly lastHitNs?: number;
  /** Kept for the caller and read back as it was given: controller metadata, idle timeout. */
  readonly attachment?: unknown;
}

export interface Table {
  readonly entryCount: number;
  /** ALREADY_EXISTS; RESOURCE_EXHAUSTED past the declared size; PERMISSION_DENIED; NOT_FOUND for a member or group. */
  insert(entry: TableEntry): void;
  /** Replaces the action, meter and attachment, and the counter if one is given. NOT_FOUND; PERMISSION_DENIED. */
  modify(entry: TableEntry): void;
  delete(key: TableKey): void;
  get(key: TableKey): TableEntry | undefined;
  /** In order of insertion. */
  entries(): Iterable<TableEntry>;
  defaultAction(): TableAction;
  /** `undefined` restores the program's. PERMISSION_DENIED if that is `const`. */
  setDefaultAction(action: TableAction | undefined, attachment?: unknown): void;
  defaultAttachment(): unknown;
  /** Direct resources; read them with `get` or `entries`. NOT_FOUND. */
  setCounter(key: TableKey, data: CounterData): void;
  setMeter(key: TableKey, config: MeterConfig | undefined): void;
}

/** Values by number. `insert` throws ALREADY_EXISTS; `modify` and `delete` throw NOT_FOUND. */
export interface Store<Value> {
  insert(id: number, value: Value): void;
  modify(id: number, value: Value): void;
  delete(id: number): void;
  get(id: number): Value | undefined;
  entries(): Iterable<[id: number, value: Value]>;
}

export interface ProfileGroup {
  readonly members: readonly (Choice & { readonly memberId: number })[];
  readonly maxSize?: number;
}

/** Deleting a member or group that is in use is FAILED_PRECONDITION. */
export interface ActionProfile {
  readonly members: Store<ActionCall>;
  readonly groups: Store<ProfileGroup>;
}

/** An indexed extern. An index outside its size is OUT_OF_RANGE. */
export interface Cells<Value> {
  readonly size: number;
  read(index: number): Value;
  write(index: number, value: Value): void;
  /** Gives every cell this value, if that takes no visit to each. Says whether it did. */
  resetTo?(value: Value): boolean;
}

export interface CounterData {
  readonly packets: number;
  readonly bytes: number;
}

/** RFC 2698: committed and peak rates a second, and burst sizes, in the meter's unit. */
export interface MeterConfig {
  readonly cir: number;
  readonly cburst: number;
  readonly pir: number;
  readonly pburst: number;
}

export interface ValueSet {
  read(): readonly (readonly FieldMatch[])[];
  /** Replaces all members. RESOURCE_EXHAUSTED past the declared size. */
  write(members: readonly (readonly FieldMatch[])[]): void;
}

export interface Replica {
  readonly port: number;
  /** The program sees this as `egress_rid`. */
  readonly instance: number;
}

export interface CloneSession {
  readonly replicas: readonly Replica[];
  readonly classOfService?: number;
  /** Copies are cut to this many bytes; 0 or absent leaves them whole. */
  readonly packetLengthBytes?: number;
}
