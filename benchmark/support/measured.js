// Runs a whole command in a process of its own, and says what that took.
import { execa } from 'execa';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ROOT, scratchFolder } from '../../test/support/command.js';
import { sharedPath } from '../../test/support/shared.js';

const REPORT_USAGE = fileURLToPath(new URL('report-usage.cjs', import.meta.url));
const CACHE = scratchFolder();

/** CPU time is user and system time, of all threads. */
export async function measured(args, root = ROOT) {
  const command = ['--require', REPORT_USAGE, join(root, 'bin', 'switchover.js'), ...args];
  const { stdout, stderr, durationMs } = await execa(process.execPath, command, {
    env: { SWITCHOVER_CACHE: CACHE },
  });
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(stderr.split('\n').at(-1));
  return { stdout, wall: durationMs / 1000, cpu: (userCPUTime + systemCPUTime) / 1e6, megabytes: maxRSS / 1024 };
}

/**
 * Runs the commands in turn, `rounds` times over, and gives each one's medians. A shared machine's speed can halve from
 * one minute to the next, so a ratio of two single runs says little.
 */
export async function inRounds(rounds, ...commands) {
  const runs = commands.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, command] of commands.entries()) runs[index].push(await command());
  }
  return runs.map((own) => {
    const [wall, cpu, megabytes] = ['wall', 'cpu', 'megabytes'].map((key) => median(own.map((run) => run[key])));
    return { stdout: own[0].stdout, wall, cpu, megabytes, leastCpu: Math.min(...own.map((run) => run.cpu)) };
  });
}

export function usageText({ wall, cpu, megabytes }) {
  return `${wall.toFixed(2)} s, ${cpu.toFixed(2)} CPU-s, ${megabytes.toFixed(0)} MB`;
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export function zooFile(name) {
  const inZoo = join(process.env.SWITCHOVER_ZOO_DIR ?? '', 'gml', `${name}.gml`);
  return existsSync(inZoo) ? inZoo : sharedPath('topologies', 'zoo', `${name}.gml`);
}
