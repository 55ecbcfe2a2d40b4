import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { ownProgram } from '#src/controller/programs.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { scratchFile } from '../support/command.js';
import { run, story } from '../support/rings.js';

const ring8 = async (overrides, options) => run(await loadScenario('ring8', overrides), options);
const CUT = { at: '500ms', fail: { link: ['R1', 'R2'] } };
const BOTH_WAYS = [
  { name: 'voice', from: 'R0', to: 'R3' },
  { name: 'video', from: 'R4', to: 'R1' },
];

describe('ring8', () => {
  it('wraps, then steers, with an outage of 6 to 14 ms', async () => {
    const { flow, switchoverMs } = await ring8({}, { transport: 'grpc' });
    expect(switchoverMs).to.be.within(6, 14).and.to.equal(flow.voice.outageMs);
    expect(story(flow.voice)).to.deep.equal([
      'primary: R0 R1 R2 R3',
      'wrap: R0 R1 R0 R7 R6 R5 R4 R3',
      'steer: R0 R7 R6 R5 R4 R3',
    ]);
    expect(flow.video).to.deep.include({ lost: 0, paths: [['R4', 'R3']] });
    expect(flow.backup).to.deep.include({ lost: 0, paths: [['R5', 'R6', 'R7']] });
  });

  it('does the same for a flow that crosses the cut the other way', async () => {
    const { flow, details } = await ring8({ flows: BOTH_WAYS });
    expect(flow.video.outageMs).to.be.within(6, 14);
    expect(story(flow.video)).to.deep.equal([
      'primary: R4 R3 R2 R1',
      'wrap: R4 R3 R2 R3 R4 R5 R6 R7 R0 R1',
      'steer: R4 R5 R6 R7 R0 R1',
    ]);

    const video = details.protection.find((found) => found.flow === 'video');
    expect(video.reordered).to.be.above(0);
    expect(video.wrap.packets + video.steer.packets + flow.video.pathUse[0].packets).to.equal(flow.video.received);
  });

  for (const intervalMs of [1, 10, 30]) {
    it(`has an outage of two to four hellos of ${intervalMs} ms, and at most 2 ms more`, async () => {
      const { flow } = await ring8({ detection: { interval: `${intervalMs}ms` } });
      expect(flow.voice.outageMs).to.be.within(2 * intervalMs, 4 * intervalMs + 2);
    });
  }

  it('loses everything after the cut with no protection', async () => {
    const { flow, switchoverMs } = await ring8({ protection: 'none' });
    expect(switchoverMs).to.equal(null);
    expect(flow.voice.lost).to.be.within(500, 502);
    expect(flow.backup.lost).to.equal(0);
  });

  it('wraps and steers with the controller disconnected', async () => {
    const { flow } = await ring8({ events: [{ at: '100ms', disconnect: 'controller' }, CUT] }, { transport: 'grpc' });
    expect(flow.voice.outageMs).to.be.within(6, 14);
    expect(flow.voice.pathUse.map((use) => use.role)).to.deep.equal(['primary', 'wrap', 'steer']);
  });

  it('is not protected by a copy of the program that lacks the backup swap', async () => {
    const source = readFileSync(ownProgram('ring', 'v1model'), 'utf8');
    const withCopy = (text) => ring8({ p4: scratchFile('copy.p4', text) });
    expect((await withCopy(source)).flow.voice.recovered).to.equal(true);

    const { flow } = await withCopy(source.replace('backup_swap();', ''));
    expect(flow.voice.lost).to.be.within(500, 502);
    expect(flow.backup.lost).to.equal(0);
  });

  it('sees a one-way failure at both ends', async () => {
    const { flow, timeline } = await ring8({
      flows: BOTH_WAYS,
      events: [{ ...CUT, fail: { ...CUT.fail, oneWay: true } }],
    });
    const detectors = timeline.filter(({ kind }) => kind === 'detected').flatMap(({ nodes }) => nodes);
    expect(detectors).to.deep.equal(['R2', 'R1']);
    expect(flow.voice.outageMs).to.be.within(6, 18);
    expect(flow.video.lost).to.equal(0);
  });

  it('loses only what was on the wire when the ports report the failure', async () => {
    const { flow } = await ring8({ detection: { mode: 'port-down' } });
    expect(flow.voice.lost).to.be.at.most(2);
    expect(story(flow.voice).at(-1)).to.equal('steer: R0 R7 R6 R5 R4 R3');
  });
});
