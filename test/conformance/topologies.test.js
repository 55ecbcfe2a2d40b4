// Whole collections of other people's topologies, held to counts that do not come from our readers.
import { expect } from 'chai';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { loadScenario } from '#src/schemes/scenarios.js';
import { readGraph } from '#src/topology/import/index.js';
import { checkout } from '../support/checkouts.js';
import { namesOf, refusal } from '../support/scenarios.js';

const textOf = (file) => readFileSync(file, 'utf8');
const filesIn = (folder, pattern) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => pattern.test(name))
    .map((name) => join(folder, name));
const load = (file) => loadScenario(file, { flows: [], events: [] });
const sizeOf = ({ topology }) => [topology.nodes.length, topology.links.length];
const pairOf = (ends) => ends.toSorted().join(' ');

describe('TopoHub', () => {
  it('loads from GML and from JSON, with the counts that each file states', async function () {
    this.timeout(900_000);
    const files = filesIn(join(checkout('TOPOHUB_DIR'), 'data'), /\.(gml|json)$/);
    expect(files.length).to.be.above(1400);
    for (const file of files) {
      const { nodes, links } = JSON.parse(textOf(file.replace(/gml$/, 'json'))).graph.stats;
      expect(sizeOf(await load(file)), file).to.deep.equal([nodes, links]);
    }
    console.log(`\n  ${files.length} files of TopoHub`);
  });
});

describe("FNSS's samples", () => {
  const folder = () => join(checkout('FNSS_DIR'), 'test/resources');

  it("load every one of Rocketfuel's files of weights and latencies", async () => {
    // FNSS's own tests count each direction: 306 and 1944.
    const sizes = { 1221: [108, 153], 1239: [315, 972] };
    const files = filesIn(folder(), /\.intra$/);
    expect(files).to.have.length(4);
    for (const file of files)
      expect(sizeOf(await load(file)), file).to.deep.equal(sizes[/rocketfuel-(\d+)/.exec(file)[1]]);
  });

  it("give Rocketfuel's latencies as delays", async () => {
    const { topology } = await load(join(folder(), 'rocketfuel-1221.latencies.intra'));
    expect(topology.links[0].delayNs).to.equal(7e6);
  });

  it("read every one of Rocketfuel's router maps, and load those within the limit", async () => {
    const files = filesIn(folder(), /\.cch$/);
    expect(files).to.have.length(5);
    for (const file of files) {
      const routers = textOf(file).match(/^\d.*/gm);
      const listed = routers.flatMap((line) => line.match(/(?<=<)\d+/g)?.map((id) => [`${parseInt(line)}`, id]) ?? []);
      const { nodes, edges } = readGraph({ file, text: textOf(file), notice() {} });
      expect([nodes.length, edges.length], file).to.deep.equal([routers.length, listed.length]);
      const links = new Set(listed.filter(([a, b]) => a !== b).map(pairOf));
      if (routers.length <= 4096) expect(sizeOf(await load(file)), file).to.deep.equal([routers.length, links.size]);
      else expect(await refusal(load(file))).to.include(`has ${routers.length} nodes, and the limit is 4096`);
    }
  });

  const others = {
    'abilene-links.txt': '"ATLA-M5" to "ATLAng"',
    'abilene-topo.txt': 'the Abilene data set',
    'ashiip.txt': 'aSHIIP',
    'brite-as.brite': 'BRITE',
    'brite-router.brite': 'BRITE',
    'caida-as-rel.txt': 'CAIDA',
    'inet.txt': 'Inet',
    'jfed-success.rspec': 'RSpec',
  };
  for (const [name, words] of Object.entries(others)) {
    it(`make no network of ${name}`, async () => expect(await refusal(load(join(folder(), name)))).to.include(words));
  }
});

describe('netlab', () => {
  it('has the nodes and cables that netlab itself makes of its test topologies', async () => {
    // netlab's output lacks the devices that it does not manage, though they are on its links.
    const inputs = filesIn(join(checkout('NETLAB_DIR'), 'tests/topology/input'), /^[^/]*\.yml$/);
    const files = inputs.filter((file) => !textOf(file).includes('unmanaged:'));
    expect(files.length).to.be.above(100);
    for (const file of files) {
      const made = parse(textOf(file.replace(/input(?=.[^/]*$)/, 'expected')), { maxAliasCount: -1 });
      const cables = (made.links ?? [])
        .filter(
          ({ type, interfaces }) =>
            new Set(interfaces.map(({ node }) => node)).size > 1 && ['p2p', 'lan'].includes(type),
        )
        .map(({ interfaces }) => interfaces.map(({ node }) => node));
      const scenario = await load(file);
      const isLan = (name) => name.startsWith('LAN ');
      const pairs = scenario.topology.links.map(({ ends }) => ends.map((end) => scenario.topology.name(end)));
      const lans = namesOf(scenario)
        .filter(isLan)
        .map((lan) => pairs.filter(([, far]) => far === lan).map(([near]) => near));
      expect(
        namesOf(scenario).filter((name) => !isLan(name)),
        file,
      ).to.have.members(Object.keys(made.nodes));
      expect([...pairs.filter(([, far]) => !isLan(far)), ...lans].map(pairOf), file).to.have.members(
        cables.map(pairOf),
      );
    }
    console.log(`\n  ${files.length} of netlab's test topologies`);
  });

  for (const [variable, under] of [
    ['NETLAB_DIR', 'tests/integration'],
    ['NETLAB_EXAMPLES_DIR', ''],
  ]) {
    it(`loads every lab in ${join(variable, under)}`, async () => {
      const isLab = (file) =>
        /^(nodes|fabric)[.:]|_auto_create/m.test(textOf(file)) &&
        /^(links|fabric)[.:]|^ +links:/m.test(textOf(file)) &&
        !/^topology:/m.test(textOf(file));
      const files = filesIn(join(checkout(variable), under), /\.ya?ml$/).filter(isLab);
      expect(files.length).to.be.above(100);
      for (const file of files) expect((await load(file)).notices[0], file).to.include('from a netlab topology');
      console.log(`\n  ${files.length} labs`);
    });
  }
});
