import { expect } from 'chai';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { LESSONS } from '#src/lessons/lessons.js';
import { checkLesson, startLesson } from '#src/lessons/workspace.js';
import { ROOT, scratchFolder } from '../support/command.js';

const passes = async (lesson, folder) =>
  (await checkLesson(lesson, folder, { transport: 'in-process' })).every(({ holds }) => holds);

async function started(lesson) {
  const folder = join(scratchFolder(), 'mine');
  return { folder, files: await startLesson(lesson, folder) };
}

describe('the lessons', () => {
  for (const lesson of LESSONS) {
    it(`${lesson.name} fails until its last blank is filled, and then passes`, async () => {
      const { folder, files } = await started(lesson);
      for (const [index, file] of files.entries()) {
        expect(readFileSync(file, 'utf8')).to.include('// TODO');
        expect(await passes(lesson, folder)).to.equal(false);
        copyFileSync(join(ROOT, 'p4/v1model', lesson.blanks[index].file), file);
      }
      expect(await passes(lesson, folder)).to.equal(true);
    });
  }

  it('loop-guard refuses a guard that renews the TTL at each wrap', async () => {
    const lesson = LESSONS.find(({ name }) => name === 'loop-guard');
    const { folder, files } = await started(lesson);
    writeFileSync(files[0], readFileSync(files[0], 'utf8').replace(/\/\/ TODO.*/, 'hdr.mpls.ttl = meta.backup.hops;'));
    expect(await passes(lesson, folder)).to.equal(false);
  });

  it("do not overwrite a student's work", async () => {
    const { folder } = await started(LESSONS[0]);
    expect((await startLesson(LESSONS[0], folder).catch((error) => error)).message).to.include('exists already');
  });
});
