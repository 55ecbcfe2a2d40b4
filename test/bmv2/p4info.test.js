// A controller must be able to use either compiler's P4Info, so for our own programs the two are equal.
import { expect } from 'chai';
import { execa } from 'execa';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '#src/common/package.js';
import { compileFile } from '#src/compiler/index.js';
import { scratchFolder } from '../support/command.js';
import { fromJson, fromText } from '../support/text-protobuf.js';

describe("P4Info, beside p4c's", () => {
  for (const name of readdirSync(packagePath('p4', 'v1model')).filter((file) => file.endsWith('.p4'))) {
    it(`is the same for ${name}`, async () => {
      const path = packagePath('p4', 'v1model', name);
      const output = join(scratchFolder(), 'p4info.txtpb');
      await execa('p4c-bm2-ss', [path, '--p4runtime-files', output]);
      const { p4info, warnings } = compileFile(path);
      expect(fromJson(p4info)).to.deep.equal(fromText(readFileSync(output, 'utf8')));
      expect(warnings).to.deep.equal([]);
    });
  }
});
