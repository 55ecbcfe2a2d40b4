// All that the page can ask of its workers.
import { didYouMean, InputError, printable } from '../../common/errors.js';
import { resultPage } from '../../report/html/result-page.js';
import { listScenarios } from '../../scenario/index.js';
import { BUILT_IN } from '../../schemes/index.js';
import type { Catalog, Progress } from '../views.js';
import type { Workspace } from '../workspace.js';
import { checkLessonIn, lessonViews, lessonWorkspace } from './lessons.js';
import { manualPage } from './manual.js';
import { mount, shippedText } from './mount.js';
import { outline } from './outline.js';
import { run } from './run.js';
import { withEvent, withKeys, withoutEvents } from './scenario-edits.js';
import { switchState } from './switch-state.js';
import { trace } from './trace.js';
import { exported, imported, zipped } from './transfer.js';

function catalog(): Catalog {
  mount({});
  return { scenarios: listScenarios(), schemes: BUILT_IN.all.map(({ name }) => name), lessons: lessonViews() };
}

function builtIn(name: string): Workspace {
  const text = shippedText(`topologies/${name}.yaml`);
  if (text !== undefined) return { scenario: `${name}.yaml`, files: { [`${name}.yaml`]: text }, arch: 'v1model' };
  const names = catalog().scenarios.map((scenario) => scenario.name);
  throw new InputError(`${printable(JSON.stringify(name))} is not a built-in scenario.${didYouMean(name, names)}`);
}

/** The calls share the mounted files, so they must be made one at a time. */
export const engineWith = (tell: (progress: Progress) => void) =>
  ({
    catalog,
    builtIn,
    imported,
    outline,
    withKeys,
    withEvent,
    withoutEvents,
    run: (workspace: Workspace) => run(workspace, tell),
    trace,
    switchState,
    archive: async (workspace: Workspace) => zipped(await exported(workspace)),
    resultPage,
    manualPage,
    lessonWorkspace,
    checkLessonIn,
  }) as const;

export type Engine = ReturnType<typeof engineWith>;
