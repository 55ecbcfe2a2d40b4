import { Argument, type Command } from 'commander';
import { join, resolve } from 'node:path';
import colours from 'picocolors';
import { LESSONS, type Lesson } from '../../lessons/lessons.js';
import { table } from '../../common/wording/table.js';
import { interruption } from '../interruption.js';

type Action = (lesson: Lesson, folder: string) => Promise<void>;

export function register(program: Command): void {
  const command = program.command('lesson').description('start or check a P4 exercise');
  command
    .command('list', { isDefault: true })
    .description('list the lessons')
    .action(() => console.log(table(LESSONS.map(({ name, task }) => [name, task])).join('\n')));

  const byName = new Map(LESSONS.map((lesson) => [lesson.name, lesson]));
  const add = (name: string, description: string, action: Action): void => {
    command
      .command(name)
      .description(description)
      .addArgument(new Argument('<lesson>').choices([...byName.keys()]))
      .option('--dir <dir>', 'where your copy is (default: lessons/LESSON)')
      .action((lesson: string, { dir = join('lessons', lesson) }: { dir?: string }) =>
        action(byName.get(lesson) as Lesson, dir),
      );
  };
  add('start', 'make a copy of a program with some lines left for you to write', start);
  add('check', 'run your copy, and exit 0 if it does what the lesson asks', check);
}

async function start(lesson: Lesson, folder: string): Promise<void> {
  const { startLesson } = await import('../../lessons/workspace.js');
  const files = await startLesson(lesson, folder);
  console.log(`Your task: ${lesson.task}. Look for TODO in`);
  for (const file of files) console.log(`  ${file}`);
  console.log(`${join(folder, 'scenario.yaml')} runs your copy, with emulate, trace or shell.`);
}

async function check(lesson: Lesson, folder: string): Promise<void> {
  const { checkLesson } = await import('../../lessons/workspace.js');
  const checks = await checkLesson(lesson, resolve(folder), { signal: interruption() });
  for (const { claim, holds } of checks) console.log(`${holds ? colours.green('yes') : colours.red('no ')}  ${claim}`);
  const done = checks.every(({ holds }) => holds);
  console.log(done ? 'Done.' : 'Not yet.');
  if (!done) process.exitCode = 1;
}
