import { expect } from 'chai';
import { execa } from 'execa';
import { existsSync, readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';
import { ROOT, scratchFile, scratchFolder, switchover } from '../support/command.js';
import { skip } from '../support/skip.js';

/** Signals the command at the first line that matches. Left alone, each of these would run for minutes. */
async function interrupted(args, pattern, signal, options) {
  const run = switchover(args, { timeout: 60_000, killSignal: 'SIGKILL', ...options });
  let heard = '';
  run.stderr.on('data', function listen(text) {
    if (!pattern.test((heard += text))) return;
    run.stderr.off('data', listen);
    run.kill(signal);
  });
  const result = await run;
  return { ...result, shellStatus: result.exitCode ?? 128 + constants.signals[result.signal] };
}

describe('signals', () => {
  it('end a large network while it is programmed, which it said would take long', async () => {
    const { exitCode, stderr } = await interrupted(['emulate', 'ring:1200'], /Programming/, 'SIGTERM');
    expect(exitCode).to.equal(143);
    expect(stderr).to.match(/^This will take roughly \d+ \w+, and [\d.]+ [MG]B of memory\nProgramming.*\ninterrupted$/);
  });

  it('end a long plan', async () => {
    const plan = (command) => interrupted([command, 'ring:200', '--protection', 'erp'], /This will take/, 'SIGINT');
    expect(await plan('plan')).to.include({ shellStatus: 130, stdout: '' });
    expect(await plan('emulate')).to.include({ exitCode: 130, stdout: '' });
  });

  it('end the plan of a second scheme, and report the run that had finished', async () => {
    const args = ['emulate', 'ring:200', '--set', 'duration=50ms', '--compare', 'erp'];
    const { exitCode, stdout } = await interrupted(args, /Again, with erp\nThis will take/, 'SIGTERM');
    expect(exitCode).to.equal(143);
    expect(stdout).to.include('protection ti-lfa');
  });

  it("end a scheme that never takes a break, and keep the bench's trials so far", async () => {
    const scheme = scratchFile(
      'stuck.mjs',
      `import { builtInProgram } from 'p4-switchover';
      let starts = 0;
      async function start() {
        if (++starts === 1) return;
        console.error('stuck');
        for (;;);
      }
      const plan = () => ({ controller: () => ({ start }) });
      export default { name: 'stuck', program: () => builtInProgram('baseline', 'v1model'), plan };`,
    );
    const out = scratchFolder();
    const { exitCode, stderr } = await interrupted(
      ['bench', 'ring:4', '--scheme', scheme, '--out', out],
      /^stuck/m,
      'SIGINT',
    );
    expect(exitCode).to.equal(130);
    expect(stderr).to.match(/The trials so far are kept.*\ninterrupted$/);
    expect(JSON.parse(readFileSync(join(out, 'bench.json'))).series[0].trials).to.have.length(1);
  });

  it('end a bench, which keeps the trials so far', async () => {
    const out = scratchFolder();
    const args = ['bench', 'ring8', '--trials', '100000', '--out', out];
    expect(await interrupted(args, /^[1-9]\d* of/m, 'SIGINT')).to.include({ exitCode: 130 });
    const { complete, series } = JSON.parse(readFileSync(join(out, 'bench.json')));
    expect(complete).to.equal(false);
    expect(series[0].trials).to.not.have.length(0);
  });

  it('end a sweep in its threads', async () => {
    const args = ['sweep', 'grid:12x12', '--jobs', '2', '--out', scratchFolder()];
    const { exitCode, stderr } = await interrupted(args, /0 of \d+ failures/, 'SIGTERM');
    expect(exitCode).to.equal(143);
    expect(stderr).to.include('The same command resumes.');
  });

  it('end a shell that waits, and a trace that is being programmed', async () => {
    const shell = await interrupted(['shell', 'ring8'], /Programming/, 'SIGINT', { input: 'step 3000s\n' });
    expect(shell.exitCode).to.equal(130);
    expect(await interrupted(['trace', 'ring:1200'], /Programming/, 'SIGINT')).to.include({ exitCode: 130 });
  });
});

describe('a command that cannot end', () => {
  it('fails if it waits for a promise that nothing settles', async () => {
    const scheme = scratchFile('stuck.mjs', 'await new Promise(() => {});');
    const { exitCode, stderr } = await switchover(['emulate', 'ring:4', '--scheme', scheme]);
    expect([exitCode, stderr]).to.deep.equal([
      1,
      'error: the command is waiting for something that will never happen.',
    ]);
  });

  it('fails plainly if it runs out of memory', async () => {
    const scheme = scratchFile('greedy.mjs', 'for (const kept = []; ; ) kept.push({ at: kept.length });');
    const env = { NODE_OPTIONS: '--max-old-space-size=64' };
    const { exitCode, stderr } = await switchover(['emulate', 'ring:4', '--scheme', scheme], { env });
    expect(exitCode).to.equal(1);
    expect(stderr).to.match(/^error: the run is out of memory[^\n]*$/);
  });
});

describe('output that cannot be written', () => {
  it('is refused before any work', async () => {
    const out = join(scratchFile('file', ''), 'below');
    for (const command of ['emulate', 'plan', 'bench', 'sweep', 'trace']) {
      const { exitCode, stderr } = await switchover([command, 'ring:900', '--out', out]);
      expect(exitCode, command).to.equal(2);
      expect(stderr)
        .to.include('below')
        .and.to.not.match(/Programming|This will take|\n\s+at /);
    }
  });

  it('is refused in a folder that has been deleted', async () => {
    const line = ['-c', 'mkdir gone && cd gone && rmdir ../gone && exec "$@"', 'sh', process.execPath];
    const args = [join(ROOT, 'bin/switchover.js'), 'emulate', 'ring:4', '--out', 'new/below'];
    const options = { cwd: scratchFolder(), reject: false, timeout: 20_000, killSignal: 'SIGKILL' };
    const { exitCode, stderr } = await execa('sh', [...line, ...args], options);
    expect(exitCode).to.equal(2);
    expect(stderr).to.include('new/below: this folder cannot be written.');
  });

  it('gives a plain error on a full disk', async function () {
    if (!existsSync('/dev/full')) skip(this, 'This system has no /dev/full.');
    const line = ['-c', 'exec "$@" > /dev/full', 'sh', process.execPath, join(ROOT, 'bin/switchover.js'), 'list'];
    expect(await execa('sh', line, { reject: false })).to.include({
      exitCode: 1,
      stderr: 'error: standard output cannot be written: the disk is full.',
    });
  });
});
