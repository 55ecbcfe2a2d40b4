import { expect } from 'chai';
import { InputError } from '#src/common/errors.js';
import { scratchFile, switchover } from '../support/command.js';
import { HAIRPIN, ladder, linksOf, planJsonOf, planOf } from '../support/sr.js';

const fromAToD = ({ plr, destination }) => plr === 'A' && destination === 'D';

describe('the segment-routing plan', () => {
  it('gives the reason for each next hop that it cannot protect', () => {
    const reasons = (document) =>
      planJsonOf(document)
        .unprotected.filter(fromAToD)
        .map(({ reason }) => reason);
    expect(reasons({ links: linksOf('A-D') })).to.deep.equal([
      'the link is a bridge: no other path leads to the destination',
    ]);
    expect(reasons({ links: linksOf('A-D, D-C, C-B, B-A'), protection: 'lfa' })).to.deep.equal([
      'no neighbour is loop-free',
    ]);
    expect(reasons({ links: ladder(9), protect: 'node' })).to.deep.equal([
      'the repair needs 9 segments, and the stack depth is 8',
    ]);
    expect(reasons({ links: ladder(3), protect: 'node', sr: { maxSegments: 2 } })[0]).to.match(/needs 3 .* is 2/);
    expect(reasons({ links: ladder(8), protect: 'node' })).to.deep.equal([]);
  });

  it('has nothing for pairs in separate parts', () => {
    const { repairs, unprotected } = planJsonOf({ links: linksOf('A-B, C-D') });
    expect([repairs.length, unprotected.length]).to.deep.equal([0, 4]);
  });

  it('names links only where they are parallel', () => {
    const { repairs } = planJsonOf({ links: linksOf('A-D, A-D') });
    expect(repairs.filter(fromAToD).map(({ primaryLink, viaLink }) => [primaryLink, viaLink])).to.deep.equal([
      ['A-D#1', 'A-D#2'],
      ['A-D#2', 'A-D#1'],
    ]);
  });

  it('warns when a backup lacks the capacity for the flows', () => {
    const warnings = (bandwidth, protection) => {
      const links = HAIRPIN.map((link) => ({
        ...link,
        bandwidth: link.between.join() === 'Q,D' ? bandwidth : '1Gbps',
      }));
      const flows = ['S', 'R'].map((from) => ({ from, to: 'D', rate: '4Mbps', size: 1000 }));
      return planOf({ protection, links, flows }).warnings;
    };
    for (const protection of ['erp', 'ti-lfa']) {
      expect(warnings('8Mbps', protection)).to.deep.equal([]);
      expect(warnings('5Mbps', protection)).to.deep.equal([
        'the backup for link R-D lacks capacity: the flows would put 8Mbps on Q to D, which carries 5Mbps.',
      ]);
    }
  });

  it('warns of a degraded link that no switch will relieve', () => {
    const events = [{ at: '10ms', degrade: { link: ['S', 'U'], bandwidth: '1Mbps' } }];
    expect(planOf({ protection: 'erp', links: HAIRPIN, events }).warnings.join()).to.include(
      'S-U has no point of remote repair',
    );
  });

  it('promises nothing beyond the reach of a TTL', () => {
    const plan = planOf({ topology: 'ring:300', flows: [] });
    expect(plan.protects(0, 100, { links: [50] })).to.equal(true);
    const line = Array.from({ length: 256 }, (_, index) => ({ between: [`N${index}`, `N${index + 1}`] }));
    const { protects, warnings } = planOf({ links: line, flows: [{ from: 'N0', to: 'N255' }] });
    expect([protects(0, 254, {}), protects(0, 255, {})]).to.deep.equal([true, false]);
    expect(warnings.join()).to.include('TTL');
  });

  const flow = (segments) => ({ flows: [{ name: 'f', from: 'S', to: 'D', segments }] });
  const REFUSALS = [
    [flow([{ adjacency: ['S', 'D'] }]), /adjacency from S to D, but no link joins them/],
    [flow([{ adjacency: ['S', 'U'], link: 'R-D' }]), /that link does not join them/],
    [flow([{ node: 'U', adjacency: ['S', 'U'] }]), /either/],
    [flow([{}]), /either/],
    [flow([{ node: 'X' }]), /"X"/],
    [flow([...'URURURUR'].map((node) => ({ node }))), /needs 9 segments/],
    [{ ...flow([{ node: 'Y' }]), links: [...HAIRPIN, ...linksOf('Y-Z')] }, /which S cannot reach/],
    [{ flows: [{ from: 'S', to: ['D'], group: '232.1.1.1' }] }, /multicast/],
    [{ sr: { srgb: 15_000 } }, /srgb/],
    [{ dataplane: 'srv6' }, /"dataplane: srv6" is not available on TNA/, 'tna'],
    [{ protection: 'erp', erp: { queueLimit: 10 } }, /"erp.queueLimit" is not available on TNA/, 'tna'],
  ];
  for (const [document, message, arch] of REFUSALS) {
    it(`refuses ${JSON.stringify(document).slice(0, 100)}`, () => {
      expect(() => planOf({ links: HAIRPIN, ...document }, arch)).to.throw(InputError, message);
    });
  }

  it('prints coverage and explains the repair that the scenario calls on', async () => {
    const { stdout } = await switchover(['plan', 'rfc9855-fig1']);
    expect(stdout).to.match(/LFA +48 +68\.5%[^]*remote LFA +60[^]*TI-LFA +70 +100\.0%[^]*by SID count/);
    expect(stdout)
      .to.include('How S reaches D when node N1 fails')
      .and.include('Node(R1), Adj(R1 to R2), Adj(R2 to R3)');
  });

  it('points at the segment that is wrong', async () => {
    const file = scratchFile(
      'bad.yaml',
      'links: [{ between: [A, B] }, { between: [B, C] }]\nflows:\n  - from: A\n    to: C\n    segments:\n      - adjacency: [A, C]\n',
    );
    const { exitCode, stderr } = await switchover(['plan', file]);
    expect(exitCode).to.equal(2);
    expect(stderr).to.include('bad.yaml:6:9');
  });
});
