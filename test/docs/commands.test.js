// Runs the commands in the README's and the lessons' `sh` blocks, as written and in order.
import { expect } from 'chai';
import { execa } from 'execa';
import { copyFileSync, existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { LESSONS } from '#src/lessons/lessons.js';
import { ROOT, scratchFolder } from '../support/command.js';

/** .ci/run runs these itself. */
const RUN_ELSEWHERE = /^npm (ci|test)\b/;

function commandsOf(page) {
  const blocks = [...readFileSync(join(ROOT, page), 'utf8').matchAll(/^```sh\n(.*?)^```/gms)];
  return blocks.flatMap(([, text]) => text.trim().split('\n')).filter((line) => !RUN_ELSEWHERE.test(line));
}

/** A folder that works as the checkout does, so that what the commands write stays out of it. */
function likeTheCheckout() {
  const folder = scratchFolder();
  copyFileSync(join(ROOT, 'package.json'), join(folder, 'package.json'));
  for (const name of ['bin', 'examples', 'p4', 'scripts', 'topologies'])
    symlinkSync(join(ROOT, name), join(folder, name));
  return folder;
}

const lessonPages = LESSONS.map(({ name }, index) => `docs/lessons/${index + 1}-${name}.md`);

for (const page of ['README.md', ...lessonPages]) {
  describe(page, () => {
    const cwd = likeTheCheckout();
    for (const command of commandsOf(page)) {
      it(command, async () => {
        const { exitCode, all } = await execa(command, { cwd, shell: true, reject: false, all: true, stdin: 'ignore' });
        expect(exitCode, all).to.equal(command.includes('# fails') ? 1 : 0);
        expect(all).to.not.match(/^ +at /m);
      });
    }
  });
}

describe('links between pages', () => {
  const pages = readdirSync(join(ROOT, 'docs'), { recursive: true }).filter((file) => file.endsWith('.md'));
  for (const page of ['README.md', ...pages.map((file) => join('docs', file))]) {
    it(`lead somewhere from ${page}`, () => {
      const text = readFileSync(join(ROOT, page), 'utf8').replace(/```.*?```|`[^`\n]*`/gs, '');
      const targets = [...text.matchAll(/\]\((?!https?:)([^)#]+)/g)].map(([, target]) => target);
      expect(targets.filter((target) => !existsSync(join(ROOT, page, '..', target)))).to.deep.equal([]);
    });
  }
});
