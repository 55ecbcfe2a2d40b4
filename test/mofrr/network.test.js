import { expect } from 'chai';
import { openLab } from '#src/harness/lab/lab.js';
import { emulate } from '#src/library/emulate.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { channel, fail, FIGURE_2, links, planOf, restore, run, scenarioOf } from '../support/mofrr.js';

const membership = (at, kind, receiver) => ({ at: `${at}ms`, [kind]: { flow: 'tv', receiver } });
const byReceiver = ({ flows }) => Object.fromEntries(flows.map((flow) => [flow.to, flow]));

describe('MoFRR in a network', () => {
  for (const name of ['rfc9860-fig1', 'rfc9860-fig2', 'iptv-ring']) {
    it(`${name} recovers every receiver, alike on v1model and TNA`, async () => {
      const scenario = await loadScenario(name);
      const result = await emulate(scenario);
      for (const flow of result.flows) {
        expect(flow).to.include({ recovered: true, duplicated: 0 });
        expect(flow.outageMs).to.be.at.most(14);
      }
      expect(result.switchoverMs).to.be.at.least(6);
      const onTna = await emulate(scenario, { arch: 'tna', transport: 'in-process' });
      expect(onTna.flows).to.deep.equal(result.flows);
      expect(onTna.timeline).to.deep.equal(result.timeline);
    });
  }

  it('sends the packets of Figure 1 along the published paths', async () => {
    const { flows } = await emulate(await loadScenario('rfc9860-fig1'), { transport: 'in-process' });
    expect(flows.map(({ paths }) => paths.map((path) => path.join(' ')))).to.deep.equal([
      ['R1 R2 R3', 'R1 R4 R3'],
      ['R2 R3', 'R2 R1 R4 R3'],
      ['R5 R2 R3', 'R5 R6 R7 R3'],
    ]);
  });

  it('keeps apart two sources of one group', async () => {
    const flows = [channel('R1', 'R6', { select: 'first-copy' }), channel('R3', ['R6', 'R1'], { name: 'other' })];
    const result = await run({ links: FIGURE_2, flows });
    for (const flow of result.flows) expect(flow).to.include({ lost: 0, duplicated: 0 });
    expect(result.flows).to.have.length(3);
  });

  describe('a merge point that is also in transit', () => {
    for (const select of ['link', 'silence', 'first-copy']) {
      it(`passes on the feed that ${select} selects`, async () => {
        const flows = [channel('R1', ['R6', 'R7'], { select })];
        const result = await run({ links: [...FIGURE_2, ...links('R6-R7')], flows, events: [fail(100, 'R2', 'R6')] });
        const { R6, R7 } = byReceiver(result);
        expect(R7).to.include({ recovered: true, lost: R6.lost, duplicated: 0 });
        expect(R7.paths[1]).to.deep.equal(['R1', 'R2', 'R3', 'R4', 'R5', 'R6', 'R7']);
      });
    }

    it('withholds its secondary feed from the one neighbour that would send it round again', async () => {
      // A's secondary feed comes through B's child Y, and B's through A's child X.
      const oneWay = (between) => ({ between, metric: [10, 1000] });
      const document = {
        links: [
          ...links('S-A S-B'),
          ...[
            ['X', 'A'],
            ['B', 'X'],
            ['Y', 'B'],
            ['A', 'Y'],
          ].map(oneWay),
        ],
        flows: [channel('S', ['A', 'B'], { rtp: false })],
        events: [fail(100, 'S', 'A'), fail(100, 'S', 'B')],
      };
      const plan = planOf(document);
      expect(plan.toJson({}).trees.map(({ secondary }) => secondary.join(' '))).to.deep.equal(['A Y B S', 'B X A S']);
      const tables = await Promise.all([1, 2].map((node) => plan.toText({ node })));
      expect(tables.join().match(/primary feed only/g)).to.have.length(1);

      // The circle holds packets for longer than both selectors take to switch.
      for (const link of document.links.slice(2)) link.delay = '30ms';
      const result = await run(document);
      // A feed that lags by 60 ms repeats up to 60 packets, once.
      for (const { packets } of result.links) expect(packets).to.be.at.most(160);
      for (const flow of result.flows) expect(flow.received).to.equal(100);
    });
  });

  describe('receivers that come and go', () => {
    it('leaves no state on any switch after the last Prune', async () => {
      const scenario = scenarioOf({
        links: FIGURE_2,
        flows: [channel('R1', 'R6', { select: 'first-copy' })],
        events: [membership(0, 'unsubscribe', 'R6')],
      });
      const lab = await openLab(scenario, { transport: 'in-process' });
      const entriesLeft = async () => {
        const tables = scenario.topology.nodes.flatMap(({ id }) =>
          ['ipv4_channel', 'merge_point', 'rtp_window'].map((table) => lab.control.client(id).readTable(table)),
        );
        return (await Promise.all(tables)).flat().length;
      };
      try {
        expect(await entriesLeft()).to.equal(9);
        await lab.apply(scenario.events[0]);
        await lab.wait(1e9);
        expect(await entriesLeft()).to.equal(0);
      } finally {
        await lab.close();
      }
    });

    it('makes inactive protection active when the receiver in its way leaves', async () => {
      const result = await run({
        links: FIGURE_2,
        flows: [channel('R1', ['R6', 'R5'], { select: 'first-copy' })],
        events: [membership(50, 'unsubscribe', 'R5'), fail(800, 'R2', 'R6')],
        duration: '900ms',
      });
      expect(result.details.trees).to.have.length(1);
      expect(result.details.trees[0]).to.include({ receiver: 'R6', status: 'protected' });
      expect(byReceiver(result).R6).to.include({ lost: 0, duplicated: 0 });
      expect(byReceiver(result).R5.recovered).to.equal(false);
    });

    it('serves and protects a late receiver, with no second copies from a lagging feed', async () => {
      const { flows } = await run({
        links: links('S-M S-A:10:30ms A-M:15'),
        flows: [channel('S', ['M', 'A'], { select: 'first-copy' })],
        events: [membership(100, 'subscribe', 'M'), fail(500, 'S', 'M')],
        duration: '600ms',
      });
      expect(flows[0].outages.map(({ startMs }) => startMs)).to.deep.equal([0]);
      expect(flows[0]).to.include({ duplicated: 0, recovered: true });
      expect(flows[0].lost).to.be.within(100, 250);
      expect(flows[1]).to.include({ lost: 0, duplicated: 0 });
    });

    it('repeats a Join that a broken link has lost', async () => {
      const result = await run({
        links: FIGURE_2,
        flows: [channel('R1', 'R6')],
        events: [fail(10, 'R4', 'R5'), membership(20, 'subscribe', 'R6'), restore(500, 'R4', 'R5')],
        duration: '1200ms',
      });
      expect(result.details.trees[0]).to.include({ status: 'protected' });
      expect(result.flows[0].lost).to.be.below(250);
    });
  });

  it('joins a new secondary path after reconvergence, and so survives a second failure', async () => {
    const document = {
      links: links('S-M S-A A-M S-B:20 B-M:20'),
      flows: [channel('S', 'M', { select: 'first-copy' })],
      events: [fail(50, 'S', 'M'), fail(700, 'A', 'M')],
      duration: '800ms',
    };
    expect((await run(document)).flows[0]).to.include({ lost: 100 });
    expect((await run({ ...document, reconverge: '50ms' })).flows[0]).to.include({ lost: 0, duplicated: 0 });
  });

  it('restores the primary feeds after reconvergence without waiting for secondary Joins that conflict', async () => {
    const { flows } = await run({
      links: links('S-A:5 A-B:1 B-C:2 C-X:1 X-D:1 D-E:2 E-Y:1 Y-S:7 C-E:5'),
      flows: [channel('S', ['X', 'Y'])],
      events: [
        { at: '10ms', fail: { node: 'S' } },
        { at: '200ms', restore: { node: 'S' } },
      ],
      controller: { delay: '5ms' },
      detection: { waitToRestore: '10ms' },
      reconverge: '10ms',
      duration: '600ms',
    });
    // 190 ms without a source, 30 ms to reconverge, and 5 ms for each of the five hops of the two primary Joins.
    for (const { outageMs } of flows) expect(outageMs).to.be.within(190, 260);
  });

  it('moves its trees off a link that leaves, before it goes', async () => {
    const events = [{ at: '50ms', leave: { link: ['R2', 'R6'], drain: '400ms' } }];
    const { flows } = await run({ links: FIGURE_2, flows: [channel('R1', 'R6')], events, duration: '600ms' });
    expect(flows[0]).to.include({ duplicated: 0, recovered: true });
    expect(flows[0].lost).to.be.at.most(1);
  });
});
