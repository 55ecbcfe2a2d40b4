import { expect } from 'chai';
import { execa } from 'execa';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, scratchFile, scratchFolder, switchover } from '../support/command.js';
import { SQUARE } from '../support/square.js';

const squareFile = (changes) => scratchFile('square.json', JSON.stringify({ ...SQUARE, ...changes }));

describe('the switchover command', () => {
  it('names every command in --help', async () => {
    const { stdout, exitCode } = await switchover(['--help']);
    expect(exitCode).to.equal(0);
    for (const file of readdirSync(join(ROOT, 'src/cli/commands')))
      expect(stdout).to.match(new RegExp(`^  ${file.replace('.ts', '')} `, 'm'));
  });

  it('lists the built-in scenarios, a line each', async () => {
    const { stdout } = await switchover(['list']);
    const names = readdirSync(join(ROOT, 'topologies')).map((file) => file.replace('.yaml', ''));
    expect(stdout.split('\n').map((line) => line.split(' ')[0])).to.have.members(names);
  });

  it('shows ring8: the ring, what broke, the flows, the time and the target', async () => {
    const { stdout, exitCode } = await switchover(['emulate', 'ring8']);
    expect(exitCode).to.equal(0);
    expect(stdout).to.include('R1 ──╳── R2').and.include('link R1-R2 fails').and.include('R0 R7 R6 R5 R4 R3');
    expect(stdout).to.match(/Switchover time: \d+ ms\n.*embedded target \(v1model\), virtual time/);
  });

  it('keeps a result that opens again, and a scenario that gives it again', async () => {
    const out = join(scratchFolder(), 'new folder');
    const { stdout } = await switchover([
      'emulate',
      squareFile(),
      '--json',
      '--out',
      out,
      '--seed',
      '9',
      '--set',
      'detection.interval=5ms',
    ]);
    const result = JSON.parse(stdout);
    expect(result).to.deep.include({
      version: 1,
      target: 'embedded',
      seed: 9,
      detection: { mode: 'hello', intervalMs: 5, multiplier: 3 },
    });
    expect(readdirSync(out)).to.include.members([
      'result.json',
      'report.html',
      'flows.csv',
      '0-A-B.pcap',
      '3-D-A.pcap',
    ]);
    expect(JSON.parse(readFileSync(join(out, 'result.json'), 'utf8'))).to.deep.equal(result);
    expect(JSON.parse((await switchover(['report', out, '--json'])).stdout)).to.deep.equal(result);
    expect(JSON.parse((await switchover(['emulate', join(out, 'scenario.json'), '--json'])).stdout)).to.deep.equal(
      result,
    );
  });

  it('exits 1 when an expectation is not met', async () => {
    const { stdout, exitCode } = await switchover(['emulate', squareFile({ expect: { maxOutage: '20ms' } })]);
    expect(exitCode).to.equal(1);
    expect(stdout).to.match(/expectation not met: f has outageMs \d+, and the limit is 20/);
  });

  const mistakes = [
    [['emulate', 'rign8'], 'Did you mean "ring8"?'],
    [['emulate', 'ring8', '--target', 'asic'], 'Allowed choices are embedded'],
    [['emulate', 'ring8', '--seed', '1.5'], 'Give a whole number'],
    [['emulate', 'ring8', '--set', 'nonsense'], 'is not KEY=VALUE'],
    [['emulate', 'ring8', '--p4', 'missing.p4'], 'missing.p4'],
    [['emulate', 'ring8', '--out', 'package.json/x'], 'package.json/x'],
    [['report', 'package.json'], 'not a result of `emulate`: at version'],
  ];
  for (const [args, cause] of mistakes) {
    it(`exits 2 with the cause for: ${args.join(' ')}`, async () => {
      const { stdout, stderr, exitCode } = await switchover(args, { cwd: ROOT });
      expect({ stdout, exitCode }).to.deep.equal({ stdout: '', exitCode: 2 });
      expect(stderr)
        .to.include(cause)
        .and.not.match(/^ +at /m);
    });
  }

  for (const flags of [['--target', 'bmv2'], ['--target=bmv2'], ['--json']]) {
    it(`runs nothing when npm swallows ${flags.join(' ')}`, async () => {
      const { stderr, exitCode } = await execa('npm', ['run', 'emulate', 'ring8', ...flags], {
        cwd: ROOT,
        reject: false,
      });
      const flag = flags[0].split('=')[0];
      // npm 12 refuses a flag that it does not know, before the command starts.
      const isRefusedByNpm = stderr.includes('EUNKNOWNCONFIG');
      expect(exitCode).to.equal(isRefusedByNpm ? 1 : 2);
      expect(stderr).to.include(isRefusedByNpm ? flag : `npm run emulate ring8 -- ${flag}`);
    });
  }

  it('stops a long run at Ctrl-C', async () => {
    const run = switchover(['emulate', squareFile({ duration: '3000s' })]);
    run.stderr.on('data', (text) => String(text).includes('Sending') && run.kill('SIGINT'));
    expect(await run).to.include({ exitCode: 130, stdout: '' });
  });
});
