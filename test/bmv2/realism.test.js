// Grey failures, MTUs, reboots, micro-loops and traffic matrices on real switches, held to the embedded target.
import { expect } from 'chai';
import { sweep } from '#src/library/sweep.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { requireBmv2 } from '../support/bmv2-switch.js';
import { onBmv2 as runOnBmv2, RING4, sameOnBmv2 } from '../support/real.js';
import { ringOf, run, timesOf } from '../support/realism.js';

const BASE = { protection: 'ti-lfa', detection: RING4.detection, links: ringOf(4) };
const CUT = { at: '100ms', fail: { link: ['R0', 'R1'] } };

const onBmv2 = (document) => runOnBmv2(scenarioFromDocument({ ...BASE, ...document }));

describe('realistic failures on BMv2', () => {
  before(requireBmv2);

  it("loses the embedded wire's own frames under one seed, and does not call that noise", async () => {
    // With no hellos, the link draws for the same frames in the same order on both targets.
    const document = {
      detection: { mode: 'port-down' },
      links: ringOf(4).map((link, id) => (id === 0 ? { ...link, loss: '10%', jitter: '1ms' } : link)),
      flows: [{ from: 'R0', to: 'R1', rate: '500pps' }],
      duration: '400ms',
    };
    const [real, virtual] = [await onBmv2(document), await run({ ...BASE, ...document })];
    expect(real.flows[0].outages).to.deep.equal(virtual.flows[0].outages);
    expect(real.flows[0].linkLost).to.equal(real.flows[0].lost).and.to.be.within(10, 32);
    expect(real.flows[0].latencyMs.before).to.be.above(0.5);
    expect(real.noise.lostBeforeFailure).to.equal(0);
  });

  it('flaps a detector whose hellos come in bursts of loss', async () => {
    const events = [{ at: '50ms', impair: { link: ['R0', 'R1'], loss: '60%', burst: '80ms' } }];
    const result = await onBmv2({ flows: [{ from: 'R0', to: 'R1', rate: '200pps' }], events, duration: '500ms' });
    expect(result.detections.flaps).to.equal(result.detections.total).and.to.be.above(0);
    expect(result.flows[0].paths).to.have.length(2);
    expect(result.noise.falseDetections).to.equal(0);
  });

  it('drops what a repair makes too big', async () => {
    const flows = [1510, 1514].map((size) => ({ from: 'R0', to: 'R1', rate: '100pps', size }));
    const result = await onBmv2({ defaults: { mtu: 1500 }, links: ringOf(3), flows, events: [CUT], duration: '300ms' });
    expect(result.flows[0]).to.include({ mtuLost: 0, recovered: true });
    expect(result.flows[1].mtuLost).to.be.within(14, 18);
    expect(result.flows[1].recovered).to.equal(false);
  });

  it('programs a rebooted switch again, while its neighbours keep away', async () => {
    const events = [
      { at: '50ms', fail: { node: 'R1' } },
      { at: '150ms', restore: { node: 'R1', reboot: true } },
    ];
    const flows = ['R2', 'R1'].map((to) => ({ from: 'R0', to, rate: '200pps' }));
    const result = await onBmv2({ protect: 'node', links: ringOf(5), flows, events, duration: '800ms' });
    const [programmedMs] = timesOf(result, 'programmed', 'R1');
    const [through, toIt] = result.flows;
    expect(programmedMs).to.be.above(200);
    expect(through.outages).to.have.length(1);
    expect(through.pathUse[0].spansMs.at(-1)[0]).to.be.above(programmedMs + 80);
    expect(toIt.recovered).to.equal(true);
    expect(toIt.outageMs).to.be.at.least(150);
  });

  it('empties a switch that was off for only a moment, replicas included', async () => {
    const scenario = scenarioFromDocument({
      ...BASE,
      protection: 'mofrr',
      flows: [{ from: 'R0', to: ['R2'], group: '232.1.1.1', rate: '200pps' }],
      events: ['R1', 'R3'].flatMap((node, nth) => [
        { at: `${50 + 300 * nth}ms`, fail: { node } },
        { at: `${52 + 300 * nth}ms`, restore: { node, reboot: true } },
      ]),
      duration: '600ms',
    });
    const { flows } = await sameOnBmv2(scenario);
    expect(flows[0]).to.include({ recovered: true, duplicated: 0 });
  });

  it('counts the packets that loop while switches update in their own time', async () => {
    const document = {
      protection: 'controller',
      controller: { spread: '200ms' },
      defaults: { delay: '5ms' },
      links: ringOf(6),
      flows: [{ from: 'R0', to: 'R2', rate: '100pps' }],
      events: [{ at: '50ms', fail: { link: ['R1', 'R2'] } }],
      duration: '450ms',
    };
    const [real, virtual] = [await onBmv2(document), await run({ ...BASE, ...document })];
    expect(virtual.flows[0].looped).to.be.above(3);
    expect(real.flows[0].looped).to.be.closeTo(virtual.flows[0].looped, 3);
    expect(real.flows[0].recovered).to.equal(true);
  });

  it('weights a traffic matrix onto the same paths as the embedded target', async () => {
    const scenario = scenarioFromDocument({
      ...BASE,
      defaults: { bandwidth: '1Mbps' },
      demands: { matrix: 'gravity', flowsPerDemand: 2 },
    });
    const loadsOn = async (target) =>
      (await sweep(scenario, { target, timed: 0, jobs: 1, shard: { index: 1, count: 2 } })).failures.map(
        ({ load }) => load,
      );
    expect(await loadsOn('bmv2')).to.deep.equal(await loadsOn('embedded'));
  });
});
