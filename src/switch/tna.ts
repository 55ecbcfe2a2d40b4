/**
 * The TNA pipeline. Ingress and egress each have a
 * parser and a deparser, and share nothing but the bytes between them. It is the chip's logic, not its timing.
 */
import { copyBytes, ViewedBytes, viewOf } from '../common/bytes.js';
import { PORT_METADATA_BYTES, UNSET } from '../compiler/backend/tna-externs.js';
import type { GressLayout, TnaCode, TnaFunctions } from '../compiler/backend/tna.js';
import { MAX_EXTRA_PASSES } from '../compiler/runtime/limits.js';
import { Machine, NONE } from './machine.js';
import type { DeviceState, Pipeline } from './state.js';
import type { Extras } from './table.js';
import type { CopyKind, DropReason } from './trace.js';

/** What the chip puts in front of a packet for each parser: its intrinsic metadata header, and port metadata. */
const INGRESS_PREFIX = 8 + PORT_METADATA_BYTES;
const EGRESS_PREFIX = 27;

/** The bits of `drop_ctl`. */
const DROP_PACKET = 1;
const DROP_CPU_COPY = 2;
const DROP_MIRROR = 4;

/** The bits of `parser_err`. */
const PARSER_ERROR_NO_MATCH = 1;
const PARSER_ERROR_PARTIAL_HDR = 2;

/** `pkt_length` counts the Ethernet frame check sequence. */
const FCS_BYTES = 4;

/** Adds what only TNA's externs leave for the pipeline. */
class TnaMachine extends Machine {
  /** The direct resources of the last entry that matched in a table that has some. */
  row: Extras | undefined = undefined;
  mirrorHeader: Uint8Array = new Uint8Array(0);
  resubmitHeader: Uint8Array | undefined = undefined;
  private interrupted = { output: this.output, written: 0 };

  /** Turns the deparser's output aside, to collect a mirror or resubmit header. */
  beginSideHeader(room: number): void {
    this.interrupted = { output: this.output, written: this.written };
    this.startWriting(new Uint8Array(room));
  }

  endSideHeader(): Uint8Array {
    const header = this.output.subarray(0, this.written);
    this.startWriting(this.interrupted.output, this.interrupted.written);
    return header;
  }
}

/** Big-endian. */
function put(bytes: Uint8Array, offset: number, length: number, value: number): void {
  for (let index = 0; index < length; index++) bytes[offset + index] = value >>> (8 * (length - 1 - index));
}

function withRoom(buffer: Uint8Array, length: number): Uint8Array {
  return buffer.length >= length ? buffer : new ViewedBytes(2 * length);
}

export class TnaPipeline implements Pipeline {
  private readonly machine: TnaMachine;
  private readonly words: Int32Array;
  private readonly blocks: TnaFunctions;
  /** What the ingress parser reads. */
  private arrived: Uint8Array = new Uint8Array(0);
  /** What the ingress deparser wrote, after room for the egress prefix. */
  private buffered: Uint8Array = new Uint8Array(0);
  /** Mirrored copies and resubmissions. */
  private readonly waiting: (() => void)[] = [];

  constructor(
    private readonly code: TnaCode,
    private readonly traced: boolean,
  ) {
    this.machine = new TnaMachine(code);
    this.words = this.machine.words;
    this.blocks = this.machine.link();
  }

  receive(device: DeviceState, port: number, frame: Uint8Array, length: number, nowNs: number): void {
    const { machine, waiting } = this;
    if (waiting.length > 0) waiting.length = 0;
    machine.enter(device, nowNs);
    if (this.traced) machine.report({ kind: 'receive', port, length });
    const arrived = (this.arrived = withRoom(this.arrived, INGRESS_PREFIX + length));
    put(arrived, 0, 2, port & 0x1ff);
    put(arrived, 2, 2, nowNs / 2 ** 32);
    put(arrived, 4, 4, nowNs);
    for (let index = 8; index < INGRESS_PREFIX; index++) arrived[index] = 0;
    copyBytes(viewOf(frame), 0, length, viewOf(arrived), INGRESS_PREFIX);
    this.ingress(INGRESS_PREFIX + length, false);
    for (let pass = 0; pass < waiting.length; pass++) {
      if (pass === MAX_EXTRA_PASSES) machine.fail(`one packet was mirrored more than ${pass} times`);
      waiting[pass]();
    }
  }

  private drop(reason: DropReason): void {
    const marked = reason === 'marked-in-ingress' || reason === 'marked-in-egress';
    if (this.traced) this.machine.report({ kind: 'drop', reason, ...(marked && { at: this.machine.markedAt }) });
  }

  private startGress(
    { start, end, unset, fields }: GressLayout,
    frame: Uint8Array,
    length: number,
    nowNs: number,
  ): void {
    const { machine, words } = this;
    words.fill(0, start, end);
    for (const offset of unset) words[offset] = UNSET;
    machine.setTimestamp(fields.global_tstamp, nowNs);
    machine.startParsing(frame, length);
    machine.cloneSession = NONE;
    machine.resubmitHeader = machine.digest = machine.markedAt = undefined;
  }

  private noteParserError({ fields }: GressLayout): void {
    const { machine } = this;
    if (machine.error === 0) return;
    const short = this.code.errors[machine.error] === 'PacketTooShort';
    this.words[fields.parser_err] = short ? PARSER_ERROR_PARTIAL_HDR : PARSER_ERROR_NO_MATCH;
    machine.reportParserError();
  }

  private ingress(length: number, resubmitted: boolean): void {
    const { machine, blocks, code } = this;
    this.startGress(code.ingress, this.arrived, length, machine.nowNs);
    machine.packetBytes = length - INGRESS_PREFIX;
    if (this.traced) machine.report({ kind: 'stage', stage: 'parser' });
    blocks.ingressParser();
    this.noteParserError(code.ingress);
    if (machine.error !== 0 && !code.readsParserError) return this.drop('parser-error');
    if (this.traced) machine.report({ kind: 'stage', stage: 'ingress' });
    blocks.ingressControl();

    if (this.traced) machine.report({ kind: 'stage', stage: 'deparser' });
    this.buffered = withRoom(this.buffered, EGRESS_PREFIX + blocks.ingressMeasure() + length);
    machine.startWriting(this.buffered, EGRESS_PREFIX);
    blocks.ingressDeparser();
    const end = machine.appendPayload();
    const dropControl = this.words[code.ingress.fields.drop_ctl];
    // A packet can be resubmitted once, and that cancels all else that this pass asked for.
    if (machine.resubmitHeader !== undefined && !resubmitted && (dropControl & DROP_PACKET) === 0) {
      return this.resubmit(machine.resubmitHeader, length);
    }
    machine.sendDigest();
    if (machine.cloneSession !== NONE && (dropControl & DROP_MIRROR) === 0) {
      this.mirror('ingress-clone', this.arrived.subarray(INGRESS_PREFIX, length));
    }
    this.manageTraffic(end, dropControl);
  }

  private resubmit(header: Uint8Array, length: number): void {
    this.machine.report({ kind: 'copy', copy: 'resubmit' });
    this.arrived[0] |= 0x80;
    this.arrived.set(header, 8);
    this.ingress(length, true);
  }

  /** The copy is the mirror header, then the packet. It goes through egress after the original. */
  private mirror(copy: CopyKind, packet: Uint8Array): void {
    const { device, cloneSession, mirrorHeader } = this.machine;
    const session = device.cloneSessions.get(cloneSession);
    if (session === undefined) return;
    const frame = new Uint8Array(EGRESS_PREFIX + mirrorHeader.length + packet.length);
    frame.set(mirrorHeader, EGRESS_PREFIX);
    frame.set(packet, EGRESS_PREFIX + mirrorHeader.length);
    const end = Math.min(frame.length, EGRESS_PREFIX + (session.packetLengthBytes || frame.length));
    this.waiting.push(() => {
      for (const { port, instance } of session.replicas) {
        this.machine.report({ kind: 'copy', copy, port });
        this.egress(frame, end, port, instance);
      }
    });
  }

  /** Unicast, two multicast groups and a copy to the CPU are independent: a packet may have them all. */
  private manageTraffic(end: number, dropControl: number): void {
    const { words } = this;
    const { fields } = this.code.ingress;
    const { cpuPort } = this.machine.device;
    const port = words[fields.ucast_egress_port];
    const toCpu = words[fields.copy_to_cpu] !== 0 && (dropControl & DROP_CPU_COPY) === 0 && cpuPort !== undefined;
    if ((dropControl & DROP_PACKET) !== 0) {
      this.drop('marked-in-ingress');
    } else {
      if (port !== UNSET) this.enqueue(end, port, 0);
      const groups = this.multicast(end, words[fields.mcast_grp_a]) + this.multicast(end, words[fields.mcast_grp_b]);
      if (port === UNSET && groups === 0 && !toCpu) this.drop('no-destination');
    }
    if (toCpu) this.enqueue(end, cpuPort, 0);
  }

  /** Returns 1 if there is a group to send to, else 0. */
  private multicast(end: number, group: number): number {
    if (group === UNSET || group === 0) return 0;
    const replicas = this.machine.device.multicastGroups.get(group) ?? [];
    if (replicas.length === 0) this.drop('empty-multicast-group');
    for (const { port, instance } of replicas) this.enqueue(end, port, instance, group);
    return 1;
  }

  private enqueue(end: number, port: number, instance: number, group?: number): void {
    const { machine, buffered } = this;
    if (this.traced) {
      machine.report({
        kind: 'copy',
        port,
        ...(group === undefined ? { copy: 'unicast' } : { copy: 'multicast', group }),
      });
    }
    if (this.words[this.code.ingress.fields.bypass_egress] === 0) return this.egress(buffered, end, port, instance);
    machine.startParsing(buffered, end);
    machine.cursor = EGRESS_PREFIX;
    machine.startWriting(machine.device.ports.allocate(end - EGRESS_PREFIX));
    machine.transmit(port, machine.appendPayload());
  }

  /** Lays out `egress_intrinsic_metadata_t`. Its other fields are never written, so they stay zero. */
  private writeEgressPrefix(frame: Uint8Array, end: number, port: number, instance: number, delayNs: number): void {
    const { machine, words } = this;
    const { fields } = this.code.ingress;
    // The chip counts cells of 80 bytes; here a packet is one.
    const depth = machine.device.ports.queueDepth(port) & 0x7ffff;
    put(frame, 0, 2, port & 0x1ff);
    put(frame, 2, 3, depth);
    put(frame, 6, 4, machine.nowNs & 0x3ffff);
    put(frame, 10, 3, depth);
    put(frame, 15, 4, delayNs & 0x3ffff);
    put(frame, 19, 2, instance);
    put(frame, 22, 1, words[fields.qid]);
    put(frame, 23, 1, words[fields.ingress_cos]);
    put(frame, 25, 2, end - EGRESS_PREFIX + FCS_BYTES);
  }

  private egress(frame: Uint8Array, end: number, port: number, instance: number): void {
    const { machine, blocks, code } = this;
    const { ports } = machine.device;
    const delayNs = ports.queueDelayNs(port);
    this.writeEgressPrefix(frame, end, port, instance, delayNs);
    this.startGress(code.egress, frame, end, machine.nowNs + delayNs);
    machine.packetBytes = end - EGRESS_PREFIX;
    if (this.traced) machine.report({ kind: 'stage', stage: 'egress-parser' });
    blocks.egressParser();
    this.noteParserError(code.egress);
    if (this.traced) machine.report({ kind: 'stage', stage: 'egress' });
    blocks.egressControl();

    const dropControl = this.words[code.egress.fields.drop_ctl];
    const dropped = (dropControl & DROP_PACKET) !== 0;
    if (dropped && this.words[code.egress.fields.mirror_type] === UNSET) return this.drop('marked-in-egress');
    if (this.traced) machine.report({ kind: 'stage', stage: 'deparser' });
    const room = blocks.egressMeasure() + end - machine.cursor;
    machine.startWriting(dropped ? new Uint8Array(room) : ports.allocate(room));
    blocks.egressDeparser();
    const length = machine.appendPayload();
    if (machine.cloneSession !== NONE && (dropControl & DROP_MIRROR) === 0) {
      this.mirror('egress-clone', machine.output.subarray(0, length));
    }
    if (dropped) this.drop('marked-in-egress');
    else machine.transmit(port, length);
  }
}
