/** Runs an STF test on one embedded switch, and judges it as p4c's BMv2 test runner does. */
import { ViewedBytes } from '../common/bytes.js';
import { formatPlace, InputError, type Place, RunError } from '../common/errors.js';
import type { Compiled } from '../compiler/index.js';
import type { P4Info } from '../p4info/types.js';
import { type Device, DeviceError, loadProgram, type TableEntry } from '../switch/index.js';
import { findObject, parseCall, parseEntry } from './entries.js';
import type { Command } from './parse.js';
import { SwitchCommands } from './switch-commands.js';

type Of<Kind extends Command['kind']> = Extract<Command, { kind: Kind }>;

/** Virtual time between one packet and the next. */
const PACKET_INTERVAL_NS = 1_000_000;

export interface StfFailure {
  readonly place: Place;
  readonly message: string;
  /** In hex. */
  readonly expected?: string;
  readonly received?: string;
}

export interface StfResult {
  readonly sent: number;
  readonly expected: number;
  readonly received: number;
  /** In the order of their lines. The test passed if there are none. */
  readonly failures: readonly StfFailure[];
}

interface Output {
  readonly port: number;
  readonly hex: string;
  /** The `packet` line that caused it. */
  readonly place: Place;
}

function difference({ pattern, whole }: Of<'expect'>, hex: string): string | undefined {
  const digit = [...pattern.slice(0, hex.length)].findIndex((wanted, at) => wanted !== '*' && wanted !== hex[at]);
  if (digit >= 0) return `differs at byte ${digit >>> 1}`;
  if (hex.length < pattern.length || (whole && hex.length > pattern.length)) {
    return `is ${hex.length / 2} bytes long, not ${whole ? '' : 'at least '}${Math.ceil(pattern.length / 2)}`;
  }
  return undefined;
}

/** Each port's packets must be the expected ones, in order, with none left over. */
function judgePort(port: number, expectations: readonly Of<'expect'>[], outputs: readonly Output[]): StfFailure[] {
  const failures = expectations.flatMap((expectation, index): StfFailure[] => {
    const { place, pattern: expected } = expectation;
    const received = outputs.at(index)?.hex;
    const fault = received === undefined ? 'never came' : difference(expectation, received);
    return fault ? [{ place, message: `packet ${index + 1} on port ${port} ${fault}`, expected, received }] : [];
  });
  const extra = outputs.slice(expectations.length);
  const message = `an unexpected packet came out of port ${port}`;
  return [...failures, ...extra.map(({ place, hex }) => ({ place, message, received: hex }))];
}

function holds(left: number, operator: string, right: number): boolean {
  if (operator === '!=') return left !== right;
  return left === right ? operator.endsWith('=') : operator.startsWith(left < right ? '<' : '>');
}

class StfRun {
  private readonly device: Device;
  private readonly p4info: P4Info;
  private readonly switchCommands: SwitchCommands;
  private readonly expectations: Of<'expect'>[] = [];
  private readonly outputs: Output[] = [];
  private readonly failures: StfFailure[] = [];
  private place: Place = { file: '' };
  private sent = 0;
  private members = 0;

  constructor(compiled: Compiled) {
    this.p4info = compiled.p4info;
    this.device = loadProgram(compiled).createDevice({
      ports: {
        allocate: (length) => new Uint8Array(length),
        transmit: (port, frame, length) => {
          this.outputs.push({ port, hex: Buffer.from(frame.subarray(0, length)).toString('hex'), place: this.place });
        },
        queueDepth: () => 0,
        queueDelayNs: () => 0,
      },
    });
    this.switchCommands = new SwitchCommands(this.device, this.p4info);
  }

  execute(command: Command): void {
    this.place = command.place;
    switch (command.kind) {
      case 'packet': {
        const frame = new ViewedBytes(command.bytes);
        return this.device.receive(command.port, frame, frame.length, this.sent++ * PACKET_INTERVAL_NS, frame.view);
      }
      case 'expect':
        return void this.expectations.push(command);
      case 'add':
        return this.add(command);
      case 'setdefault': {
        const table = findObject(this.p4info.tables, command.table, 'table');
        const call = parseCall(this.p4info, table, command.action, 'TABLE_ONLY');
        return this.device.table(table.preamble.id).setDefaultAction(call);
      }
      case 'check_counter':
        return this.checkCounter(command);
      case 'switch':
        return this.switchCommands.run(command.name, command.args);
    }
  }

  result(): StfResult {
    const { expectations, outputs, sent } = this;
    const ports = new Set([...expectations, ...outputs].map(({ port }) => port));
    const failures = [...ports].flatMap((port) => {
      const onPort = (item: { port: number }): boolean => item.port === port;
      return judgePort(port, expectations.filter(onPort), outputs.filter(onPort));
    });
    const all = [...this.failures, ...failures].sort((left, right) => (left.place.line ?? 0) - (right.place.line ?? 0));
    return { sent, expected: expectations.length, received: outputs.length, failures: all };
  }

  /** In a table with an action profile, the action becomes a member of its own. */
  private add(command: Of<'add'>): void {
    const table = findObject(this.p4info.tables, command.table, 'table');
    let entry: TableEntry = parseEntry(this.p4info, table, command);
    if (table.implementationId !== undefined && 'actionId' in entry.action) {
      const memberId = ++this.members;
      this.device.actionProfile(table.implementationId).members.insert(memberId, entry.action);
      entry = { ...entry, action: { memberId } };
    }
    this.device.table(table.preamble.id).insert(entry);
  }

  private checkCounter({ counter, index, unit, operator, value, place }: Of<'check_counter'>): void {
    const { id, name } = findObject(this.p4info.counters, counter, 'counter').preamble;
    const counted = this.device.counter(id).read(index)[unit];
    if (holds(counted, operator, value)) return;
    this.failures.push({ place, message: `${name}(${index}) counted ${counted} ${unit}, not ${operator} ${value}` });
  }
}

/** Throws `InputError` for a command that does not fit the program, and `RunError` for a packet that passes a limit. */
export function runStf(compiled: Compiled, commands: readonly Command[]): StfResult {
  const run = new StfRun(compiled);
  for (const command of commands) {
    try {
      run.execute(command);
    } catch (error) {
      if (error instanceof InputError) throw new InputError(error.reason, command.place);
      if (error instanceof DeviceError) throw new InputError(error.message, command.place);
      if (error instanceof RunError) throw new RunError(`${formatPlace(command.place)}: ${error.message}`);
      throw error;
    }
  }
  return run.result();
}
