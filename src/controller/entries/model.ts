// What has been written to one switch. Commands name it by handle, which P4Runtime has not, so it is kept here.
import { InputError } from '../../common/errors.js';
import { made } from '../../common/maps.js';
import type { P4Info } from '../../p4info/types.js';
import { encodeUpdate } from '../../p4runtime/encode.js';
import { describeEntity } from '../../p4runtime/index.js';
import type { Entity, ProfileGroup, ProfileMember, Update } from '../../p4runtime/index.js';
import { schemaOf, type Schema } from '../../p4runtime/schema.js';
import { Handles } from './handles.js';
import { ReplicationModel } from './replication-model.js';
import type { ConsoleStep, Locate, OnRepeat, ReadStep, Step, UpdateStep, Warn } from './steps.js';
import { TableModel } from './table-model.js';

/** P4Runtime's IDs start at 1, so each is its handle plus one. */
class ProfileModel {
  readonly members = new Handles<ProfileMember>('member');
  readonly groups = new Handles<ProfileGroup>('group');
}

/** One application of a file. */
export interface Occasion {
  /** True while the switch is being set up, so that no packet has yet changed its state. */
  readonly isFirst: boolean;
  /** True if the switch had it before it rebooted, and so has got back what P4Runtime wrote of it. */
  readonly isRepeat?: boolean;
  readonly warn: Warn;
}

export class SwitchModel {
  readonly schema: Schema;
  readonly tables = new Map<string, TableModel>();
  readonly profiles = new Map<string, ProfileModel>();
  readonly replication = new ReplicationModel(this);
  readonly valueSets = new Map<string, Set<bigint>>();
  /** The registers, counters and meters that have been given a value, by ID. */
  readonly written = new Set<number>();
  occasion: Occasion = { isFirst: true, warn: () => {} };
  /** The line that is being read. */
  locate: Locate = () => undefined;
  private steps: Step[] = [];

  constructor(
    readonly p4info: P4Info,
    /** For a trial, which lacks what the files before this one will have made. */
    private readonly forgives?: (error: InputError) => boolean,
  ) {
    this.schema = schemaOf(p4info);
  }

  table(name: string): TableModel {
    const schema = this.schema.tables.named(name);
    return made(this.tables, schema.name, () => new TableModel(this, schema));
  }

  profile(name: string): ProfileModel {
    return made(this.profiles, this.schema.profiles.named(name).name, () => new ProfileModel());
  }

  /** Reads one line or item of a file. An error gets its place. */
  at(locate: Locate, read: () => void): void {
    this.locate = locate;
    try {
      read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (!this.forgives?.(error)) throw new InputError(error.reason, locate());
    }
  }

  warn(text: string): void {
    this.occasion.warn(this.locate(), text);
  }

  add(step: UpdateStep | ReadStep | ConsoleStep): void {
    this.steps.push({ ...step, locate: this.locate });
  }

  /** Checks an update against the program, and adds it. */
  write(type: Update['type'], entity: Entity, more?: Partial<UpdateStep>): void {
    encodeUpdate(this.schema, { type, entity });
    this.add({ update: { type, entity }, key: more?.key ?? describeEntity(entity), ...more });
  }

  /** Creates, changes or deletes what a handle stands for. */
  put<Value extends Entity>(
    handles: Handles<Value>,
    handle: number,
    value: Value | undefined,
    onRepeat?: OnRepeat,
  ): void {
    const before = value ? handles.find(handle) : handles.get(handle);
    const type = !value ? 'delete' : before && onRepeat !== 'refuse' ? 'modify' : 'insert';
    this.write(type, value ?? before!, { onRepeat, undo: () => handles.set(handle, before) });
    handles.set(handle, value);
  }

  takeSteps(): Step[] {
    const { steps } = this;
    this.steps = [];
    return steps;
  }
}
