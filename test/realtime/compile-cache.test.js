import { expect } from 'chai';
import { chmodSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compileCached } from '#src/targets/realtime/system/compile.js';
import { scratchFile, scratchFolder } from '../support/command.js';

describe("the cache of p4c's output", () => {
  const { SWITCHOVER_CACHE = '' } = process.env;
  after(() => (process.env.SWITCHOVER_CACHE = SWITCHOVER_CACHE));

  it('is used only while every byte of it is as it was written', async () => {
    const cache = (process.env.SWITCHOVER_CACHE = scratchFolder());
    const compiler = scratchFile('copier', '#!/bin/sh\n[ "$1" = --version ] && echo 1.0 || cp program.p4 out/made\n');
    chmodSync(compiler, 0o755);
    const program = { path: scratchFile('a.p4', 'text'), includePaths: [] };
    let compilations = 0;
    const compile = () =>
      compileCached({ compiler, flags: [], program }, { progress: () => compilations++ }, ({ folder }) =>
        readFileSync(join(folder, 'made'), 'utf8'),
      );
    expect([await compile(), await compile(), compilations]).to.deep.equal(['text', 'text', 1]);
    writeFileSync(join(cache, readdirSync(cache)[0], 'made'), 'texu');
    expect([await compile(), await compile(), compilations]).to.deep.equal(['text', 'text', 2]);
  });
});
