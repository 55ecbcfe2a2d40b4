import { expect } from 'chai';
import { listUnder, tooDeepAt } from '#src/common/reading/outline.js';
import { memoryOf } from '#src/harness/pacing/cost-estimate.js';
import { tidy } from '#src/topology/import/tidy.js';
import { loadScenario, scenarioFromDocument } from '#src/schemes/scenarios.js';
import { scratchFile, switchover } from '../support/command.js';

const refusal = (name, text) =>
  loadScenario(scratchFile(name, text)).then(
    () => 'it loaded',
    ({ message }) => message,
  );

describe('sizes', () => {
  it('counts a list before it parses the items', async () => {
    // Each file ends in a fault, which the parser would have reported.
    const flows = `links: [{ between: [A, B] }]\nflows:\n${'  - from: A\n    to: B\n'.repeat(100_000)}\t}`;
    expect(await refusal('a.yaml', flows)).to.include('a.yaml:2:1: there are 100000 flows, and the limit is 65535.');
    const links = `links: [${'{ between: [A, B] },'.repeat(70_000)}]\n\t}`;
    expect(await refusal('b.yaml', links)).to.include('b.yaml:1:1: there are 70000 links, and the limit is 65536.');
    expect(() => scenarioFromDocument({ links: Array(70_000).fill('bad') })).to.throw('there are 70000 links');
  });

  for (const [text, length] of [
    ['flows: []', 0],
    ['flows: [a, "b,c", { d: [1, 2] }, # e, f\n]', 3],
    ['{"overflows": [1, 2, 3], "flows":\n[1, 2]}', 2],
    ['flows: # all\r\n- to:\r\n  - A\r\n  - B\r\n# note\r\n- to: C\r\nevents:\r\n- x\r\n', 2],
  ]) {
    it(`finds ${length} flows in ${JSON.stringify(text)}`, () =>
      expect(listUnder(text, 'flows').length).to.equal(length));
  }

  it('names the nesting limit for indentation and dashes, as for brackets', async () => {
    const indented = (depth) => Array.from({ length: depth }, (_, level) => `${' '.repeat(level)}a:\n`).join('');
    for (const text of [
      `links:\n ${indented(900)}`,
      `links:\n${'- '.repeat(20_000)}x`,
      `links:\n${'? '.repeat(20_000)}x`,
    ]) {
      expect(await refusal('deep.yaml', text)).to.include('lists and mappings are nested more than 64 deep.');
    }
    expect(tooDeepAt(indented(64).repeat(3), 64)).to.equal(undefined);
  });

  it('names the nesting limit for a value of --set', async () => {
    const { exitCode, stderr } = await switchover(['emulate', 'ring8', '--set', `links=${'['.repeat(5000)}`]);
    expect([exitCode, stderr]).to.deep.equal([2, 'error: --set links: the value is nested more than 64 deep.']);
  });

  it("counts a topology file's links before it works on them, and points to the first too many", () => {
    const edge = (line) => ({ source: 'A', target: line === 1 ? 'A' : 'B', where: () => ({ file: 'a.gml', line }) });
    const edges = Array.from({ length: 70_001 }, (_, index) => edge(index + 1));
    expect(() => tidy({ edges, repeats: 'parallel' })).to.throw(/^a.gml:65538.*there are 70000 links/);
  });

  it('does not charge a long ring for paths that its controller will not keep', async () => {
    expect(memoryOf(await loadScenario('ring:2500')).heapBytes).to.be.below(500e6);
  });

  it('refuses at once what cannot fit in memory, and says what would help', async () => {
    const env = { NODE_OPTIONS: '--max-old-space-size=200' };
    const { exitCode, stderr } = await switchover(['emulate', 'ring:2500', '--set', 'reconverge=50ms'], { env });
    expect(exitCode).to.equal(2);
    expect(stderr).to.match(
      /^error: ti-lfa on 2500 switches and 2500 links, with 31 million table entries.* needs about/,
    );
  });
});
