// How soon each long command ends after Ctrl-C or SIGTERM, in each of its phases, and whether it keeps what was done.
// Name commands to run only their cases.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { scratchFolder, switchover } from '../test/support/command.js';

const MAX_MS = 1000;

const RECONVERGING = '--set reconverge=1ms --set duration=1000s --set events=[{"at":"1ms","fail":{"link":[R0,R1]}}]';
const [ESTIMATE, PROGRAMMING, TRAFFIC] = [/This will take/, /Programming/, /Sending traffic/];
const A_FEW_DONE = /^[1-9]\d* of/m;

const keeps = (ending) => (_, out) => readdirSync(out, { recursive: true }).some((file) => file.endsWith(ending));
const keepsTrials = (_, out) =>
  existsSync(join(out, 'bench.json')) && JSON.parse(readFileSync(join(out, 'bench.json'))).series[0].trials.length > 0;

/** The signal goes `afterMs` after `cue` has been seen on standard error. A case with `kept` gets `--out`. */
const CASES = [
  { phase: 'loading', line: 'emulate fat-tree:48', cue: /^/, afterMs: 500 },
  { phase: 'starting switches', line: 'emulate fat-tree:48', cue: ESTIMATE, afterMs: 100 },
  { phase: 'connecting', line: 'emulate ring:4096', cue: PROGRAMMING, afterMs: 0 },
  { phase: 'common entries', line: 'emulate fat-tree:48', cue: PROGRAMMING, afterMs: 1500 },
  { phase: 'programming', line: 'emulate ring:1200', cue: PROGRAMMING, afterMs: 3000 },
  { phase: 'routing', line: 'emulate grid:64x64 --protection none', cue: PROGRAMMING, afterMs: 3000 },
  { phase: 'planning', line: 'emulate ring:200 --protection erp', cue: ESTIMATE, afterMs: 1000 },
  { phase: 'planning again', line: `emulate ring:120 --protection erp ${RECONVERGING}`, cue: TRAFFIC, afterMs: 100 },
  { phase: 'planning again', line: `emulate grid:24x24 --protection erp ${RECONVERGING}`, cue: TRAFFIC, afterMs: 400 },
  { phase: 'reconverging', line: `emulate ring:500 ${RECONVERGING}`, cue: TRAFFIC, afterMs: 1000 },
  { phase: 'traffic', line: 'emulate grid:12x12 --set duration=1000s', cue: TRAFFIC, kept: keeps('.pcap') },
  {
    phase: 'planning the second run',
    line: 'emulate ring:200 --compare erp',
    cue: /Again, with erp/,
    kept: ({ stdout }) => stdout.includes('Switchover time'),
  },
  { phase: 'planning', line: 'plan ring:200 --protection erp', cue: ESTIMATE },
  { phase: 'programming', line: 'trace ring:1200', cue: PROGRAMMING },
  { phase: 'programming', line: 'serve ring:1200', cue: PROGRAMMING },
  { phase: 'waiting', line: 'shell ring8', input: 'step 3000s\n', cue: PROGRAMMING },
  { phase: 'planning', line: 'bench ring:200 --protection erp', cue: ESTIMATE },
  { phase: 'trials', line: 'bench ring8 --trials 100000', cue: A_FEW_DONE, kept: keepsTrials },
  { phase: 'trials', line: 'bench grid:20x20 --trials 1000', cue: A_FEW_DONE, kept: keepsTrials },
  { phase: 'programming', line: 'sweep ring:600 --jobs 2', cue: /0 of \d+ failures/, afterMs: 2000 },
  { phase: 'failures', line: 'sweep grid:20x20 --jobs 1', cue: A_FEW_DONE, kept: keeps('.jsonl') },
  { phase: 'failures', line: 'sweep grid:20x20 --jobs 2', cue: A_FEW_DONE, kept: keeps('.jsonl') },
];

async function interrupt({ line, input, cue, afterMs = 500, kept }, signal) {
  const out = scratchFolder();
  const args = [...line.split(' '), ...(kept ? ['--out', out] : [])];
  const env = { SWITCHOVER_CACHE: scratchFolder() };
  const run = switchover(args, { input, env, timeout: 120_000, killSignal: 'SIGKILL' });
  let heard = '';
  const cued = new Promise((resolve) => {
    if (cue.test(heard)) resolve();
    run.stderr.on('data', (text) => cue.test((heard += text)) && resolve());
  });
  await Promise.race([run, cued.then(() => setTimeout(afterMs))]);
  const sentAt = performance.now();
  run.kill(signal);
  const result = await run;
  const ms = performance.now() - sentAt;
  // As a shell shows it.
  const status = result.exitCode ?? 128 + constants.signals[result.signal];
  return { ms, status, isKept: kept?.(result, out) };
}

const asked = process.argv.slice(2);
const cases = CASES.filter(({ line }) => asked.length === 0 || asked.includes(line.split(' ')[0]));
let slowestMs = 0;
for (const [index, each] of cases.entries()) {
  const signal = index % 2 === 0 ? 'SIGINT' : 'SIGTERM';
  const { ms, status, isKept } = await interrupt(each, signal);
  const isMet = ms <= MAX_MS && status === 128 + constants.signals[signal] && isKept !== false;
  const work = isKept === undefined ? '' : `, finished work ${isKept ? 'kept' : 'lost'}`;
  const command = each.line.replace(/ --set.*/, '');
  console.log(`${command}, ${each.phase}: ${ms.toFixed(0)} ms, status ${status}${work}${isMet ? '' : ', MISSED'}`);
  slowestMs = Math.max(slowestMs, ms);
  if (!isMet) process.exitCode = 1;
}
console.log(`slowest of ${cases.length}: ${slowestMs.toFixed(0)} ms (at most ${MAX_MS} wanted)`);
