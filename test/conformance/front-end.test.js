// The front end against p4c's own test programs and their reference outputs.
// It prints the counts in docs/reference/compiler.md.
import { expect } from 'chai';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { InputError } from '#src/common/errors.js';
import { compileFile } from '#src/compiler/index.js';
import { loadProgram } from '#src/switch/index.js';
import { checkout } from '../support/checkouts.js';
import { fromJson, fromText } from '../support/text-protobuf.js';

const KNOWN_REFUSALS = {
  'parser-unroll-test1.p4': 'casts a run-time value to int',
};
/** Valid P4 that the embedded switch cannot run, and that `p4 check` therefore refuses. */
const KNOWN_NOT_RUN = {
  'extern-funcs-bmv2.p4': 'has an extern of its own',
  'issue1193-bmv2.p4': 'has an extern of its own',
  'issue1882-1-bmv2.p4': 'has an extern of its own',
  'issue1882-bmv2.p4': 'has an extern of its own',
  'issue2664-bmv2.p4': 'has an extern of its own',
  'issue3091.p4': 'has an extern of its own',
  'issue1304.p4': 'has a package of its own',
  'issue841.p4': 'uses Checksum16',
  'issue3225.p4': 'has a header that is not whole bytes',
  'parser-unroll-test3.p4': 'has a header that is not whole bytes',
  'parser-unroll-test4.p4': 'has a header that is not whole bytes',
  'parser-unroll-test5.p4': 'has a header that is not whole bytes',
};
/** Their P4Info has the same objects as p4c's, in another order. */
const KNOWN_REORDERINGS = [
  'actions-almost-duplicate-names1.p4',
  'dash/dash-pipeline-v1model-bmv2.p4',
  'fabric_20190420/fabric.p4',
  'omec/up4.p4',
  'pins/pins_fabric.p4',
  'pins/pins_middleblock.p4',
];
const KNOWN_DIFFERENCES = {
  'global_action_after_exit.p4': 'p4c lists an action that is called only after exit',
  'issue2735-bmv2.p4': 'p4c leaves out a register whose type is a typedef',
};
/** They include v1model.p4, but have no `main`. */
const SAMPLES_WITH_NO_MAIN = ['bitwise-and.p4', 'issue1524.p4', 'issue2735.p4', 'issue407-2.p4', 'issue407-3.p4'];
const KNOWN_ACCEPTED_ERRORS = {
  'issue1777-bmv2.p4': "breaks only a rule of p4c's BMv2 back end: a register holds a struct",
  'issue3299.p4': "breaks only a rule of p4c's BMv2 back end: an action has a switch statement",
};
/** Refused only for their architecture or for having no `main`, so their own error is not found. */
const ERRORS_OUT_OF_SCOPE = [
  'array4.p4',
  'compound-assignment.p4',
  'div3.p4',
  'expr-expraccess-on-unsupported-type-2.p4',
  'issue1296.p4',
  'issue2033.p4',
  'issue2267.p4',
  'issue2545.p4',
  'issue3057-1.p4',
  'issue3291.p4',
  'issue3613.p4',
  'issue5703_header_union_stack.p4',
  'psa-meter2.p4',
  'stack3.p4',
  'unknown-struct1.p4',
];

const namesOf = (programs) => programs.map(({ name }) => name);

const testdata = (...parts) => join(checkout('P4C_DIR'), 'testdata', ...parts);

/** Each program in a folder and its subfolders, with what compiling it gives. */
function compileAll(folder) {
  return readdirSync(testdata(folder), { recursive: true })
    .filter((name) => name.endsWith('.p4') && !name.split(sep).includes('include'))
    .map((name) => name.replaceAll(sep, '/'))
    .sort()
    .map((name) => {
      try {
        const compiled = compileFile(testdata(folder, name));
        return { name, p4info: compiled.p4info, isRun: isRun(compiled) };
      } catch (error) {
        if (!(error instanceof InputError)) throw new Error(`${name} crashed the compiler`, { cause: error });
        return { name, error };
      }
    });
}

/** As `p4 check` does after compiling. */
function isRun(compiled) {
  try {
    return loadProgram(compiled) !== undefined;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** Such a refusal says nothing about whether the program is right. */
function isOutOfScope({ error }) {
  return /architecture .*is not supported|has no main/.test(error?.reason ?? '');
}

describe("the front end, on p4c's test programs", () => {
  let samples, withNoMain;
  before(() => {
    const isV1model = ({ name }) =>
      /v1model\.p4|arith.*skeleton/.test(readFileSync(testdata('p4_16_samples', name), 'utf8'));
    const all = compileAll('p4_16_samples').filter(
      (sample) => isV1model(sample) || sample.p4info?.pkgInfo.arch === 'v1model',
    );
    samples = all.filter((sample) => !isOutOfScope(sample));
    withNoMain = all.filter(isOutOfScope);
  });

  it('accepts every v1model sample but the known ones', () => {
    const refused = samples.filter(({ error }) => error);
    const notRun = samples.filter(({ error, isRun }) => !error && !isRun);
    console.log(
      `\n  p4 check accepts ${samples.filter(({ isRun }) => isRun).length} of ${samples.length} v1model samples`,
    );
    expect(namesOf(notRun)).to.have.members(Object.keys(KNOWN_NOT_RUN));
    expect(samples.length).to.be.above(400);
    expect(refused.filter(({ name }) => !KNOWN_REFUSALS[name]).map(({ error }) => error.message)).to.deep.equal([]);
    expect(namesOf(refused)).to.have.members(Object.keys(KNOWN_REFUSALS));
    expect(namesOf(withNoMain)).to.have.members(SAMPLES_WITH_NO_MAIN);
  });

  it("gives p4c's P4Info for every one but the known ones", () => {
    const reference = (name) => testdata('p4_16_samples_outputs', `${name}.p4info.txtpb`);
    const comparable = samples.filter(({ name, p4info }) => p4info && existsSync(reference(name)));
    const both = ({ name, p4info }) => [fromJson(p4info), fromText(readFileSync(reference(name), 'utf8'))];
    const different = comparable.filter((sample) => !isDeepStrictEqual(...both(sample)));
    console.log(`\n  the same P4Info for ${comparable.length - different.length} of ${comparable.length}`);
    expect(comparable.length).to.be.above(400);
    for (const sample of different.filter(({ name }) => !KNOWN_DIFFERENCES[name])) {
      const [ours, theirs] = both(sample);
      expect(ours, sample.name).to.have.keys(Object.keys(theirs));
      for (const kind of Object.keys(theirs)) expect(ours[kind], sample.name).to.have.deep.members(theirs[kind]);
    }
    expect(namesOf(different)).to.have.members([...KNOWN_REORDERINGS, ...Object.keys(KNOWN_DIFFERENCES)]);
  });

  it('rejects every program with an error but the known ones', () => {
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
    expect(namesOf(programs.filter(({ error }) => !error))).to.have.members(Object.keys(KNOWN_ACCEPTED_ERRORS));
    expect(namesOf(programs.filter(isOutOfScope))).to.have.members(ERRORS_OUT_OF_SCOPE);
  });
});

describe('the front end, on p4lang/tutorials', () => {
  it('accepts every solution', () => {
    const folder = join(checkout('P4_TUTORIALS_DIR'), 'exercises');
    const solutions = readdirSync(folder, { recursive: true }).filter((path) => /solution.[^/]+\.p4$/.test(path));
    expect(solutions.length).to.be.above(9);
    for (const path of solutions) expect(isRun(compileFile(join(folder, path))), path).to.equal(true);
  });
});
