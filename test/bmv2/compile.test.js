import { expect } from 'chai';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '#src/common/errors.js';
import { compileFile } from '#src/compiler/index.js';
import { ownProgram, programFolder } from '#src/controller/programs.js';
import { compileForBmv2 } from '#src/targets/bmv2/compile.js';
import { compileWithP4c, requireBmv2 } from '../support/bmv2-switch.js';
import { scratchFile, scratchFolder } from '../support/command.js';

const FOLDER = programFolder('v1model');
const BASELINE = readFileSync(ownProgram('baseline', 'v1model'), 'utf8');

describe('p4c', () => {
  before(requireBmv2);

  for (const name of readdirSync(FOLDER).filter((file) => file.endsWith('.p4'))) {
    it(`compiles ${name} without a warning, and to our own P4Info`, async () => {
      const { pipeline, warnings } = await compileWithP4c(join(FOLDER, name));
      expect(warnings).to.equal('');
      // A controller must be able to use either compiler's P4Info.
      const ours = compileFile(join(FOLDER, name));
      expect(ours.warnings).to.deep.equal([]);
      expect(JSON.parse(JSON.stringify(ours.p4info))).to.deep.equal(pipeline.p4info);
    });
  }

  it('is run once for each text, wherever that is kept, and again when an included file changes', async () => {
    const folder = join(scratchFolder(), 'it\'s a "$(folder)"');
    mkdirSync(folder);
    writeFileSync(join(folder, 'my program.p4'), `#include "mine.p4"\n${BASELINE}`);
    const compilations = async (included) => {
      writeFileSync(join(folder, 'mine.p4'), included);
      const said = [];
      const program = { path: join(folder, 'my program.p4'), arch: 'v1model', includePaths: [FOLDER] };
      await compileForBmv2(program, { progress: (message) => said.push(message) });
      return said.length;
    };
    const { SWITCHOVER_CACHE = '' } = process.env;
    process.env.SWITCHOVER_CACHE = scratchFolder();
    try {
      expect([await compilations('// one'), await compilations('// one'), await compilations('// two')]).to.deep.equal([
        1, 0, 1,
      ]);
    } finally {
      process.env.SWITCHOVER_CACHE = SWITCHOVER_CACHE;
    }
  });

  it("refuses a wrong program as bad input, in the file's own name", async () => {
    const path = scratchFile('wrong.p4', '#include <core.p4>\nconst bit<8> A = B;\n');
    const error = await compileWithP4c(path).catch((thrown) => thrown);
    expect(error).to.be.instanceOf(InputError);
    expect(error.message).to.include(`${path}(2)`).and.to.include('B: declaration not found');
  });
});
