// Loads scenarios that may name any built-in scheme, or one of the caller's own.
import type { Scheme } from '../controller/scheme.js';
import { sourceNamed } from '../scenario/index.js';
import { resolveScenario } from '../scenario/resolve.js';
import { withSchemes } from '../scenario/scheme.js';
import { sourceOf, type Document } from '../scenario/source.js';
import type { Scenario } from '../scenario/types.js';
import { BUILT_IN } from './index.js';

export interface LoadOptions {
  /** Schemes of one's own. The scenario may name them and use their keys. */
  readonly schemes?: readonly Scheme[];
}

/**
 * Loads a built-in scenario, a scenario file, a topology file or a generator such as `ring:16`.
 * `overrides` is part of a scenario document, merged over it. Throws an InputError that says where and what.
 */
export async function loadScenario(
  nameOrPath: string,
  overrides: Document = {},
  { schemes = [] }: LoadOptions = {},
): Promise<Scenario> {
  return resolveScenario(sourceNamed(nameOrPath, overrides), overrides, withSchemes(BUILT_IN, schemes));
}

/** The same for a document that is already in memory. Its file names start from the working directory. */
export function scenarioFromDocument(
  document: unknown,
  overrides: Document = {},
  { schemes = [] }: LoadOptions = {},
): Scenario {
  return resolveScenario(sourceOf(document), overrides, withSchemes(BUILT_IN, schemes));
}
