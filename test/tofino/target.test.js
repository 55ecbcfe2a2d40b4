// The tofino target as far as it goes without a chip: the real compiler's output, sent to servers that only take note.
import { expect } from 'chai';
import { compileFile } from '#src/compiler/index.js';
import { ownProgram } from '#src/controller/programs.js';
import { openLab } from '#src/harness/lab.js';
import { P4RuntimeService, serveGrpc } from '#src/p4runtime/server/index.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { loadProgram } from '#src/switch/index.js';
import { scratchFile } from '../support/command.js';

const NODES = [0, 1, 2];

async function startStandIn(deviceId) {
  const seen = { updates: 0, packetOuts: 0 };
  const device = loadProgram(compileFile(ownProgram('sr', 'tna'))).createDevice({ ports: {} });
  const install = ({ deviceConfig }) => {
    seen.deviceConfig = Buffer.from(deviceConfig);
    return device;
  };
  const service = new P4RuntimeService({ deviceId, install, packetOut: () => seen.packetOuts++ });
  service.write = ({ updates }) => void (seen.updates += updates.length);
  return { seen, ...(await serveGrpc(service)) };
}

describe('the tofino target', function () {
  this.timeout(1_800_000);

  for (const server of ['bf_switchd', 'stratum']) {
    it(`compiles, packs for ${server}, installs the entries and ticks`, async () => {
      const standIns = await Promise.all(NODES.map(startStandIn));
      const inventory = {
        version: 1,
        cpuPort: 320,
        tofino: { server, pktgenPort: 324 },
        switches: Object.fromEntries(standIns.map(({ address }, deviceId) => [`R${deviceId}`, { address, deviceId }])),
        links: NODES.map((node) => ({ between: [`R${node}`, `R${(node + 1) % 3}`], ports: [260, 264] })),
        hosts: {},
      };
      const scenario = scenarioFromDocument({ topology: 'ring:3', protection: 'erp' });
      try {
        const options = { target: 'tofino', inventory: scratchFile('inventory.json', JSON.stringify(inventory)) };
        await (await openLab(scenario, options)).close();
      } finally {
        for (const { close } of standIns) close();
      }
      for (const { seen } of standIns) {
        expect(seen.deviceConfig.includes('"stage_tables"'), 'it has context.json').to.equal(true);
        expect(seen.updates).to.be.above(10);
        expect(seen.packetOuts).to.be.above(0);
      }
    });
  }
});
