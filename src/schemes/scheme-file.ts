// Loads a module whose default export is a scheme, as `--scheme FILE` names it.
import { statSync } from 'node:fs';
import * as nodeModule from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { BUILD } from '../common/build.js';
import { InputError, messageOf, printable } from '../common/errors.js';
import { packagePath } from '../common/files/package.js';
import { schemesOf, type PortableScenario, type Scheme } from '../controller/scheme.js';
import type { Scenario } from '../scenario/types.js';
import { BUILT_IN } from './index.js';
import { checkedScheme, placeInStack } from './scheme-guard.js';
import { moduleFiles } from './scheme-imports.js';

let isHooked = false;
/** A changed copy of one of these has its `files`, but is not what they would load. */
const loaded = new WeakSet<Scheme>();

/** Runs the file, as any import does. Whatever goes wrong in it, then or later, is reported with its name. */
export async function loadScheme(file: string): Promise<Scheme> {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile())
    throw new InputError('there is no such scheme file.', { file });
  if (!isHooked) {
    // Before Node 20.6 there are no hooks, and the file must lie where it can import the package by itself.
    nodeModule.register?.(pathToFileURL(packagePath('dist/schemes/resolve-hook.js')), { data: BUILD.href });
    isHooked = true;
  }
  let exported: unknown;
  try {
    exported = ((await import(pathToFileURL(file).href)) as { default?: unknown }).default;
  } catch (error) {
    const place = error instanceof SyntaxError ? await placeOfSyntaxError(file) : placeInStack(error, file);
    throw new InputError(`this scheme cannot be loaded: ${printable(messageOf(error).split('\n')[0])}`, place);
  }
  const scheme = { ...checkedScheme(exported, file), files: moduleFiles(resolve(file)) };
  loaded.add(scheme);
  return scheme;
}

/** An import's syntax error has no place, but `node --check` prints one. */
async function placeOfSyntaxError(file: string): Promise<{ file: string; line?: number }> {
  const { execa } = await import('execa');
  for (const [index, path] of moduleFiles(resolve(file)).entries()) {
    const options = { inputFile: path, reject: false };
    const { stderr } = await execa(process.execPath, ['--input-type=module', '--check'], options);
    const line = /^\[stdin\]:(\d+)$/m.exec(stderr)?.[1];
    if (line) return { file: index === 0 ? file : path, line: Number(line) };
  }
  return { file };
}

/** Undefined if the scenario knows a scheme that came from no file, which no other thread or process could load. */
export function portable(scenario: Scenario): PortableScenario | undefined {
  const own = schemesOf(scenario).all.filter((scheme) => !BUILT_IN.all.includes(scheme));
  if (!own.every((scheme) => loaded.has(scheme))) return undefined;
  return {
    document: { ...scenario.document, protection: scenario.scheme.name },
    schemeFiles: own.map(({ files }) => files![0]),
  };
}
