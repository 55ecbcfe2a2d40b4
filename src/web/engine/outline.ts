import { packagePath } from '../../common/files/package.js';
import { compileFile } from '../../compiler/index.js';
import { schemeOf } from '../../controller/scheme.js';
import { programOf } from '../../harness/lab/lab.js';
import { programFiles } from '../../targets/program.js';
import type { Outline } from '../views.js';
import type { Workspace } from '../workspace.js';
import { problemOf, scenarioIn, shippedText, workspacePath } from './mount.js';

/** Loads the scenario and compiles its program, and tells as much as was learnt before any error. */
export async function outline(workspace: Workspace): Promise<Outline> {
  let known: Outline = { program: [] };
  try {
    const scenario = await scenarioIn(workspace);
    known = { ...known, protection: scenario.protection };
    const program = programOf(scenario, schemeOf(scenario), workspace.arch);
    const paths = programFiles(program).map(workspacePath);
    known = { ...known, program: paths.map((path) => ({ path, shipped: shippedText(path) })) };
    if (paths.some((path) => Object.hasOwn(workspace.files, path)))
      compileFile(packagePath(paths[0]), { includePaths: [...program.includePaths] });
    return known;
  } catch (error) {
    return { ...known, problem: problemOf(error) };
  }
}
