// A student's copy of a lesson. It uses nothing of Node's, so the command and the browser lab share it.
import { stringify } from 'yaml';
import { InputError } from '../common/errors.js';
import { exists, files } from '../common/files/files.js';
import { packagePath } from '../common/files/package.js';
import { Buffer, dirname, join, relative } from '../common/platform/platform.js';
import { programFolder } from '../controller/programs.js';
import type { RunOptions } from '../harness/options.js';
import { emulate } from '../harness/run.js';
import { mergeDocuments, type Document } from '../scenario/source.js';
import type { Scenario } from '../scenario/types.js';
import { loadScenario, scenarioFromDocument } from '../schemes/scenarios.js';
import { programFiles } from '../targets/program.js';
import type { Blank, Check, Lesson } from './lesson.js';

/** The text of the lesson's program with its blanks cut out, and of a scenario that runs it, by relative path. */
export async function starterFiles(lesson: Lesson): Promise<Map<string, string>> {
  const sources = programFolder('v1model');
  const starter = new Map<string, string>();
  for (const source of programFiles({ path: join(sources, lesson.program), arch: 'v1model', includePaths: [] })) {
    const blanks = lesson.blanks.filter(({ file }) => join(sources, file) === source);
    const text = files.read(source).toString('utf8').replaceAll('\r\n', '\n');
    starter.set(relative(packagePath('p4'), source), blanks.reduce(cutOut, text));
  }
  const { document } = await scenarioOf(lesson, {});
  return starter.set('scenario.yaml', stringify({ ...document, p4: `v1model/${lesson.program}` }));
}

/** Writes the starter into a new folder, and gives the files to edit. */
export async function startLesson(lesson: Lesson, folder: string): Promise<string[]> {
  if (exists(folder))
    throw new InputError('this exists already, and may hold your work. Remove it, or give another --dir.', {
      file: folder,
    });
  for (const [name, text] of await starterFiles(lesson)) {
    files.makeFolder(dirname(join(folder, name)));
    files.write(join(folder, name), Buffer.from(text));
  }
  return [...new Set(lesson.blanks.map(({ file }) => join(folder, 'v1model', file)))];
}

function cutOut(text: string, { file, solution, starter }: Blank): string {
  if (!solution.test(text))
    throw new InputError('this no longer has the lines that the lesson leaves blank.', { file });
  return text.replace(solution, (lines) => {
    const indent = lines.slice(0, lines.search(/\S/));
    return starter.map((line) => `${indent}${line}\n`).join('');
  });
}

/** Runs the student's program on the lesson's own scenarios, not on their copy. */
export async function checkLesson(lesson: Lesson, folder: string, options: RunOptions = {}): Promise<Check[]> {
  const p4 = join(folder, 'v1model', lesson.program);
  if (!exists(p4))
    throw new InputError(`there is no such file. Run \`lesson start ${lesson.name}\` first.`, { file: p4 });
  const checks: Check[] = [];
  for (const trial of lesson.trials) {
    const scenario = await scenarioOf(lesson, { ...trial.overrides, p4 });
    checks.push(
      ...trial.checks(await emulate(scenario, { transport: 'in-process', ...options, scheme: trial.scheme })),
    );
  }
  return checks;
}

async function scenarioOf({ scenario, overrides = {} }: Lesson, more: Document): Promise<Scenario> {
  const changes = mergeDocuments(overrides, more);
  return typeof scenario === 'string' ? loadScenario(scenario, changes) : scenarioFromDocument(scenario, changes);
}
