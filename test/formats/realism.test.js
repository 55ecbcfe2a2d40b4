// The files in v1/realism were written for and by commit e1ff78f, which added keys to format 1. Never edit them.
import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { emulate } from '#src/library/emulate.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { ROOT, scratchFolder, switchover } from '../support/command.js';

const FOLDER = join(ROOT, 'test/formats/v1/realism');
const saved = (name) => JSON.parse(readFileSync(join(FOLDER, name), 'utf8'));

describe('files of format 1 with loss, MTUs, demands and a reboot', () => {
  it('give the result that they gave', async () => {
    const { flows, links, detections } = await emulate(await loadScenario(join(FOLDER, 'scenario.yaml')));
    const before = saved('result.json');
    expect([flows.length, links.length]).to.deep.equal([before.flows.length, before.links.length]);
    before.flows.forEach((flow, index) => expect(flows[index]).to.deep.include(flow));
    before.links.forEach((link, index) => expect(links[index]).to.deep.include(link));
    expect(detections).to.deep.include(before.detections);
  });

  const CASES = [
    ['result.json', 'flows.csv', { linkLost: '1', switchoverLost: '1', looped: '0' }],
    ['bench.json', 'series.csv', { meanLinkLost: '1.5', meanFlaps: '1' }],
    ['sweep.json', 'sweep.csv', { utilisation: '0.1008', busiestLink: 'B-C' }],
    ['compare.json', 'failures.csv', { utilisation: '0.1008' }],
  ];
  for (const [name, table, firstRow] of CASES) {
    it(`open whole from ${name}`, async () => {
      const out = scratchFolder();
      const { stdout } = await switchover(['report', join(FOLDER, name), '--json', '--out', out]);
      expect(JSON.parse(stdout)).to.deep.equal(saved(name));
      expect(parse(readFileSync(join(out, table)), { columns: true })[0]).to.include(firstRow);
    });
  }
});
