import { InputError } from '../common/errors.js';
import type { P4Info } from '../p4info/types.js';
import { Connection, type Digest, type Listener, type Session } from './connection.js';
import { dataToValue, type DataValue } from './data-types.js';
import * as decode from './decode.js';
import { encodeIndex, encodePacketOut, inContext } from './encode.js';
import type {
  CloneSession,
  DefaultEntry,
  Entity,
  MeterRates,
  MulticastGroup,
  Params,
  ProfileGroup,
  ProfileMember,
  TableEntry,
  Update,
} from './entities.js';
import { widenPacketOut } from './full-width.js';
import type { GrpcOptions } from './grpc/transport.js';
import type * as wire from './messages.js';
import { P4RuntimeError } from './status.js';
import type { Transport } from './transport.js';

interface CommonOptions {
  readonly deviceId: number | bigint;
  /** The client with the highest is the primary, and only that may write. Default 1. */
  readonly electionId?: number | bigint;
  /** For connecting, and for each call. Default 10 s. */
  readonly deadlineMs?: number;
  /** Sends each value at its field's whole width, which older servers demand and all accept. Default false. */
  readonly fullWidth?: boolean;
}

export type ConnectOptions = CommonOptions & (GrpcOptions | { readonly transport: Transport });

export interface Pipeline {
  readonly p4info: P4Info;
  /** What the target's compiler made; for BMv2, the bytes of its JSON. */
  readonly deviceConfig: Uint8Array;
  /** Any 64 bits, which the switch keeps with the program so that a client can know it again. */
  readonly cookie?: bigint;
}

const DEFAULT_DEADLINE_MS = 10_000;

function subscribe<Event>(listeners: Set<Listener<Event>>, listener: Listener<Event>): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

function unsigned(name: string, value: number | bigint, width: number): bigint {
  const isWhole = typeof value === 'bigint' || Number.isSafeInteger(value);
  if (isWhole && BigInt.asUintN(width, BigInt(value)) === BigInt(value)) return BigInt(value);
  throw new InputError(`${name} must be a whole number of at most ${width} bits, not ${value}`);
}

/** A connection to one switch. Calls that change the switch take effect in the order in which they were made. */
export class P4RuntimeClient {
  /** For this package alone. Others call `connect`. */
  constructor(readonly session: Session) {}

  /** Connects and arbitrates. A client that loses is a backup, which can read; see `isPrimary`. */
  static async connect(options: ConnectOptions): Promise<P4RuntimeClient> {
    const deviceId = String(unsigned('deviceId', options.deviceId, 64));
    const electionId = unsigned('electionId', options.electionId ?? 1, 128);
    const deadlineMs = options.deadlineMs ?? DEFAULT_DEADLINE_MS;
    const transport =
      'transport' in options
        ? options.transport
        : await (await import('./grpc/transport.js')).grpcTransport(options, deadlineMs);
    const connection = new Connection(transport, deviceId, electionId, deadlineMs, options.fullWidth ?? false);
    await connection.channel.arbitrate();
    return new P4RuntimeClient(connection);
  }

  get isPrimary(): boolean {
    return this.connection.channel.isPrimary;
  }

  /** Set for a backup of a switch that has no primary: the election ID that a client must reach to become it. */
  get vacatedElectionId(): bigint | undefined {
    return this.connection.channel.vacatedElectionId;
  }

  /** Known after `setPipeline`, `getPipeline` or `getP4Info`. */
  get p4info(): P4Info | undefined {
    return this.connection.program;
  }

  /** The version of P4Runtime that the switch speaks. */
  capabilities(): Promise<string> {
    return this.connection.enqueue(({ transport }) => transport.capabilities());
  }

  /** Installs a program, and so clears all entries. */
  setPipeline({ p4info, deviceConfig, cookie }: Pipeline): Promise<void> {
    return this.connection.enqueue(async (connection) => {
      const config: wire.PipelineConfig = { p4info, p4DeviceConfig: deviceConfig };
      if (cookie !== undefined) config.cookie = { cookie: String(unsigned('cookie', cookie, 64)) };
      await connection.transport.setPipeline({ ...connection.sender, action: 'VERIFY_AND_COMMIT', config });
      connection.program = p4info;
    });
  }

  /** Fetches the program that the switch runs, if any, and from then on resolves names against it. */
  async getPipeline(): Promise<Pipeline | undefined> {
    const { p4info, p4DeviceConfig = [] } = await this.fetchConfig('ALL');
    return p4info && { p4info, deviceConfig: new Uint8Array(p4DeviceConfig) };
  }

  /** As `getPipeline`, but without the device config, which is megabytes for a chip. */
  async getP4Info(): Promise<Omit<Pipeline, 'deviceConfig'> | undefined> {
    const { p4info, cookie } = await this.fetchConfig('P4INFO_AND_COOKIE');
    return p4info && { p4info, cookie: cookie && BigInt(cookie.cookie ?? 0) };
  }

  insert(entities: readonly Entity[]): Promise<void> {
    return this.write(entities.map((entity) => ({ type: 'insert', entity })));
  }

  modify(entities: readonly Entity[]): Promise<void> {
    return this.write(entities.map((entity) => ({ type: 'modify', entity })));
  }

  delete(entities: readonly Entity[]): Promise<void> {
    return this.write(entities.map((entity) => ({ type: 'delete', entity })));
  }

  /** Checks all updates against the P4Info (`InputError`, nothing sent), then sends them in batches (`WriteError`). */
  write(updates: readonly Update[]): Promise<void> {
    return this.session.write(updates);
  }

  async readTable(name: string): Promise<TableEntry[]> {
    const table = this.connection.schema.tables.named(name);
    const entries = await this.readAll('tableEntry', { tableId: table.id });
    return entries.map((entry) => decode.decodeTableEntry(table, entry));
  }

  async readDefaultEntry(name: string): Promise<DefaultEntry> {
    const table = this.connection.schema.tables.named(name);
    const [entry] = await this.readAll('tableEntry', { tableId: table.id, isDefaultAction: true });
    return decode.decodeDefaultEntry(table, entry);
  }

  /** Each entry of a table that has a direct counter, with its counts. */
  async readDirectCounters(name: string): Promise<({ entry: TableEntry } & decode.Counts)[]> {
    const table = this.connection.schema.tables.named(name);
    if (!table.hasCounter) throw new InputError(`table ${table.name} has no direct counter`);
    const entries = await this.readAll('tableEntry', { tableId: table.id, counterData: {} });
    return entries.map((entry) => ({
      entry: decode.decodeTableEntry(table, entry),
      ...decode.decodeCounts(entry.counterData),
    }));
  }

  /** One cell of a counter, or without `index` all of them. */
  async readCounter(name: string, index?: number): Promise<({ index: number } & decode.Counts)[]> {
    const cells = await this.readAll('counterEntry', {
      counterId: this.connection.schema.counters.named(name).id,
      index: cellAt(index),
    });
    return cells.map((cell) => ({ index: indexOf(cell), ...decode.decodeCounts(cell.data) }));
  }

  /** One cell of a register, or without `index` all of them. BMv2 answers UNIMPLEMENTED. */
  async readRegister(name: string, index?: number): Promise<{ index: number; value: DataValue }[]> {
    const register = this.connection.schema.registers.named(name);
    const cells = await this.readAll('registerEntry', { registerId: register.id, index: cellAt(index) });
    return cells.map((cell) => ({ index: indexOf(cell), value: dataToValue(register.type, cell.data ?? {}) }));
  }

  /** One cell of a meter, or without `index` all of them. One that is not configured has no rates. */
  async readMeter(name: string, index?: number): Promise<{ index: number; rates?: MeterRates }[]> {
    const cells = await this.readAll('meterEntry', {
      meterId: this.connection.schema.meters.named(name).id,
      index: cellAt(index),
    });
    return cells.map((cell) => ({ index: indexOf(cell), rates: cell.config && decode.decodeRates(cell.config) }));
  }

  async readMulticastGroups(): Promise<MulticastGroup[]> {
    const entries = await this.readAll('packetReplicationEngineEntry', { multicastGroupEntry: {} });
    return entries.map(({ multicastGroupEntry = {} }) => decode.decodeMulticastGroup(multicastGroupEntry));
  }

  async readCloneSessions(): Promise<CloneSession[]> {
    const entries = await this.readAll('packetReplicationEngineEntry', { cloneSessionEntry: {} });
    return entries.map(({ cloneSessionEntry = {} }) => decode.decodeCloneSession(cloneSessionEntry));
  }

  async readProfile(name: string): Promise<{ members: ProfileMember[]; groups: ProfileGroup[] }> {
    const profile = this.connection.schema.profiles.named(name);
    const members = await this.readAll('actionProfileMember', { actionProfileId: profile.id });
    const groups = await this.readAll('actionProfileGroup', { actionProfileId: profile.id });
    return {
      members: members.map((member) => decode.decodeMember(profile, member)),
      groups: groups.map((group) => decode.decodeGroup(profile, group)),
    };
  }

  /** Sends a frame to the switch's CPU port. A field of the packet-out header that is left out is zero. */
  packetOut(payload: Uint8Array, metadata: Params = {}): void {
    if (this.session.isAway) return;
    try {
      const { schema, fullWidth, channel } = this.connection;
      const packet = encodePacketOut(schema, payload, metadata);
      if (fullWidth) widenPacketOut(schema, packet);
      channel.send({ packet });
    } catch (error) {
      throw inContext('cannot send a packet-out', error);
    }
  }

  /** Each `on` method returns a function that unsubscribes. */
  onPacketIn(listener: Listener<decode.PacketIn>): () => void {
    return subscribe(this.connection.listeners.packet, listener);
  }

  /** A digest is sent once its `digestConfig` is inserted. The client acknowledges each. */
  onDigest(listener: Listener<Digest>): () => void {
    return subscribe(this.connection.listeners.digest, listener);
  }

  /** The switch refused a message on the stream, such as a packet-out. */
  onStreamError(listener: Listener<P4RuntimeError>): () => void {
    return subscribe(this.connection.listeners.error, listener);
  }

  /** The connection has ended: through `close`, or for the reason given. */
  onClose(listener: Listener<P4RuntimeError | undefined>): () => void {
    return subscribe(this.connection.closeListeners, listener);
  }

  /** Resolves when the switch has taken every earlier write and packet-out, and its earlier packet-ins have come. */
  async flush(): Promise<void> {
    if (!this.session.isAway) await this.connection.enqueue(({ channel }) => channel.roundTrip());
  }

  /** Ends the connection at once; calls under way reject. The switch keeps its entries. */
  close(): void {
    this.connection.channel.close();
  }

  private get connection(): Connection {
    return this.session.connection;
  }

  private fetchConfig(responseType: wire.GetPipelineRequest['responseType']): Promise<wire.PipelineConfig> {
    return this.connection.enqueue(async (connection) => {
      const request = { deviceId: connection.sender.deviceId, responseType };
      const config = await connection.transport.getPipeline(request).catch((error): wire.PipelineConfig => {
        // BMv2 and Stratum answer so before their first program, where the specification asks for an empty config.
        if (error instanceof P4RuntimeError && error.code === 'FAILED_PRECONDITION') return {};
        throw error;
      });
      connection.program = config.p4info;
      return config;
    });
  }

  private async readAll<Kind extends keyof wire.Entity>(
    kind: Kind,
    filter: wire.Entity[Kind],
  ): Promise<NonNullable<wire.Entity[Kind]>[]> {
    const request = { deviceId: this.connection.sender.deviceId, entities: [{ [kind]: filter }] };
    const entities = await this.connection.enqueue(({ transport }) => transport.read(request));
    return entities.map((entity) => entity[kind]).filter((found) => found !== undefined);
  }
}

function cellAt(index: number | undefined): wire.Index | undefined {
  return index === undefined ? undefined : encodeIndex(index);
}

function indexOf(cell: { index?: wire.Index }): number {
  return Number(cell.index?.index ?? 0);
}
