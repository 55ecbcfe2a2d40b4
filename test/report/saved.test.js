import { expect } from 'chai';
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '#src/common/errors.js';
import { mergeSweeps } from '#src/harness/sweep/index.js';
import { readResult } from '#src/report/saved-result.js';
import { ROOT, scratchFile, scratchFolder, switchover } from '../support/command.js';

/** A copy of a frozen result, after `change` has had its way with it. */
function changed(name, change = () => {}) {
  const result = JSON.parse(readFileSync(join(ROOT, 'test/formats/v1', name), 'utf8'));
  change(result);
  return scratchFile(name, JSON.stringify(result, undefined, 1));
}

describe('a saved result', () => {
  const KINDS = [
    ['emulate', 'result.json', 'flows'],
    ['bench', 'bench.json', 'series'],
    ['sweep', 'sweep.json', 'failures'],
  ];
  for (const [command, name, list] of KINDS) {
    it(`of ${command} opens from its folder, with the keys of a later release`, () => {
      const file = changed(name, (result) => (result.later = result[list][0].later = { deep: [1] }));
      expect(readResult(dirname(file))).to.deep.equal({ command, result: JSON.parse(readFileSync(file, 'utf8')) });
    });

    it(`of ${command} is refused when it is from a later format`, () => {
      expect(() => readResult(changed(name, (result) => (result.version = 2)))).to.throw(InputError, 'has format 2');
    });
  }

  const DAMAGE = [
    ['result.json', 'flows[0].lost', (result) => (result.flows[0].lost = 'many')],
    ['bench.json', 'series[1].trials[2].reasons', (result) => delete result.series[1].trials[2].reasons],
    [
      'bench.json',
      'series[0].missedExpectations',
      (result) => result.series[0].trials.forEach((one) => (one.missed = [])),
    ],
    ['bench.json', 'series[0].spoiled', (result) => (result.series[0].spoiled = 9)],
    ['sweep.json', 'failures[3].label', (result) => (result.failures[3].label = null)],
    ['sweep.json', 'planned', (result) => (result.planned = 1e12)],
  ];
  for (const [name, path, change] of DAMAGE) {
    it(`is refused at a damaged ${path}`, () => {
      expect(() => readResult(changed(name, change)))
        .to.throw(InputError, `at ${path}:`)
        .with.property('message')
        .that.matches(/\.json:\d+:\d+: /);
    });
  }

  it('is checked before it is merged', () => {
    const file = changed('sweep.json', (result) => delete result.failures[1].stretch);
    expect(() => mergeSweeps([file])).to.throw(InputError, 'at failures[1].stretch');
  });

  it('is asked for by name where a folder has none, or several', () => {
    expect(() => readResult(scratchFolder())).to.throw(InputError, 'sweep merge');
    const folder = dirname(changed('bench.json'));
    writeFileSync(join(folder, 'sweep.json'), '');
    expect(() => readResult(folder)).to.throw(InputError, 'holds bench.json and sweep.json');
    expect(() => readResult(join(folder, 'sweep.json'))).to.throw(InputError, 'the file is empty');
  });

  for (const [command, name] of KINDS) {
    it(`of ${command} cannot drive the terminal`, async () => {
      const text = readFileSync(changed(name), 'utf8');
      const hostile = text.replace(
        /triangle|voice|lfa|hello|sr\.p4|link |silently|primary|detected|none/g,
        '$&\\u001b[2J',
      );
      const { stdout, exitCode } = await switchover(['report', scratchFile(name, hostile)]);
      expect(exitCode).to.equal(0);
      expect(stdout).to.include('triangle').and.not.include('\u001b');
    });
  }
});
