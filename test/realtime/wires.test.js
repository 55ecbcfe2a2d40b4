import { expect } from 'chai';
import { MS } from '#src/common/time.js';
import { writeProbe } from '#src/packet/probe.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { decapsulate, encapsulate } from '#src/targets/bmv2/links/vxlan.js';
import { Wires, wireSpecsOf } from '#src/targets/bmv2/links/wires.js';
import { fakeTime } from '../support/fake-time.js';

const [AB, BA] = [0, 1];

function probe(sequence, bytes = 1000) {
  const frame = Buffer.alloc(bytes);
  writeProbe(frame, 42, { flow: 7, firstSequence: 0, firstRtpSequence: 0, ssrc: 0 }, sequence, 0);
  return frame;
}

function hello() {
  const frame = Buffer.alloc(125);
  frame.set([0x08, 0x00, 0x45, 0xc0], 12);
  return frame;
}

/** One link. `arrivals` has the port and the time, in ms, of each frame that came out. */
function wiresOf(link) {
  const { topology } = scenarioFromDocument({ protection: 'none', links: [{ between: ['A', 'B'], ...link }] });
  const time = fakeTime();
  const arrivals = [];
  const wires = new Wires(time, wireSpecsOf(topology), (port) => arrivals.push([port, time.now() / MS]));
  return { wires, time, arrivals };
}

describe('a link in the relay', () => {
  it('hands a frame to the far port after its delay, in either direction', async () => {
    const { wires, time, arrivals } = wiresOf({ delay: '2.5ms' });
    wires.carry(AB, probe(0));
    await time.passTo(1 * MS);
    wires.carry(BA, hello());
    expect(wires).to.include({ probesInFlight: 1, lastProbeDueNs: 2.5 * MS });
    await time.passTo(5 * MS);
    expect(arrivals).to.deep.equal([
      [BA, 2.5],
      [AB, 3.5],
    ]);
    expect(wires.probesInFlight).to.equal(0);
  });

  it('sends at its bandwidth, drops what its queue cannot hold, and lets a hello overtake', async () => {
    const { wires, time, arrivals } = wiresOf({ delay: '0ms', bandwidth: '4Mbps', queue: 2 });
    for (let sequence = 0; sequence < 5; sequence++) wires.carry(AB, probe(sequence));
    wires.carry(AB, hello());
    await time.passTo(7 * MS);
    expect(arrivals.map(([, atMs]) => atMs)).to.deep.equal([0.25, 2, 4, 6]);
    const dropped = wires.takeReport().drops.map(({ probe, drop }) => [probe.flow, probe.sequence, drop]);
    expect(dropped).to.deep.equal([3, 4].map((sequence) => [7, sequence, { cause: 'queue', arc: AB }]));
    expect(wires.takeReport().drops).to.deep.equal([]);
  });

  it('is cut at the planned time, and loses what is on the wire even if it is mended at once', async () => {
    const { wires, time, arrivals } = wiresOf({ delay: '2ms' });
    const cut = wires.change({ arcs: [{ arc: AB, up: false }] }, 2.25 * MS);
    const mended = wires.change({ arcs: [{ arc: AB, up: true }] }, 2.75 * MS);
    for (const atMs of [0, 0.5, 2.5, 3]) {
      await time.passTo(atMs * MS);
      wires.carry(AB, probe(0));
    }
    await time.passTo(6 * MS);
    expect(arrivals.map(([, atMs]) => atMs)).to.deep.equal([2, 5]);
    expect([await cut, await mended]).to.deep.equal([2.25 * MS, 2.75 * MS]);
    expect(wires.probesInFlight).to.equal(0);
  });

  it('says when a change that came too late took effect, and changes bandwidth both ways', async () => {
    const { wires, time, arrivals } = wiresOf({ delay: '0ms' });
    await time.passTo(1 * MS);
    const slowed = wires.change({ bandwidths: [{ link: 0, bandwidthBps: 8e6 }] }, 0);
    for (const arc of [AB, BA]) wires.carry(arc, probe(0));
    await time.passTo(3 * MS);
    expect(await slowed).to.equal(1 * MS);
    expect(arrivals.map(([, atMs]) => atMs)).to.deep.equal([2, 2]);
  });

  it('carries nothing to or from a port that is isolated, but for what had left it', async () => {
    const { wires, time, arrivals } = wiresOf({ delay: '2ms' });
    void wires.isolate([AB], true, 1 * MS);
    void wires.isolate([AB], false, 5 * MS);
    for (const atMs of [0, 2, 6]) {
      await time.passTo(atMs * MS);
      for (const arc of [AB, BA]) wires.carry(arc, hello());
    }
    await time.passTo(9 * MS);
    expect(arrivals).to.have.deep.members([
      [BA, 2],
      [BA, 8],
      [AB, 8],
    ]);
  });

  it('adds up the time that switches hold a probe, from when it is seen to loop', async () => {
    const { wires, time } = wiresOf({ delay: '1ms' });
    for (let hop = 0; hop < 10; hop++) {
      await time.passTo(hop * 1.25 * MS);
      wires.carry(hop % 2, probe(0));
      if (hop < 4) wires.carry(hop % 2, probe(1));
    }
    await time.passTo(13 * MS);
    expect(wires.takeReport().loopingProbes).to.deep.equal([{ flow: 7, sequence: 0, heldNs: 6 * 0.25 * MS }]);
  });

  it('records a frame that a stall made late', async () => {
    const { wires, time } = wiresOf({ delay: '1ms' });
    wires.carry(AB, probe(0));
    time.stall(6 * MS);
    await time.passTo(7 * MS);
    expect(wires.takeReport().late).to.deep.equal([{ atNs: 1 * MS, lateNs: 5 * MS }]);
  });
});

describe('a frame on its way to or from the relay', () => {
  it('has the header of RFC 7348 section 5', () => {
    const datagram = encapsulate(0x123455, Buffer.from('ff', 'hex'));
    expect(datagram.toString('hex')).to.equal('0800000012345600ff');
    expect(decapsulate(datagram)).to.deep.equal([0x123455, Buffer.from('ff', 'hex')]);
  });
});
