// The files in programs/ are the top-level P4 files of release 0.1.0, as a user may have copied them. Never edit them.
// They run against today's includes and controller. test/mofrr/unicast.test.js has v1model's mofrr.p4.
import { expect } from 'chai';
import { join } from 'node:path';
import { ROOT } from '../support/command.js';
import { cut, HAIRPIN, pathsOf, run } from '../support/sr.js';

const CHANNEL = { name: 'tv', from: 'U', to: 'D', group: '232.1.1.1' };
const SETTINGS = {
  baseline: { protection: 'controller', controller: { delay: '5ms' } },
  ring: { protection: 'ring' },
  sr: { protection: 'erp' },
  srv6: { protection: 'erp', dataplane: 'srv6' },
  mofrr: { protection: 'mofrr', flows: [CHANNEL] },
};
const PROGRAMS = { v1model: ['baseline', 'ring', 'sr', 'srv6'], tna: ['baseline', 'ring', 'sr', 'mofrr'] };

describe("a user's copy of a released program", () => {
  for (const [arch, names] of Object.entries(PROGRAMS)) {
    for (const name of names) {
      it(`reroutes as ${arch}/${name}.p4`, async () => {
        const p4 = join(ROOT, 'test/formats/programs', arch, `${name}.p4`);
        const network = { links: HAIRPIN.slice(1), flows: [{ from: 'U', to: 'D' }], events: [cut('R', 'D')] };
        const { flows, switchoverMs } = await run({ ...network, ...SETTINGS[name], p4 }, { arch });
        expect([pathsOf(flows[0])[0], pathsOf(flows[0]).at(-1)]).to.deep.equal(['U R D', 'U Q D']);
        expect(switchoverMs).to.be.within(6, 20);
      });
    }
  }
});
