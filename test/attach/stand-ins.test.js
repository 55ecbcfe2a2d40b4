// The tofino target as far as it goes with no chip and no Tofino compiler. Like the target, it needs Linux and root.
import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { openLab } from '#src/harness/lab/lab.js';
import { P4RuntimeClient } from '#src/p4runtime/index.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { harnessChecks } from '#src/targets/attach/network.js';
import { blocks } from '#src/targets/realtime/system/tools.js';
import { scratchFile, scratchFolder } from '../support/command.js';
import { rejection } from '../support/p4runtime.js';
import { until } from '../support/real.js';
import { skip } from '../support/skip.js';
import { PORTS, standInCompiler, startTriangle } from '../support/stand-in-lab.js';

const LINK = { link: ['R0', 'R1'] };
const SCENARIO = {
  topology: 'ring:3',
  protection: 'ti-lfa',
  detection: { interval: '10ms' },
  events: [
    { at: '1ms', fail: LINK },
    { at: '2ms', restore: LINK },
    { at: '3ms', disconnect: 'controller' },
  ],
};

describe('the tofino target, on stand-in servers', () => {
  let triangle;
  before(async function () {
    const unmet = (await harnessChecks()).filter(blocks).map(({ name, detail }) => `${name} (${detail})`);
    if (unmet.length > 0) skip(this, `This machine lacks: ${unmet.join(', ')}.`);
  });
  const environment = process.env;
  afterEach(() => {
    process.env = environment;
    return triangle?.close();
  });

  async function withLab(inventory, use = () => {}, changes = {}, options = {}) {
    const file = scratchFile('lab.json', JSON.stringify({ ...triangle.inventory, ...inventory }));
    const lab = await openLab(scenarioFromDocument({ ...SCENARIO, ...changes }), {
      target: 'tofino',
      inventory: file,
      ...options,
    });
    try {
      await use(lab, lab.scenario.events);
      return lab;
    } finally {
      await lab.close();
    }
  }
  const downPorts = ({ scenario, control }) => scenario.topology.arcs.filter((arc) => control.links.isPortDown(arc));
  const loads = () => triangle.switches.map(({ loads }) => loads.length);

  it("compiles, adds bf_switchd's ports after loading, and keeps the program with a link's old verdict undone", async () => {
    triangle = await startTriangle('bf_switchd', 'ring');
    const log = join(scratchFolder(), 'log');
    const SWITCHOVER_TOFINO_P4C = standInCompiler(triangle.compiled);
    process.env = { ...environment, SWITCHOVER_TOFINO_P4C, SWITCHOVER_CACHE: scratchFolder() };
    const inventory = {
      program: undefined,
      load: 'if-changed',
      afterLoad: `echo $SWITCHOVER_SWITCH $SWITCHOVER_LOADED >> '${log}'`,
    };
    const detection = { ...SCENARIO.detection, waitToRestore: '60s' };
    const breakLink = async (lab, [failure]) => {
      expect(await lab.control.client(0).readRegister('links_down')).to.deep.equal([{ index: 0, value: 0 }]);
      expect(downPorts(lab)).to.deep.equal([]);
      await lab.apply(failure);
      await until(() => downPorts(lab).length === 2, 'both ends have found the link down');
      expect(downPorts(lab).map(({ port }) => port)).to.have.members([PORTS.clockwise, PORTS.anticlockwise]);
    };
    await withLab(inventory, breakLink, { protection: 'ring', detection });
    const again = await withLab(inventory, breakLink, { protection: 'ring', detection });

    expect(loads()).to.deep.equal([1, 1, 1]);
    expect(String(triangle.switches[0].loads[0])).to.include('-DCPU_PORT=510 -DPKTGEN_PORT=452');
    expect(again.network.notices.join()).to.include('already loaded was kept').and.not.include('another cookie');
    expect(readFileSync(log, 'utf8').match(/^R1 .*/gm)).to.deep.equal(['R1 yes', 'R1 no']);
    expect(triangle.switches.flatMap(({ fetches }) => fetches)).not.to.include('ALL');
  });

  it('names the links that stay down when nothing adds the ports', async () => {
    triangle = await startTriangle('bf_switchd');
    const tofino = { ...triangle.inventory.tofino, runScript: undefined };
    triangle.switches[0].ports = triangle.switches[1].ports = { clear() {}, has: () => true };
    expect((await rejection(withLab({ tofino, timeout: '2s' }))).message.split('\n')).to.deep.equal([
      '2 links did not come up in 2 s:',
      '  R1-R2: port 388 of R1 to port 392 of R2',
      '  R2-R0: port 388 of R2 to port 392 of R0',
      'Loading a program removes the ports. Have "tofino.runScript" or "afterLoad" add them: see docs/guides/tofino.md.',
    ]);
  });

  it('finds every link up though the host stalls as the ticks begin', async () => {
    triangle = await startTriangle('stratum');
    const stall = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 800);
    const progress = (message) => message.startsWith('Waiting for') && until(hasTicked, 'a tick has come').then(stall);
    const hasTicked = () => triangle.switches.some(({ packetOuts }) => packetOuts > 0);
    const detection = { ...SCENARIO.detection, multiplier: 10 };
    await withLab({}, (lab) => expect(downPorts(lab)).to.deep.equal([]), { detection }, { progress });
  });

  it("waits for a port that comes up late, and arms the chip's trigger then and after each repair", async () => {
    triangle = await startTriangle('bf_switchd');
    const { switches } = triangle;
    const { cables } = switches[0];
    const cable = cables.get(PORTS.clockwise);
    cables.delete(PORTS.clockwise);
    const plugged = until(() => switches[0].packetOuts > 40, 'the run is waiting').then(() => {
      expect(triangle.scriptsOf(0)).not.to.include('clear_port_down_enable');
      cables.set(PORTS.clockwise, cable);
    });
    const R0 = { ...triangle.inventory.switches.R0, generator: { fromSwitch: ['port-down'] } };
    const inventory = { switches: { ...triangle.inventory.switches, R0 }, faults: { fail: 'true', restore: 'true' } };
    const armed = () => triangle.scriptsOf(0).match(/for port in \[.*\]/g);
    const use = async (lab, [failure, repair]) => {
      await plugged;
      expect(lab.eventLog.verdicts).to.deep.equal([]);
      await lab.apply(failure);
      expect(armed()).to.deep.equal(['for port in [388, 392]']);
      await lab.apply(repair);
      expect(armed()).to.deep.equal(['for port in [388, 392]', 'for port in [388]']);
    };
    await withLab(inventory, use, { detection: { mode: 'port-down', interval: '10ms' } });
  });

  it("reports a script's failure", async () => {
    triangle = await startTriangle('bf_switchd');
    const runScript = 'cat > /dev/null; echo; echo "The script failed: no such port"';
    const failure = await rejection(withLab({ tofino: { ...triangle.inventory.tofino, runScript } }));
    expect(failure.message).to.match(/^the bfrt_python script failed on R\d: no such port$/);
  });

  it('takes Stratum again after a disconnect, but not from another controller', async () => {
    triangle = await startTriangle('stratum');
    await withLab({}, async (lab, [failure, , disconnection]) => {
      await lab.apply(disconnection);
      await lab.apply(failure);
    });
    await withLab({}, () => {});
    expect(loads()).to.deep.equal([2, 2, 2]);

    const other = await P4RuntimeClient.connect({ ...triangle.inventory.switches.R1, electionId: 50 });
    const refusal = await rejection(withLab({})).finally(() => other.close());
    expect(refusal.message).to.include('switch R1 has another controller as its primary');
  });
});
