// The front end against p4c's own test programs and their reference outputs. It prints the counts in docs/compiler.md.
import { expect } from 'chai';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '#src/common/errors.js';
import { compileFile } from '#src/compiler/index.js';
import { checkout } from '../support/checkouts.js';
import { fromJson, fromText } from '../support/text-protobuf.js';

const KNOWN_REFUSALS = {
  'parser-unroll-test1.p4': 'casts a run-time value to int',
};
const KNOWN_DIFFERENCES = {
  'actions-almost-duplicate-names1.p4': 'the same actions, in another order',
  'global_action_after_exit.p4': 'p4c lists an action that is called only after exit',
  'issue2735-bmv2.p4': 'p4c leaves out a register whose type is a typedef',
};

const testdata = (...parts) => join(checkout('P4C_DIR'), 'testdata', ...parts);

/** Each program in a folder, with what compiling it gives. */
function compileAll(folder) {
  return readdirSync(testdata(folder))
    .filter((name) => name.endsWith('.p4'))
    .map((name) => {
      try {
        return { name, p4info: compileFile(testdata(folder, name)).p4info };
      } catch (error) {
        if (!(error instanceof InputError)) throw new Error(`${name} crashed the compiler`, { cause: error });
        return { name, error };
      }
    });
}

/** Such a refusal says nothing about whether the program is right. */
function isOutOfScope({ error }) {
  return /architecture .*is not supported|has no main/.test(error?.reason ?? '');
}

describe("the front end, on p4c's test programs", () => {
  let samples;
  before(() => {
    const isV1model = ({ name }) =>
      /v1model\.p4|arith.*skeleton/.test(readFileSync(testdata('p4_16_samples', name), 'utf8'));
    samples = compileAll('p4_16_samples').filter((sample) => isV1model(sample) && !isOutOfScope(sample));
  });

  it('accepts the v1model samples', () => {
    const refused = samples.filter(({ error }) => error);
    console.log(`\n  accepted ${samples.length - refused.length} of ${samples.length} v1model samples`);
    expect(samples.length).to.be.above(400);
    expect(refused.filter(({ name }) => !KNOWN_REFUSALS[name]).map(({ error }) => error.message)).to.deep.equal([]);
  });

  it("gives p4c's P4Info", () => {
    const reference = (name) => testdata('p4_16_samples_outputs', `${name}.p4info.txtpb`);
    const comparable = samples.filter(({ name, p4info }) => p4info && existsSync(reference(name)));
    const compared = comparable.filter(({ name }) => !KNOWN_DIFFERENCES[name]);
    for (const { name, p4info } of compared) {
      expect(fromJson(p4info), name).to.deep.equal(fromText(readFileSync(reference(name), 'utf8')));
    }
    console.log(`\n  the same P4Info for ${compared.length} of ${comparable.length}`);
    expect(compared.length).to.be.above(400);
  });

  it('rejects the programs with errors', () => {
    const programs = compileAll('p4_16_errors');
    const rejected = programs.filter((program) => program.error && !isOutOfScope(program));
    const sameLine = rejected.filter(({ name, error }) => {
      const path = testdata('p4_16_errors_outputs', `${name}-stderr`);
      return existsSync(path) && readFileSync(path, 'utf8').includes(`${name}(${error.place.line})`);
    });
    console.log(
      `\n  rejected ${rejected.length} of ${programs.length}, ${sameLine.length} at a line that p4c names; ` +
        `${programs.filter(isOutOfScope).length} more only for their architecture or for having no main`,
    );
    expect(rejected.length / programs.length).to.be.above(0.95);
  });
});

describe('the front end, on p4lang/tutorials', () => {
  it('accepts every solution', () => {
    const folder = join(checkout('P4_TUTORIALS_DIR'), 'exercises');
    const solutions = readdirSync(folder, { recursive: true }).filter((path) => /solution.[^/]+\.p4$/.test(path));
    expect(solutions.length).to.be.above(9);
    for (const path of solutions) expect(compileFile(join(folder, path)).p4info.actions, path).to.not.have.length(0);
  });
});
