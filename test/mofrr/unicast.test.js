import { expect } from 'chai';
import { fileURLToPath } from 'node:url';
import { InputError } from '#src/common/errors.js';
import { emulate } from '#src/library/emulate.js';
import { mofrrScheme } from '#src/schemes/mofrr/index.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { tiLfaScheme } from '#src/schemes/sr/index.js';
import { channel, fail, FIGURE_2, links, planOf, run, scenarioOf } from '../support/mofrr.js';
import { BOTH_KINDS } from '../support/repair-cases.js';
import { story } from '../support/rings.js';
import { loadText, refusal } from '../support/scenarios.js';

const RELEASED = fileURLToPath(new URL('released/mofrr.p4', import.meta.url));
const CALLS = ['ipv4', 'ipv6'].map((family) => ({ name: family, from: 'R1', to: 'R6', family }));
const MIXED = { links: FIGURE_2, flows: [channel('R1', 'R6'), ...CALLS], events: [fail(100, 'R2', 'R6')] };
const outcome = ({ name, lost, paths }) => ({ name, lost, paths });

describe('unicast under MoFRR', () => {
  for (const dataplane of ['mpls', 'srv6']) {
    it(`is repaired over ${dataplane} just as under ti-lfa`, async () => {
      const flows = [...CALLS, { name: 'listed', from: 'R1', to: 'R6', segments: [{ adjacency: ['R2', 'R6'] }] }];
      const document = { ...MIXED, dataplane, protect: 'node' };
      const [tv, ...unicast] = (await run({ ...document, flows: [channel('R1', 'R6'), ...flows] })).flows;
      const alone = await run({ ...document, flows, protection: 'ti-lfa' });
      expect(unicast.map(outcome)).to.deep.equal(alone.flows.map(outcome));
      for (const flow of [tv, ...unicast]) expect(flow.outageMs, flow.name).to.be.within(6, 14);
      expect(story(unicast[0])).to.deep.equal(['primary: R1 R2 R6', 'local repair: R1 R2 R3 R4 R5 R6']);
    });

    it(`survives a link and then a switch over ${dataplane}`, async () => {
      const { flows } = await run({ ...BOTH_KINDS, dataplane });
      expect(flows.filter(({ recovered }) => !recovered).map(({ name }) => name)).to.deep.equal(['y']);
      expect(flows.at(-1).outageMs).to.be.within(6, 14);
    });

    it(`recovers beside multicast in the built-in scenario, over ${dataplane}`, async () => {
      const scenario = await loadScenario('mofrr-and-unicast', { dataplane });
      const { flows, timeline } = await emulate(scenario, { transport: 'in-process' });
      for (const flow of flows) expect(flow.outageMs, flow.name).to.be.within(6, 14);
      expect(timeline.filter(({ kind }) => kind === 'notified')).to.deep.equal([]);
    });
  }

  it('gets new backups at reconvergence', async () => {
    const { flows } = await run({
      links: links('S-M S-A A-M S-B:20 B-M:20'),
      flows: [{ from: 'S', to: 'M' }],
      events: [fail(20, 'S', 'M'), fail(200, 'S', 'A')],
      reconverge: '50ms',
    });
    expect(flows[0].outages).to.have.length(2);
    expect(flows[0].outageMs).to.be.at.most(14);
  });

  it('has the repairs of ti-lfa in its plan, and explains them', async () => {
    const [plan, alone] = [planOf(MIXED), tiLfaScheme.plan(scenarioOf({ ...MIXED, flows: CALLS }), 'v1model')];
    expect(plan.toJson({}).repairs).to.deep.equal(alone.toJson({}).repairs).and.have.length.above(0);
    const explain = { plr: 2, destination: 0 };
    expect(await plan.toText({ explain })).to.deep.equal(await alone.toText({ explain }));
  });

  it('is promised apart from the multicast between the same switches', () => {
    // The link selector cannot see the far link S-A fail, and TI-LFA repairs it.
    const scenario = scenarioOf({
      links: links('S-A A-M S-B B-M:15'),
      flows: [channel('S', 'M'), { from: 'S', to: 'M' }],
    });
    const { protects } = mofrrScheme.plan(scenario, 'v1model');
    const promises = [...scenario.flows, undefined].map((flow) => protects(0, 2, { links: [0] }, flow));
    expect(promises).to.deep.equal([false, true, false]);
  });

  it("has its errors shown at the flow's own place", async () => {
    const text = `protection: mofrr
links: [{ between: [A, B] }, { between: [B, C] }]
flows:
  - { from: A, to: C, group: 232.1.1.1 }
  - { name: call, from: A, to: C, segments: [{ adjacency: [A, C] }] }`;
    const planning = loadText('mixed.yaml', text).then((scenario) => mofrrScheme.plan(scenario, 'v1model'));
    expect(await refusal(planning)).to.match(/^mixed.yaml:5:\d+: flow "call" has an adjacency/);
  });

  it('is forwarded on TNA, where the plan lists it as unprotected', async () => {
    const { flows, notices } = await run(MIXED, { arch: 'tna' });
    expect(flows.map(({ recovered }) => recovered)).to.deep.equal([true, false, false]);
    expect(flows.slice(1).map(({ received }) => received)).to.deep.equal([100, 100]);
    expect(notices.join()).to.contain('2 flows take the shortest unicast path, unprotected');
    const plan = mofrrScheme.plan(scenarioOf(MIXED), 'tna');
    expect(plan.toJson({}).unprotected.map(({ flow }) => flow)).to.deep.equal(['ipv4', 'ipv6']);
    expect(plan.protects(0, 2, { links: [1] })).to.equal(false);
    expect(() => plan.toJson({ explain: { plr: 2, destination: 0 } })).to.throw(InputError, 'there are none');
  });
});

describe("a user's copy of the first release's mofrr.p4", () => {
  for (const dataplane of ['mpls', 'srv6']) {
    it(`protects multicast and routes unicast, whatever "dataplane: ${dataplane}" says`, async () => {
      const { flows, findings } = await run({ ...MIXED, dataplane, p4: RELEASED });
      expect(flows[0].outageMs).to.be.within(6, 14);
      expect(flows.slice(1).map(({ received }) => received)).to.deep.equal([100, 100]);
      expect(findings.at(-1)).to.contain('this P4 program has no segment routing');
    });
  }

  it('gets new unicast routes at reconvergence', async () => {
    const { flows } = await run({ ...MIXED, p4: RELEASED, reconverge: '20ms' });
    for (const flow of flows.slice(1)) expect(flow.outageMs).to.be.within(76, 84);
  });
});
