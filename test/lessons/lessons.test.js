import { expect } from 'chai';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { LESSONS } from '#src/lessons/lessons.js';
import { checkLesson, startLesson } from '#src/lessons/workspace.js';
import { ROOT, scratchFolder } from '../support/command.js';

const failedClaims = async (lesson, folder) =>
  (await checkLesson(lesson, folder)).filter(({ holds }) => !holds).map(({ claim }) => claim);

async function started(lesson) {
  const folder = join(scratchFolder(), 'mine');
  const solve = (file) => copyFileSync(join(ROOT, 'p4', relative(folder, file)), file);
  return { folder, solve, files: await startLesson(lesson, folder) };
}

/** A lesson, a change that spoils its solution as a student might, and the claim that must catch it. */
const TEMPTING = [
  ['first-packet', 'packet.emit(hdr.udp);', '', /video arrives/],
  ['first-packet', 'hdr.udp.dst_port ==', 'hdr.udp.src_port ==', /junk/],
  ['label-swap', 'hdr.mpls.label = label;', '', /label of its own/],
  ['label-swap', 'hdr.mpls.ttl = hdr.mpls.ttl - 1;', '', /loop/],
  ['label-swap', 'hdr.ipv4.isValid() ? ETHERTYPE_IPV4 : ETHERTYPE_IPV6', 'ETHERTYPE_IPV4', /IPv6/],
  ['wrap', 'missed > multiplier', 'missed >= multiplier', /multiplier of 1/],
  ['wrap', 'missed > multiplier', 'missed > 3', /multiplier of 1/],
  ['loop-guard', /hdr\.mpls\.ttl = hdr\.mpls\.ttl <.*/, 'hdr.mpls.ttl = meta.backup.hops;', /second lap/],
  ['hairpin', '(bit<16>) meta.flow_hash[15:8] < notice[31:16]', 'notice != 0', /half its capacity/],
  ['hairpin', 'if (is_sound)', 'if (true)', /link that is down/],
  ['two-feeds', 'reverts && !primary_failed', '!primary_failed', /not revertive/],
  ['two-feeds', 'secondary_failed && !primary_failed) {', 'false) {', /secondary fails/],
];

describe('the lessons', () => {
  for (const lesson of LESSONS) {
    it(`${lesson.name} fails until its last file is filled in, and then passes`, async () => {
      const { folder, files, solve } = await started(lesson);
      for (const file of files) {
        expect(readFileSync(file, 'utf8')).to.include('// TODO');
        expect(await failedClaims(lesson, folder)).to.not.have.length(0);
        solve(file);
      }
      expect(await failedClaims(lesson, folder)).to.deep.equal([]);
    });
  }

  for (const [name, right, wrong, claim] of TEMPTING) {
    it(`${name} refuses ${wrong || `an answer with no ${right}`}`, async () => {
      const lesson = LESSONS.find((each) => each.name === name);
      const { folder, files, solve } = await started(lesson);
      for (const file of files) {
        solve(file);
        writeFileSync(file, readFileSync(file, 'utf8').replace(right, wrong));
      }
      expect((await failedClaims(lesson, folder)).join('\n')).to.match(claim);
    });
  }

  it("do not overwrite a student's work", async () => {
    const { folder } = await started(LESSONS[0]);
    expect((await startLesson(LESSONS[0], folder).catch((error) => error)).message).to.include('exists already');
  });
});
