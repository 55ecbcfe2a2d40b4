import { expect } from 'chai';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { Wires } from '#src/targets/bmv2/wires.js';

const ABLE = { delay: true, bandwidth: true, twoClasses: false, socketBufferBytes: 212_992 };

/** One link, and a `tc` that records its commands and always shows three drops. */
async function wiresOf(link, abilities = {}, frameBytes = 128) {
  const { topology } = scenarioFromDocument({ protection: 'none', links: [{ between: ['A', 'B'], ...link }] });
  const [commands, notices] = [[], new Set()];
  const tc = async (batch) => {
    commands.push(...batch.filter((command) => command.includes('s0p2')));
    return batch.filter((command) => command.includes('show')).map(() => '[{"kind":"tbf","options":{},"drops":3}]');
  };
  const wires = new Wires({ tc }, topology, { ...ABLE, ...abilities }, (text) => notices.add(text));
  await wires.shapeAll(frameBytes);
  return { wires, notices, taken: () => commands.splice(0).map((command) => command.replace(' dev s0p2', '')) };
}

describe('the queueing of a BMv2 link', () => {
  it('is netem for delay, with a bucket and a queue under it for bandwidth', async () => {
    const { taken, notices } = await wiresOf({ delay: '2.5ms', bandwidth: '10Mbps', queue: 40 });
    expect(taken()).to.deep.equal([
      'qdisc add root handle 1: netem limit 100000 delay 2500us',
      'qdisc add parent 1:1 handle 2: tbf rate 10000000bit burst 9500 limit 9500',
      'qdisc add parent 2:1 handle 5: pfifo limit 40',
    ]);
    expect([...notices]).to.deep.equal(['Hellos wait in the same queue as data: this kernel has no htb or u32.']);
  });

  it('says what the kernel cannot do', async () => {
    const { taken, notices } = await wiresOf({ bandwidth: '10Mbps' }, { delay: false, bandwidth: false });
    expect(taken()).to.deep.equal([]);
    expect([...notices].join())
      .to.include('no netem')
      .and.to.include('no tbf');
  });

  it('is kept short enough that BMv2 never waits for its socket', async () => {
    const { taken, notices } = await wiresOf({ bandwidth: '10Mbps' }, { twoClasses: true }, 1000);
    expect(taken()).to.include('qdisc add parent 3:2 handle 5: pfifo limit 83');
    expect([...notices].join()).to.include('at most 83 packets');
  });

  it('comes back after a failure with the bandwidth that it was given meanwhile, and keeps count of drops', async () => {
    const { wires, taken } = await wiresOf({ delay: '0ms', bandwidth: '10Mbps' });
    taken();
    await wires.change({ arcs: [{ arc: 0, up: false }] });
    expect(taken()).to.deep.equal(['qdisc show', 'qdisc replace root handle ff: blackhole']);
    await wires.change({ bandwidths: [{ link: 0, bandwidthBps: 5e6 }] });
    expect(taken()).to.deep.equal([]);
    await wires.change({ arcs: [{ arc: 0, up: true }] });
    expect(taken().slice(0, 2)).to.deep.equal([
      'qdisc delete root',
      'qdisc add root handle 2: tbf rate 5000000bit burst 9500 limit 9500',
    ]);
    expect(await wires.queueDrops()).to.deep.equal([6, 3]);
  });

  it('keeps its packets when only the bandwidth changes', async () => {
    const { wires, taken } = await wiresOf({ delay: '0ms', bandwidth: '10Mbps' });
    taken();
    await wires.change({ bandwidths: [{ link: 0, bandwidthBps: 5e6 }] });
    expect(taken().map((command) => command.split(' ')[1])).to.deep.equal(['change', 'change']);
  });
});
