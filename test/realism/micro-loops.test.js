import { expect } from 'chai';
import { loopEntries } from '#src/harness/measure/loops.js';
import { FlowTrails } from '#src/targets/trails.js';
import { runBuiltIn, timesOf } from '../support/realism.js';

const SEEDS = [1, 2, 3, 4, 5, 6, 7, 8];

describe('micro-loops', () => {
  it('never come of ordered updates', async () => {
    const [flow] = (await runBuiltIn('micro-loops', { controller: { spread: 0 } })).flows;
    expect(flow.looped).to.equal(0);
    expect(flow.outages).to.have.length(1);
  });

  it('catch the packets that are sent while a switch has updated and the one before it has not', async () => {
    const counts = [];
    for (const seed of SEEDS) {
      const result = await runBuiltIn('micro-loops', { seed, protection: 'controller' });
      const [r0, r1, r2] = ['R0', 'R1', 'R2'].map((node) => timesOf(result, 'updated', node)[0]);
      // Once R0 has updated, packets go the other way round. Until then they loop if R1 or R2 has.
      const loopingMs = Math.max(0, r0 - Math.min(r1, r2));
      expect(result.flows[0].looped, `seed ${seed}`).to.be.closeTo(loopingMs / 4, 1.2);
      expect(timesOf(result, 'looped').length > 0).to.equal(result.flows[0].looped > 0);
      counts.push(result.flows[0].looped);
    }
    expect(counts).to.include(0);
    expect(Math.max(...counts)).to.be.above(12);
  });

  it('undo a local repair, and end when the last switch has updated', async () => {
    const result = await runBuiltIn('micro-loops');
    const [flow] = result.flows;
    expect(flow.looped).to.be.above(5);
    expect(flow.outages).to.have.length(2);
    expect(flow.pathUse.filter(({ role }) => role !== 'loop').at(-1).role).to.equal('reconverged');
    const updates = timesOf(result, 'updated');
    expect(Math.max(...updates) - Math.min(...updates)).to.be.within(50, 210);
    expect(timesOf(result, 'reconverged')).to.deep.equal([Math.max(...updates)]);
  });

  it('are told from a hairpin, and each packet is counted once', () => {
    const [there, back, away] = [{ id: 0 }, { id: 1 }, { id: 2 }];
    const trails = new FlowTrails();
    const send = (...arcs) => arcs.reduce((trail, arc) => trail.follow(arc, 0), trails.start());
    send(there, back, away);
    send(there, back, there, back, away);
    send(there, back, there, back, there);
    send(there, back, there, back, there, back, there, back, away);
    expect(loopEntries(trails).map(({ packets }) => packets)).to.deep.equal([2]);
  });
});
