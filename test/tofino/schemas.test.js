// Needs Python 3, and a checkout of p4lang/open-p4studio in OPEN_P4STUDIO_DIR.
import { expect } from 'chai';
import { execa } from 'execa';
import { fileURLToPath } from 'node:url';
import { MS } from '#src/common/time.js';
import { compileFile } from '#src/compiler/index.js';
import { commonEntries } from '#src/controller/common-entries.js';
import { ownProgram } from '#src/controller/programs.js';
import { P4RuntimeClient } from '#src/p4runtime/index.js';
import { inProcessTransport } from '#src/p4runtime/server/index.js';
import { generatorPayload } from '#src/packet/generator.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { FAILURE_MARK } from '#src/targets/tofino/bfrt-scripts.js';
import { scriptFiles } from '#src/targets/tofino/chips.js';
import { loadTofinoInventory } from '#src/targets/tofino/inventory.js';
import { packForStratum } from '#src/targets/tofino/packing.js';
import { checkout } from '../support/checkouts.js';
import { scratchFile } from '../support/command.js';
import { SOME_BUILD, StratumStandIn } from '../support/stand-ins.js';
import { TOFINO_INVENTORY, TOFINO_SCENARIO } from '../support/tofino-inventory.js';

const STAND_IN = fileURLToPath(new URL('bfrt_stand_in.py', import.meta.url));

describe("the set-up scripts, against the SDE's schemas", () => {
  const scenario = scenarioFromDocument(TOFINO_SCENARIO);
  const inventory = loadTofinoInventory(scratchFile('lab.yaml', TOFINO_INVENTORY), scenario.topology);
  const scripts = scriptFiles(inventory, 2 * MS);

  function run(...texts) {
    const files = texts.map((text) => scratchFile('script.py', text));
    return execa('python3', [STAND_IN, checkout('OPEN_P4STUDIO_DIR'), ...files], { reject: false });
  }
  async function tablesAfter(...names) {
    const { stdout, stderr, exitCode } = await run(...names.map((name) => scripts[name]));
    expect(exitCode, stderr).to.equal(0);
    return JSON.parse(stdout);
  }

  it('use only names and values that the schemas have, and may be run twice', async () => {
    for (const name of Object.keys(scripts).filter((name) => name.endsWith('setup.py'))) {
      const ports = Object.values((await tablesAfter(name, name)).$PORT);
      expect(ports.map(({ PORT_ENABLE }) => PORT_ENABLE))
        .to.include(true)
        .and.not.include(undefined);
    }
  });

  it('arm each link', async () => {
    const ports = (await tablesAfter('0-A-setup.py', '0-A-arm.py'))['tf1.pktgen.port_cfg'];
    expect(Object.keys(ports).filter((port) => ports[port].clear_port_down_enable)).to.deep.equal(['256', '264']);
  });

  it('print their mark for a name that the schemas lack', async () => {
    const { stdout, exitCode } = await run(scripts['0-A-setup.py'].replace('pkt_len', 'length'));
    expect(stdout).to.include(`\n${FAILURE_MARK} 'length'`);
    expect(exitCode).to.equal(1);
  });

  it('make ticks that the TNA program turns into a hello on each link', async () => {
    const tables = await tablesAfter('0-A-setup.py');
    const app = tables['tf1.pktgen.app_cfg'][0];
    const { buffer } = tables['tf1.pktgen.pkt_buffer'][`${app.pkt_buffer_offset},${app.pkt_len}`];
    const source = 128 * app.pipe + app.pipe_local_source_port;

    const compiled = compileFile(ownProgram('baseline', 'tna'), { defines: { CPU_PORT: 320, PKTGEN_PORT: 324 } });
    const chip = new StratumStandIn({ deviceId: 1, compiled, cpuPort: 320 });
    const client = await P4RuntimeClient.connect({ transport: inProcessTransport(chip), deviceId: 1 });
    await client.setPipeline({ p4info: compiled.p4info, deviceConfig: packForStratum(SOME_BUILD) });
    await client.insert(commonEntries({ ...scenario, topology: inventory.topology }, 0, { cpu: 320, generator: 324 }));
    const hellos = [256, 264].map((port) => new Promise((resolve) => chip.cables.set(port, resolve)));
    for (let id = 0; id <= app.packets_per_batch_cfg; id++) {
      chip.hear(source, Uint8Array.of(...generatorPayload(app.pipe << 3, id), ...buffer));
    }
    const udpPorts = (await Promise.all(hellos)).map((frame) => Buffer.from(frame).readUInt16BE(36));
    expect(udpPorts).to.deep.equal([3784, 3784]);
  });
});
