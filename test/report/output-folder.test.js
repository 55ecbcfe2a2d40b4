import { expect } from 'chai';
import { appendFileSync, existsSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { emulate, InputError, loadScenario, writeReport } from '#src/index.js';
import { OutputFolder, protectInput } from '#src/report/output-folder.js';
import { scratchFile, scratchFolder, switchover } from '../support/command.js';

const visibleIn = (folder) => readdirSync(folder).filter((name) => !name.startsWith('.'));
const textOf = (...path) => readFileSync(join(...path), 'utf8');

describe('an output folder', () => {
  let folder;
  const write = (files, set = 'run') => new OutputFolder(folder, set).write(files);
  beforeEach(() => void (folder = scratchFolder()));

  it("replaces its own files, removes its stale ones, and leaves the user's and other sets'", () => {
    writeFileSync(join(folder, 'notes.txt'), 'mine');
    write({ 'plan.json': '{}' }, 'plan');
    write({ 'a.csv': '1', 'b.csv': '1', 'edited.csv': '1' });
    appendFileSync(join(folder, 'edited.csv'), ', and mine');
    write({ 'a.csv': '2' });
    expect(visibleIn(folder)).to.have.members(['a.csv', 'edited.csv', 'notes.txt', 'plan.json']);
    expect(textOf(folder, 'a.csv')).to.equal('2');
  });

  it('writes nothing when one name is taken by a file that it did not write', () => {
    writeFileSync(join(folder, 'b.csv'), 'mine');
    expect(() => write({ 'a.csv': '1', 'b.csv': '1' })).to.throw(InputError, /b\.csv: .*did not write it/);
    expect(readdirSync(folder)).to.deep.equal(['b.csv']);
  });

  it('does not replace a file that has been edited, or one that the run reads', () => {
    write({ 'a.csv': '1', 'b.csv': '1' });
    appendFileSync(join(folder, 'a.csv'), ', and mine');
    protectInput(join(folder, 'b.csv'));
    expect(() => write({ 'a.csv': '2' })).to.throw(InputError, 'has been changed');
    expect(() => write({ 'b.csv': '2' })).to.throw(InputError, 'this run reads this file');
  });

  it('does not write through a link', () => {
    const elsewhere = join(scratchFolder(), 'new');
    symlinkSync(elsewhere, join(folder, 'a.csv'));
    expect(() => write({ 'a.csv': '1' })).to.throw(InputError, 'did not write it');
    expect(existsSync(elsewhere)).to.equal(false);
  });

  it('removes nothing outside itself, whatever its record says', () => {
    const outside = scratchFile('thesis.tex', 'mine');
    symlinkSync(join(outside, '..'), join(folder, 'link'));
    const names = [outside, join('..', ...outside.split('/').slice(-2)), 'link/thesis.tex'];
    writeFileSync(join(folder, '.switchover-run'), names.map((name) => `unfinished  ${name}\n`).join(''));
    write({ 'a.csv': '1' });
    expect(textOf(outside)).to.equal('mine');
  });

  for (const isRecorded of [true, false]) {
    it(`holds one run's captures after ${isRecorded ? 'another run' : 'a run of the first release'}`, async () => {
      const run = async (name) => {
        const scenario = await loadScenario(name, { duration: '50ms' });
        writeReport(folder, await emulate(scenario, { captureDir: folder, transport: 'in-process' }));
      };
      await run('ring:5');
      if (!isRecorded) for (const set of ['captures', 'emulate']) rmSync(join(folder, `.switchover-${set}`));
      writeFileSync(join(folder, '4-saved.pcap'), readFileSync(join(folder, '4-R4-R0.pcap')));
      await run('ring:3');
      const captures = visibleIn(folder).filter((name) => name.endsWith('.pcap'));
      expect(captures).to.have.members(['0-R0-R1.pcap', '1-R1-R2.pcap', '2-R2-R0.pcap', '4-saved.pcap']);
    });
  }

  it("keeps an earlier run's file that this run reads as its topology", async () => {
    const links = 'source,target\nA,B\nB,C\nC,A\n';
    write({ 'links.csv': links }, 'emulate');
    const { stderr } = await switchover(['emulate', 'links.csv', '--out', '.'], { cwd: folder });
    expect(stderr).to.include('links.csv: this run reads this file');
  });

  it('stops `emulate links.csv --out .` before it starts', async () => {
    const links = 'source,target\nA,B\nB,C\nC,A\n';
    writeFileSync(join(folder, 'links.csv'), links);
    const { exitCode, stderr } = await switchover(['emulate', 'links.csv', '--out', '.'], { cwd: folder });
    expect([exitCode, readdirSync(folder), textOf(folder, 'links.csv')]).to.deep.equal([2, ['links.csv'], links]);
    expect(stderr).to.match(/^links\.csv: /);
  });
});
