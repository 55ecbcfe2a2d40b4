import { expect } from 'chai';
import { readFileSync, writeFileSync, cpSync } from 'node:fs';
import { join } from 'node:path';
import { streamsOf } from '#src/harness/measure/streams.js';
import { ROOT, scratchFolder } from '../support/command.js';
import { channel, fail, restore, run, scenarioOf, twoPaths } from '../support/mofrr.js';
import { entriesOf } from '../support/square.js';

const PRIMARY = ['S', 'A', 'B', 'M'];
const SECONDARY = ['S', 'C', 'D', 'M'];
const SKEWS = { 'a slower secondary': { secondary: '40ms' }, 'a faster secondary': { primary: '40ms' } };

function documentOf(settings, events, { delays, ...rest } = {}) {
  const detection = { waitToRestore: '30ms' };
  return { links: twoPaths(delays), flows: [channel('S', 'M', settings)], events, detection, ...rest };
}

for (const arch of ['v1model', 'tna']) {
  /** The one flow's result, and the merge point's choices in order. */
  const watch = async (...args) => {
    const result = await run(documentOf(...args), { arch });
    const choices = entriesOf(result, 'selected').map(({ text }) => /its (\w+) feed/.exec(text)[1]);
    return { ...result.flows[0], choices, timeline: result.timeline };
  };

  describe(`MoFRR selectors on ${arch}`, () => {
    for (const group of ['232.1.1.1', 'ff3e::8000:1']) {
      for (const [select, least, most] of [
        ['link', 9, 14],
        ['silence', 8, 10],
        ['first-copy', 0, 0],
      ]) {
        it(`${select} recovers ${group} in ${least} to ${most} ms, with no controller`, async () => {
          const flow = await watch({ select, group }, [{ at: '10ms', disconnect: 'controller' }, fail(100, 'B', 'M')]);
          expect(flow.outageMs).to.be.within(least, most);
          expect(flow).to.include({ lost: flow.outageMs, duplicated: 0, recovered: true });
          expect(flow.paths).to.have.deep.members([PRIMARY, SECONDARY]);
        });
      }
    }

    for (const select of ['link', 'silence']) {
      const outage = [fail(50, 'B', 'M'), restore(100, 'B', 'M')];

      it(`${select} goes back after the wait-to-restore`, async () => {
        const flow = await watch({ select }, outage);
        expect(flow.choices).to.deep.equal(['secondary', 'primary']);
        expect(entriesOf(flow, 'selected')[1].atMs).to.be.within(129, 142);
        expect(flow).to.include({ lost: flow.outageMs, duplicated: 0 });
      });

      it(`${select}, if not revertive, goes back only when the secondary fails`, async () => {
        const flow = await watch({ select, revertive: false }, [...outage, fail(220, 'D', 'M')]);
        expect(flow.choices).to.deep.equal(['secondary', 'primary']);
        expect(entriesOf(flow, 'selected')[1].atMs).to.be.within(220, 235);
        expect(flow).to.include({ recovered: true, duplicated: 0 });
      });

      it(`${select} loses nothing when only the secondary fails`, async () => {
        expect(await watch({ select }, [fail(100, 'D', 'M')])).to.deep.include({ lost: 0, choices: [] });
      });
    }

    describe('link', () => {
      it('is blind to a failure further upstream', async () => {
        expect(await watch({}, [fail(100, 'S', 'A')])).to.include({ lost: 200, recovered: false });
      });

      it('follows a port-down event', async () => {
        const flow = await watch({}, [fail(100, 'B', 'M')], { detection: { mode: 'port-down' } });
        expect(flow.lost).to.be.at.most(1);
      });

      it('lets a lagging secondary repeat packets only if the stream is not read as RTP', async () => {
        const events = [fail(100, 'B', 'M')];
        const delays = SKEWS['a slower secondary'];
        expect(await watch({}, events, { delays })).to.include({ lost: 0, duplicated: 0 });
        expect((await watch({ rtp: false }, events, { delays })).duplicated).to.be.within(26, 31);
      });
    });

    describe('silence', () => {
      it('catches a failure far upstream, in the time that is set', async () => {
        const flow = await watch({ select: 'silence', silence: '30ms' }, [fail(100, 'S', 'A')]);
        expect(flow.outageMs).to.be.within(29, 30);
        expect(flow.paths).to.deep.equal([PRIMARY, SECONDARY]);
      });

      for (const [title, delays] of Object.entries({ 'equal delays': {}, ...SKEWS })) {
        it(`does not flap when the source pauses, with ${title}`, async () => {
          const events = [
            { at: '80ms', pause: 'tv' },
            { at: '200ms', resume: 'tv' },
          ];
          const flow = await watch({ select: 'silence' }, events, { delays });
          expect(flow).to.deep.include({ sent: 180, lost: 0, duplicated: 0, choices: [] });
        });
      }

      it('works on a stream slower than its timeout', async () => {
        const flow = await watch({ select: 'silence', rate: '50pps' }, [fail(110, 'S', 'A')]);
        expect(flow).to.deep.include({ choices: ['secondary'], recovered: true });
        expect(flow.lost).to.be.at.most(2);
      });
    });

    describe('first-copy', () => {
      const whole = { lost: 0, duplicated: 0 };
      const flaps = [fail(60, 'A', 'B'), restore(70, 'A', 'B'), fail(150, 'C', 'D'), restore(160, 'C', 'D')];

      for (const [title, delays] of Object.entries(SKEWS)) {
        it(`fills the gaps of each feed from the other, with ${title}`, async () => {
          const flow = await watch({ select: 'first-copy' }, flaps, { delays });
          expect(flow).to.include(whole);
          expect(flow.reordered).to.be.above(0);
        });

        it(`is right across restarts of the source, with ${title}`, async () => {
          const restarts = [55, 110, 165, 220].map((at) => ({ at: `${at}ms`, restart: 'tv' }));
          const settings = { select: 'first-copy', rate: '6000pps', window: 256 };
          expect(await watch(settings, [...flaps, ...restarts], { delays })).to.include(whole);
        });
      }

      it('is right through more than a whole cycle of sequence numbers, with the widest window', async () => {
        const settings = { select: 'first-copy', rate: '250000pps', window: 16384 };
        const flow = await watch(settings, flaps, { delays: SKEWS['a slower secondary'] });
        expect(flow).to.include({ sent: 75000, ...whole });
      });

      it('is right when the numbers wrap round during a failure', async () => {
        const args = (seed) => [{ select: 'first-copy' }, flaps, { delays: { secondary: '5ms' }, seed }];
        const [flow] = scenarioOf(documentOf(...args(1))).flows;
        const wrapsAt = (seed) => 65536 - streamsOf(flow, [], 0, seed)[0].firstRtpSequence;
        let seed = 1;
        while (wrapsAt(seed) < 61 || wrapsAt(seed) > 69) seed++;
        expect(await watch(...args(seed))).to.include(whole);
      });
    });
  });
}

describe('MoFRR with an edited program', () => {
  async function runEdited(file, pattern, replacement, settings) {
    const folder = scratchFolder();
    cpSync(join(ROOT, 'p4'), folder, { recursive: true });
    const path = join(folder, 'v1model', file);
    const source = readFileSync(path, 'utf8');
    expect(source).to.contain(pattern);
    writeFileSync(path, source.replace(pattern, replacement));
    const p4 = join(folder, 'v1model/mofrr.p4');
    return (await run(documentOf(settings, [fail(100, 'B', 'M')], { p4 }))).flows[0];
  }

  it('does not recover without the selector', async () => {
    expect(await runEdited('mofrr/selector.p4', 'hold = hold_packets;', '', {})).to.include({ lost: 200 });
  });

  it('delivers both feeds without the filter', async () => {
    const flow = await runEdited('mofrr/first_copy.p4', 'feed.selected = false;', '', { select: 'first-copy' });
    expect(flow.duplicated).to.equal(100);
  });

  it('builds no tree if PIM does not reach the controller', async () => {
    const error = await runEdited('mofrr/multicast.p4', 'std.egress_spec = CPU_PORT;', '', {}).catch(
      (thrown) => thrown,
    );
    expect(error.message).to.contain('a PIM message from M to B never came back as a packet-in');
  });
});
