import { messageOf } from '../../common/errors.js';
import type { Device } from '../../switch/device.js';
import type { Pipeline } from '../client.js';
import type * as wire from '../messages.js';
import { schemaOf, type Schema } from '../schema.js';
import { BatchError, codeNumber, P4RuntimeError, type Status } from '../status.js';
import type { Stream, StreamListener } from '../transport.js';
import { counters, meters, registers } from './cells.js';
import { invalid, refuseUnknownField, statusOf, type Handler, type Target } from './checks.js';
import { Digests } from './digests.js';
import { Election } from './election.js';
import { profileGroups, profileMembers, replication } from './groups.js';
import { IdleTimeouts, type ServiceClock } from './idle-timeouts.js';
import { frameToPacket, packetToFrame } from './packets.js';
import { directCounters, directMeters, tableEntries, valueSets } from './tables.js';

export interface ServiceOptions {
  readonly deviceId: number;
  /** The device's time. Without it, entries can have no idle timeouts. */
  readonly clock?: ServiceClock;
  /** Makes a fresh device that runs the pipeline, in place of the last. Throws if the config is not usable. */
  install(config: Pipeline): Device;
  /** A frame for the CPU port, with its packet-out header. It may come during `packetIn`, so it has to be queued. */
  packetOut(frame: Uint8Array): void;
}

/** A Read that failed in part, with what the rest of it found. */
export class ReadError extends BatchError {
  constructor(
    statuses: readonly Status[],
    readonly entities: wire.Entity[],
  ) {
    super(statuses);
  }
}

type Handlers = { [Kind in keyof wire.Entity]: Handler<NonNullable<wire.Entity[Kind]>> };

interface Running extends Target {
  readonly config: wire.PipelineConfig;
  readonly digests: Digests;
  readonly idleTimeouts?: IdleTimeouts;
  readonly handlers: Handlers;
}

const API_VERSION = '1.4.0';
const OK: Status = { code: 'OK', message: '' };
const UPDATE_TYPES: readonly unknown[] = ['INSERT', 'MODIFY', 'DELETE'];

const HANDLERS: Handlers = {
  tableEntry: tableEntries,
  actionProfileMember: profileMembers,
  actionProfileGroup: profileGroups,
  counterEntry: counters,
  directCounterEntry: directCounters,
  meterEntry: meters,
  directMeterEntry: directMeters,
  registerEntry: registers,
  packetReplicationEngineEntry: replication,
  valueSetEntry: valueSets,
};

function kindOf({ handlers }: Running, entity: wire.Entity): [keyof wire.Entity, Handler<unknown>] {
  let kind: keyof wire.Entity;
  for (kind in entity) {
    const handler = handlers[kind];
    if (!handler) throw new P4RuntimeError('UNIMPLEMENTED', `this switch has no ${kind}`);
    return [kind, handler];
  }
  throw invalid('the entity is missing');
}

function applyUpdate(running: Running, update: wire.Update): Status {
  const { type, entity = {} } = update;
  try {
    refuseUnknownField(update);
    if (!UPDATE_TYPES.includes(type)) throw invalid('the update has no type');
    // Nearly every update is a table entry, so that kind is not looked for.
    if (entity.tableEntry) {
      tableEntries.write(running, type as wire.UpdateType, entity.tableEntry);
    } else {
      const [kind, handler] = kindOf(running, entity);
      handler.write(running, type as wire.UpdateType, entity[kind]);
    }
    return OK;
  } catch (error) {
    return statusOf(error);
  }
}

function readEntity(running: Running, filter: wire.Entity & wire.Decoded): { status: Status; found: wire.Entity[] } {
  try {
    refuseUnknownField(filter);
    const [kind, handler] = kindOf(running, filter);
    return { status: OK, found: handler.read(running, filter[kind]).map((found) => ({ [kind]: found })) };
  } catch (error) {
    return { status: statusOf(error), found: [] };
  }
}

function verify(config: wire.PipelineConfig = {}): Pipeline & { schema: Schema } {
  const { p4info, p4DeviceConfig = new Uint8Array() } = config;
  if (!p4info) throw invalid('the config has no P4Info');
  try {
    return { p4info, deviceConfig: p4DeviceConfig, schema: schemaOf(p4info) };
  } catch (error) {
    throw invalid(`the P4Info is malformed: ${messageOf(error)}`);
  }
}

/** P4Runtime for one embedded device, whatever carries it. Each call finishes before it returns, or throws a refusal. */
export class P4RuntimeService {
  updateCount = 0;
  private election: Election;
  private running: Running | undefined;
  private saved: wire.PipelineConfig | undefined;

  constructor(private options: ServiceOptions) {
    this.election = new Election(String(options.deviceId));
  }

  get deviceId(): number {
    return this.options.deviceId;
  }

  /** Call while no client is connected. */
  renumber(deviceId: number): void {
    this.options = { ...this.options, deviceId };
    this.election = new Election(String(deviceId));
  }

  /** For the switch's own console, which needs no session. */
  modify(entity: wire.Entity): void {
    const { code, message } = applyUpdate(this.requireRunning(), { type: 'MODIFY', entity });
    if (code !== 'OK') throw new P4RuntimeError(code, message);
  }

  capabilities(): string {
    return API_VERSION;
  }

  /** P4Runtime 14. */
  setPipeline(request: wire.SetPipelineRequest): void {
    refuseUnknownField(request);
    this.election.checkPrimary(request);
    switch (request.action) {
      case 'VERIFY':
        verify(request.config);
        return;
      case 'VERIFY_AND_SAVE':
        verify(request.config);
        this.saved = request.config;
        return;
      case 'VERIFY_AND_COMMIT':
        return this.commit(request.config);
      case 'COMMIT':
        if (request.config) throw invalid('COMMIT takes no config');
        if (!this.saved) throw new P4RuntimeError('NOT_FOUND', 'no config has been saved');
        return this.commit(this.saved);
      case 'RECONCILE_AND_COMMIT':
        throw new P4RuntimeError('UNIMPLEMENTED', 'this switch cannot keep its state across programs');
      default:
        throw invalid('the request has no action');
    }
  }

  /** P4Runtime 15. */
  getPipeline(request: wire.GetPipelineRequest): wire.PipelineConfig {
    const { deviceId, responseType = 'ALL' } = request;
    refuseUnknownField(request);
    this.election.checkDevice(deviceId);
    if (typeof responseType !== 'string') throw invalid(`there is no response type ${responseType}`);
    const { p4info, p4DeviceConfig, cookie } = this.running?.config ?? {};
    return {
      p4info: responseType === 'ALL' || responseType === 'P4INFO_AND_COOKIE' ? p4info : undefined,
      p4DeviceConfig:
        responseType === 'ALL' || responseType === 'DEVICE_CONFIG_AND_COOKIE' ? p4DeviceConfig : undefined,
      cookie,
    };
  }

  /** P4Runtime 12. Every update is tried, in order; if any fails, `BatchError` has the status of each. */
  write(request: wire.WriteRequest): void {
    refuseUnknownField(request);
    this.election.checkPrimary(request);
    this.writeAtConsole(request);
  }

  /** Whoever is the primary. */
  writeAtConsole(request: wire.WriteRequest): void {
    const running = this.requireRunning();
    const { atomicity = 'CONTINUE_ON_ERROR', updates = [] } = request;
    if (atomicity !== 'CONTINUE_ON_ERROR') throw new P4RuntimeError('UNIMPLEMENTED', `this switch lacks ${atomicity}`);
    if (this.saved) throw new P4RuntimeError('FAILED_PRECONDITION', 'a saved config is waiting for COMMIT');
    this.updateCount += updates.length;
    const statuses = updates.map((update) => applyUpdate(running, update));
    if (statuses.some((status) => status !== OK)) throw new BatchError(statuses);
  }

  /** P4Runtime 13.3. Every entity is tried. If any fails, `ReadError` has the status of each. */
  read(request: wire.ReadRequest): wire.Entity[] {
    refuseUnknownField(request);
    this.election.checkReader(request);
    const running = this.requireRunning();
    const answers = (request.entities ?? []).map((filter) => readEntity(running, filter));
    const statuses = answers.map(({ status }) => status);
    const entities = answers.flatMap(({ found }) => found);
    if (statuses.some((status) => status !== OK)) throw new ReadError(statuses, entities);
    return entities;
  }

  /** P4Runtime 16. */
  openStream(controller: StreamListener): Stream {
    let isOpen = true;
    const close = (): void => {
      isOpen = false;
      this.election.leave(controller);
    };
    const send = (request: wire.StreamRequest): void => {
      if (!isOpen) return;
      if (!request.arbitration) return this.receive(controller, request);
      try {
        refuseUnknownField(request);
        this.election.arbitrate(controller, request.arbitration);
      } catch (error) {
        const { code, message } = statusOf(error);
        close();
        controller.closed(new P4RuntimeError(code, message));
      }
    };
    return { send, close };
  }

  /** Takes a whole frame that left the CPU port, and does not keep it. Without a primary controller it is dropped. */
  packetIn(frame: Uint8Array): void {
    const { primary } = this.election;
    const packet = primary && this.running && frameToPacket(this.running.schema.packetIn, frame);
    if (packet) primary.message({ packet });
  }

  private requireRunning(): Running {
    if (!this.running) throw new P4RuntimeError('FAILED_PRECONDITION', 'no pipeline has been set');
    return this.running;
  }

  private commit(config: wire.PipelineConfig = {}): void {
    const { schema, ...pipeline } = verify(config);
    this.saved = undefined;
    let device: Device;
    try {
      device = this.options.install(pipeline);
    } catch (error) {
      throw invalid(messageOf(error));
    }
    const { clock } = this.options;
    const digests = new Digests(schema);
    device.setDigestListener((digestId, fields) => {
      const digest = this.election.primary && digests.listFor(digestId, fields);
      if (digest)
        this.election.primary?.message({ digest: { ...digest, timestamp: clock && Math.round(clock.now()) } });
    });
    const idleTimeouts =
      clock &&
      new IdleTimeouts({ schema, device }, clock, (idleTimeoutNotification) =>
        this.election.primary?.message({ idleTimeoutNotification }),
      );
    this.running?.idleTimeouts?.stop();
    this.running = { schema, device, config, digests, idleTimeouts, handlers: { ...HANDLERS, digestEntry: digests } };
  }

  /** A refused message is reported on the stream, which stays open (P4Runtime 16.6). */
  private receive(controller: StreamListener, request: wire.StreamRequest): void {
    const { packet, digestAck, other } = request;
    let frame: Uint8Array | undefined;
    try {
      if (controller !== this.election.primary)
        throw new P4RuntimeError('PERMISSION_DENIED', 'only the primary may send');
      refuseUnknownField(request);
      const { schema, digests } = this.requireRunning();
      if (packet) frame = packetToFrame(schema.packetOut, packet);
      else if (digestAck) digests.acknowledge(digestAck.digestId, digestAck.listId);
      else throw new P4RuntimeError('UNIMPLEMENTED', 'this switch knows no such stream message');
    } catch (error) {
      const { code, message } = statusOf(error);
      const details = packet
        ? { packetOut: { packetOut: packet } }
        : digestAck
          ? { digestListAck: { digestListAck: digestAck } }
          : { other: { other } };
      controller.message({ error: { canonicalCode: codeNumber(code), message, ...details } });
    }
    if (frame) this.options.packetOut(frame);
  }
}
