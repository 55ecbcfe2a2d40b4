import { expect } from 'chai';
import { emulate } from '#src/index.js';
import { ANSWERS, caseScenario } from '../support/measure-cases.js';

/** There A finds its link down only 14 µs after a probe has left, and the host needs more time to keep the two in order. */
const TIME_SCALES = { 'unrelated-restore-understates': 60 };

const onBmv2 = async (name) => emulate(await caseScenario(name), { target: 'bmv2', timeScale: TIME_SCALES[name] });

describe("probes' fates on BMv2", () => {
  for (const [name, { ms, causes }] of Object.entries(ANSWERS)) {
    it(`give ${name} the embedded target's answer`, async () => {
      const result = await onBmv2(name);
      expect(result.noise.reasons).to.deep.equal([]);
      expect(result).to.include({ switchoverMs: ms, rule: 'fates' });
      expect(result.flows.map(({ lostBy }) => Object.keys(lostBy))).to.deep.equal(causes);
    });
  }

  it('name the host that discarded them, and why', async () => {
    const { flows } = await onBmv2('why-lost/lab');
    expect(flows[0].losses).to.deep.equal([
      { cause: 'host', place: 'h1', reason: 'a wrong MAC address', packets: 1000 },
    ]);
  });
});
