import { expect } from 'chai';
import fc from 'fast-check';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '#src/common/errors.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { readGraph } from '#src/topology/import/index.js';
import { ROOT, scratchFolder } from '../support/command.js';
import { linksOf, loadText, namesOf, refusal } from '../support/scenarios.js';

const SAMPLES = join(ROOT, 'test/topology/samples');
const sample = (name) => readFileSync(join(SAMPLES, name), 'utf8');
const metrics = (scenario) => linksOf(scenario, (link) => [link.metric]);
const ISLANDS = ['Tórshavn-Lerwick 10,10', 'Lerwick-Bergen 20,20', 'Bergen-Höfn 30,30', 'Höfn-Tórshavn 40,40'];
const ISLANDS_KM = [366, 358, 1138, 492];

describe('one network in every format', () => {
  const savings = {
    clean: (text) => text,
    'with a mark and CRLF': (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`,
    'in UTF-16': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
    'in Windows-1252': (text) => Buffer.from(text, 'latin1'),
  };
  for (const name of readdirSync(SAMPLES)) {
    it(`is the same from ${name}, however it is saved`, async () => {
      for (const [how, save] of Object.entries(savings)) {
        const scenario = await loadText(name, save(sample(name)));
        expect(metrics(scenario), how).to.deep.equal(ISLANDS);
        scenario.topology.links.forEach(({ delayNs }, index) =>
          expect(delayNs / 5000).to.be.closeTo(ISLANDS_KM[index], 15),
        );
      }
    });

    it(`gives nothing but an InputError for a damaged ${name}`, () => {
      const whole = sample(name);
      const place = fc.nat(whole.length);
      const property = fc.property(
        place,
        fc.nat(400),
        fc.constantFrom('', '"', '<', '[', ']', '\n', ',', '-1', '&'),
        (at, lost, put) => {
          try {
            readGraph({ file: name, text: whole.slice(0, at) + put + whole.slice(at + lost), notice() {} });
          } catch (error) {
            if (!(error instanceof InputError)) throw error;
          }
        },
      );
      fc.assert(property, { seed: 1, numRuns: 200 });
    });
  }

  it('is told from its contents, whatever the file is called', async () => {
    expect(metrics(await loadText('download', sample('islands.gml')))).to.deep.equal(ISLANDS);
  });
});

describe('a file with quirks', () => {
  const nodes = ['A &amp; B', 'Hub', 'Hub', '', 'C & D', 'Hub#1'].map(
    (label, id) => `node [ id ${id} label "${label}" ]`,
  );
  const edges = ['0 1', '1 0', '1 1', '1 2', '3 4'].map((ends) => `edge [ source ${ends.replace(' ', ' target ')} ]`);

  it('keeps every node under a name of its own, and says each assumption once', async () => {
    const scenario = await loadText('q.gml', `graph [ ${[...nodes, ...edges].join('\n')} ]`);
    expect(namesOf(scenario)).to.deep.equal(['A & B', 'Hub#1.2', 'Hub#2', '3', 'C & D', 'Hub#1']);
    expect(linksOf(scenario)).to.deep.equal(['A & B-Hub#1.2', 'Hub#1.2-A & B', 'Hub#1.2-Hub#2', '3-C & D']);
    expect(scenario.notices.slice(0, -1)).to.deep.equal([
      'Named 1 node with no label by id.',
      '2 nodes have duplicate labels, so their ids were added to their names, as in "Hub#1.2".',
      'Left out 1 self-loop.',
      'Kept 1 repeated edge as parallel links.',
      'The network is in 3 separate parts, with 1 isolated node.',
    ]);
  });

  it('takes bare ampersands in XML, and expands no entity that the file declares', async () => {
    const text = sample('islands.graphml')
      .replace('Bergen', 'AT&T &big;')
      .replace('<graphml', '<!DOCTYPE g [<!ENTITY big "x">]><graphml');
    expect(namesOf(await loadText('q.graphml', text))[2]).to.equal('AT&T &big;');
  });

  it('joins the two directions of a link, and what a simple graph lists twice', async () => {
    const links = [
      { source: 'a', target: 'b', weight: 1 },
      { source: 'b', target: 'a', weight: 3 },
    ];
    const read = async (flags) =>
      metrics(await loadText('q.json', JSON.stringify({ ...flags, nodes: [{ id: 'a' }, { id: 'b' }], links })));
    expect(await read({ directed: true })).to.deep.equal(['a-b 1,3']);
    expect(await read({ multigraph: false })).to.deep.equal(['a-b 1,1']);
    expect(await read({ multigraph: true })).to.deep.equal(['a-b 1,1', 'b-a 3,3']);
  });

  it("takes no delay from a drawing's coordinates, or from missing ones", async () => {
    const delays = async (text) =>
      (await loadText('q.gml', text)).topology.links.map(({ delayNs }) => delayNs === 100_000);
    expect(await delays(sample('islands.gml').replace('62.01', '620'))).to.deep.equal([true, true, true, true]);
    expect(await delays(sample('islands.gml').replace('Latitude 62.01', ''))).to.deep.equal([true, false, false, true]);
  });

  const edgeLists = {
    'semicolons and decimal commas': 'From;To;Cost\nA;B;1,5\nB;C;2\n',
    'a title, empty rows and capitals': 'Backbone, 2024\n\nSOURCE,TARGET,WEIGHT\n,,\nA,B,1.5\n\nB , C,2\n',
    'tabs, and columns in another order': 'metric\tnote\tdst\tsrc\n1.5\tx\tB\tA\n2\t\tC\tB\n',
    "Excel's separator line and quotes": 'sep=;\n"router a";"router b";"metric"\n"A";"B";1.5\nB;C;2\n',
    'blanks and no header': '# from NetworkX\nA  B 1.5\nB C 2\n',
  };
  for (const [how, text] of Object.entries(edgeLists)) {
    it(`reads an edge list with ${how}`, async () =>
      expect(metrics(await loadText('q.csv', text))).to.deep.equal(['A-B 15,15', 'B-C 20,20']));
  }

  const faults = [
    ['q.csv', 'from;to;cost\nA;B;1.000', 'q.csv:2: "1.000" may be a decimal or have a thousands separator.'],
    ['q.csv', 'from,to,cost\nA,B,1,5', 'q.csv:2: this row has more than 3 values.'],
    ['q.csv', 'from,to,delay\nA,B,soon', 'q.csv:2: "delay" must be a delay, such as 10ms, not "soon".'],
    ['q.csv', 'from,to\nA,B\nC', 'q.csv:3: this row has no "to".'],
    [
      'q.gml',
      sample('islands.gml').replace('target 3', 'target 7'),
      'q.gml:9:3: edge names "7", which is not the id of a node.',
    ],
    ['q.gml', sample('islands.gml').slice(0, -3), 'q.gml:1:1: this "graph [" is never closed.'],
    ['q.graphml', sample('islands.graphml').replace('target="n3"', 'target="n7"'), 'q.graphml:14:5: edge names "n7"'],
    [
      'q.graphml',
      `<graphml>${'<a>'.repeat(20_000)}${'</a>'.repeat(20_000)}</graphml>`,
      'q.graphml: the XML cannot be read',
    ],
    ['q.gml', '<html><body>Not found</body></html>', 'It is a web page'],
    [
      'q.graph',
      sample('islands.graph').replace('EDGES 8', 'EDGES 9'),
      'q.graph:8: "EDGES 9" is followed by 8 records.',
    ],
  ];
  for (const [name, text, message] of faults) {
    it(`refuses: ${message}`, async () => expect(await refusal(loadText(name, text))).to.include(message));
  }
});

describe('a scenario that points at a topology', () => {
  const file = join(SAMPLES, 'islands.gml');
  const load = (document, overrides) => loadText('s.json', JSON.stringify(document), overrides);

  it('takes metrics from hops, distance or capacity', async () => {
    const metricsBy = async (scenario) => (await scenario).topology.links.map(({ metric }) => metric[0]);
    expect(await metricsBy(load({ topology: { file, metric: 'hops' } }))).to.deep.equal([1, 1, 1, 1]);
    const byDistance = await metricsBy(loadScenario(file, { topology: { metric: 'distance' } }));
    byDistance.forEach((km, index) => expect(km).to.be.closeTo(ISLANDS_KM[index], 15));
    const circuits = 'from,to,capacity_gbps\nA,B,100\nB,C,10\nC,A,40';
    expect(await metricsBy(loadText('c.csv', circuits, { topology: { metric: 'capacity' } }))).to.deep.equal([
      10, 100, 25,
    ]);
    expect(await refusal(load({ topology: { file, metric: 'capacity' } }))).to.include("gives no link's capacity");
  });

  it('amends its nodes and links, and adds more', async () => {
    const links = [{ between: ['Bergen', 'Lerwick'], metric: [1, 2] }, { between: ['Bergen', 'Oslo'] }];
    const scenario = await load({ topology: file, nodes: [{ name: 'Bergen', mastership: 3 }, 'Oslo'], links });
    expect(metrics(scenario)).to.deep.equal([
      ISLANDS[0],
      'Bergen-Lerwick 1,2',
      ISLANDS[2],
      ISLANDS[3],
      'Bergen-Oslo 10,10',
    ]);
    expect(scenario.nodeOptions[2].mastership).to.equal(3);
    expect(scenario.document).to.not.have.property('topology');
  });

  it('blames its own line for its own fault', async () => {
    const text = `topology: ring:4\nnodes:\n  - { name: R2, mastership: 9 }`;
    expect(await refusal(loadText('s.yaml', text))).to.match(/^s\.yaml:3:29: /);
    expect(await refusal(loadText('s.yaml', text.replace('R2', 'R22')))).to.match(
      /^s\.yaml:3:13: .* Did you mean "R2"/,
    );
  });
});

describe('a generator', () => {
  const shapes = { 'ring:16': [16, 16], 'grid:3x4': [12, 17], 'leaf-spine:6x2': [8, 12], 'fat-tree:4': [20, 32] };
  for (const [name, counts] of Object.entries(shapes)) {
    it(`makes ${name}`, async () => {
      const { nodes, links } = (await loadScenario(name)).topology;
      expect([nodes.length, links.length]).to.deep.equal(counts);
    });
  }

  it('joins each core switch of a fat tree to every pod', async () => {
    expect(linksOf(await loadScenario('fat-tree:4')).filter((link) => link.endsWith('core3'))).to.deep.equal(
      [1, 3, 5, 7].map((index) => `agg${index}-core3`),
    );
  });

  it('says how it is written', async () => {
    expect(await refusal(loadScenario('fat-tree:3'))).to.equal(
      'fat-tree:3: write fat-tree:K, with an even K from 2 to 48.',
    );
    expect(await refusal(loadScenario('ring:99999999999'))).to.include('over the limit of 4096 switches');
    expect(await refusal(loadScenario('torus:4'))).to.include('There are ring, grid, leaf-spine, fat-tree.');
  });
});

describe("a course's Mininet topology", () => {
  it('keeps hosts, addresses, ports and entries, and runs them with a program of its own', async () => {
    const exercise = scratchFolder();
    const commands = ['route add default gw 10.0.7.254 dev eth0', 'arp -i eth0 -s 10.0.7.254 08:00:00:00:07:fe'];
    const topology = {
      hosts: { pc: { ip: '10.0.7.1/24', mac: '08:00:00:00:07:01', commands }, server: {} },
      switches: { s1: { runtime_json: 'pair/s1.json' }, s2: {} },
      links: [
        ['pc', 's1-p4'],
        ['s1-p2', 's2-p3', '5ms', 0.5],
        ['s2-p3', 's1-p2'],
        ['s2-p1', 'server'],
      ],
    };
    mkdirSync(join(exercise, 'pair'));
    const files = { 'pair/topology.json': JSON.stringify(topology), 'pair/s1.json': '{}', 'mine.p4': '' };
    for (const [name, text] of Object.entries(files)) writeFileSync(join(exercise, name), text);

    const scenario = await loadScenario(join(exercise, 'pair/topology.json'), { p4: join(exercise, 'mine.p4') });
    expect(scenario).to.deep.include({ name: 'pair', protection: 'static', events: [] });
    expect(scenario.topology.hosts[0]).to.include({
      port: 4,
      ipv4: '10.0.7.1',
      gatewayMac: '08:00:00:00:07:fe',
      onLinkPrefix: 24,
    });
    expect(linksOf(scenario, (link) => [link.ports, link.delayNs, link.bandwidthBps])).to.deep.equal([
      's1-s2 2,3 5000000 500000',
    ]);
    expect(scenario.nodeOptions[0].entriesFile).to.equal(join(exercise, 'pair/s1.json'));
    expect(scenario.flows.map(({ name }) => name)).to.deep.equal(['pc-server', 'server-pc']);
  });

  it('numbers ports and addresses as p4-utils does', async () => {
    const links = [
      ['s1', 's2', { weight: 5 }],
      ['h1', 's1'],
      ['h3', 's2'],
      ['s2', 's1'],
    ];
    const topology = {
      assignment_strategy: 'mixed',
      default: { bw: 10 },
      links,
      hosts: { h1: {}, h3: {} },
      switches: { s1: {}, s2: {} },
    };
    const scenario = await loadText('p4app.json', JSON.stringify({ topology }));
    expect(linksOf(scenario, (link) => [link.ports, link.metric, link.bandwidthBps])).to.deep.equal([
      's1-s2 2,2 5,5 10000000',
    ]);
    expect(scenario.topology.hosts[1]).to.include({ port: 1, ipv4: '10.0.2.3', mac: '00:00:0a:00:02:03' });
  });
});

describe('a file as people write it', () => {
  const p4app = (changes) =>
    JSON.stringify({ topology: { links: [['h2', 's3']], hosts: { h2: {} }, switches: { s3: {} }, ...changes } });

  it('means the same node by an accent stored either way', async () => {
    const text = sample('islands.xml').replace('<source>Tórshavn', '<source>Tórshavn'.normalize('NFD'));
    expect(metrics(await loadText('n.xml', text))).to.deep.equal(ISLANDS);
  });

  it('may have comment lines in JSON, and coordinates as text', async () => {
    const text = `// exported\n${sample('islands.json').replace('[-6.77, 62.01]', '["-6.77", "62.01"]')}`;
    const { topology } = await loadText('n.json', text);
    expect(topology.nodes[0].position).to.deep.equal({ longitude: -6.77, latitude: 62.01 });
    expect(await refusal(loadText('n.json', text.replace('"62.01"', '"north"')))).to.match(
      /^n\.json:2:\d+: "pos" must be a number, not "north"/,
    );
  });

  it('is not measured by coordinates that it calls pixels', async () => {
    const { topology, notices } = await loadText('n.xml', sample('islands.xml').replace('geographical', 'pixel'));
    expect(topology.links.map(({ delayNs }) => delayNs)).to.deep.equal(Array(4).fill(100_000));
    expect(notices.join()).to.include('pixels');
  });

  it('has an assignment strategy in any letter case, but no unknown one', async () => {
    const { topology } = await loadText('p4app.json', p4app({ assignment_strategy: ' Mixed' }));
    expect(topology.hosts[0].ipv4).to.equal('10.0.3.2');
    expect(await refusal(loadText('p4app.json', p4app({ assignment_strategy: 'l4' })))).to.include(
      'must be one of l2, mixed, l3, manual, not "l4"',
    );
  });

  it("has any blanks in a host's commands", async () => {
    const commands = ['route add default\u00a0gw  10.0.3.1', 'arp -s 10.0.3.1\t08:00:00:00:03:00'];
    const { topology } = await loadText('p4app.json', p4app({ hosts: { h2: { commands } } }));
    expect(topology.hosts[0].gatewayMac).to.equal('08:00:00:00:03:00');
  });

  it('is told of SRLGs that differ only in letter case', async () => {
    const { notices } = await loadText('n.csv', 'from,to,srlg\nA,B,duct\nB,C,Duct\nC,A,duct');
    expect(notices).to.include('"duct" and "Duct" differ only in letter case. They are two SRLGs.');
  });
});
