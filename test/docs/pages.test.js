import { expect } from 'chai';
import { existsSync } from 'node:fs';
import { join, sep } from 'node:path';
import { ROOT } from '../support/command.js';
import { blocksOf, filesUnder, firstMissing, PAGES, textOf } from '../support/manual.js';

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

describe("the manual's P4", () => {
  const programs = ['p4', 'examples'].flatMap((folder) => filesUnder(folder, '.p4')).map(textOf);
  const withoutComments = (text) => text.replace(/\/\/.*/g, '');
  const everything = withoutComments(programs.join('\n'));

  for (const page of PAGES.filter((each) => blocksOf(each).some(({ language }) => language === 'p4'))) {
    it(`in ${page} is made of lines of the real programs`, () => {
      const lines = blocksOf(page).flatMap((block) => (block.language === 'p4' ? block.lines : []));
      expect(lines.filter((line) => firstMissing([withoutComments(line)], everything))).to.deep.equal([]);
    });
  }
});
