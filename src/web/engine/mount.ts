// Puts a workspace among the package's files, in memory, where the command's own code finds both.
import { InputError, messageOf, RunError } from '../../common/errors.js';
import { useFiles } from '../../common/files/files.js';
import { MemoryFiles } from '../../common/files/memory-files.js';
import { packagePath } from '../../common/files/package.js';
import { relative } from '../../common/platform/platform.js';
import type { Scenario } from '../../scenario/types.js';
import { loadScenario } from '../../schemes/scenarios.js';
import type { Problem } from '../views.js';
import type { Workspace } from '../workspace.js';

let shipped: ReadonlyMap<string, string> = new Map();

/** Gives the package's files, by their paths in it. */
export function ship(files: Readonly<Record<string, string>>): void {
  shipped = new Map(Object.entries(files));
  mount({});
}

export function shippedText(path: string): string | undefined {
  return shipped.get(path);
}

/** Only the package's P4 can be replaced: a link must not change the script that goes into a downloaded report. */
export function mount(files: Readonly<Record<string, string | Uint8Array>>): void {
  const own = Object.entries(files).filter(([path]) => path.startsWith('p4/') || !shipped.has(path));
  useFiles(new MemoryFiles([...shipped, ...own].map(([path, content]) => [packagePath(path), content])));
}

export function scenarioIn(workspace: Workspace): Promise<Scenario> {
  mount(workspace.files);
  return loadScenario(packagePath(workspace.scenario));
}

export function workspacePath(mounted: string): string {
  return relative(packagePath(), mounted);
}

/** Text with its mounted paths as the user knows them. */
export function unmounted(text: string): string {
  return text.replaceAll(packagePath('/'), '');
}

export function problemOf(error: unknown): Problem {
  if (error instanceof InputError) {
    const { file, line, column } = error.place ?? {};
    return { reason: unmounted(error.reason), file: file && unmounted(file), line, column };
  }
  if (error instanceof RunError) return { reason: unmounted(error.message) };
  if (error instanceof EvalError)
    return {
      reason: "this server's content security policy must allow 'unsafe-eval' for worker.js, which compiles P4.",
    };
  return { reason: `this is a bug in p4-switchover; please report it. ${messageOf(error)}` };
}
