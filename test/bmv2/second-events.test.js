// Second events on real switches, slowed as far as the host needs.
import { expect } from 'chai';
import { headline } from '#src/report/headline.js';
import { emulate } from '#src/library/emulate.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { requireBmv2 } from '../support/bmv2-switch.js';
import { lastPath } from '../support/real.js';
import * as cases from '../support/second-events.js';
import { cut } from '../support/sr.js';

/** A detection time, an interval for an alarm to leave, and a probe on either side. */
const PROMPT_MS = 4 * 3.3 + 3.3 + 2;

const runOnBmv2 = (document) => emulate(scenarioFromDocument(document), { target: 'bmv2', timeScale: 'auto' });
const lastPaths = ({ flows }) => flows.map((flow) => lastPath(flow).join(' '));

function expectPromptRecovery({ flows }) {
  for (const { name, recovered, outageMs, intervalMs } of flows) {
    expect(recovered, name).to.equal(true);
    expect(outageMs, name).to.be.at.most(PROMPT_MS + intervalMs);
  }
}

describe('second events on BMv2', function () {
  this.timeout(600_000);
  before(requireBmv2);

  for (const protection of ['ring', 'ti-lfa']) {
    it(`ends wait-to-restore when the other way fails, under ${protection}`, async () => {
      const result = await runOnBmv2({ ...cases.WAITING_LINK, protection, duration: '170ms' });
      expectPromptRecovery(result);
      expect(lastPaths(result)).to.deep.equal(['A B']);
      expect(result.timeline.filter(({ kind }) => kind === 'link-up')).to.have.length(2);
    });
  }

  it('keeps repaired packets from a notice of degradation', async () => {
    const result = await runOnBmv2({ ...cases.DEGRADE_THEN_FAIL, duration: '150ms' });
    expectPromptRecovery(result);
    expect(lastPaths(result)).to.deep.equal(['E F G A B C D', 'E F G A B C D', 'F G A B C D', 'A B C D']);
  });

  it('keeps them from a notice of congestion', async () => {
    const result = await runOnBmv2({ ...cases.CONGESTED_REPAIR, events: [cut('E', 'D')], duration: '700ms' });
    expect(result.timeline.some(({ text }) => /^C tells \w+ to move/.test(text))).to.equal(true);
    for (const { outageMs, intervalMs } of result.flows) expect(outageMs).to.be.at.most(PROMPT_MS + intervalMs);
  });

  it("ends the hairpin after an SRLG's failure", async () => {
    const result = await runOnBmv2({ ...cases.SRLG_HAIRPIN, duration: '80ms' });
    expectPromptRecovery(result);
    expect(lastPaths(result)).to.deep.equal(['R5 R4 R3 R2 R1']);
  });

  for (const dataplane of ['mpls', 'srv6']) {
    it(`goes round the dead far end of an adjacency, on ${dataplane}`, async () => {
      const result = await runOnBmv2({ ...cases.DEAD_FAR_END, dataplane });
      expectPromptRecovery(result);
      expect(lastPaths(result)).to.deep.equal(['A B A E D']);
    });
  }

  it('tells truly of a flap between two probes', async () => {
    const events = [cut('A', 'B', '38ms'), cases.mend('A', 'B', '58ms')];
    const result = await runOnBmv2({ ...cases.FLAP_BETWEEN_PROBES, events, duration: '100ms' });
    expect(result.flows[0].paths).to.have.length(2);
    expect(headline(result).text).to.equal('Switchover time: 20 ms');
  });

  it('warns of hellos that fill a link before any switch starts', async () => {
    const stop = new AbortController();
    const said = [];
    const progress = (line) => said.push(line) && stop.abort();
    const options = { target: 'bmv2', signal: stop.signal, progress };
    await emulate(scenarioFromDocument(cases.HELLO_OVERLOAD), options).catch(() => {});
    expect(said[0]).to.include('need 160kbps, and link A-B has 128kbps');
  });
});
