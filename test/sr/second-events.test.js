import { expect } from 'chai';
import { lastPath } from '../support/real.js';
import { CONGESTED_REPAIR, DEAD_FAR_END, DEGRADE_THEN_FAIL, SRLG_HAIRPIN } from '../support/second-events.js';
import { cut, linksOf, pathsOf, planJsonOf, planOf, run } from '../support/sr.js';

const DETECTION_MS = 4 * 3.3;
const VARIANTS = [
  ['mpls', 'v1model'],
  ['srv6', 'v1model'],
  ['mpls', 'tna'],
];
const NO_CONTROLLER = { at: '70ms', disconnect: 'controller' };

const lastPaths = ({ flows }) => flows.map((flow) => lastPath(flow).join(' '));
const recovered = ({ flows }) => flows.map((flow) => flow.recovered);

for (const [dataplane, arch] of VARIANTS) {
  const runOn = (document) => run({ ...document, dataplane }, { arch });

  describe(`remote protection with ${dataplane} on ${arch}`, () => {
    it('does not send repaired packets back to the failure on a notice of degradation', async () => {
      for (const protect of ['link', 'node']) {
        const events = [...DEGRADE_THEN_FAIL.events, NO_CONTROLLER];
        const result = await runOn({ ...DEGRADE_THEN_FAIL, protect, events });
        expect(recovered(result)).to.deep.equal([true, true, true, true]);
        for (const { lost } of result.flows) expect(lost).to.be.at.most(DETECTION_MS);
      }
    });

    it('stops diverting into a switch that has died', async () => {
      const [degrade] = DEGRADE_THEN_FAIL.events;
      const events = [degrade, { at: '100ms', fail: { node: 'F' } }, ...(arch === 'tna' ? [] : [NO_CONTROLLER])];
      const flows = Array.from({ length: 4 }, (_, index) => ({ name: `f${index}`, from: 'A', to: 'D' }));
      const result = await runOn({ ...DEGRADE_THEN_FAIL, flows, events });
      expect(result.flows.flatMap(pathsOf)).to.include('A G F E D');
      expect(lastPaths(result)).to.deep.equal(flows.map(() => 'A B C D'));
      expect(result.switchoverMs).to.be.at.most(DETECTION_MS + 3.3 + (arch === 'tna' ? 50 : 0));
      expect(result.notices.some((notice) => notice.startsWith('on TNA, diverted'))).to.equal(arch === 'tna');
    });

    it('ends the hairpin when the links of an SRLG fail together', async () => {
      const result = await runOn(SRLG_HAIRPIN);
      expect(lastPaths(result)).to.deep.equal(['R5 R4 R3 R2 R1']);
      expect(result.flows[0].hairpinnedBytes).to.be.at.most(2 * 2 * 128);
    });

    it('ends the hairpins to a dead switch that two of its neighbours report', async () => {
      const links = linksOf('U-V, V-P, V-R, P-N, R-N 11, N-X, N-Y, R-Y 100, U-Q 40, Q-X 40, Q-Y 40, V-N 100');
      const flows = ['X', 'Y'].map((to) => ({ from: 'U', to }));
      const events = [{ at: '30ms', fail: { node: 'N' } }];
      const result = await runOn({
        protection: 'erp',
        protect: 'node',
        links,
        flows: [...flows, { from: 'U', to: 'N' }],
        events,
      });
      expect(lastPaths(result).slice(0, 2)).to.deep.equal(['U Q X', 'U Q Y']);
    });
  });

  describe(`an adjacency before a node segment, with ${dataplane} on ${arch}`, () => {
    it("survives the loss of the adjacency's far end, and reconvergence after it", async () => {
      const { flows, timeline } = await runOn(DEAD_FAR_END);
      expect(pathsOf(flows[0])).to.deep.equal(['A B C D', 'A B A E D']);
      expect(flows[0].lost).to.be.at.most(DETECTION_MS);
      expect(timeline.at(-1).kind).to.equal('reconverged');
    });

    it('does so in the middle of a list, with a block of labels for each switch', async () => {
      const nodes = [...'ABCDEF'].map((name, index) => ({ name, srgb: 20_000 + 1000 * index }));
      const segments = [{ adjacency: ['A', 'B'] }, { node: 'D' }, { adjacency: ['D', 'E'] }];
      const links = linksOf('A-B, B-C, C-D, D-E, E-F, A-C 50, D-F 50');
      const flows = ['ipv4', 'ipv6'].map((family) => ({ name: family, family, from: 'A', to: 'F', segments }));
      for (const [node, path] of [
        ['B', 'A C D E F'],
        ['E', 'A B C D F'],
      ]) {
        const result = await runOn({ protect: 'node', nodes, links, flows, events: [{ at: '30ms', fail: { node } }] });
        for (const flow of result.flows) expect(pathsOf(flow)).to.deep.equal(['A B C D E F', path]);
      }
    });
  });
}

describe('remote protection on v1model', () => {
  it('loses no longer than TI-LFA when the repaired traffic congests its way', async () => {
    const [erp, tiLfa] = [await run(CONGESTED_REPAIR), await run({ ...CONGESTED_REPAIR, protection: 'ti-lfa' })];
    expect(recovered(erp)).to.deep.equal([true, true, true, true]);
    expect(erp.switchoverMs).to.be.at.most(tiLfa.switchoverMs);
  });

  it('leaves a flow alone when only another link of its SRLG fails', async () => {
    const { flows } = await run({ ...SRLG_HAIRPIN, events: [cut('R6', 'R0')] });
    expect(pathsOf(flows[0])).to.deep.equal(['R5 R0 R1']);
  });
});

describe('the plan of an explicit list', () => {
  it('names the switches that it cannot do without', () => {
    const reason = 'a segment of the list ends there';
    expect(planJsonOf(DEAD_FAR_END).unprotectedLists).to.deep.equal([{ flow: 'a', node: 'B', reason }]);
    const flows = [{ ...DEAD_FAR_END.flows[0], segments: [{ adjacency: ['B', 'C'] }, { adjacency: ['C', 'D'] }] }];
    expect(planJsonOf({ ...DEAD_FAR_END, flows }).unprotectedLists.map(({ node }) => node)).to.deep.equal(['B', 'C']);
  });

  it('names a link that nothing repairs', async () => {
    const lines = await planOf({ ...DEAD_FAR_END, protection: 'lfa', protect: 'link' }).toText({});
    expect(lines.join('\n')).to.match(/unprotected here:\n.*\n +a +link A-B +no repair leads round it/);
  });
});
