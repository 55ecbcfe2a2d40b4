/** The v1model pipeline: what happens between the blocks, in the order of BMv2's docs/simple_switch.md. */
import { DROP_PORT } from '../compiler/backend/v1model-externs.js';
import { MULTICAST, type V1modelCode, type V1modelFunctions } from '../compiler/backend/v1model.js';
import type { CloneSession, Replica } from './device.js';
import { MAX_EXTRA_PASSES } from '../compiler/runtime/limits.js';
import { Machine, NONE, WHOLE } from './machine.js';
import type { DeviceState, Pipeline } from './state.js';
import type { CopyKind } from './trace.js';

/** The values of `instance_type`. */
const NORMAL = 0;
const INGRESS_CLONE = 1;
const EGRESS_CLONE = 2;
const RECIRCULATED = 4;
const REPLICATED = 5;
const RESUBMITTED = 6;

/** Words of user metadata, as pairs of offset and value. */
type Preserved = readonly (readonly [offset: number, value: number])[];

export class V1modelPipeline implements Pipeline {
  private readonly machine: Machine;
  private readonly words: Int32Array;
  private readonly blocks: V1modelFunctions;
  private readonly standard: V1modelCode['standard'];
  /** A view of the headers and metadata, and two places to keep them: while replicating, and while cloning. */
  private readonly packet: Int32Array;
  private readonly replicated: Int32Array;
  private readonly cloned: Int32Array;
  private readonly readsIngressTime: boolean;
  private readonly readsEgressTime: boolean;
  private readonly readsQueueDepth: boolean;
  /** Resubmissions, recirculations and egress clones wait their turn here, as they do in BMv2's queues. */
  private readonly waiting: (() => void)[] = [];
  private port = 0;
  /** Whether the frame in the parser may be overwritten, once no other copy is to be made of it. */
  private isReusable = false;

  constructor(
    private readonly code: V1modelCode,
    private readonly traced: boolean,
  ) {
    const { reads } = code;
    this.machine = new Machine(code);
    this.words = this.machine.words;
    this.blocks = this.machine.link();
    this.standard = code.standard;
    this.packet = this.words.subarray(0, code.packetWords);
    this.replicated = this.packet.slice();
    this.cloned = this.packet.slice();
    this.readsIngressTime = reads.has('ingress_global_timestamp');
    this.readsEgressTime =
      reads.has('egress_global_timestamp') || reads.has('enq_timestamp') || reads.has('deq_timedelta');
    this.readsQueueDepth = reads.has('enq_qdepth') || reads.has('deq_qdepth');
  }

  receive(
    device: DeviceState,
    port: number,
    frame: Uint8Array,
    length: number,
    nowNs: number,
    reusable?: DataView,
  ): void {
    const { machine, standard, waiting } = this;
    // An earlier packet may have ended in an error.
    if (waiting.length > 0) waiting.length = 0;
    machine.enter(device, nowNs);
    this.port = port;
    if (this.traced) machine.report({ kind: 'receive', port, length });
    this.blocks.reset(port, length);
    if (this.readsIngressTime) machine.setTimestamp(standard.ingress_global_timestamp, Math.floor(nowNs / 1000));
    this.isReusable = reusable !== undefined;
    this.ingress(frame, length, reusable);
    this.isReusable = false;
    for (let pass = 0; pass < waiting.length; pass++) {
      if (pass === MAX_EXTRA_PASSES) {
        machine.fail(`one packet was resubmitted, recirculated or cloned in egress more than ${pass} times`);
      }
      waiting[pass]();
    }
  }

  private setOrigin(instanceType: number, preserved: Preserved): void {
    for (let index = 0; index < preserved.length; index++) this.words[preserved[index][0]] = preserved[index][1];
    this.words[this.standard.instance_type] = instanceType;
  }

  /** Leaves only the headers of a clone, and the metadata of its field list. */
  private resetMetadata(instanceType: number, preserved: Preserved): void {
    this.packet.fill(0, this.code.metadataStart);
    this.setOrigin(instanceType, preserved);
  }

  private preserve(fieldList: number): Preserved {
    return (this.code.fieldLists.get(fieldList) ?? []).map((offset) => [offset, this.words[offset]]);
  }

  private ingress(frame: Uint8Array, length: number, view?: DataView): void {
    const { machine, words, standard } = this;
    machine.cloneSession = machine.resubmitList = machine.recirculateList = NONE;
    machine.truncatedLength = WHOLE;
    machine.digest = machine.markedAt = undefined;
    machine.startParsing(frame, length, view);
    const port = this.blocks.ingress();
    machine.sendDigest();

    if (machine.cloneSession !== NONE) this.cloneFromIngress();
    if (machine.resubmitList !== NONE) {
      this.startAgain('resubmit', RESUBMITTED, machine.resubmitList, frame, length);
    } else if (port === MULTICAST) {
      this.multicast(words[standard.mcast_grp]);
    } else if (port !== DROP_PORT) {
      words[standard.instance_type] = NORMAL;
      if (this.traced) machine.report({ kind: 'copy', copy: 'unicast', port });
      this.egress(port, true);
    } else if (this.traced) {
      machine.report({ kind: 'drop', reason: 'marked-in-ingress', at: machine.markedAt });
    }
  }

  /** Sends a frame back to the parser. As in BMv2, `ingress_port` is then 0, like all metadata not preserved. */
  private startAgain(copy: CopyKind, instanceType: number, fieldList: number, frame: Uint8Array, length: number): void {
    const preserved = this.preserve(fieldList);
    this.waiting.push(() => {
      this.machine.report({ kind: 'copy', copy });
      this.blocks.reset(0, length);
      this.setOrigin(instanceType, preserved);
      this.ingress(frame, length);
    });
  }

  private multicast(group: number): void {
    const { machine } = this;
    const replicas = machine.device.multicastGroups.get(group);
    if (replicas === undefined || replicas.length === 0) {
      if (this.traced) machine.report({ kind: 'drop', reason: 'empty-multicast-group' });
      return;
    }
    this.words[this.standard.instance_type] = REPLICATED;
    machine.truncatedLength = WHOLE;
    this.replicate(replicas, 'multicast', group);
  }

  /** Runs egress for each replica, from the same headers and metadata. */
  private replicate(replicas: readonly Replica[], copy: CopyKind, group?: number): void {
    const { machine, packet, replicated } = this;
    const { growth, truncatedLength } = machine;
    if (replicas.length > 1) replicated.set(packet);
    for (let index = 0; index < replicas.length; index++) {
      const { port, instance } = replicas[index];
      if (index > 0) packet.set(replicated);
      machine.growth = growth;
      machine.truncatedLength = truncatedLength;
      machine.recirculateList = NONE;
      this.words[this.standard.egress_rid] = instance & 0xffff;
      if (this.traced) machine.report({ kind: 'copy', copy, port, ...(group !== undefined && { group }) });
      this.egress(port, copy === 'multicast' && index === replicas.length - 1);
    }
  }

  private sendClone(session: CloneSession, copy: CopyKind): void {
    this.machine.truncatedLength = session.packetLengthBytes || WHOLE;
    this.replicate(session.replicas, copy);
  }

  /** The clone is the frame as it arrived, parsed again. The original then carries on as if nothing had happened. */
  private cloneFromIngress(): void {
    const { machine } = this;
    const session = machine.device.cloneSessions.get(machine.cloneSession);
    if (session === undefined) return;
    const { cursor, growth, truncatedLength, resubmitList, recirculateList, markedAt } = machine;
    const preserved = this.preserve(machine.cloneList);
    this.cloned.set(this.packet);
    this.packet.fill(0);
    this.words[this.standard.ingress_port] = this.port & 0x1ff;
    this.parseQuietly();
    this.resetMetadata(INGRESS_CLONE, preserved);
    this.sendClone(session, 'ingress-clone');
    this.packet.set(this.cloned);
    Object.assign(machine, { cursor, growth, truncatedLength, resubmitList, recirculateList, markedAt });
  }

  /** A trace has shown this frame's parse already. */
  private parseQuietly(): void {
    const { device, frame, length } = this.machine;
    const { traceListener } = device;
    device.traceListener = undefined;
    try {
      this.machine.startParsing(frame, length);
      this.blocks.parse();
    } finally {
      device.traceListener = traceListener;
    }
  }

  /** The clone has the headers as egress left them. */
  private cloneFromEgress(): void {
    const { machine } = this;
    const session = machine.device.cloneSessions.get(machine.cloneSession);
    if (session === undefined) return;
    const { frame, length, cursor, growth } = machine;
    const preserved = this.preserve(machine.cloneList);
    const packet = this.packet.slice();
    this.waiting.push(() => {
      machine.startParsing(frame, length);
      Object.assign(machine, { cursor, growth });
      this.packet.set(packet);
      this.resetMetadata(EGRESS_CLONE, preserved);
      this.sendClone(session, 'egress-clone');
    });
  }

  /** Egress runs before the packet is queued, so it is told the wait that lies ahead. Times are in microseconds. */
  private setQueueMetadata(port: number): void {
    const { machine, words, standard } = this;
    const { ports } = machine.device;
    if (this.readsQueueDepth) {
      words[standard.enq_qdepth] = words[standard.deq_qdepth] = ports.queueDepth(port) & 0x7ffff;
    }
    if (this.readsEgressTime) {
      const enqueued = Math.floor(machine.nowNs / 1000);
      const dequeued = Math.floor((machine.nowNs + ports.queueDelayNs(port)) / 1000);
      words[standard.enq_timestamp] = enqueued;
      words[standard.deq_timedelta] = dequeued - enqueued;
      machine.setTimestamp(standard.egress_global_timestamp, dequeued);
    }
  }

  private egress(port: number, isLastCopy: boolean): void {
    const { machine } = this;
    if (this.readsQueueDepth || this.readsEgressTime) this.setQueueMetadata(port);
    machine.cloneSession = NONE;
    const isDropped = this.blocks.egress(port) === DROP_PORT;
    if (machine.cloneSession !== NONE) this.cloneFromEgress();
    if (!isDropped) this.deparse(port, isLastCopy);
    else if (this.traced) machine.report({ kind: 'drop', reason: 'marked-in-egress', at: machine.markedAt });
  }

  private deparse(port: number, isLastCopy: boolean): void {
    const { machine, blocks } = this;
    if (this.traced) machine.report({ kind: 'stage', stage: 'deparser' });
    blocks.computeChecksum();
    const headerBytes = blocks.measure();
    const recirculating = machine.recirculateList !== NONE;
    const canReuse = isLastCopy && this.isReusable && !recirculating && this.waiting.length === 0;
    if (canReuse && this.code.isMeasureExact && headerBytes === machine.cursor) return this.deparseInPlace(port);
    const room = headerBytes + machine.length - machine.cursor;
    machine.startWriting(recirculating ? new Uint8Array(room) : machine.device.ports.allocate(room));
    blocks.deparse();
    const length = machine.appendPayload();
    if (recirculating) this.startAgain('recirculate', RECIRCULATED, machine.recirculateList, machine.output, length);
    else machine.transmit(port, Math.min(length, machine.truncatedLength));
  }

  /** Most hops leave the headers as long as they were, and the payload can then stay where it is. */
  private deparseInPlace(port: number): void {
    const { machine } = this;
    machine.startWriting(machine.frame, 0, machine.reader);
    this.blocks.deparse();
    machine.transmit(port, Math.min(machine.length, machine.truncatedLength));
  }
}
