// Which program runs when a static lab is put under another scheme.
import { expect } from 'chai';
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { variantsOf } from '#src/harness/bench/variants.js';
import { amendScenario } from '#src/scenario/resolve.js';
import { loadScenario, scenarioFromDocument } from '#src/schemes/scenarios.js';
import { ROOT, scratchFolder, switchover } from '../support/command.js';

const LAB = join(ROOT, 'examples/port-status/lab.yaml');
const OWN = join(ROOT, 'examples/port-status/port_status.p4');

describe('a static lab under another scheme', () => {
  it("runs that scheme's program, and says so", async () => {
    const { stdout, stderr, exitCode } = await switchover(['emulate', LAB, '--protection', 'ti-lfa', '--json']);
    expect(exitCode, stderr).to.equal(0);
    const { switchoverMs, notices } = JSON.parse(stdout);
    expect(switchoverMs).to.be.at.most(1);
    expect(notices).to.include('ti-lfa runs its own program, because port_status.p4 lacks its tables.');
  });

  it("does so too where a course's topology makes the lab static", () => {
    const topology = join(scratchFolder(), 'topology.json');
    const links = [
      ['h1', 's1-p1'],
      ['s1-p2', 's2-p2'],
      ['h2', 's2-p1'],
    ];
    const host = (n) => ({ ip: `10.0.${n}.${n}/24`, mac: `08:00:00:00:0${n}:11` });
    writeFileSync(
      topology,
      JSON.stringify({ hosts: { h1: host(1), h2: host(2) }, switches: { s1: {}, s2: {} }, links }),
    );
    expect(scenarioFromDocument({ topology, p4: OWN })).to.include({ protection: 'static', p4: OWN });
    expect(scenarioFromDocument({ topology, p4: OWN }, { protection: 'ti-lfa' }).p4).to.equal(undefined);
  });

  it('keeps a program that is given with the scheme', async () => {
    expect((await loadScenario(LAB, { protection: 'ti-lfa', p4: OWN })).p4).to.equal(OWN);
    const given = await loadScenario(LAB, { p4: OWN });
    const programs = (protections) => variantsOf(given, { protections }).map(({ scenario }) => scenario.p4);
    expect(programs(['ti-lfa'])).to.deep.equal([OWN]);
    expect(programs(['static', 'ti-lfa'])).to.deep.equal([OWN, undefined]);
  });

  it('is not confused with a lab that names a built-in scheme, or none', () => {
    for (const protection of ['lfa', undefined])
      expect(scenarioFromDocument({ topology: 'ring:3', protection, p4: OWN }, { protection: 'erp' }).p4).to.equal(OWN);
  });

  for (const [program, protection, other] of [
    ['baseline', 'controller', 'ti-lfa'],
    ['ring', 'ring', 'none'],
    ['sr', 'ti-lfa', 'mofrr'],
    ['srv6', 'erp', 'ring'],
    ['mofrr', 'mofrr', 'ring'],
    ['mofrr-srv6', 'mofrr', 'ring'],
  ]) {
    it(`keeps a copy of ${program}.p4 under ${protection}, and not under ${other}`, () => {
      const p4 = join(scratchFolder(), 'mine.p4');
      copyFileSync(join(ROOT, `p4/v1model/${program}.p4`), p4);
      const lab = { topology: 'ring:3', protection: 'static', p4 };
      expect(scenarioFromDocument(lab, { protection }).p4).to.equal(p4);
      expect(amendScenario(scenarioFromDocument(lab), { protection }).p4).to.equal(p4);
      expect(scenarioFromDocument(lab, { protection: other }).p4).to.equal(undefined);
    });
  }
});
