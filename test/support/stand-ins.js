// Stand-ins for Tofino's two P4Runtime servers. Each is an embedded switch, which checks every entry and forwards
// packets, behind the further rules that the real server's source has. The files named are in p4lang/PI at 4546038,
// p4lang/open-p4studio and stratum/stratum.
import protobuf from 'protobufjs';
import { fromUint128, toUint128 } from '#src/p4runtime/messages.js';
import { schemaOf } from '#src/p4runtime/schema.js';
import { P4RuntimeService } from '#src/p4runtime/server/index.js';
import { BatchError, codeNumber, P4RuntimeError } from '#src/p4runtime/status.js';
import { loadProgram } from '#src/switch/index.js';

const OK = { code: 'OK', message: '' };
const invalid = (message) => new P4RuntimeError('INVALID_ARGUMENT', message);
const bytesOf = ({ width }) => Math.ceil(width / 8);

const configs = protobuf.parse(`
  syntax = "proto3";
  message P4DeviceConfig { bytes device_data = 3; }
  message BfPipelineConfig { string p4_name = 1; bytes bfruntime_info = 2; repeated Profile profiles = 3; }
  message Profile { bytes context = 2; bytes binary = 3; }`).root;

/** Every byte string of an entity, as `[field, holder, key]`. */
function valuesOf(schema, { tableEntry, directMeterEntry, actionProfileMember }) {
  const paramsOf = (actions, { actionId, params = [] } = {}) =>
    params.map((param) => [actions.withId(actionId).params.withId(param.paramId), param, 'value']);
  if (actionProfileMember) {
    return paramsOf(schema.profiles.withId(actionProfileMember.actionProfileId).actions, actionProfileMember.action);
  }
  const entry = tableEntry ?? directMeterEntry?.tableEntry;
  if (!entry) return [];
  const { keys, actions } = schema.tables.withId(entry.tableId);
  const calls = [entry.action ?? {}, ...(entry.action?.actionProfileActionSet?.actionProfileActions ?? [])];
  return [
    ...(entry.match ?? []).flatMap(({ fieldId, ...kinds }) => {
      const match = Object.values(kinds).find((kind) => typeof kind === 'object');
      return ['value', 'mask', 'low', 'high']
        .filter((key) => match[key])
        .map((key) => [keys.withId(fieldId), match, key]);
    }),
    ...calls.flatMap(({ action }) => paramsOf(actions, action)),
  ];
}

const padded = (field, bytes) => Buffer.concat([Buffer.alloc(bytesOf(field) - bytes.length), bytes]);

class StandIn extends P4RuntimeService {
  /** The device config of each load, and the kind of each request for the pipeline. */
  loads = [];
  fetches = [];
  packetOuts = 0;
  /** By port, a function that takes what is sent there. */
  cables = new Map();

  /** Whatever program it is sent, it runs `compiled`. */
  constructor({ deviceId, compiled, cpuPort }) {
    const program = loadProgram(compiled);
    const ports = {
      allocate: (length) => new Uint8Array(length),
      transmit: (port, frame, length) => {
        const copy = frame.slice(0, length);
        if (port === cpuPort) queueMicrotask(() => this.packetIn(copy));
        else if (this.hasPort(port)) queueMicrotask(() => this.cables.get(port)?.(copy));
      },
      queueDepth: () => 0,
      queueDelayNs: () => 0,
    };
    super({
      deviceId,
      install: ({ deviceConfig }) => {
        this.load(Buffer.from(deviceConfig));
        this.loads.push(Buffer.from(deviceConfig));
        return (this.device = program.createDevice({ ports, cpuPort }));
      },
      packetOut: (frame) => {
        this.packetOuts++;
        this.device.receive(cpuPort, frame, frame.length, 0);
      },
    });
    this.schema = schemaOf(compiled.p4info);
  }

  /** A frame from a cable. */
  hear(port, frame) {
    if (this.hasPort(port)) this.device?.receive(port, frame, frame.length, 0);
  }

  getPipeline(request) {
    this.fetches.push(request.responseType ?? 'ALL');
    if (this.loads.length === 0) throw new P4RuntimeError('FAILED_PRECONDITION', 'No forwarding pipeline config');
    return super.getPipeline(request);
  }

  write({ updates = [], ...request }) {
    const statuses = updates.map((update) => {
      const message = this.objectionTo(update);
      if (message) return { code: 'INVALID_ARGUMENT', message };
      try {
        super.write({ ...request, updates: [update] });
        return OK;
      } catch (error) {
        if (error instanceof BatchError) return error.statuses[0];
        throw error;
      }
    });
    if (statuses.some((status) => status !== OK)) throw new BatchError(statuses);
  }
}

/** `bf_switchd --p4rt-server`. */
export class SwitchdStandIn extends StandIn {
  /** The front-panel ports that have been added since the last load. */
  ports = new Set();
  #electionIds = new Map();
  #own = super.openStream({ message: (response) => this.#forward(response), closed() {} });

  constructor(options) {
    super(options);
    this.#own.send({ arbitration: { deviceId: options.deviceId, electionId: toUint128(1n) } });
  }

  hasPort(port) {
    return this.ports.has(port);
  }

  /** pi_imp.c reads four lengths, and restarts the chip. bf_switchd.c then adds only the chip's internal ports. */
  load(config) {
    let rest = configs.lookupType('P4DeviceConfig').decode(config).deviceData;
    for (let part = 0; part < 3; part++) rest = rest.subarray(4 + rest.readUInt32LE(0));
    if (rest.readUInt32LE(0) > 100) throw new Error('the name of the pipeline is too long');
    this.ports.clear();
  }

  /** `check_proto_bytestring` in common.cpp. */
  objectionTo({ entity }) {
    const isShort = ([field, holder, key]) => holder[key].length !== bytesOf(field);
    return valuesOf(this.schema, entity).some(isShort) && 'Invalid bytestring format';
  }

  write(request) {
    super.write(this.#asOwn(request));
  }

  setPipeline(request) {
    super.setPipeline(this.#asOwn(request));
  }

  read(request) {
    const entities = structuredClone(super.read(request));
    for (const [field, holder, key] of entities.flatMap((entity) => valuesOf(this.schema, entity))) {
      holder[key] = padded(field, holder[key]);
    }
    // pre_mc_mgr.cpp also lists the group that it has made for each clone session, and refuses to delete it.
    const wantsGroups = request.entities[0].packetReplicationEngineEntry?.multicastGroupEntry;
    const everySession = [{ packetReplicationEngineEntry: { cloneSessionEntry: {} } }];
    const ownGroups = (wantsGroups ? super.read({ ...request, entities: everySession }) : []).map((session) => {
      const multicastGroupId = 32768 + session.packetReplicationEngineEntry.cloneSessionEntry.sessionId;
      return { packetReplicationEngineEntry: { multicastGroupEntry: { multicastGroupId } } };
    });
    return [...entities, ...ownGroups];
  }

  /** p4_rt/server/server.cpp: the highest ID that is connected now is the master, and none is remembered. */
  openStream(controller) {
    const close = () => {
      const wasMaster = this.#master() === controller;
      this.#electionIds.delete(controller);
      if (wasMaster) this.#notify([...this.#electionIds.keys()]);
    };
    const send = ({ arbitration, packet }) => {
      if (packet && this.#master() === controller) this.#own.send({ packet: this.#misread(packet) });
      const id = arbitration && fromUint128(arbitration.electionId);
      if (!arbitration || this.#electionIds.get(controller) === id) return;
      if ([...this.#electionIds.values()].includes(id)) return controller.closed(invalid('Election id already exists'));
      const before = this.#master();
      this.#electionIds.set(controller, id);
      this.#notify(this.#master() === before ? [controller] : [...this.#electionIds.keys()]);
    };
    return { send, close };
  }

  #master() {
    return [...this.#electionIds].sort(([, a], [, b]) => Number(b - a))[0]?.[0];
  }

  #notify(controllers) {
    for (const controller of controllers) {
      const [code, message] = controller === this.#master() ? ['OK', 'Is master'] : ['ALREADY_EXISTS', 'Is slave'];
      const electionId = toUint128(this.#electionIds.get(this.#master()));
      controller.message({ arbitration: { electionId, status: { code: codeNumber(code), message } } });
    }
  }

  #asOwn(request) {
    if (fromUint128(request.electionId) !== this.#electionIds.get(this.#master())) {
      throw new P4RuntimeError('PERMISSION_DENIED', 'Not master');
    }
    return { ...request, electionId: toUint128(1n) };
  }

  /** packet_io_mgr.cpp copies a field's whole width from the start of the string, however short that is. */
  #misread({ payload, metadata }) {
    const whole = ({ metadataId, value }) => {
      const field = this.schema.packetOut.withId(metadataId);
      const bytes = Buffer.concat([value], bytesOf(field));
      bytes[0] &= 0xff >> (8 * bytes.length - field.width);
      return { metadataId, value: bytes };
    };
    return { payload, metadata: metadata.map(whole) };
  }

  #forward({ packet }) {
    for (const item of packet?.metadata ?? [])
      item.value = padded(this.schema.packetIn.withId(item.metadataId), item.value);
    if (packet) this.#master()?.message({ packet });
  }
}

/** Stratum. Like the embedded server, it remembers the highest election ID (sdn_controller_manager.cc). */
export class StratumStandIn extends StandIn {
  /** bfrt_switch.cc adds the ports of its chassis config again after each load. */
  hasPort() {
    return true;
  }

  load(config) {
    const { bfruntimeInfo, profiles } = configs.lookupType('BfPipelineConfig').decode(config);
    const parts = [bfruntimeInfo, profiles[0]?.context, profiles[0]?.binary];
    if (!parts.every((part) => part?.length > 0)) throw new Error('Unknown format for p4_device_config');
  }

  /** bfrt_pre_manager.cc. */
  objectionTo({ type, entity }) {
    const { sessionId, replicas = [] } = entity.packetReplicationEngineEntry?.cloneSessionEntry ?? {};
    if (sessionId === undefined || type === 'DELETE') return undefined;
    if (replicas.length !== 1) return 'Multiple replicas are not supported';
    return (!replicas[0].egressPort || replicas[0].instance) && 'Invalid egress port or instance in Replica';
  }

  /** p4_service.cc. */
  openStream(controller) {
    const stream = super.openStream(controller);
    const send = (request) => {
      const { deviceId = 0, electionId = {} } = request.arbitration ?? {};
      if (!request.arbitration) stream.send(request);
      else if (Number(deviceId) === 0) controller.closed(invalid('Invalid node (aka device) ID.'));
      else if (fromUint128(electionId) === 0n) controller.closed(invalid('Invalid election ID.'));
      else stream.send(request);
    };
    return { ...stream, send };
  }
}

export const STAND_INS = { bf_switchd: SwitchdStandIn, stratum: StratumStandIn };

/** What the Tofino compiler would make, as far as a server looks at it. */
export const SOME_BUILD = {
  name: 'program',
  pipeName: 'pipe',
  binary: Buffer.of(0xb1, 0xb2),
  context: Buffer.from('{}'),
  schema: Buffer.from('{}'),
};
