// What the handlers of all entities share: checks of IDs and byte strings, with the specification's error codes.
import { InputError } from '../../common/errors.js';
import { DeviceError, type Device } from '../../switch/device.js';
import type { Decoded, UpdateType } from '../messages.js';
import type { Directory, Field, Named, Schema } from '../schema.js';
import { P4RuntimeError, type Status } from '../status.js';
import { fitsWidth, fromBytes, type Integer } from '../values.js';

/** A device with the P4Info that it was given. */
export interface Target {
  /** Undefined where the switch has no clock. */
  readonly idleTimeouts?: { now(): number; watch(): void };
  readonly schema: Schema;
  readonly device: Device;
}

/** Writes and reads one kind of entity. In a filter, a zero ID or an absent index is a wildcard (P4Runtime 13.2). */
export interface Handler<Message> {
  write(target: Target, type: UpdateType, message: Message): void;
  read(target: Target, filter: Message): Message[];
}

export function invalid(message: string): P4RuntimeError {
  return new P4RuntimeError('INVALID_ARGUMENT', message);
}

export function refuseUnknownField({ unknownField }: Decoded): void {
  if (unknownField) throw new P4RuntimeError('UNIMPLEMENTED', `${unknownField} is not in P4Runtime 1.4`);
}

/** The status for a refusal. Anything else is a fault of ours, and is thrown on. */
export function statusOf(error: unknown): Status {
  if (error instanceof P4RuntimeError || error instanceof DeviceError)
    return { code: error.code, message: error.message };
  if (error instanceof InputError) return { code: 'INVALID_ARGUMENT', message: error.message };
  throw error;
}

export function find<Item extends Named>(directory: Directory<Item>, id: number | undefined): Item {
  const item = directory.withId(id);
  if (!item) throw invalid(`${directory.owner} has no ${directory.noun} with ID ${id ?? 0}`);
  return item;
}

export function findOrAll<Item extends Named>(directory: Directory<Item>, id: number | undefined): readonly Item[] {
  return id ? [find(directory, id)] : directory.all;
}

/** P4Runtime 8.4: leading zeros are allowed, but an empty string or a value wider than the field is not. */
export function fieldValue(field: Field, bytes: Uint8Array | undefined): Integer {
  if (!bytes?.length) throw new P4RuntimeError('OUT_OF_RANGE', `${field.name} is an empty byte string`);
  const value = fromBytes(bytes);
  if (fitsWidth(value, field.width)) return value;
  throw new P4RuntimeError('OUT_OF_RANGE', `${field.name} does not fit in bit<${field.width}>`);
}

export function requireModify(type: UpdateType, what: string): void {
  if (type !== 'MODIFY') throw invalid(`${what} can only be modified`);
}
