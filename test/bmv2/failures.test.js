import { expect } from 'chai';
import { execa } from 'execa';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { openLab } from '#src/harness/lab/lab.js';
import { measure } from '#src/harness/measure/measure.js';
import { emulate } from '#src/library/emulate.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { requireBmv2 } from '../support/bmv2-switch.js';
import { scratchFolder } from '../support/command.js';
import { lastPath, RING4, sameRing4 } from '../support/real.js';
import { entriesOf } from '../support/square.js';

const DIRECT = ['R0', 'R1'];
const ROUND = ['R0', 'R3', 'R2', 'R1'];
const [FLOW] = RING4.flows;

const detectors = (result) => entriesOf(result, 'detected').map(({ nodes }) => nodes[0]);

describe('failures on BMv2', () => {
  before(requireBmv2);

  it("finds a silent one at the planned time and the seed's phases, and loses nothing elsewhere", async () => {
    const beside = { name: 'beside', from: 'R2', to: 'R3', rate: '500pps' };
    const result = await sameRing4({ flows: [FLOW, { ...FLOW, name: 'six', family: 'ipv6', size: 9000 }, beside] });
    for (const flow of result.flows.slice(0, 2)) {
      expect(flow.paths).to.deep.equal([DIRECT, ROUND]);
      expect(flow.outageMs).to.be.within(20, 40);
      expect(flow).to.include({ sent: 250, lost: flow.outageMs / 2, duplicated: 0 });
    }
    expect(result.flows[2]).to.include({ received: 250 });
    expect(detectors(result)).to.have.members(['R0', 'R1']);
    const embedded = await emulate(scenarioFromDocument(RING4));
    entriesOf(result, 'detected').forEach(({ atMs }, index) => {
      expect(atMs).to.be.closeTo(entriesOf(embedded, 'detected')[index].atMs, 1);
    });
    expect(result).to.include({ target: 'bmv2', clock: 'real' });
    expect(result.versions).to.include.keys('p4c', 'bmv2');
  });

  it('sees a one-way failure at both ends, with the controller gone', async () => {
    const fail = { at: '200ms', fail: { link: DIRECT, oneWay: true } };
    const flows = [FLOW, { name: 'back', from: 'R1', to: 'R0', rate: '500pps' }];
    const result = await sameRing4({ flows, events: [{ at: '50ms', disconnect: 'controller' }, fail] });
    expect(result.flows.map(lastPath)).to.deep.equal([ROUND, ROUND.toReversed()]);
    expect(result.flows[0].lost).to.be.above(0);
    expect(result.flows[1].lost).to.equal(0);
  });

  it('acts on loss of signal at once, and goes back after the repair', async () => {
    const detection = { ...RING4.detection, mode: 'port-down' };
    const events = [...RING4.events, { at: '300ms', restore: { link: DIRECT } }];
    const [flow] = (await sameRing4({ detection, events, duration: '700ms' })).flows;
    expect(flow.paths).to.deep.equal([DIRECT, ROUND]);
    expect(lastPath(flow)).to.deep.equal(DIRECT);
    expect(flow.lost).to.be.at.most(1);
  });

  it('goes round a dead switch, whose own host is cut off until it is back', async () => {
    const flows = [
      { name: 'past', from: 'R0', to: 'R2', rate: '500pps' },
      { name: 'back', from: 'R2', to: 'R0', rate: '500pps' },
      { name: 'own', from: 'R1', to: 'R2', rate: '500pps' },
    ];
    const events = [
      { at: '200ms', fail: { node: 'R1' } },
      { at: '400ms', restore: { node: 'R1' } },
    ];
    const result = await sameRing4({ flows, events, duration: '800ms' });
    expect(Math.max(result.flows[0].outageMs, result.flows[1].outageMs)).to.be.within(20, 40);
    expect(result.flows[2].outageMs).to.be.at.least(198);
    expect(result.flows.map(({ recovered }) => recovered)).to.deep.equal([true, true, true]);
  });

  it('loses everything after the cut with no protection', async () => {
    const result = await sameRing4({ protection: 'none' });
    expect(result.flows[0].lost).to.be.within(150, 151);
    expect(result.flows[0].recovered).to.equal(false);
    expect(result.switchoverMs).to.equal(null);
  });
});

describe('links on BMv2', () => {
  before(requireBmv2);

  it('carries no more than the bandwidth, and hellos overtake the full queue', async () => {
    const defaults = { bandwidth: '2Mbps', queue: 30 };
    const result = await sameRing4({ defaults, flows: [{ ...FLOW, size: 1000 }], events: [] });
    const [{ received, lost, congestionLost }] = result.flows;
    // Half a second of the line, less the hellos, and then what the queue holds.
    expect(received).to.be.within(150, 153);
    expect([congestionLost, result.links.find(({ from }) => from === 'R0').queueDrops]).to.deep.equal([lost, lost]);
    expect(detectors(result)).to.deep.equal([]);
  });

  it('delays packets, and a cut loses those that are on the wire', async () => {
    // With this seed a hello arrives at 199.8 ms, so a cut at 200 ms would be a race between it and a real switch.
    const events = [{ at: '204ms', fail: { link: ['R0', 'R1'] } }];
    const [flow] = (await sameRing4({ defaults: { delay: '9ms' }, events })).flows;
    expect(flow.latencyMs.before).to.be.within(9, 10);
    expect(flow.latencyMs.after).to.be.within(27, 28);
    expect(flow.outages[0].startMs).to.equal(196);
  });

  it('keeps a capture of each link, in which tshark finds MPLS and BFD', async () => {
    const captureDir = scratchFolder();
    const result = await sameRing4({}, { captureDir });
    const files = readdirSync(captureDir)
      .filter((name) => name.endsWith('.pcap'))
      .sort();
    expect(files).to.have.length(4);
    const { stdout } = await execa('tshark', [
      '-r',
      join(captureDir, files[0]),
      '-T',
      'fields',
      '-e',
      'frame.protocols',
      '-e',
      'frame.len',
    ]);
    const frames = stdout.split('\n');
    expect(frames.filter((frame) => /mpls:ip:udp.*\t132$/.test(frame))).to.have.length(
      result.flows[0].pathUse[0].packets,
    );
    expect(frames.filter((frame) => frame.includes('bfd')).length).to.be.above(30);
  });

  it('observes no paths when told not to', async () => {
    const [flow] = (await sameRing4({}, { observePaths: false })).flows;
    expect(flow).to.deep.include({ paths: [], recovered: true });
  });
});

describe('hosts on BMv2', () => {
  let lab;
  before(async () => (lab = await openLab(scenarioFromDocument(RING4), { target: 'bmv2' })));
  after(() => lab?.close());

  const run = async (command, signal) => {
    let output = '';
    return { status: await lab.network.exec(0, command, (text) => (output += text), signal), output };
  };

  it('can ping each other by IPv4 and IPv6', async () => {
    for (const family of ['ipv4', 'ipv6']) {
      const { status, output } = await run(['ping', '-c', '2', '-i', '0.2', lab.network.topology.hosts[2][family]]);
      expect(output).to.include('2 received');
      expect(status).to.equal(0);
    }
  });

  it("give a command's exit status, and interrupt one on request", async () => {
    expect(await run(['sh', '-c', 'echo no >&2; exit 3'])).to.deep.equal({ status: 3, output: 'no\n' });
    expect((await run(['no-such-program'])).status).to.equal(127);
    expect((await run(['sleep', '100'], AbortSignal.timeout(200))).status).to.equal(130);
  });

  it('keep their sockets for one measurement after another', async () => {
    const trial = {
      flows: lab.scenario.flows.map((flow) => ({ ...flow, stopNs: 100e6 })),
      events: [],
      durationNs: 100e6,
    };
    for (let round = 0; round < 2; round++) {
      const { receptions, observations } = await measure(lab, trial);
      expect(receptions[0].counter).to.include({ received: 50, duplicated: 0 });
      expect(observations.trails.get(0).root.packets).to.equal(50);
    }
  });
});
