// The files in programs/ are the top-level P4 files of release 0.1.0, as a user may have copied them. Never edit them.
// Those in programs/e1ff78f are the ones that differed in that release.
// They run against today's includes and controller. test/mofrr/unicast.test.js has v1model's mofrr.p4.
import { expect } from 'chai';
import { basename, join } from 'node:path';
import { ROOT } from '../support/command.js';
import { cut, HAIRPIN, pathsOf, run } from '../support/sr.js';

const CHANNEL = { name: 'tv', from: 'U', to: 'D', group: '232.1.1.1' };
const SETTINGS = {
  baseline: { protection: 'controller', controller: { delay: '5ms' } },
  ring: { protection: 'ring' },
  sr: { protection: 'erp' },
  srv6: { protection: 'erp', dataplane: 'srv6' },
  mofrr: { protection: 'mofrr', flows: [CHANNEL] },
  'mofrr-srv6': { protection: 'mofrr', dataplane: 'srv6', flows: [CHANNEL] },
};
const PROGRAMS = {
  v1model: ['baseline', 'ring', 'sr', 'srv6'],
  tna: ['baseline', 'ring', 'sr', 'mofrr'],
  'e1ff78f/v1model': ['ring', 'srv6', 'mofrr', 'mofrr-srv6'],
  'e1ff78f/tna': ['ring', 'sr'],
};

describe("a user's copy of a released program", () => {
  for (const [folder, names] of Object.entries(PROGRAMS)) {
    const arch = basename(folder);
    for (const name of names) {
      it(`reroutes as ${folder}/${name}.p4`, async () => {
        const p4 = join(ROOT, 'test/formats/programs', folder, `${name}.p4`);
        const network = { links: HAIRPIN.slice(1), flows: [{ from: 'U', to: 'D' }], events: [cut('R', 'D')] };
        const { flows, switchoverMs } = await run({ ...network, ...SETTINGS[name], p4 }, { arch });
        expect([pathsOf(flows[0])[0], pathsOf(flows[0]).at(-1)]).to.deep.equal(['U R D', 'U Q D']);
        expect(switchoverMs).to.be.within(6, 20);
      });
    }
  }
});
