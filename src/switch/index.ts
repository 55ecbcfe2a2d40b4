/** The embedded switch: a compiled P4 program, run as generated JavaScript. */
import { InputError } from '../common/errors.js';
import type { Generated } from '../compiler/backend/context.js';
import type { Resource } from '../compiler/backend/resources.js';
import { generateTna } from '../compiler/backend/tna.js';
import { generateV1model } from '../compiler/backend/v1model.js';
import type { Compiled } from '../compiler/index.js';
import { type Device, DeviceError, type DeviceOptions, type SwitchProgram } from './device.js';
import { DeviceState, type Pipeline } from './state.js';
import { TnaPipeline } from './tna.js';
import { V1modelPipeline } from './v1model.js';

export * from './device.js';
export type * from './trace.js';

interface Build {
  readonly code: Generated;
  readonly pipeline: Pipeline;
}

function build({ ir }: Compiled, traced: boolean): Build {
  if (ir.main.name === 'V1Switch') {
    const code = generateV1model(ir, traced);
    return { code, pipeline: new V1modelPipeline(code, traced) };
  }
  if (ir.main.name === 'Switch') {
    const code = generateTna(ir, traced);
    return { code, pipeline: new TnaPipeline(code, traced) };
  }
  throw new InputError(`the package ${ir.main.name} is not supported by the embedded switch`, ir.main.position);
}

/** The IR has positions but no text, so a refusal gets its source line here. */
function withSourceLine(error: unknown, { sources }: Compiled): unknown {
  if (!(error instanceof InputError) || error.place?.line === undefined) return error;
  const { file, line } = error.place;
  const sourceLine = sources.find(({ path }) => path === file)?.text.split(/\r\n?|\n/)[line - 1];
  return new InputError(error.reason, { ...error.place, sourceLine });
}

class LoadedProgram implements SwitchProgram {
  private readonly plain: Build;
  private traced: Build | undefined;
  private readonly positions: ReadonlyMap<number, number>;

  constructor(private readonly compiled: Compiled) {
    this.plain = build(compiled, false);
    this.positions = new Map(this.plain.code.resources.map(({ id }, position) => [id, position]));
  }

  createDevice(options: DeviceOptions): Device {
    const state = new DeviceState(this.plain.code, options);
    let { pipeline } = this.plain;
    return {
      receive: (port, frame, length, nowNs) => pipeline.receive(state, port, frame, length, nowNs),
      setTraceListener: (listener) => {
        state.traceListener = listener;
        ({ pipeline } = listener ? (this.traced ??= build(this.compiled, true)) : this.plain);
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
    if (position === undefined || this.plain.code.resources[position].kind !== kind) {
      throw new DeviceError('NOT_FOUND', `there is no ${kind.replace('-', ' ')} with id ${id}`);
    }
    return state.objects[position] as Found;
  }
}

const loaded = new WeakMap<Compiled, SwitchProgram>();

/**
 * Generates a program's JavaScript, once however often it is asked, so that V8's work on it is kept. Throws
 * `InputError`, naming the construct and its place, if the program uses something that the switch does not have.
 */
export function loadProgram(compiled: Compiled): SwitchProgram {
  try {
    if (!loaded.has(compiled)) loaded.set(compiled, new LoadedProgram(compiled));
  } catch (error) {
    throw withSourceLine(error, compiled);
  }
  return loaded.get(compiled) as SwitchProgram;
}
