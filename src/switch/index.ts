/** The embedded switch: a compiled P4 program, run as generated JavaScript. */
import { InputError } from '../common/errors.js';
import type { Resource } from '../compiler/backend/resources.js';
import { generateTna, type TnaCode } from '../compiler/backend/tna.js';
import { generateV1model, type V1modelCode } from '../compiler/backend/v1model.js';
import type { Compiled } from '../compiler/index.js';
import { type Device, DeviceError, type DeviceOptions, type SwitchProgram } from './device.js';
import { DeviceState, type Pipeline } from './state.js';
import { TnaPipeline } from './tna.js';
import { V1modelPipeline } from './v1model.js';

export * from './device.js';
export type * from './trace.js';

/** A program's generated JavaScript and what goes with it, as plain data. */
export type ProgramCode = (V1modelCode & { readonly arch: 'v1model' }) | (TnaCode & { readonly arch: 'tna' });

/** Throws `InputError`, naming the construct and its place, if the program uses something that the switch does not have. */
export function generateCode(compiled: Compiled, traced = false): ProgramCode {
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
  private readonly plain: Pipeline;
  private traced: Pipeline | undefined;
  private readonly positions: ReadonlyMap<number, number>;

  constructor(
    private readonly code: ProgramCode,
    private readonly compile: () => Compiled,
  ) {
    this.plain = pipelineOf(code, false);
    this.positions = new Map(code.resources.map(({ id }, position) => [id, position]));
  }

  createDevice(options: DeviceOptions): Device {
    const state = new DeviceState(this.code, options);
    let pipeline = this.plain;
    return {
      receive: (port, frame, length, nowNs) => pipeline.receive(state, port, frame, length, nowNs),
      setTraceListener: (listener) => {
        state.traceListener = listener;
        pipeline = listener ? (this.traced ??= pipelineOf(generateCode(this.compile(), true), true)) : this.plain;
      },
      setDigestListener: (listener) => {
        state.digestListener = listener;
      },
      table: (id) => this.find(state, 'table', id),
      actionProfile: (id) => this.find(state, 'action-profile', id),
      counter: (id) => this.find(state, 'counter', id),
      meter: (id) => this.find(state, 'meter', id),
      register: (id) => this.find(state, 'register', id),
      valueSet: (id) => this.find(state, 'value-set', id),
      multicastGroups: state.multicastGroups,
      cloneSessions: state.cloneSessions,
    };
  }

  private find<Found>(state: DeviceState, kind: Resource['kind'], id: number): Found {
    const position = this.positions.get(id);
    if (position === undefined || this.code.resources[position].kind !== kind) {
      throw new DeviceError('NOT_FOUND', `there is no ${kind.replace('-', ' ')} with id ${id}`);
    }
    return state.objects[position] as Found;
  }
}

/** `compile` is called only if a trace is wanted, which runs code of its own. */
export function linkProgram(code: ProgramCode, compile: () => Compiled): SwitchProgram {
  return new LoadedProgram(code, compile);
}

const loaded = new WeakMap<Compiled, SwitchProgram>();

/** Generates and links a program, once however often it is asked, so that V8's work on it is kept. */
export function loadProgram(compiled: Compiled): SwitchProgram {
  if (!loaded.has(compiled))
    loaded.set(
      compiled,
      linkProgram(generateCode(compiled), () => compiled),
    );
  return loaded.get(compiled) as SwitchProgram;
}
