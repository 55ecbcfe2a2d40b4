import { expect } from 'chai';
import { entriesOf, runSquare, SQUARE } from '../support/square.js';

const link = ['B', 'C'];
const times = (result, kind) => entriesOf(result, kind).map(({ atMs }) => atMs);
const switches = (result, kind) => entriesOf(result, kind).map(({ nodes }) => nodes[0]);

for (const arch of ['v1model', 'tna']) {
  describe(`failure detection in P4 on ${arch}`, () => {
    const run = (changes) => runSquare({ protection: 'none', ...changes }, { arch });

    for (const [interval, multiplier] of [
      [3.3, 3],
      [1, 5],
      [10, 2],
      [10, 1],
    ]) {
      it(`takes ${multiplier} intervals of ${interval} ms, give or take one, at any phase`, async () => {
        for (let seed = 1; seed <= 6; seed++) {
          const result = await run({ seed, detection: { interval: `${interval}ms`, multiplier } });
          expect(switches(result, 'detected')).to.have.members(link);
          for (const atMs of times(result, 'detected')) {
            expect(atMs - 100).to.be.within((multiplier - 1) * interval, (multiplier + 1) * interval);
          }
        }
      });
    }

    it('sees a one-way failure at both ends, one link delay apart', async () => {
      const result = await run({ events: [{ at: '100ms', fail: { link, oneWay: true } }] });
      expect(switches(result, 'detected')).to.deep.equal(['C', 'B']);
      const [deaf, told] = times(result, 'detected');
      expect(told - deaf).to.be.closeTo(0.1, 0.002);
      expect(times(result, 'link-up')).to.deep.equal([]);
    });

    it('waits to restore', async () => {
      const events = [...SQUARE.events, { at: '150ms', restore: { link } }];
      const result = await run({ events, detection: { waitToRestore: '60ms' } });
      expect(switches(result, 'link-up')).to.have.members(link);
      for (const atMs of times(result, 'link-up')) expect(atMs).to.be.within(210, 225);
    });

    it('holds a flapping link down until it has been steady', async () => {
      const events = [100, 140, 180].flatMap((at) => [
        { at: `${at}ms`, fail: { link } },
        { at: `${at + 20}ms`, restore: { link } },
      ]);
      const result = await run({ events, detection: { waitToRestore: '50ms' } });
      expect(times(result, 'detected')).to.have.length(2);
      expect(times(result, 'link-up')).to.have.length(2);
      expect(Math.min(...times(result, 'link-up'))).to.be.at.least(250);
    });

    it('acts on port events at once, and is blind to silence, in port-down mode', async () => {
      const detection = { mode: 'port-down', waitToRestore: '30ms' };
      const signalled = await run({ detection, events: [...SQUARE.events, { at: '150ms', restore: { link } }] });
      expect(times(signalled, 'detected')).to.deep.equal([100, 100]);
      expect(times(signalled, 'link-up').filter((atMs) => atMs >= 180 && atMs <= 187)).to.have.length(2);
      const silent = await run({ detection, events: [{ at: '100ms', fail: { link, kind: 'silent' } }] });
      expect(times(silent, 'detected')).to.deep.equal([]);
      expect(silent.flows[0].lost).to.equal(200);
    });

    it('keeps a link down while any cause of its failure lasts', async () => {
      const events = [...SQUARE.events, { at: '110ms', fail: { node: 'B' } }, { at: '130ms', restore: { node: 'B' } }];
      const result = await run({ events });
      expect(entriesOf(result, 'link-up').map(({ links }) => links[0])).to.not.include('B-C');
      expect(result.flows[0].lost).to.equal(200);
    });

    it('starts with a long link up, and does not take congestion for a failure', async () => {
      const links = [{ between: ['A', 'C'], delay: '40ms', bandwidth: '1Mbps' }];
      const result = await run({
        protection: 'controller',
        links,
        events: [],
        flows: [{ name: 'f', from: 'A', to: 'C', size: 1000 }],
      });
      expect(result.timeline.filter(({ kind }) => kind !== 'restored')).to.deep.equal([]);
      expect(result.flows[0].lost).to.be.above(100).and.equal(result.flows[0].congestionLost);
    });
  });
}
