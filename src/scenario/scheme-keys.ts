// Gathers the keys that the schemes add to the scenario format.
import type { z } from 'zod';
import { InputError } from '../common/errors.js';
import type { Fields } from './fields.js';
import { KEY_PLACES, type KeyPlace, type SchemeList } from './scheme.js';

export type AddedKeys = Record<KeyPlace, Record<string, z.ZodType>>;

/** Every scheme's keys are read whichever scheme runs, so that one file serves a comparison. So each is optional. */
export function addedKeys({ all }: SchemeList, fields: Fields): AddedKeys {
  const added: AddedKeys = { scenario: {}, node: {}, link: {}, flow: {}, event: {} };
  for (const keys of new Set(all.map((scheme) => scheme.keys))) {
    const declared = keys?.(fields) ?? {};
    for (const place of KEY_PLACES) {
      for (const [key, schema] of Object.entries(declared[place] ?? {})) {
        if (Object.hasOwn(added[place], key)) throw keyTaken(place, key);
        added[place][key] = schema.def.type === 'optional' ? schema : schema.optional();
      }
    }
  }
  return added;
}

/** The format's own keys for a place, and after them the schemes'. The type leaves the schemes' out. */
export function withAdded<Shape extends object>(
  own: Shape,
  added: AddedKeys,
  place: KeyPlace,
  alsoTaken: readonly string[] = [],
): Shape {
  const taken = Object.keys(added[place]).find((key) => Object.hasOwn(own, key) || alsoTaken.includes(key));
  if (taken !== undefined) throw keyTaken(place, taken);
  return { ...own, ...added[place] };
}

function keyTaken(place: KeyPlace, key: string): InputError {
  return new InputError(`the ${place} key "${key}" already has a meaning. Give the scheme's key another name.`);
}
