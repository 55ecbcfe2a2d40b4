import { expect } from 'chai';
import { loadScenario } from '#src/schemes/scenarios.js';
import { crossings, cycle, lastPath, links, names, planOf, ringScenario, run, story } from '../support/rings.js';

const CUT = { at: '20ms', fail: { link: ['R2', 'R3'] } };
const [PRIMARY, WRAP, STEER] = ['R1 R2 R3', 'R1 R2 R1 R0 R7 R6 R5 R4 R3', 'R1 R0 R7 R6 R5 R4 R3'];
const manyFlows = (from, to) => names(16).map((_, index) => ({ name: `f${index}`, from, to }));
const firstArrival = (flow, role) => flow.pathUse.find((use) => use.role === role).spansMs[0][0];

// Both programs must pass every one of these.
for (const arch of ['v1model', 'tna']) {
  const ring = (size, document) => run(ringScenario(size, document), { arch });
  const builtIn = async (name, overrides) => run(await loadScenario(name, overrides), { arch });

  describe(`ring steering (${arch})`, () => {
    const crossing = { name: 'crossing', from: 'R1', to: 'R3', rate: '5000pps' };
    const cut = (document) => ring(8, { flows: [crossing], events: [CUT], ...document });

    it('moves only the LSPs that cross the failure', async () => {
      const others = [
        { name: 'short', from: 'R1', to: 'R2' },
        { name: 'far', from: 'R7', to: 'R2' },
        { name: 'away', from: 'R1', to: 'R6' },
      ];
      const { flow } = await cut({ flows: [{ ...crossing, family: 'ipv6' }, ...others] });
      expect(story(flow.crossing)).to.deep.equal([`primary: ${PRIMARY}`, `wrap: ${WRAP}`, `steer: ${STEER}`]);
      for (const { name } of others) expect([flow[name].lost, flow[name].paths.length], name).to.deep.equal([0, 1]);
    });

    it('leaves traffic wrapped when it is off', async () => {
      const { flow } = await cut({ ring: { steering: false } });
      expect(story(flow.crossing)).to.deep.equal([`primary: ${PRIMARY}`, `wrap: ${WRAP}`]);
      expect(flow.crossing.reordered).to.equal(0);
    });

    it('repeats lost indications, and the wrap carries the traffic meanwhile', async () => {
      const events = [{ at: '0ms', indications: 'drop' }, CUT, { at: '70ms', indications: 'pass' }];
      const { flow } = await cut({ events, controller: { delay: '0ms' } });
      expect(firstArrival(flow.crossing, 'steer')).to.be.within(70, 82);
      expect(flow.crossing.outages).to.have.length(1);
    });

    it('reverts after the wait to restore, with no more loss', async () => {
      const events = [CUT, { at: '80ms', restore: CUT.fail }];
      const { flow } = await cut({ events, duration: '250ms', detection: { waitToRestore: '60ms' } });
      expect(lastPath(flow.crossing)).to.equal(PRIMARY);
      expect(flow.crossing.pathUse[0].spansMs[1][0]).to.be.within(140, 200);
      expect(flow.crossing.outages).to.have.length(1);
    });

    it('wraps traffic that an old indication steers into a new failure', async () => {
      const events = [CUT, { at: '60ms', restore: CUT.fail }, { at: '66ms', fail: { link: ['R5', 'R6'] } }];
      const { flow } = await cut({ events, duration: '200ms', detection: { waitToRestore: '0ms' } });
      expect(flow.crossing.outageMs).to.be.below(14);
      expect(lastPath(flow.crossing)).to.equal(PRIMARY);
    });
  });

  describe(`a loop guard (${arch})`, () => {
    // R0 to R2 is two links, and R3 is six the other way. A packet for dead R3 is wrapped at R2, and again at R4.
    for (const [guard, perPacket] of [
      ['ttl-2n', 16],
      ['ttl-exact', 2 + 7],
      ['label', 2 + 6],
      ['off', 254],
    ]) {
      it(`${guard} lets a packet for a dead anchor cross ${perPacket} links`, async () => {
        const result = await ring(8, {
          ring: { guard, steering: false },
          flows: [{ from: 'R0', to: 'R3', start: '50ms', stop: '60ms' }],
          events: [{ at: '10ms', fail: { node: 'R3' } }],
        });
        expect(crossings(result)).to.equal(10 * perPacket);
      });

      it(`${guard} lets the longest wrap arrive`, async () => {
        const { flows } = await ring(8, {
          ring: { guard, steering: false, direction: 'clockwise' },
          flows: [{ from: 'R0', to: 'R7' }],
          events: [{ at: '10ms', fail: { link: ['R6', 'R7'] } }],
        });
        expect(lastPath(flows[0])).to.equal('R0 R1 R2 R3 R4 R5 R6 R5 R4 R3 R2 R1 R0 R7');
      });
    }
  });

  describe(`the direction policy (${arch})`, () => {
    const pathsUnder = async (document) => {
      const { flows } = await ring(5, { flows: manyFlows('R0', 'R3'), duration: '5ms', ...document });
      return flows.map((flow) => flow.paths.map((path) => path.join(' ')).join(' and '));
    };
    const [CLOCKWISE, ANTICLOCKWISE] = ['R0 R1 R2 R3', 'R0 R4 R3'];
    const costly = cycle(names(5)).map((link, index) => ({ ...link, metric: index === 4 ? [1, 50] : 10 }));

    for (const [policy, document, path] of [
      ['the shortest by default', {}, ANTICLOCKWISE],
      ['the shortest by metric', { links: costly }, CLOCKWISE],
      ['clockwise', { ring: { direction: 'clockwise' } }, CLOCKWISE],
      ['anticlockwise', { links: costly, ring: { direction: 'anticlockwise' } }, ANTICLOCKWISE],
      ["the source's own", { nodes: [{ name: 'R0', direction: 'clockwise' }, ...names(5).slice(1)] }, CLOCKWISE],
    ]) {
      it(`is ${policy}`, async () => expect([...new Set(await pathsUnder(document))]).to.deep.equal([path]));
    }

    it('balances flows, each on one direction', async () => {
      const paths = await pathsUnder({ ring: { direction: 'balanced' } });
      expect([...new Set(paths)]).to.have.members([CLOCKWISE, ANTICLOCKWISE]);
      expect(paths.filter((path) => path === CLOCKWISE).length).to.be.within(5, 11);
    });
  });

  describe(`a bundle (${arch})`, () => {
    const members = ['x', 'y', 'z'];
    const bundled = (failed) =>
      ring(5, {
        links: [...links('R0-R1 R2-R3 R3-R4 R4-R0'), ...members.map((name) => ({ between: ['R1', 'R2'], name }))],
        flows: manyFlows('R0', 'R2'),
        events: failed.map((link) => ({ at: '20ms', fail: { link } })),
      });

    it("spreads flows over its members, and moves only a failed member's", async () => {
      const loads = (await bundled([])).links.filter(({ link }) => members.includes(link));
      expect(loads.map(({ packets }) => packets >= 300)).to.deep.equal([true, true, true]);
      const { flows } = await bundled(['x']);
      expect(flows.filter((flow) => flow.lost > 0)).to.have.length(loads[0].packets / 100);
    });

    it('is protected only when the last member fails', async () => {
      for (const flow of (await bundled(['x', 'z'])).flows) {
        expect(flow).to.deep.include({ recovered: true, paths: [['R0', 'R1', 'R2']] });
      }
      for (const flow of (await bundled(members)).flows) expect(lastPath(flow)).to.equal('R0 R4 R3 R2');
    });
  });

  describe(`ring OAM (${arch})`, () => {
    const fault = { anchor: 'R3', direction: 'clockwise', node: 'R1' };

    it('moves the broken LSP and no other, checking once a second', async () => {
      const flows = [
        { name: 'broken', from: 'R0', to: 'R3', rate: '100pps' },
        { name: 'beside', from: 'R0', to: 'R2', rate: '100pps' },
        { name: 'opposite', from: 'R5', to: 'R3', rate: '100pps' },
      ];
      const { flow, timeline } = await ring(8, { flows, events: [{ at: '100ms', breakLsp: fault }], duration: '5s' });
      expect(story(flow.broken)).to.deep.equal(['primary: R0 R1 R2 R3', 'steer: R0 R7 R6 R5 R4 R3']);
      expect(flow.broken.outageMs).to.be.within(2000, 4000);
      for (const { lost, paths } of [flow.beside, flow.opposite]) expect([lost, paths.length]).to.deep.equal([0, 1]);
      expect(timeline.filter(({ kind }) => kind === 'detected').map(({ text }) => text)).to.deep.equal([
        'R3 finds its clockwise LSP on ring 1 broken',
      ]);
    });

    it('moves it back when it is mended', async () => {
      const events = [
        { at: '0ms', breakLsp: fault },
        { at: '600ms', mendLsp: fault },
      ];
      const { flow } = await builtIn('ring-broken-lsp', { events });
      expect(flow.broken.paths).to.have.length(2);
      expect(lastPath(flow.broken)).to.equal('R0 R1 R2 R3');
    });

    it('is all that can see the fault', async () => {
      expect((await builtIn('ring-broken-lsp', { ring: { oam: false } })).flow.broken.recovered).to.equal(false);
    });

    for (const fail of [{ link: ['R2', 'R3'] }, { node: 'R2' }]) {
      it(`blames no LSP for a failed ${Object.keys(fail)}`, async () => {
        const { timeline } = await ring(8, { ring: { oamInterval: '10ms' }, events: [{ at: '20ms', fail }] });
        expect(timeline.filter(({ text }) => text.includes('LSP'))).to.deep.equal([]);
      });
    }
  });

  describe(`beyond one whole ring (${arch})`, () => {
    it('a half-ring forwards both ways, whatever the policy, and is not protected', async () => {
      const { flows, notices } = await ring(4, {
        ring: { direction: 'balanced' },
        nodes: names(4).map((name) => ({ name, ring: 5 })),
        links: links('R0-R1 R1-R2 R2-R3'),
        flows: [
          { from: 'R0', to: 'R3' },
          { from: 'R3', to: 'R0' },
        ],
        events: [{ at: '50ms', fail: { link: ['R1', 'R2'] } }],
      });
      for (const flow of flows) expect(flow.received).to.be.within(49, 50);
      expect(notices.join()).to.match(/half-ring.*unprotected/);
    });

    it('traffic moves to the second hub with no controller', async () => {
      const events = [
        { at: '0ms', disconnect: 'controller' },
        { at: '500ms', fail: { node: 'H1' } },
      ];
      const { flow } = await builtIn('ring-two-hubs', { events });
      expect(story(flow.upload)).to.deep.equal(['primary: X A H1 Z', 'wrap: X A X B C H2 Z', 'steer: X B C H2 Z']);
      expect(lastPath(flow.download)).to.equal('Z H2 C B X');
      for (const { outageMs } of [flow.upload, flow.download]) expect(outageMs).to.be.within(6, 14);
      expect(flow.local.lost).to.equal(0);
    });

    it('two rings that share a link keep every promise of the plan', async () => {
      const ringIds = { R0: [1, 2], R1: [1, 2], A: 1, B: 1, C: 2, D: 2, S: 'none' };
      const nodes = Object.keys(ringIds);
      const pairs = nodes.flatMap((from) => nodes.filter((to) => to !== from).map((to) => ({ from, to })));
      const network = {
        nodes: nodes.map((name) => ({ name, ring: ringIds[name] })),
        links: links('R0-R1 R1-A A-B B-R0 R1-C C-D D-R0 D-S'),
        flows: pairs.map((pair) => ({ ...pair, rate: '200pps' })),
        duration: '50ms',
      };
      const { protects } = planOf(ringScenario(0, network));
      for (const [fail, failure, survivors] of [
        [{ link: ['R0', 'R1'] }, { links: [0] }, 42],
        [{ link: ['C', 'D'] }, { links: [5] }, 42],
        [{ link: ['D', 'S'] }, { links: [7] }, 30],
        [{ node: 'R1' }, { nodes: [1] }, 30],
      ]) {
        const { flows } = await ring(0, { ...network, events: [{ at: '10ms', fail }] });
        const promised = pairs.map(({ from, to }) => protects(nodes.indexOf(from), nodes.indexOf(to), failure));
        expect(flows.map((flow) => flow.recovered)).to.deep.equal(promised);
        expect(promised.filter(Boolean)).to.have.length(survivors);
      }
    });
  });
}

describe('the TNA ring program', () => {
  for (const name of ['ring8', 'ring-bundles']) {
    it(`gives ${name} the same paths and outages as the v1model one`, async () => {
      const scenario = await loadScenario(name);
      expect((await run(scenario, { arch: 'tna' })).flows).to.deep.equal((await run(scenario)).flows);
    });
  }
});
