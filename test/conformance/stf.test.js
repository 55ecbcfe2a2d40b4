// p4c's own packet tests for v1model, whose expectations were recorded from BMv2.
import { expect } from 'chai';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compileFile } from '#src/compiler/index.js';
import { parseStf } from '#src/stf/parse.js';
import { runStf } from '#src/stf/run.js';

const SAMPLES = join(process.env.P4C_DIR ?? '', 'testdata', 'p4_16_samples');

/** Its extern is not v1model's: p4c's test run loads it into BMv2 as a C++ module. */
const NEEDS_MODULE = join(SAMPLES, 'extern-funcs-bmv2');

function v1modelTests() {
  if (!process.env.P4C_DIR || !existsSync(SAMPLES)) return [];
  return readdirSync(SAMPLES, { recursive: true })
    .filter((file) => file.endsWith('.stf'))
    .map((file) => join(SAMPLES, file.slice(0, -'.stf'.length)))
    .filter(
      (path) => existsSync(`${path}.p4`) && /v1model\.p4|arith.*skeleton/.test(readFileSync(`${path}.p4`, 'utf8')),
    );
}

describe("p4c's STF tests", () => {
  const tests = v1modelTests();

  it('are found', () => {
    expect(tests.length, 'set P4C_DIR to a checkout of https://github.com/p4lang/p4c').to.be.above(150);
  });

  it('refuse the one extern that is a BMv2 plug-in, by name', () => {
    expect(() => runStf(compileFile(`${NEEDS_MODULE}.p4`), [])).to.throw('the extern extern_func is not supported');
  });

  for (const path of tests.filter((test) => test !== NEEDS_MODULE)) {
    it(path.slice(SAMPLES.length + 1), () => {
      const commands = parseStf(readFileSync(`${path}.stf`, 'utf8'), `${path}.stf`);
      const { failures } = runStf(compileFile(`${path}.p4`), commands);
      const lines = failures.map(
        ({ place, message, expected, received }) => `line ${place.line}: ${message}\n${expected}\n${received}`,
      );
      expect(lines, lines[0]).to.have.length(0);
    });
  }
});
