import { expect } from 'chai';
import { openLab } from '#src/harness/lab/lab.js';
import { entry } from '#src/p4runtime/index.js';
import { controllerScheme } from '#src/schemes/baseline/index.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { ringOf, run, runBuiltIn, timesOf } from '../support/realism.js';

const REBOOT = [
  { at: '50ms', fail: { node: 'R1' } },
  { at: '250ms', restore: { node: 'R1', reboot: true } },
];
const RING = {
  protect: 'node',
  links: ringOf(5),
  flows: [{ from: 'R0', to: 'R2' }],
  events: REBOOT,
  duration: '700ms',
};

/** When packets last began to arrive by the first path. */
const returnMs = ({ pathUse }) => pathUse[0].spansMs.at(-1)[0];

describe('a switch that reboots', () => {
  for (const [protection, more] of [
    ['ti-lfa', {}],
    ['ti-lfa', { dataplane: 'srv6' }],
    ['ti-lfa', { reconverge: '30ms' }],
    ['erp', {}],
    ['ring', {}],
    ['controller', {}],
  ]) {
    for (const mode of ['hello', 'port-down']) {
      it(`is avoided until it is programmed, and then used: ${protection} ${JSON.stringify(more)}, ${mode}`, async () => {
        const result = await run({ ...RING, protection, ...more, detection: { mode }, controller: { delay: '80ms' } });
        const [flow] = result.flows;
        expect(timesOf(result, 'programmed', 'R1')).to.deep.equal([330]);
        expect(returnMs(flow)).to.be.above(430);
        expect(flow.outages.filter(({ startMs }) => startMs > 200)).to.deep.equal([]);
      });
    }
  }

  it('is programmed again over gRPC, and on TNA', async () => {
    for (const options of [{ transport: 'grpc' }, { arch: 'tna' }]) {
      const [flow] = (await run({ ...RING, protection: 'ti-lfa' }, options)).flows;
      expect(returnMs(flow)).to.be.within(400, 410);
      expect(flow.outages).to.have.length(1);
    }
  });

  it('gets its multicast state back', async () => {
    const flows = [{ from: 'R0', to: ['R1'], group: '232.1.1.1' }];
    const [flow] = (await run({ ...RING, protection: 'mofrr', flows })).flows;
    expect(flow.recovered).to.equal(true);
    expect(flow.outageMs).to.be.within(250, 360);
  });

  it('has lost its entries and registers, where a plain restore keeps them', async () => {
    const lab = await openLab(await loadScenario('reboot'), { transport: 'in-process' });
    try {
      const [fail, reboot] = lab.scenario.events;
      const [node] = fail.subject.nodes;
      const client = lab.control.client(node);
      const entries = await client.readTable('lfib');
      const cut = { links: [1], nodes: [], label: 'link B-C' };
      await lab.apply({ ...fail, subject: cut, arcs: [2, 3] });
      await lab.wait(20e6);
      const held = async () => (await client.readRegister('port_hold')).filter(({ value }) => value > 0).length;
      await lab.apply(fail);
      await lab.apply({ ...reboot, reboot: false });
      expect(await held()).to.equal(1);

      await lab.apply(reboot);
      expect(lab.network.switches[node].device).to.equal(undefined);
      await lab.wait(50e6);
      expect(await held()).to.equal(0);
      expect(await client.readTable('lfib')).to.have.deep.members(entries);
    } finally {
      await lab.close();
    }
  });

  it('stays empty, and is avoided, when the controller has gone', async () => {
    const events = [{ at: '10ms', disconnect: 'controller' }, ...REBOOT];
    const result = await run({ ...RING, protection: 'ti-lfa', events });
    expect(timesOf(result, 'programmed')).to.deep.equal([]);
    expect(timesOf(result, 'link-up')).to.deep.equal([]);
    expect(result.flows[0].outages).to.have.length(1);
    expect(result.flows[0].pathUse[0].spansMs).to.have.length(1);
  });

  it('can reboot again before it has been programmed, and after', async () => {
    const events = [
      ...REBOOT,
      ...[260, 500].flatMap((ms) => [
        { at: `${ms}ms`, fail: { node: 'R1' } },
        { at: `${ms + 20}ms`, restore: { node: 'R1', reboot: true } },
      ]),
    ];
    const result = await run({ ...RING, protection: 'ti-lfa', events, duration: '800ms' });
    expect(timesOf(result, 'programmed')).to.deep.equal([300, 570]);
    expect(returnMs(result.flows[0])).to.be.within(670, 680);
  });

  it("is programmed for a user's scheme that keeps its client, with what was written while it was away", async () => {
    let client;
    const spare = entry('lfib', { label: 77 }, 'pop');
    const plan = (scenario) => ({
      controller: (context) => ({
        async start() {
          await controllerScheme.plan(scenario).controller(context).start();
          client = context.client(1);
          context.after(280e6, () => client.insert([spare]));
        },
        report: async () => ({
          details: { labels: (await client.readTable('lfib')).map(({ match }) => match.label) },
          lines: [],
        }),
      }),
    });
    const result = await run(RING, { scheme: { name: 'mine', program: controllerScheme.program, plan } });
    expect(result.flows[0].recovered).to.equal(true);
    expect(result.details.labels.map(Number)).to.have.members([77, 1000, 1001, 1002, 1003, 1004]);
  });

  it('costs the built-in scenario one switchover, and its own flow the time until it is programmed', async () => {
    const [through, toIt] = (await runBuiltIn('reboot')).flows;
    expect(through.outages).to.have.length(1);
    expect(toIt.outageMs).to.be.within(350, 460);
  });
});
