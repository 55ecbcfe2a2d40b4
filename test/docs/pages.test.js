import { expect } from 'chai';
import { existsSync } from 'node:fs';
import { join, sep } from 'node:path';
import { ROOT } from '../support/command.js';
import { blocksOf, firstMisquoted, PAGES, textOf } from '../support/manual.js';

/** npm adds the last three to every package. */
const PACKAGED = [...JSON.parse(textOf('package.json')).files, 'README.md', 'LICENSE', 'package.json'];

const proseOf = (page) => textOf(page).replace(/```.*?```/gs, '');

/** As GitHub makes them from headings. */
function anchorsOf(page) {
  const headings = [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) => heading.toLowerCase());
  return headings.map((heading) => heading.replace(/[^\p{L}\p{N} _-]/gu, '').replaceAll(' ', '-'));
}

describe("the manual's links", () => {
  for (const page of PAGES) {
    it(`lead from ${page} to files and headings that the package has`, () => {
      const links = proseOf(page)
        .replace(/`[^`\n]*`/g, '')
        .matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g);
      const broken = [...links].filter(([, path, anchor]) => {
        const target = path === '' ? page : join(page, '..', path);
        if (!existsSync(join(ROOT, target)) || !PACKAGED.includes(target.split(sep)[0])) return true;
        return anchor !== undefined && target.endsWith('.md') && !anchorsOf(target).includes(anchor);
      });
      expect(broken.map(([link]) => link)).to.deep.equal([]);
    });
  }
});

describe('the contents page', () => {
  it('leads to every other page', () => {
    const contents = textOf('docs/README.md');
    const unlisted = PAGES.filter((page) => !/^(docs.)?README|lessons.(?!README)/.test(page)).filter(
      (page) => !contents.includes(`](${page.split(sep).slice(1).join('/')})`),
    );
    expect(unlisted).to.deep.equal([]);
  });
});

describe("the manual's P4", () => {
  for (const page of PAGES) {
    for (const { source, lines } of blocksOf(page).filter(({ language }) => language === 'p4')) {
      it(`in ${page}, from "${lines[0]}" on, stands so in the file that it names`, () => {
        expect(source, 'the file in <!-- from FILE --> above the block').to.be.a('string');
        expect(firstMisquoted(lines, textOf(source))).to.equal(undefined);
      });
    }
  }

  const PROGRAM = 'if (a) {\n    b();  // why\n\n    return;\n}\nc();';
  for (const [what, excerpt, misquoted] of [
    ['may differ in comments and spacing', ['if (a) { // when', 'b();', 'return;', '}'], undefined],
    ['may leave out what it marks', ['...', 'if (a) {', '...', '}', '...'], undefined],
    ['may leave out nothing else', ['b();', '}'], 'b();\n}'],
    ['keeps to the order', ['c();', '...', 'b();'], 'b();'],
    ['has whole lines', ['(a) {'], '(a) {'],
  ]) {
    it(what, () => expect(firstMisquoted(excerpt, PROGRAM)).to.equal(misquoted));
  }
});
