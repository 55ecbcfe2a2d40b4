import { expect } from 'chai';
import { InputError } from '#src/common/errors.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { loadInventory } from '#src/targets/attach/inventory.js';
import { checkPipes } from '#src/targets/tofino/pipes.js';
import { scratchFile } from '../support/command.js';

const { topology } = scenarioFromDocument({ protection: 'none', links: [{ between: ['A', 'B'] }] });

/** A is fed by packet-out and by its own generator, in pipe 2. B is fed over a cable, in pipe 0. */
const INVENTORY = `tofino: { server: bf_switchd, pktgenPort: 324 }
cpuPort: 320
switches:
  A: { address: 127.0.0.1:9559, deviceId: 0, generator: { fromSwitch: [ticks] } }
  B: { address: 127.0.0.1:9560, deviceId: 0, generator: { port: 4, interface: eth2 } }
links:
  - { between: [A, B], ports: [256, 0] }
hosts:
  A: { port: 260, interface: eth1 }
`;

function check(text) {
  const inventory = loadInventory(scratchFile('lab.yaml', text), topology, 'tofino');
  checkPipes(inventory, inventory.tofino.pktgenPort);
}

describe("a Tofino's ports", () => {
  it('may be in any one pipe', () => {
    expect(() => check(INVENTORY)).to.not.throw();
  });

  const mistakes = [
    ['[256, 0]', '[256, 128]', /lab\.yaml:5:\d+: on "B", the generator \(port 4\) is in pipe 0 and link A-B .* pipe 1/],
    ['port: 260', 'port: 8', /on "A", the CPU port, .* pipe 2 and host h\d \(port 8\) is in pipe 0/],
    ['pktgenPort: 324', 'pktgenPort: 68', /pipe 2 and the generator \(port 68\) is in pipe 0/],
    ['{ port: 4, interface: eth2 }', '{}', /on "B", the CPU port, which brings the ticks, \(port 320\) is in pipe 2/],
    ['interface: eth2', 'interface: eth2, fromSwitch: [port-down]', /the generator's port is the chip's own \(324\)/],
  ];
  for (const [right, wrong, message] of mistakes) {
    it(`are refused for ${JSON.stringify(wrong)}`, () => {
      expect(() => check(INVENTORY.replace(right, wrong))).to.throw(InputError, message);
    });
  }
});
