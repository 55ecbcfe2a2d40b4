// Helpers for runs in real time.
import { expect } from 'chai';
import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { emulate } from '#src/library/emulate.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { scratchFile, scratchFolder, switchover } from './command.js';

/** Slow enough for a busy host. A silent failure is then detected in 30 to 40 ms. */
export const PATIENT = { mode: 'hello', interval: '10ms', multiplier: 3 };

/** Four switches in a ring, where R0 reaches R1 directly until that link fails. */
export const RING4 = {
  protection: 'ring',
  detection: PATIENT,
  links: [0, 1, 2, 3].map((node) => ({ between: [`R${node}`, `R${(node + 1) % 4}`] })),
  flows: [{ name: 'f', from: 'R0', to: 'R1', rate: '500pps' }],
  events: [{ at: '200ms', fail: { link: ['R0', 'R1'] } }],
  duration: '500ms',
};

const ATTEMPTS = 5;

/** One `PATIENT` hello. The tests' ranges allow for a stall of this much, though a published time must not. */
const STALL_MS = 10;

const isBriefStall = (reason) => Number(/([\d.]+) ms late/.exec(reason)?.[1]) < STALL_MS;

/** For tests of paths, which no stall changes. */
export const isStall = (reason) => reason.includes(' ms late');

/** Repeats a run until the host does it no harm. If that never happens, the test fails with the reasons. */
export async function unharmed(runOnce, isHarmless = isBriefStall) {
  const reasons = [];
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const result = await runOnce();
    if (result.noise.reasons.every(isHarmless)) return result;
    reasons.push(result.noise.reasons.join(', '));
  }
  expect.fail(`the host spoiled ${ATTEMPTS} runs in a row: ${reasons.join('; ')}`);
}

/** Runs `RING4`, with some of its keys replaced, on real switches. */
export function runRing4(changes = {}, options = {}) {
  return unharmed(() => emulate(scenarioFromDocument({ ...RING4, ...changes }), { target: 'bmv2', ...options }));
}

/** The path that a flow's last packet took. */
export function lastPath({ paths, pathUse }) {
  const ends = pathUse.map(({ spansMs }) => Math.max(...spansMs.flat()));
  return paths[ends.indexOf(Math.max(...ends))];
}

export async function until(condition, what) {
  for (let tries = 0; tries < 3000; tries++) {
    if (await condition()) return;
    await sleep(20);
  }
  expect.fail(`gave up waiting until ${what}`);
}

/** One `switchover emulate`, with a temporary folder of its own, by which its processes are told from all others. */
export class WatchedRun {
  constructor(changes = {}, { args = ['--target', 'bmv2'], env = {}, folder = scratchFolder() } = {}) {
    const file = scratchFile('scenario.json', JSON.stringify({ ...RING4, ...changes }));
    this.folder = folder;
    this.command = switchover(['emulate', file, '--json', ...args], { env: { ...env, TMPDIR: folder } });
    this.progress = '';
    this.command.stderr.on('data', (chunk) => (this.progress += chunk));
  }

  /** Resolves once probes are flowing. */
  async sending() {
    await until(() => this.progress.includes('Sending traffic') || this.command.exitCode !== null, 'traffic starts');
    expect(this.command.exitCode, this.progress).to.equal(null);
  }

  /** As `{ pid, words }`. */
  processes() {
    return readdirSync('/proc')
      .filter((name) => /^\d+$/.test(name) && wordsOf(name, 'environ').includes(`TMPDIR=${this.folder}`))
      .map((name) => ({ pid: Number(name), words: wordsOf(name, 'cmdline') }));
  }

  switchProcess(deviceId) {
    return this.processes().find(
      ({ words }) =>
        words[0].endsWith('simple_switch_grpc') && words[words.indexOf('--device-id') + 1] === `${deviceId}`,
    );
  }

  leftovers() {
    return [...readdirSync(this.folder), ...this.processes().map(({ words }) => words.join(' '))];
  }
}

function wordsOf(pid, file) {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8').split('\0');
  } catch {
    return [];
  }
}
