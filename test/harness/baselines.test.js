import { expect } from 'chai';
import { entriesOf, runSquare } from '../support/square.js';

for (const arch of ['v1model', 'tna']) {
  describe(`the baselines on ${arch}`, () => {
    it('lose nothing when nothing fails', async () => {
      const result = await runSquare({ events: [] }, { arch });
      expect(result.flows[0]).to.deep.include({ sent: 300, received: 300, outageMs: 0, paths: [['A', 'B', 'C']] });
      expect(result.flows[0].latencyMs.before).to.equal(0.2);
      expect(result.timeline).to.deep.equal([]);
      expect(result.switchoverMs).to.equal(null);
    });

    it('lose everything after the cut under "none"', async () => {
      const result = await runSquare({ protection: 'none' }, { arch });
      expect(result.flows[0]).to.include({ received: 100, lost: 200, outageMs: 200, recovered: false });
      expect(result.switchoverMs).to.equal(null);
    });

    it('recover after detection and the controller delay under "controller"', async () => {
      const result = await runSquare({ controller: { delay: '40ms' } }, { arch });
      const [flow] = result.flows;
      expect(flow.outageMs).to.be.within(46, 54);
      expect(flow.paths).to.deep.equal([
        ['A', 'B', 'C'],
        ['A', 'D', 'C'],
      ]);
      expect(flow.stretch).to.equal(1.5);
      expect(result.switchoverMs).to.equal(flow.outageMs);
      const kinds = [...new Set(result.timeline.map(({ kind }) => kind))];
      expect(kinds).to.deep.equal(['failed', 'detected', 'recomputed', 'switched', 'restored']);
    });

    it('carry IPv6', async () => {
      const result = await runSquare({ flows: [{ name: 'f', from: 'A', to: 'C', family: 'ipv6' }] }, { arch });
      expect(result.flows[0].paths).to.have.length(2);
      expect(result.flows[0].recovered).to.equal(true);
    });

    it('do not recover once the controller is disconnected', async () => {
      const events = [
        { at: '50ms', disconnect: 'controller' },
        { at: '100ms', fail: { link: ['B', 'C'] } },
      ];
      const result = await runSquare({ events }, { arch });
      expect(result.flows[0].lost).to.equal(200);
      expect(entriesOf(result, 'detected')).to.deep.equal([]);
    });
  });
}

describe('the baselines', () => {
  it('do not call an outage that lasts until the repair a switchover', async () => {
    const events = [
      { at: '100ms', fail: { link: ['B', 'C'] } },
      { at: '150ms', restore: { link: ['B', 'C'] } },
    ];
    const result = await runSquare({ protection: 'none', events });
    expect(result.flows[0]).to.include({ outageMs: 50, recovered: true });
    expect(result.switchoverMs).to.equal(null);
  });

  it('route round a dead switch, and lose its own traffic', async () => {
    const flows = [
      { name: 'past', from: 'A', to: 'C' },
      { name: 'to', from: 'A', to: 'B' },
      { name: 'from', from: 'B', to: 'A' },
    ];
    const result = await runSquare({ flows, events: [{ at: '100ms', fail: { node: 'B' } }] });
    expect(result.flows.map(({ recovered }) => recovered)).to.deep.equal([true, false, false]);
    expect(result.switchoverMs).to.equal(result.flows[0].outageMs);
  });
});
