// The shell when its commands come from a file or a pipe.
import { createInterface } from 'node:readline';
import { InputError, printable } from '../common/errors.js';
import { inUtf8 } from './decoded-input.js';
import type { ShellOptions } from './index.js';
import { paceUntil } from './pace.js';
import { PROMPT } from './prompt.js';
import type { Shell } from './shell.js';

export interface Exchange {
  readonly command: string;
  readonly output: string[];
  readonly error?: string;
}

/** Runs every line, going on after a bad one. Unless `isQuiet`, it prints what a terminal would have shown. */
export async function runScript(shell: Shell, options: ShellOptions): Promise<Exchange[]> {
  const { timeFlows, isQuiet, stop, input = process.stdin } = options;
  const exchanges: Exchange[] = [];
  const lines = createInterface({ input: inUtf8(input), crlfDelay: Infinity, signal: stop })[Symbol.asyncIterator]();
  for (let line = 1; shell.isOpen; line++) {
    const { done, value } = await (timeFlows ? paceUntil(shell.lab, lines.next()) : lines.next());
    if (done) break;
    const command = value.trim();
    if (command === '' || command.startsWith('#')) continue;
    let text = '';
    let error: string | undefined;
    const write = (more: string): unknown => (isQuiet ? (text += more) : process.stdout.write(more));
    if (!isQuiet) write(`${PROMPT}${printable(command)}\n`);
    try {
      await shell.execute(command, write, stop);
    } catch (thrown) {
      if (!(thrown instanceof InputError)) throw thrown;
      error = thrown.message;
      console.error(`stdin:${line}: ${error}`);
    }
    exchanges.push({ command, output: text === '' ? [] : text.trimEnd().split('\n'), error });
  }
  // A pipe that is still open would keep the process alive after `exit`.
  input.destroy();
  stop.throwIfAborted();
  return exchanges;
}
