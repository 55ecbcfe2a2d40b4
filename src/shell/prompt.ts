// The shell at a terminal.
import { clearLine, createInterface, cursorTo } from 'node:readline';
import { InputError, RunError } from '../common/errors.js';
import { HISTORY_LINES, loadHistory, saveHistory } from './history.js';
import type { ShellOptions } from './index.js';
import { paceUntil } from './pace.js';
import type { Shell } from './shell.js';

export const PROMPT = 'switchover> ';

/** Reads commands until `exit`, Ctrl-D or `stop`. With `timeFlows`, time also passes between them. */
export async function runPrompt(shell: Shell, options: ShellOptions): Promise<void> {
  const { timeFlows, stop, input = process.stdin } = options;
  const output = process.stdout;
  const editsLines = options.input?.isTTY ?? output.isTTY;
  const completer = (line: string): [string[], string] => shell.complete(line);
  const history = { history: loadHistory(), historySize: HISTORY_LINES, removeHistoryDuplicates: true };
  const terminal = createInterface({
    input,
    output,
    terminal: editsLines,
    prompt: PROMPT,
    completer,
    signal: stop,
    ...history,
  });
  const lines = terminal[Symbol.asyncIterator]();
  let running: AbortController | undefined;
  let isClosed = false;

  terminal.on('history', saveHistory);
  // After Ctrl-Z and `fg`, readline leaves its input paused.
  terminal.on('SIGCONT', () => terminal.resume());
  terminal.on('close', () => (isClosed = true));
  stop.addEventListener('abort', () => running?.abort());
  terminal.on('SIGINT', () => {
    if (running) return running.abort();
    terminal.write(null, { ctrl: true, name: 'e' });
    terminal.write(null, { ctrl: true, name: 'u' });
    output.write('^C ("exit" or Ctrl-D leaves)\n');
    terminal.prompt();
  });

  /** Events go above the line that is being typed. */
  function showNews(): void {
    const news = shell.takeNews();
    if (!news) return;
    cursorTo(output, 0);
    clearLine(output, 0);
    output.write(news);
    terminal.prompt(true);
  }

  try {
    while (shell.isOpen && !stop.aborted) {
      if (!isClosed) terminal.prompt();
      const { done, value } = await (timeFlows ? paceUntil(shell.lab, lines.next(), showNews) : lines.next());
      if (done) return void output.write('\n');
      running = new AbortController();
      await execute(shell, value, running.signal);
      running = undefined;
    }
  } finally {
    terminal.close();
  }
}

async function execute(shell: Shell, line: string, signal: AbortSignal): Promise<void> {
  try {
    await shell.execute(line, (text) => process.stdout.write(text), signal);
  } catch (error) {
    if (signal.aborted) console.error('interrupted');
    else if (error instanceof InputError || error instanceof RunError) console.error(`error: ${error.message}`);
    else throw error;
  }
}
