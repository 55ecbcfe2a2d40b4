import { readFile } from 'node:fs/promises';
import { createInterface } from 'node:readline';
import type { RealClock } from '../timing/clock.js';
import type { Child } from '../system/processes.js';
import { run, toolPath, type Command, type Tool } from '../system/tools.js';

const fromPackage = (name: string, linuxPackage: string): Tool => ({
  names: [name],
  remedy: `Install the ${linuxPackage} package: sudo apt-get install ${linuxPackage}`,
});

export const IP = fromPackage('ip', 'iproute2');
export const TC = fromPackage('tc', 'iproute2');
export const ETHTOOL = fromPackage('ethtool', 'ethtool');
export const UNSHARE = fromPackage('unshare', 'util-linux');
export const NSENTER = fromPackage('nsenter', 'util-linux');

/** A `tc` that stays and reads commands: starting a new one for each failure would take milliseconds. */
export function tcShellCommand(): Command {
  return [toolPath(TC), '-statistics', '-json', '-batch', '-'];
}

/** A network namespace that has no name, and lasts only as long as the processes in it. */
export class Namespace {
  private readonly answers: AsyncIterator<string>;
  private lastTurn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly clock: RealClock,
    /** Runs `tcShellCommand` in the namespace. */
    private readonly shell: Child,
    /** What to put before a command to run it here. */
    readonly prefix: Command,
    /** A file that stands for the namespace. */
    readonly path: string,
  ) {
    this.answers = createInterface({ input: shell.stdout })[Symbol.asyncIterator]();
  }

  async ip(commands: readonly string[]): Promise<void> {
    const batch = [...this.prefix, toolPath(IP), '-batch', '-'];
    await this.clock.guard(run('setting up the network with ip', batch, `${commands.join('\n')}\n`));
  }

  /** Sends the commands at once. Resolves, when all are done, with a line of JSON for each `qdisc show`. */
  tc(commands: readonly string[]): Promise<string[]> {
    // Nothing else makes tc say that it has got this far.
    const batch = [...commands, 'qdisc show dev lo'];
    this.shell.stdin.write(`${batch.join('\n')}\n`);
    const count = batch.filter((command) => command.startsWith('qdisc show')).length;
    const turn = this.lastTurn.then(() => this.read(count));
    this.lastTurn = turn;
    return this.clock.guard(turn.then((lines) => lines.slice(0, -1)));
  }

  /**
   * A veth leaves checksums to hardware that it does not have, so BMv2 would forward them wrong. With segmentation
   * offloads on, libpcap sizes its ring for 64 KiB frames, and then holds only some thirty.
   */
  async turnOffOffloads(interfaces: readonly string[]): Promise<void> {
    const script = 'for name; do "$0" --offload "$name" tx off gso off gro off || exit; done';
    const command = [...this.prefix, '/bin/sh', '-c', script, toolPath(ETHTOOL), ...interfaces];
    await this.clock.guard(run('turning off offloads with ethtool', command));
  }

  /** Packets that the UDP sockets here have had no room for. */
  async udpOverflows(): Promise<number> {
    const files = ['udp', 'udp6'].map((table) => this.path.replace(/ns\/net$/, `net/${table}`));
    const tables = await Promise.all(files.map((file) => readFile(file, 'latin1').catch(() => '')));
    // proc_net(5): after the heading, a line for each socket, which ends with its drops.
    const sockets = tables.flatMap((table) => table.trim().split('\n').slice(1));
    return sockets.reduce((sum, line) => sum + Number(line.trim().split(/\s+/).at(-1)), 0);
  }

  private async read(count: number): Promise<string[]> {
    const lines: string[] = [];
    while (lines.length < count) {
      const { value, done } = await this.answers.next();
      // The shell has died, and the clock is about to be told why.
      if (done) return new Promise(() => {});
      lines.push(value);
    }
    return lines;
  }
}

/** The `tc` command that makes an interface lose all it sends. Taking it down could freeze a BMv2 that has it open. */
export function cut(name: string): string {
  return `qdisc replace dev ${name} root handle ff: blackhole`;
}

/** Undoes `cut`, or removes any other queueing from an interface. */
export function mend(name: string): string {
  return `qdisc delete dev ${name} root`;
}
