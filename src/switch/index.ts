/** The embedded switch: a compiled P4 program, run as generated JavaScript. */
import { InputError } from '../common/errors.js';
import type { Resource } from '../compiler/backend/resources.js';
import { generateTna, type TnaCode } from '../compiler/backend/tna.js';
import { generateV1model, type V1modelCode } from '../compiler/backend/v1model.js';
import type { Compiled } from '../compiler/index.js';
import { Crc, type CrcParameters } from '../compiler/runtime/hash.js';
import { DeviceError } from './device.js';
import type { ActionProfile, Cells, CounterData, Device, DeviceOptions, DigestListener } from './device.js';
import type { MeterConfig, SwitchProgram, Table, ValueSet } from './device.js';
import { DeviceState, type Pipeline } from './state.js';
import { TnaPipeline } from './tna.js';
import type { TraceListener } from './trace.js';
import { V1modelPipeline } from './v1model.js';

export * from './device.js';
export type * from './trace.js';

/** A program's generated JavaScript and what goes with it. */
type ProgramCode = (V1modelCode & { readonly arch: 'v1model' }) | (TnaCode & { readonly arch: 'tna' });

/** Throws `InputError`, naming the construct and its place, if the program uses something that the switch does not have. */
function generateCode(compiled: Compiled, traced = false): ProgramCode {
  const { ir, arch } = compiled;
  try {
    return arch === 'v1model' ? { arch, ...generateV1model(ir, traced) } : { arch, ...generateTna(ir, traced) };
  } catch (error) {
    throw withSourceLine(error, compiled);
  }
}

function pipelineOf(code: ProgramCode, traced: boolean): Pipeline {
  return code.arch === 'v1model' ? new V1modelPipeline(code, traced) : new TnaPipeline(code, traced);
}

/** The IR has positions but no text, so a refusal gets its source line here. */
function withSourceLine(error: unknown, { sources }: Compiled): unknown {
  if (!(error instanceof InputError) || error.place?.line === undefined) return error;
  const { file, line } = error.place;
  const sourceLine = sources.find(({ path }) => path === file)?.text.split(/\r\n?|\n/)[line - 1];
  return new InputError(error.reason, { ...error.place, sourceLine });
}

class LoadedProgram implements SwitchProgram {
  readonly code: ProgramCode;
  private readonly plain: Pipeline;
  private traced: Pipeline | undefined;
  private readonly positions: ReadonlyMap<number, number>;

  constructor(private readonly compiled: Compiled) {
    this.code = generateCode(compiled);
    this.plain = pipelineOf(this.code, false);
    this.positions = new Map(this.code.resources.map(({ id }, position) => [id, position]));
  }

  createDevice(options: DeviceOptions): Device {
    return new LoadedDevice(this, new DeviceState(this.code, this.plain, options));
  }

  pipeline(traced: boolean): Pipeline {
    return traced ? (this.traced ??= pipelineOf(generateCode(this.compiled, true), true)) : this.plain;
  }

  positionOf(kind: Resource['kind'], id: number): number {
    const position = this.positions.get(id);
    if (position !== undefined && this.code.resources[position].kind === kind) return position;
    throw new DeviceError('NOT_FOUND', `there is no ${kind.replace('-', ' ')} with id ${id}`);
  }
}

/** All that changes is in `state`, so an object that inherits from this one is the same device. */
class LoadedDevice implements Device {
  readonly multicastGroups: Device['multicastGroups'];
  readonly cloneSessions: Device['cloneSessions'];

  constructor(
    private readonly program: LoadedProgram,
    private readonly state: DeviceState,
  ) {
    this.multicastGroups = state.multicastGroups;
    this.cloneSessions = state.cloneSessions;
  }

  receive(port: number, frame: Uint8Array, length: number, nowNs: number, reusable?: DataView): void {
    const { state } = this;
    state.pipeline.receive(state, port, frame, length, nowNs, reusable);
  }

  setTraceListener(listener: TraceListener | undefined): void {
    this.state.traceListener = listener;
    this.state.pipeline = this.program.pipeline(listener !== undefined);
  }

  setDigestListener(listener: DigestListener | undefined): void {
    this.state.digestListener = listener;
  }

  table(id: number): Table {
    return this.find('table', id);
  }

  actionProfile(id: number): ActionProfile {
    return this.find('action-profile', id);
  }

  counter(id: number): Cells<CounterData> {
    return this.find('counter', id);
  }

  meter(id: number): Cells<MeterConfig | undefined> {
    return this.find('meter', id);
  }

  register(id: number): Cells<readonly bigint[]> {
    return this.find('register', id);
  }

  valueSet(id: number): ValueSet {
    return this.find('value-set', id);
  }

  setCrc(name: string, parameters: CrcParameters): void {
    const { customCrcs = [] } = this.program.code;
    const alike = customCrcs.filter(({ width }) => width === parameters.width);
    const found = alike.find((crc) => crc.name === name);
    if (!found) {
      const others = alike.length > 0 ? ` It has ${alike.map((crc) => crc.name).join(', ')}.` : '';
      throw new InputError(`the program has no crc${parameters.width}_custom hash ${JSON.stringify(name)}.${others}`);
    }
    this.state.customCrcs[customCrcs.indexOf(found)] = new Crc(parameters);
  }

  private find<Found>(kind: Resource['kind'], id: number): Found {
    return this.state.objects[this.program.positionOf(kind, id)] as Found;
  }
}

const loaded = new WeakMap<Compiled, SwitchProgram>();

/** Generates and links a program, once however often it is asked, so that V8's work on it is kept. */
export function loadProgram(compiled: Compiled): SwitchProgram {
  const program = loaded.get(compiled) ?? new LoadedProgram(compiled);
  loaded.set(compiled, program);
  return program;
}
