// The files in v1/ were written for and by release 0.1.0. Add to them, and never edit them.
import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { emulate } from '#src/library/emulate.js';
import { mergeSweeps } from '#src/harness/sweep/index.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { loadInventory } from '#src/targets/attach/inventory.js';
import { ROOT, scratchFolder, switchover } from '../support/command.js';

const V1 = join(ROOT, 'test/formats/v1');
const saved = (name) => JSON.parse(readFileSync(join(V1, name), 'utf8'));

describe('a scenario of format 1', () => {
  let scenario;
  before(async () => (scenario = await loadScenario(join(V1, 'scenario.yaml'))));

  it('keeps its settings', () => {
    expect(scenario).to.deep.include({
      name: 'frozen',
      protection: 'ti-lfa',
      protect: 'srlg',
      dataplane: 'mpls',
      detection: { mode: 'hello', intervalNs: 5e6, multiplier: 2, waitToRestoreNs: 20e6 },
      controllerDelayNs: 10e6,
      reconvergeNs: 30e6,
      seed: 7,
      durationNs: 300e6,
      notices: [],
    });
    expect(scenario.options).to.deep.include({
      sr: { srgb: 20000, maxSegments: 4 },
      erp: { switches: [0, 1], notifications: 'pass', queueLimit: 50 },
      ring: { steering: false, oam: true, oamInterval: 10e6, oamMultiplier: 4 },
      mofrr: { select: 'silence', revertive: true, silence: 15e6, rtp: true, window: 16 },
    });
  });

  it('keeps its network', () => {
    const { nodes, links, hosts } = scenario.topology;
    expect(nodes.map(({ name }) => name)).to.deep.equal(['A', 'B', 'C', 'Höfn']);
    expect(nodes[0].position).to.deep.equal({ longitude: -6.77, latitude: 62.01 });
    expect(scenario.nodeOptions[0]).to.include({ ring: 17, mastership: 3, loopback: '192.0.2.1' });
    expect(scenario.nodeOptions[1]).to.include({ srgb: 30000, vectors: false });
    expect(links[0]).to.deep.include({
      name: 'coast',
      ports: [7, 8],
      metric: [10, 30],
      delayNs: 250e3,
      queuePackets: 64,
    });
    expect(links[1]).to.deep.include({
      metric: [20, 20],
      delayNs: 1.5e6,
      bandwidthBps: 1e8,
      srlgs: ['duct', 'bridge'],
    });
    expect(hosts[0]).to.include({ port: 5, mac: '02:00:00:00:aa:01', ipv4: '198.51.100.1', ipv6: '2001:db8:aa::1' });
    expect(hosts[1]).to.include({ name: 'server', node: 2, gatewayMac: '02:00:00:00:00:02', onLinkPrefix: 24 });
  });

  it('keeps its flows and events', () => {
    const { flows, events } = scenario;
    expect(flows[0]).to.include({ intervalNs: 5e6, bytes: 200, startNs: 10e6, stopNs: 290e6, sourcePort: 4000 });
    expect(flows[1]).to.include({ name: 'C-A', family: 'ipv6', intervalNs: 10e6 });
    expect(events.map(({ atNs, kind }) => `${atNs / 1e6} ${kind}`).join(', ')).to.equal(
      '50 fail, 100 restore, 160 degrade, 170 pause, 180 resume, 200 fail, 205 restore, 215 fail, 220 restore, 280 disconnect',
    );
  });

  it('runs, and meets its expectations', async () => {
    const { flows, expectations } = await emulate(scenario);
    expect(flows.map(({ paths }) => paths.map((path) => path.join(' ')))).to.deep.equal([
      ['A B C', 'A Höfn C'],
      ['C Höfn A'],
    ]);
    expect(expectations.map(({ met }) => met)).to.deep.equal([true, true, true, true]);
  });

  it('takes an inventory of format 1', () => {
    const inventory = loadInventory(join(V1, 'inventory.yaml'), scenario.topology, 'attach');
    expect(inventory).to.deep.include({
      cpuPort: 255,
      electionId: 9,
      timeoutNs: 4e9,
      faults: { fail: './cut.sh', restore: './mend.sh' },
    });
    expect(inventory.topology.links.flatMap(({ ports }) => ports)).to.deep.equal([12, 11, 13, 14, 15, 16, 17, 18]);
    expect(inventory.switches[1]).to.deep.include({
      address: '[::1]:9560',
      deviceId: 2,
      generatorPort: 30,
    });
    expect(inventory.switches[1].generatorJack).to.include({ interface: 'veth11', namespace: 'lab' });
    expect(inventory.switches[2].fromSwitch).to.deep.equal(['ticks', 'port-down']);
    expect(inventory.jacks.map((jack) => jack.interface)).to.deep.equal(['veth0', 'veth1']);
  });
});

describe('a result of format 1', () => {
  const CASES = [
    ['result.json', 'Switchover time: 10 ms', 'report.html', 'flows.csv', { name: 'voice', lost: '2' }],
    ['bench.json', 'missed its expectations in 6 trials', 'bench.html', 'series.csv', { medianMs: '10' }],
    ['sweep.json', '6 of 10 pairs that could recover did', 'sweep.html', 'sweep.csv', { dropped: '2' }],
  ];
  for (const [name, sentence, page, table, firstRow] of CASES) {
    it(`opens whole from ${name}, and makes its page and tables`, async () => {
      const out = scratchFolder();
      expect(JSON.parse((await switchover(['report', join(V1, name), '--json'])).stdout)).to.deep.equal(saved(name));
      expect((await switchover(['report', join(V1, name), '--out', out])).stdout).to.include(sentence);
      expect(readFileSync(join(out, page), 'utf8'))
        .to.include('<h1>triangle</h1>')
        .and.not.include('NaN');
      expect(parse(readFileSync(join(out, table)), { columns: true })[0]).to.include(firstRow);
    });

    it(`is a scenario too, as ${name}`, async () => {
      const { document, notices } = await loadScenario(join(V1, name));
      expect(document).to.deep.equal(saved(name).scenario);
      expect(notices.join()).to.include('is a saved result');
    });
  }

  it("is merged from a sweep's checkpoint", () => {
    const checkpoint = readdirSync(V1).find((name) => name.endsWith('.jsonl'));
    expect(mergeSweeps([join(V1, checkpoint)])).to.deep.equal(saved('sweep.json'));
  });
});
