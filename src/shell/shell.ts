import { didYouMean, InputError, printable } from '../common/errors.js';
import { toMs } from '../common/time.js';
import type { Lab } from '../harness/lab/lab.js';
import { findHost } from '../harness/lab/names.js';
import type { P4RuntimeClient } from '../p4runtime/index.js';
import { table } from '../common/wording/table.js';
import type { ScenarioEvent } from '../scenario/types.js';
import { EmbeddedNetwork } from '../targets/embedded/index.js';
import type { NodeId } from '../topology/topology.js';
import { pingAll, runInHost } from './commands/hosts.js';
import { networkCommands } from './commands/network.js';
import { stateCommands } from './commands/state.js';
import { trace } from './commands/trace.js';
import { writeCommand } from './commands/write.js';
import { namesOf, type Context, type ShellCommand } from './context.js';
import { Pinger } from './pinger.js';
import { quoteWord, splitFirst, splitUnfinished, splitWords } from './words.js';

const EXIT_WORDS = ['exit', 'quit'];

const help: ShellCommand = {
  name: 'help',
  usage: '[COMMAND]',
  summary: 'list the commands, or explain one',
  arity: [0, 1],
  run({ print }, [name]) {
    const rows = [
      ['HOST ping [-c COUNT] [-i SECS] [-W SECS] [-6] HOST', 'ping a host or an address; a switch stands for its host'],
      ['HOST COMMAND...', 'run any command in a host (BMv2)'],
      ...COMMANDS.map((command) => [`${command.name} ${command.usage}`, command.summary]),
      ['exit', 'stop the network and leave; so does Ctrl-D'],
    ];
    const shown = rows.filter(([usage]) => name === undefined || usage.split(' ').slice(0, 2).includes(name));
    if (shown.length === 0) throw unknownCommand(name, []);
    print(table(shown));
  },
  complete: (_lab, args) => (args.length === 0 ? [...namesOf(COMMANDS), 'ping'] : []),
};

const COMMANDS: readonly ShellCommand[] = [pingAll, ...networkCommands, ...stateCommands, writeCommand, trace, help];

function unknownCommand(name: string, hosts: readonly string[]): InputError {
  const hint = didYouMean(name, [...namesOf(COMMANDS), ...EXIT_WORDS, ...hosts]) || ' Try "help".';
  return new InputError(`there is no command or host ${JSON.stringify(name)}.${hint}`);
}

/** Runs lines against a live network. It knows nothing of terminals. */
export class Shell {
  /** False after `exit`. */
  isOpen = true;
  private readonly originNs: number;
  private readonly pinger: Pinger | undefined;
  private readonly changes: ScenarioEvent[] = [];

  constructor(
    readonly lab: Lab,
    private readonly client: (node: NodeId) => P4RuntimeClient = (node) => lab.control.client(node),
    pace?: Pinger['pace'],
  ) {
    this.originNs = lab.network.clock.now();
    this.pinger = lab.network instanceof EmbeddedNetwork ? new Pinger(lab.network, pace) : undefined;
    lab.eventLog.clear();
  }

  /** Whatever has happened in the network is written before the command's own output. */
  async execute(line: string, output: (text: string) => void, signal: AbortSignal): Promise<void> {
    const { lab, originNs, pinger, changes, client } = this;
    const write = (text: string): void => output(this.takeNews() + text);
    const print: Context['print'] = (lines) =>
      write(
        [lines]
          .flat()
          .map((each) => `${printable(each)}\n`)
          .join(''),
      );
    try {
      await this.dispatch({ lab, originNs, pinger, changes, client, signal, write, print }, line);
    } finally {
      write('');
    }
  }

  /** The events since it was last called, a line each. */
  takeNews(): string {
    const { eventLog } = this.lab;
    const lines = eventLog.entries.map(
      ({ atNs, text }) => `[${toMs(atNs - this.originNs).toFixed(3)} ms] ${printable(text)}\n`,
    );
    eventLog.clear();
    return lines.join('');
  }

  /** The candidates for the last word of a line, and that word, as `readline` wants them. */
  complete(line: string): [string[], string] {
    const [[first, ...args], partial] = splitUnfinished(line);
    const matches = [...new Set(this.candidates(first, args))]
      .map(quoteWord)
      .filter((word) => word.startsWith(partial));
    return [matches.length === 1 ? [`${matches[0]} `] : matches, partial];
  }

  private candidates(first: string | undefined, args: readonly string[]): readonly string[] {
    const hosts = namesOf(this.lab.scenario.topology.hosts);
    if (first === undefined) return [...namesOf(COMMANDS), 'exit', ...hosts];
    const command = COMMANDS.find(({ name }) => name === first);
    if (command) return command.complete?.(this.lab, args) ?? [];
    return args.length === 0 ? ['ping'] : hosts;
  }

  private async dispatch(context: Context, line: string): Promise<void> {
    const [first, rest] = splitFirst(line);
    if (first === undefined) return;
    if (EXIT_WORDS.includes(first)) {
      this.isOpen = false;
      return;
    }
    const command = COMMANDS.find(({ name }) => name === first);
    if (command) {
      const args = splitWords(rest);
      const [least, most] = command.arity;
      if (args.length < least || args.length > most)
        throw new InputError(`usage: ${command.name} ${command.usage}`.trim());
      return command.run(context, args);
    }
    const { topology } = this.lab.scenario;
    const hosts = namesOf([...topology.hosts, ...topology.nodes]);
    if (!hosts.includes(first)) throw unknownCommand(first, hosts);
    return runInHost(context, findHost(topology, first), rest);
  }
}
