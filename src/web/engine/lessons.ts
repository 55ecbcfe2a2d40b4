// The command's own lessons, starters and checks, on files in memory.
import { didYouMean, InputError, printable } from '../../common/errors.js';
import { packagePath } from '../../common/files/package.js';
import { LESSONS, pageOf, type Check, type Lesson } from '../../lessons/lessons.js';
import { checkLesson, starterFiles } from '../../lessons/workspace.js';
import type { LessonView } from '../views.js';
import type { Workspace } from '../workspace.js';
import { mount, shippedText } from './mount.js';

export function lessonViews(): LessonView[] {
  return LESSONS.map((lesson) => {
    const page = pageOf(lesson);
    const title = /^# (.*)/m.exec(shippedText(page) ?? '')?.[1] ?? lesson.name;
    const toEdit = [...new Set(lesson.blanks.map(({ file }) => `v1model/${file}`))];
    return { name: lesson.name, task: lesson.task, title, page, toEdit };
  });
}

function lessonNamed(wanted = ''): Lesson {
  const lesson = LESSONS.find(({ name }) => name === wanted);
  if (lesson) return lesson;
  const advice = didYouMean(
    wanted,
    LESSONS.map(({ name }) => name),
  );
  throw new InputError(`${printable(JSON.stringify(wanted))} is not a lesson.${advice}`);
}

/** The files that `lesson start` writes. */
export async function lessonWorkspace(name: string): Promise<Workspace> {
  mount({});
  const files = Object.fromEntries(await starterFiles(lessonNamed(name)));
  return { scenario: 'scenario.yaml', files, arch: 'v1model', lesson: name };
}

export function checkLessonIn({ files, lesson }: Workspace): Promise<Check[]> {
  mount(files);
  return checkLesson(lessonNamed(lesson), packagePath());
}
