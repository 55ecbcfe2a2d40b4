/** What generated code knows as `M`: the packet in hand, the device it is in, and the few helpers that it calls. */
import { copyBytes, ViewedBytes, viewOf } from '../common/bytes.js';
import { formatPlace, RunError } from '../common/errors.js';
import type { Generated } from '../compiler/backend/context.js';
import { fromWords, toWords } from '../compiler/backend/words.js';
import { Hasher } from '../compiler/runtime/hash.js';
import type { DeviceState } from './state.js';
import type { SourceLine, TraceEvent } from './trace.js';

/** The value of a request that the program has not made. */
export const NONE = -1;

/** Longer than any frame, and still a small integer to V8. */
export const WHOLE = 2 ** 30 - 1;

const NO_BYTES = new ViewedBytes(0);

let linked = 0;

export class Machine {
  /** `S`: headers, metadata and locals. */
  readonly words: Int32Array;
  device!: DeviceState;
  /** The device's own. It is here because nearly every table and register reads it. */
  memory: Int32Array = new Int32Array(0);
  nowNs = 0;
  iterations = 0;

  /** The parser's input. After parsing, the payload lies from `cursor` to `length`. */
  frame: Uint8Array = NO_BYTES;
  reader: DataView = NO_BYTES.view;
  length = 0;
  cursor = 0;
  /** What counters and meters charge: the length, without any metadata that the architecture put in front. */
  packetBytes = 0;
  /** An index into the program's errors, of which the first is `NoError`. */
  error = 0;
  checksumError = 0;

  /** The deparser's output. */
  output: Uint8Array = NO_BYTES;
  writer: DataView = NO_BYTES.view;
  written = 0;

  /** The bytes of the headers that were made valid, less those made invalid. */
  growth = 0;
  truncatedLength = WHOLE;
  cloneSession = NONE;
  /** These three are `@field_list` indexes. */
  cloneList = NONE;
  resubmitList = NONE;
  recirculateList = NONE;
  digest: { readonly id: number; readonly fields: readonly bigint[] } | undefined = undefined;
  /** Kept only by traced code. */
  markedAt: SourceLine | undefined = undefined;

  constructor(private readonly code: Generated) {
    this.words = new Int32Array(code.words + (code.words % 2));
  }

  /** Compiles the generated source against this machine. */
  link<Functions>(): Functions {
    const { source, keyWords, constants } = this.code;
    // V8 shares the code of equal sources, and shared code cannot treat `S` as a constant. The number prevents that.
    const factory = new Function('S', 'Z', 'K', 'H', 'M', 'C', `${source}\n// ${linked++}`);
    const pairs = new Float64Array(this.words.buffer);
    return factory(this.words, pairs, new Int32Array(keyWords), new Hasher(), this, constants) as Functions;
  }

  enter(device: DeviceState, nowNs: number): void {
    this.device = device;
    this.memory = device.memory;
    this.nowNs = nowNs;
    this.iterations = 0;
  }

  /** Sets the parser's input. */
  startParsing(frame: Uint8Array, length: number, view = viewOf(frame)): void {
    this.frame = frame;
    this.reader = view;
    this.length = this.packetBytes = length;
    this.cursor = 0;
    this.error = 0;
  }

  /** Sets the deparser's output. */
  startWriting(output: Uint8Array, at = 0, view = viewOf(output)): void {
    this.output = output;
    this.writer = view;
    this.written = at;
  }

  report(event: TraceEvent): void {
    this.device.traceListener?.(event);
  }

  reportParserError(): void {
    if (this.error !== 0) this.report({ kind: 'parser-error', error: this.code.errors[this.error] });
  }

  fail(reason: string, at?: SourceLine): never {
    throw new RunError(at ? `${formatPlace(at)}: ${reason}` : reason);
  }

  /** Appends the payload to the output, and returns the length of the whole. */
  appendPayload(): number {
    const { reader, writer, cursor, length, written } = this;
    copyBytes(reader, cursor, length, writer, written);
    return written + length - cursor;
  }

  /** Hands the output to the network. */
  transmit(port: number, length: number): void {
    const { device, output } = this;
    device.traceListener?.({ kind: 'transmit', port, frame: Uint8Array.from(output.subarray(0, length)) });
    device.ports.transmit(port, output, length);
  }

  /** Hands over the digest that the program asked for, if any. */
  sendDigest(): void {
    const { digest } = this;
    if (digest === undefined) return;
    this.digest = undefined;
    this.device.digestListener?.(digest.id, digest.fields);
  }

  /** Writes a time to a field of 48 bits. */
  setTimestamp(offset: number, time: number): void {
    this.words[offset] = time;
    this.words[offset + 1] = (time / 2 ** 32) & 0xffff;
  }

  truncate(length: number): void {
    this.truncatedLength = Math.min(length, this.truncatedLength);
  }

  /** Fills the varbit of `size` words at `offset` from the frame. */
  readVarbit(offset: number, size: number, start: number, length: number): void {
    const { words, frame } = this;
    words.fill(0, offset, offset + size);
    words[offset] = length;
    for (let index = 0; index < length; index++) {
      words[offset + 1 + (index >>> 2)] |= frame[start + index] << (8 * (index & 3));
    }
  }

  writeVarbit(offset: number): void {
    const { words, output } = this;
    for (let index = 0; index < words[offset]; index++) {
      output[this.written++] = words[offset + 1 + (index >>> 2)] >>> (8 * (index & 3));
    }
  }

  bigint(words: readonly number[]): bigint {
    return fromWords(words, 0, 32 * words.length);
  }

  /** Multiplication and division beyond 32 bits. */
  wide(operator: '*' | '/' | '%', left: number[], right: number[], width: number, signed: boolean): number[] {
    const [a, b] = [left, right].map((words) => BigInt.asIntN(signed ? width : width + 1, this.bigint(words)));
    if (operator === '*' || b === 0n) return toWords(a * b, width);
    return toWords(operator === '/' ? a / b : a % b, width);
  }

  /** A random number from `low` to `high`, or nothing if there is none. */
  uniform(low: bigint, high: bigint, width: number): number[] | undefined {
    if (low > high) return undefined;
    // The spare word makes the bias of the remainder negligible.
    const words = Array.from({ length: Math.ceil(width / 32) + 1 }, () => this.device.random() * 2 ** 32);
    return toWords(low + (this.bigint(words) % (high - low + 1n)), width);
  }
}
