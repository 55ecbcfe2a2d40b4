import { expect } from 'chai';
import { loadScenario } from '#src/schemes/scenarios.js';
import { cycle, names, planOf, ringScenario, run } from '../support/rings.js';

describe('a ring plan', () => {
  it('has the LFIB entries of RMR 3.5 and 3.6', async () => {
    const { switches } = planOf(await loadScenario('ring8')).toJson({});
    const entry = (j, k, direction) =>
      switches[(j + 8) % 8].lfib.find((row) => row.anchors[0] === `R${k}` && row.direction === direction);
    for (let j = 0; j < 8; j++) {
      expect(new Set(switches[j].lfib.map((row) => row.label)).size).to.equal(16);
      for (let k = 0; k < 8; k++) {
        const clockwise = { label: entry(j + 1, k, 'clockwise').label, nextHop: `R${(j + 1) % 8}` };
        const anticlockwise = { label: entry(j - 1, k, 'anticlockwise').label, nextHop: `R${(j + 7) % 8}` };
        const expected = (primary, backup) => (j === k ? { pop: true, backup: null } : { pop: false, primary, backup });
        expect(entry(j, k, 'clockwise')).to.deep.include(expected(clockwise, anticlockwise));
        expect(entry(j, k, 'anticlockwise')).to.deep.include(expected(anticlockwise, clockwise));
      }
    }
  });

  it("prints a switch's LFIB in the draft's notation", async () => {
    const text = planOf(await loadScenario('ring8'))
      .toText({ node: 1 })
      .join('\n');
    expect(text).to.match(/RL_3 CW +R3 +CL_1,3 = 20003 +CL_2,3 = 30003 to R2 +AL_0,3 = 15003 to R0/);
    expect(text).to.match(/RL_1 AC +R1 +AL_1,1 = 25001 +pop/);
    expect(text).not.to.include('R2 is R_2');
  });

  it("explains one switch's backup", () => {
    expect(planOf(ringScenario(5)).toText({ explain: { plr: 0, destination: 1 } })).to.include.members([
      'From R0 to R1: R0 R1',
      '  if every link to R1 fails: R0 R4 R3 R2 R1',
      '  if R1 itself fails: no backup arrives',
    ]);
  });

  it('promises protection against one failure, and not against a ring cut in two', () => {
    const { protects } = planOf(ringScenario(6));
    expect(protects(0, 2, { links: [1] })).to.equal(true);
    expect(protects(0, 2, { nodes: [1] })).to.equal(true);
    expect(protects(0, 2, { nodes: [2] })).to.equal(false);
    expect(protects(0, 2, { links: [1, 4] })).to.equal(false);
    expect(protects(0, 1, { links: [1, 4] })).to.equal(true);
  });
});

describe('reverse admission control', () => {
  const asking = (...requests) => ({
    defaults: { bandwidth: '1Gbps' },
    flows: requests.map(([from, to, megabits], index) => ({
      name: `f${index}`,
      from,
      to,
      bandwidth: `${megabits}Mbps`,
    })),
  });
  const refusals = (document) => Object.fromEntries(planOf(ringScenario(6, document)).refusedFlows);

  it('refuses what the working path cannot carry, and reserves nothing for it', () => {
    expect(refusals(asking(['R0', 'R2', 600], ['R1', 'R2', 600], ['R1', 'R2', 400]))).to.deep.equal({
      1: 'it asks for 600Mbps, and R1 to R2 has only 400Mbps left',
    });
  });

  it('counts the capacity that protection needs', () => {
    // The two share no link until the first is wrapped on to the second's.
    expect(refusals(asking(['R0', 'R1', 600], ['R4', 'R3', 600]))).to.deep.equal({
      1: 'it asks for 600Mbps, and R4 to R3 has only 400Mbps left for protection when link R0-R1 fails',
    });
  });

  it('lets flows that different failures move share that capacity', () => {
    expect(refusals(asking(['R0', 'R1', 900], ['R2', 'R3', 900], ['R4', 'R5', 900]))).to.deep.equal({});
  });

  it("adds up a bundle's members, less the one that may fail", () => {
    const links = [1, 2, 3].flatMap(() => cycle(names(6)));
    const requests = asking(['R0', 'R1', 1100], ['R0', 'R1', 900], ['R0', 'R1', 900], ['R0', 'R1', 900]);
    expect(refusals({ ...requests, links })).to.have.keys(0, 3);
  });

  it('sends nothing for a refused flow, and gives the reason in the result', async () => {
    const { flow } = await run(ringScenario(6, asking(['R0', 'R2', 600], ['R1', 'R2', 600])));
    expect(flow.f0).to.include({ sent: 100, lost: 0 });
    expect(flow.f1.sent).to.equal(0);
    expect(flow.f1.refused).to.match(/has only 400Mbps left/);
  });
});
