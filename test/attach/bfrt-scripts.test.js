// test/tofino/schemas.test.js runs these scripts against the SDE's own schemas.
import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '#src/common/errors.js';
import { MS, SECOND } from '#src/common/time.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { scriptFiles } from '#src/targets/tofino/chips.js';
import { loadTofinoInventory } from '#src/targets/tofino/inventory.js';
import { scratchFile, scratchFolder, switchover } from '../support/command.js';
import { TOFINO_INVENTORY, TOFINO_SCENARIO } from '../support/tofino-inventory.js';

const { topology } = scenarioFromDocument(TOFINO_SCENARIO);
const scriptsOf = (text, intervalNs = 2 * MS) =>
  scriptFiles(loadTofinoInventory(scratchFile('lab.yaml', text), topology), intervalNs);

describe("a Tofino's set-up scripts", () => {
  const scripts = scriptsOf(TOFINO_INVENTORY);

  it('add every cabled port, each with its own settings', () => {
    expect(scripts['0-A-setup.py'].match(/\(\d+, 'BF.*/g)).to.deep.equal([
      "(256, 'BF_SPEED_100G', 'BF_FEC_TYP_REED_SOLOMON', 'PM_AN_FORCE_DISABLE'),  # link A-B",
      "(264, 'BF_SPEED_10G', 'BF_FEC_TYP_NONE', 'PM_AN_DEFAULT'),  # link A-C",
      "(260, 'BF_SPEED_10G', 'BF_FEC_TYP_NONE', 'PM_AN_DEFAULT'),  # host h1",
    ]);
    expect(scripts['1-B-setup.py']).to.match(/\(4, .*# the generator's cable/);
  });

  it("tick once for each link, by the pipe's own number for the generator's port", () => {
    expect(scripts['0-A-setup.py'])
      .to.include('port_cfg.mod(dev_port=324, pktgen_enable=True)')
      .and.match(/timer_nanosec=2000000, batch_count_cfg=0, packets_per_batch_cfg=1,\n.*source_port=68,\n.*pipe=2\)/);
    expect(scripts['1-B-setup.py']).not.to.include('app_enable=True');
  });

  it("arm the links' ports, on the switches that report loss of signal", () => {
    expect(Object.keys(scripts).filter((name) => name.endsWith('arm.py'))).to.deep.equal(['0-A-arm.py']);
    expect(scripts['0-A-arm.py']).to.include('for port in [256, 264]:').and.include('clear_port_down_enable=True');
  });

  it('are refused for Stratum, which cannot run them, as is all that needs one', () => {
    const text = TOFINO_INVENTORY.replace('bf_switchd', 'stratum').replaceAll('deviceId: 0', 'deviceId: 1');
    const plain = text.replace('fromSwitch: [ticks, port-down]', '');
    const refusals = [
      [text, /lab\.yaml:8:\d+: Stratum ships neither bfshell nor bfrt_python, .* Remove "fromSwitch"/],
      [plain.replace('stratum', 'stratum, runScript: cat'), /lab\.yaml:1:\d+: Stratum ships neither .* "runScript"/],
      [plain, /lab\.yaml:1:\d+: Stratum ships neither .* needs no script/],
    ];
    for (const [inventory, message] of refusals) expect(() => scriptsOf(inventory)).to.throw(InputError, message);
  });

  const mistakes = [
    ['bf_switchd', 'stratum', /lab\.yaml:7:\d+: Stratum refuses device ID 0/],
    [', ports: { speed: 10G }', '', /lab\.yaml:1:\d+: port 264 of "A" needs a speed/],
    ['speed: 100G', 'speed: 400G', /lab\.yaml:9:\d+: .*speed/],
    ['256: {', 'Ethernet1: {', /lab\.yaml:9:\d+: "Ethernet1" is not a port number/],
    [/faults:.*/, '', /"port-down" needs your own "faults"/],
  ];
  for (const [right, wrong, message] of mistakes) {
    it(`are refused when ${right} becomes ${JSON.stringify(wrong)}`, () => {
      expect(() => scriptsOf(TOFINO_INVENTORY.replace(right, wrong))).to.throw(InputError, message);
    });
  }

  it("are refused for an interval that the chip's timer cannot hold", () => {
    expect(() => scriptsOf(TOFINO_INVENTORY, 5 * SECOND)).to.throw(InputError, 'its limit is 4.29 s');
  });

  it('are written by tofino-setup, for the time scale', async () => {
    const out = scratchFolder();
    const files = [scratchFile('lab.json', JSON.stringify(TOFINO_SCENARIO)), scratchFile('lab.yaml', TOFINO_INVENTORY)];
    const flags = ['--set', 'detection.interval=1ms', '--time-scale', '2', '--out', out];
    const { stdout, stderr } = await switchover(['tofino-setup', files[0], '--inventory', files[1], ...flags]);
    expect(stdout.split('\n'), stderr).to.deep.equal(Object.keys(scripts).map((name) => join(out, name)));
    expect(readFileSync(join(out, '0-A-setup.py'), 'utf8')).to.equal(scripts['0-A-setup.py']);
  });
});
