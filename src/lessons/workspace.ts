import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { stringify } from 'yaml';
import { InputError } from '../common/errors.js';
import { packagePath } from '../common/package.js';
import { programFolder } from '../controller/programs.js';
import { emulate } from '../library/emulate.js';
import type { RunOptions } from '../harness/options.js';
import { loadScenario } from '../schemes/scenarios.js';
import { programFiles } from '../targets/program.js';
import type { Blank, Check, Lesson } from './lessons.js';

/** Copies the lesson's program with its blanks cut out, and a scenario that runs it. Gives the files to edit. */
export async function startLesson(lesson: Lesson, folder: string): Promise<string[]> {
  if (existsSync(folder))
    throw new InputError('this exists already, and may hold your work. Remove it, or give another --dir.', {
      file: folder,
    });
  const sources = programFolder('v1model');
  for (const source of programFiles({ path: join(sources, lesson.program), arch: 'v1model', includePaths: [] })) {
    const blanks = lesson.blanks.filter(({ file }) => join(sources, file) === source);
    const copy = join(folder, relative(packagePath('p4'), source));
    mkdirSync(dirname(copy), { recursive: true });
    writeFileSync(copy, blanks.reduce(cutOut, readFileSync(source, 'utf8').replaceAll('\r\n', '\n')));
  }
  const { document } = await loadScenario(lesson.scenario, lesson.overrides);
  writeFileSync(join(folder, 'scenario.yaml'), stringify({ ...document, p4: `v1model/${lesson.program}` }));
  return lesson.blanks.map(({ file }) => join(folder, 'v1model', file));
}

function cutOut(text: string, { file, solution, starter }: Blank): string {
  if (!solution.test(text))
    throw new InputError('this no longer has the lines that the lesson leaves blank.', { file });
  return text.replace(solution, (lines) => {
    const indent = lines.slice(0, lines.search(/\S/));
    return starter.map((line) => `${indent}${line}\n`).join('');
  });
}

/** Runs the student's program on the lesson's own scenario, not on their copy of it. */
export async function checkLesson(lesson: Lesson, folder: string, options: RunOptions = {}): Promise<Check[]> {
  const p4 = join(folder, 'v1model', lesson.program);
  if (!existsSync(p4))
    throw new InputError(`there is no such file. Run \`lesson start ${lesson.name}\` first.`, { file: p4 });
  return lesson.checks(await emulate(await loadScenario(lesson.scenario, { ...lesson.overrides, p4 }), options));
}
