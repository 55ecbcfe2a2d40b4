import { Command, CommanderError } from 'commander';
import { InputError, RunError } from '../common/errors.js';
import { packageVersion } from '../common/files/package.js';
import { noRoomReason } from '../common/no-room.js';
import { interrupted } from './interruption.js';
import { refuseSwallowedFlags } from './npm.js';

/** Each is a file in commands/, in the order that --help lists them. */
const COMMANDS = [
  'emulate',
  'list',
  'plan',
  'sweep',
  'bench',
  'compare',
  'report',
  'trace',
  'shell',
  'serve',
  'p4',
  'web',
  'lesson',
  'tofino-setup',
  'doctor',
  'clean',
];

const EXIT = { done: 0, failed: 1, badInput: 2 } as const;

/** Runs the `switchover` command and gives its exit status. */
export async function main(args: readonly string[]): Promise<number> {
  try {
    const program = await programFor(args[0]);
    const asked = program.commands.find((command) => command.name() === args[0]);
    if (asked) refuseSwallowedFlags(asked, process.env);
    await program.parseAsync(args, { from: 'user' });
    return Number(process.exitCode ?? EXIT.done);
  } catch (error) {
    return interrupted()?.exitCode ?? explain(error);
  }
}

/** Start-up is quicker with only the command that is asked for. */
async function programFor(name: string | undefined): Promise<Command> {
  const program = new Command('switchover')
    .description('Fast reroute on P4 switches: break a network, and count the packets lost.')
    .version(packageVersion())
    .exitOverride()
    .hook('preAction', async (_, command) => {
      if (command.optsWithGlobals().out !== undefined) (await import('../report/output-folder.js')).protectFilesRead();
    })
    .showSuggestionAfterError()
    .addHelpText(
      'after',
      '\nStart with `switchover emulate ring8`. Exit status: 0 done, 1 a check or run failed, 2 bad input.',
    );
  for (const command of name !== undefined && COMMANDS.includes(name) ? [name] : COMMANDS) {
    const { register } = (await import(`./commands/${command}.js`)) as { register: (program: Command) => void };
    register(program);
  }
  return program;
}

function explain(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  if (error instanceof InputError) return say(error.place ? error.message : `error: ${error.message}`, EXIT.badInput);
  if (error instanceof RunError) return say(`error: ${error.message}`, EXIT.failed);
  // The system's own message names the file and the cause.
  if (error instanceof Error && 'syscall' in error) {
    const noRoom = noRoomReason(error as NodeJS.ErrnoException);
    if (noRoom)
      return say(`error: ${'path' in error ? error.path : 'the output'} cannot be written: ${noRoom}.`, EXIT.failed);
    return say(`error: ${error.message}`, 'path' in error ? EXIT.badInput : EXIT.failed);
  }
  return say(
    `This is a bug in p4-switchover; please report it.\n${error instanceof Error ? error.stack : String(error)}`,
    EXIT.failed,
  );
}

function say(message: string, status: number): number {
  console.error(message);
  return status;
}
