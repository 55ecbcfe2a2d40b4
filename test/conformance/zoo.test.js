// The whole Internet Topology Zoo. scripts/sweep-zoo.js sweeps it, which takes too long for a test.
import { expect } from 'chai';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadScenario } from '#src/schemes/scenarios.js';

const count = (text, pattern) => text.match(pattern)?.length ?? 0;
const wiringOf = ({ links }) =>
  links.map(({ ends, delayNs, bandwidthBps }) => [ends.toSorted(), delayNs, bandwidthBps].join()).sort();

describe('the Internet Topology Zoo', () => {
  it('loads all 276 networks, with every node and link, the same from GML and GraphML', async () => {
    const zoo = process.env.SWITCHOVER_ZOO_DIR;
    if (!zoo)
      expect.fail('Set SWITCHOVER_ZOO_DIR to a copy of the Internet Topology Zoo, with its gml and graphml folders.');
    const files = readdirSync(join(zoo, 'gml')).filter((file) => file.endsWith('.gml'));
    expect(files).to.have.length(276);
    for (const file of files) {
      const xmlPath = join(zoo, 'graphml', file.replace(/gml$/, 'graphml'));
      const [{ topology }, fromXml] = [await loadScenario(join(zoo, 'gml', file)), await loadScenario(xmlPath)];
      const xml = readFileSync(xmlPath, 'utf8');
      expect(new Set(topology.nodes.map(({ name }) => name)).size, file).to.equal(count(xml, /<node /g));
      expect(topology.links, file).to.have.length(count(xml, /<edge source="(\w+)" target="(?!\1")/g));
      expect(fromXml.topology.nodes, file).to.deep.equal(topology.nodes);
      expect(wiringOf(fromXml.topology), file).to.deep.equal(wiringOf(topology));
    }
  });
});
