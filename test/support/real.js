// Helpers for runs in real time.
import { expect } from 'chai';
import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { emulate } from '#src/library/emulate.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { scratchFile, scratchFolder, switchover } from './command.js';

/** Four switches in a ring, where R0 reaches R1 directly until that link fails. */
export const RING4 = {
  protection: 'ring',
  detection: { mode: 'hello', interval: '10ms', multiplier: 3 },
  links: [0, 1, 2, 3].map((node) => ({ between: [`R${node}`, `R${(node + 1) % 4}`] })),
  flows: [{ name: 'f', from: 'R0', to: 'R1', rate: '500pps' }],
  events: [{ at: '200ms', fail: { link: ['R0', 'R1'] } }],
  duration: '500ms',
};

const ATTEMPTS = 3;

/** Repeats a run at a fixed time scale until the host does not spoil it. If it always does, the test fails. */
export async function unharmed(runOnce) {
  const reasons = [];
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const result = await runOnce();
    if (!result.noise.spoiled) return result;
    reasons.push(result.noise.reasons.join(', '));
  }
  expect.fail(`the host spoiled ${ATTEMPTS} runs in a row: ${reasons.join('; ')}`);
}

/** Runs a scenario on BMv2, and fails if every attempt is spoiled. */
export async function onBmv2(scenario, options = {}) {
  const result = await emulate(scenario, { target: 'bmv2', ...options });
  expect(result.noise.spoiled, JSON.stringify(result.attempts)).to.equal(false);
  return result;
}

/** Runs a scenario on both targets, holds each flow on BMv2 to the embedded one, and gives BMv2's result. */
export async function sameOnBmv2(scenario, options = {}) {
  const embedded = await emulate(scenario, { transport: 'in-process' });
  const real = await onBmv2(scenario, options);
  expect(real.flows).to.have.length(embedded.flows.length);
  if (scenario.matrix) expectSameLoads(real, embedded);
  real.flows.forEach((flow, index) => {
    if (flow.demand) return;
    const twin = embedded.flows[index];
    const label = (figure) => `${figure} of ${flow.name} to ${flow.to}, slowed ${real.timeScale} times`;
    expect(flow.recovered, label('recovery')).to.equal(twin.recovered);
    expect(flow.outageMs, label('outage')).to.be.closeTo(twin.outageMs, 2 * flow.intervalMs + 1e-6);
    expect(flow.lost, label('loss')).to.be.closeTo(twin.lost, 2 * Math.max(1, twin.outages.length));
    expect(flow.duplicated, label('duplicates')).to.be.closeTo(twin.duplicated, twin.duplicated > 0 ? 2 : 0);
    for (const phase of ['before', 'after'].filter((each) => twin.latencyMs[each] !== null)) {
      expect(flow.latencyMs[phase], label(`latency ${phase}`)).to.be.closeTo(twin.latencyMs[phase], 1);
    }
    if (options.observePaths === false) return;
    // Which of two live copies comes first is a race, which the two targets need not decide alike.
    const { select = scenario.options.mofrr?.select } = scenario.flows.find(({ name }) => name === flow.name).options;
    if (select === 'first-copy') expect(twin.paths, label('last path')).to.deep.include(lastPath(flow));
    else expect(lastPath(flow), label('last path')).to.deep.equal(lastPath(twin));
  });
  return real;
}

/** Which of a matrix's flows gets the last place in a full queue is a race, so they are compared in sum, by link. */
function expectSameLoads(real, embedded) {
  const expectNear = (count, twin, label) => expect(count, label).to.be.closeTo(twin, Math.max(6, 0.03 * twin));
  const lostIn = ({ flows }) => flows.reduce((sum, { lost }) => sum + lost, 0);
  expectNear(lostIn(real), lostIn(embedded), 'packets lost');
  embedded.links.forEach((twin, index) => {
    for (const figure of ['packets', 'queueDrops']) {
      expectNear(real.links[index][figure], twin[figure], `${figure} from ${twin.from} to ${twin.to}`);
    }
  });
}

/** Runs `RING4`, with some of its keys replaced, on real switches. */
export function runRing4(changes = {}, options = {}) {
  return unharmed(() => emulate(scenarioFromDocument({ ...RING4, ...changes }), { target: 'bmv2', ...options }));
}

/** The same on switches whose timers take the seed's phases, so that it can be held to the embedded run. */
export function sameRing4(changes = {}, options = {}) {
  return sameOnBmv2(scenarioFromDocument({ ...RING4, ...changes }), options);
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
