// The real compiler's output, sent to the stand-in servers. test/attach/stand-ins.test.js has what needs no compiler.
import { expect } from 'chai';
import { compileFile } from '#src/compiler/index.js';
import { ownProgram, programFolder } from '#src/controller/programs.js';
import { P4RuntimeClient } from '#src/p4runtime/index.js';
import { inProcessTransport } from '#src/p4runtime/server/index.js';
import { compileForTofino } from '#src/targets/tofino/compiler.js';
import { packForStratum, packForSwitchd } from '#src/targets/tofino/packing.js';
import { STAND_INS } from '../support/stand-ins.js';

describe("the Tofino compiler's output", function () {
  this.timeout(1_800_000);
  const path = ownProgram('sr', 'tna');

  for (const [server, pack] of Object.entries({ bf_switchd: packForSwitchd, stratum: packForStratum })) {
    it(`is packed as ${server} reads it`, async () => {
      const { p4info, build } = await compileForTofino({ path, arch: 'tna', includePaths: [programFolder('tna')] });
      const standIn = new STAND_INS[server]({ deviceId: 1, compiled: compileFile(path), cpuPort: 510 });
      const client = await P4RuntimeClient.connect({ transport: inProcessTransport(standIn), deviceId: 1 });
      await client.setPipeline({ p4info, deviceConfig: pack(build) });
      expect(standIn.loads[0].includes('"stage_tables"'), 'it has context.json').to.equal(true);
    });
  }
});
