// What the saved results of emulate, bench and sweep have in common, and how they are checked.
import * as z from 'zod';
import { toDotPath } from 'zod/v4/core';
import { InputError, printable } from '../common/errors.js';
import { isRecord, type Located, type Path } from '../common/reading/yaml.js';
import { ARCHITECTURES, TARGETS } from '../targets/target.js';
import { RESULT_VERSION } from './terms.js';

export const MAX_SAVED_BYTES = 500 * 2 ** 20;

/** The type of what a schema describes. Nothing changes a result once it is made. */
export type Shaped<Schema extends z.ZodType> = Frozen<z.output<Schema>>;
type Frozen<Value> = Value extends object ? { readonly [Key in keyof Value]: Frozen<Value[Key]> } : Value;

/** Later releases add keys, so those that this one does not know are allowed. A key added here must be optional. */
export const object = z.object;
export const number = z.number();
export const maybe = number.nullable();
export const count = z.int().min(0);
export const text = z.string();
export const texts = z.array(text);
export const mapping = z.record(text, z.unknown());

/** The keys at the top of every result. */
export const heading = {
  version: z.literal(RESULT_VERSION),
  name: text,
  seed: number,
  notices: texts,
  /** A scenario file that runs it again. */
  scenario: mapping,
};

/** The keys that say what ran. */
export const setting = {
  protection: text,
  /** True where the program has no detector of ours, so that `detection` had no effect. */
  standalone: z.boolean().optional(),
  target: z.enum(TARGETS),
  clock: z.enum(['virtual', 'real']),
  /** Real-time targets only: how many times more slowly than the scenario it ran. Every time is the scenario's. */
  timeScale: number.min(1).optional(),
  arch: z.enum(ARCHITECTURES),
  detection: object({ mode: text, intervalMs: number, multiplier: number }),
  versions: z.record(text, text),
  /** The hash covers the program and every file of its own that it includes. */
  p4: object({ file: text, sha256: text }),
};

/** One try at a measurement in real time. */
const attempt = object({ timeScale: number.min(1), spoiled: z.boolean(), reasons: texts });
export type Attempt = Shaped<typeof attempt>;
/** Real-time targets only: every try, in order. The figures are those of the last. */
export const attempts = z.array(attempt).optional();

export const expectation = object({
  flow: text,
  measure: z.enum(['lost', 'outageMs', 'maxGapMs', 'duplicated']),
  limit: number,
  actual: number,
  met: z.boolean(),
});

/** The document itself, with every key in its order, if it is a result of this command. */
export function checkSaved<Saved>(schema: z.ZodType<Saved>, command: string, { value, locate }: Located): Saved {
  const version = isRecord(value) ? value.version : undefined;
  if (typeof version === 'number' && version > RESULT_VERSION) {
    const reason = `this result has format ${version}, and this release reads up to ${RESULT_VERSION}.`;
    throw new InputError(`${reason} Upgrade p4-switchover.`, locate(['version']));
  }
  const { error } = schema.safeParse(value);
  if (!error) return value as Saved;
  const [{ path, message }] = error.issues;
  const reason = `this is not a result of \`${command}\`: at ${toDotPath(path) || 'the top'}: ${message}`;
  throw new InputError(printable(reason), locate(path as Path));
}
