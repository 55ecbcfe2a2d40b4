// Runs the commands in the manual's `sh` blocks. A `text` block right after one is what the last of them must print.
import { expect } from 'chai';
import { execa } from 'execa';
import { copyFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, scratchFolder } from '../support/command.js';
import { blocksOf, firstMissing, PAGES } from '../support/manual.js';

/** .ci/run runs these itself, and test:browser starts the server. */
const RUN_ELSEWHERE = /^npm (ci|test)\b|-- web(?!.*--out)/;

/** Pages to follow from top to bottom. Elsewhere, only a block whose output is shown is run. */
const WALKTHROUGH = /^README|lessons|own-scheme/;

function commandsOf(page) {
  return blocksOf(page).flatMap(({ language, lines }, index, blocks) => {
    const next = blocks[index + 1];
    const shown = next?.language === 'text' && next.adjoining ? next.lines : undefined;
    if (language !== 'sh' || !(shown || WALKTHROUGH.test(page))) return [];
    const commands = lines.filter((line) => !RUN_ELSEWHERE.test(line));
    return commands.map((command, nth) => ({ command, shown: nth === commands.length - 1 ? shown : undefined }));
  });
}

/** A folder that works as the checkout does, so that what the commands write stays out of it. */
function likeTheCheckout() {
  const folder = scratchFolder();
  copyFileSync(join(ROOT, 'package.json'), join(folder, 'package.json'));
  for (const name of ['bin', 'examples', 'p4', 'scripts', 'topologies'])
    symlinkSync(join(ROOT, name), join(folder, name));
  return folder;
}

for (const page of PAGES) {
  describe(page, () => {
    const cwd = likeTheCheckout();
    for (const { command, shown = [] } of commandsOf(page)) {
      it(command, async () => {
        const options = { cwd, shell: true, reject: false, all: true, stdin: 'ignore', env: { NO_COLOR: '1' } };
        const { exitCode, stdout, stderr, all } = await execa(command, options);
        expect(exitCode, all).to.equal(command.includes('# fails') ? 1 : 0);
        expect(all).to.not.match(/^ +at /m);
        expect(firstMissing(shown, `${stderr}\n${stdout}`), `a shown line is not in\n${all}\n`).to.equal(undefined);
      });
    }
  });
}
