// Which format a file is in, and what is said of one that is in none, or is too large.
import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { emulate } from '#src/library/emulate.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { FORMATS } from '#src/topology/import/graph.js';
import { ROOT, scratchFile } from '../support/command.js';
import { linksOf, loadText, namesOf, refusal } from '../support/scenarios.js';

const pathOf = (name) => join(ROOT, 'test/topology/cases', name);
const load = (name, overrides) => loadScenario(pathOf(name), overrides);
const sizeOf = ({ topology }) => [topology.nodes.length, topology.links.length];
const rows = (count, row) => Array.from({ length: count }, (_, index) => row(index)).join('\n');

const PAIRS = {
  gml: 'graph [\nnode [ id 0 label "a" ]\nnode [ id 1 label "b" ]\nedge [ source 0 target 1 ]\n]',
  graphml: '<graphml><graph><node id="a"/><node id="b"/><edge source="a" target="b"/></graph></graphml>',
  'node-link': '{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": "a", "target": "b"}]}',
  dot: 'graph {\ngraph [rankdir=LR]\na -- b\n}',
  sndlib: 'NODES (\na\nb\n)\nLINKS (\nL ( a b ) 0 0 0 0 ( )\n)',
  repetita: 'NODES 2\nlabel x y\na 0 0\nb 0 0\nEDGES 1\nlabel src dest weight bw delay\ne 0 1 1 10000 1',
  rocketfuel: 'a b 2\nb a 2',
  'edge-list': 'from,to\na,b',
  networkx: "a b {'weight': 2}",
  containerlab: 'topology:\n  nodes: { a: , b: }\n  links: [{ endpoints: ["a:e1", "b:e1"] }]',
  netlab: 'nodes: [a, b]\nlinks: [a-b]',
  kathara: 'a[0]=A\na[1]=B\nb[0]=A\nb[1]=C',
  'p4-tutorials': '{"switches": {"a": {}, "b": {}}, "links": [["a-p1", "b-p1"]]}',
  'p4-utils': '{"topology": {"switches": {"a": {}, "b": {}}, "links": [["a", "b"]]}}',
};

describe("a file's format", () => {
  it('is GML though a line is like one of REPETITA', async () => {
    expect(linksOf(await load('stats.gml'))).to.deep.equal(['Alder-Birch', 'Birch-Cedar', 'Cedar-Alder']);
  });

  const lookAlikes = {
    'a DOT graph': 'graph {\n}',
    'a REPETITA section': 'NODES 1\nlabel x y',
    'an SNDlib section': 'NODES (\n)',
    'a Kathará interface': 'r1[0]=A',
    'a Python import': 'from here import that',
    'a Pajek section': '*Vertices 2',
  };
  for (const [what, lines] of Object.entries(lookAlikes)) {
    it(`is not changed by ${what} in a comment or a description`, async () => {
      const texts = [
        PAIRS.gml.replace('graph [', `graph [ comment "\n${lines}\n"`),
        PAIRS.graphml.replace('<graph>', `<!--\n${lines}\n--><graph>`),
        `/*\n${lines.replace('graph {', 'graph [')}\n*/\n${PAIRS.dot}`,
        `description: |\n${lines.replace(/^/gm, '  ')}\nlinks: [{ between: [a, b] }]`,
      ];
      for (const text of texts) expect(linksOf(await loadText('net', text)), text).to.deep.equal(['a-b']);
    });
  }

  for (const format of FORMATS) {
    it(`can be named as ${format}, and is then read as nothing else`, async () => {
      expect(linksOf(await loadText('net.py', PAIRS[format], { topology: { format } }))).to.deep.equal(['a-b']);
      const file = scratchFile('net.py', PAIRS[format]);
      expect(linksOf(await loadText('s.yaml', `topology: ${file}`, { topology: { format } }))).to.deep.equal(['a-b']);
      for (const text of ['{"x":1}', '[1]', 'Hello'])
        await refusal(loadText('net.txt', text, { topology: { format } }));
    });
  }

  it('is one of a list', async () => {
    expect(await refusal(load('stats.gml', { topology: { format: 'glm' } }))).to.include('must be one of gml, graphml');
  });

  const foreign = [
    ['p4app.json', readFileSync(pathOf('p4app-multiswitch.json')), 'a package of p4lang/p4app'],
    ['q.txt', 'Model\n\n1 (1)  [2, 3]\n2 (2)  [1, 3]\n3 (2)  [1, 2]', 'aSHIIP'],
    ['q.txt', '3 2\n0 1 2\n1 2 0\n2 0 1\n0 1 7\n1 2 7', 'Inet'],
    ['q.txt', '3 3\n2 3\n1 3\n1 2', 'METIS'],
    ['q.txt', '1 Oslo\n2 Bern\n3 Rome\n#\n1 2\n2 3', 'Trivial Graph Format'],
    ['q.txt', '# made today\n1|2|0\n1|3|-1\n2|3|-1', 'AS relationships'],
    ['q.txt', 'router\nA x 1 2\nB y 3 4\nlink\nA B 100 1', 'Abilene'],
    ['q.txt', '<NUMBER OF ZONES> 2\n<NUMBER OF NODES> 2\n1 2 5 ;', 'TNTP'],
    ['q.txt', '#!/bin/sh\nport[0]=eth0\necho up', 'a program or a script'],
    ['q.txt', 'switches 2\nhosts 1\nh1 s1\ns1 s2', 'the topo.txt of p4lang/p4app'],
    ['q.txt', 'table_add t go 1 => 2\ntable_add t go 2 => 1', "a switch's commands"],
    ['q.txt', '3 1 2\n2\n0 2 100Gbps 1ms 0\n1 2 100Gbps 1ms 0', 'HPCC'],
    ['q.txt', 'links: {\n  a_node: "r1"\n  z_node: "r2"\n}', 'a KNE topology'],
    ['q.txt', 'A: B C\nB: A C\nC: A B', 'an adjacency list'],
    ['q.txt', '0 1 2\n1 0 2\n2 0 1 3\n3 2', 'an adjacency list'],
    ['q.txt', '0 10 20\n1 30 40\n2 50 60\n\n0 1 5\n1 2 5', 'a list of nodes and then of links'],
    ['q.yaml', 'version: 3\nservices: { web: {} }', 'Docker Compose'],
    ['q.yaml', 'nodes:\n  - { id: n0, node_definition: iosv }\nlinks: []', 'Cisco Modeling Labs'],
    ['q.yaml', 'version: 2.4\ncolour: red\nshape: round', 'neither a scenario nor'],
  ];
  for (const [name, text, what] of foreign) {
    it(`is said to be ${what}`, async () => expect(await refusal(loadText(name, text))).to.include(what));
  }
});

describe("Rocketfuel's files", () => {
  it('are not parted at the commas in their names', async () => {
    const scenario = await load('weights.intra');
    expect(sizeOf(scenario)).to.deep.equal([4, 5]);
    expect(namesOf(scenario)).to.include('Elm+Bay,+AA11');
  });

  it('hold delays if their names say so, and otherwise metrics', async () => {
    const linkIn = async (name, format) =>
      (await loadText(name, 'a b 7\nb a 7', format && { topology: { format } })).document.links[0];
    for (const name of ['latencies.intra', 'rocketfuel-1221.latencies.intra', '1221_latencies.intra.txt'])
      for (const format of [undefined, 'rocketfuel'])
        expect(await linkIn(name, format), name).to.deep.equal({ between: ['a', 'b'], delay: '7ms' });
    expect(await linkIn('latencies.txt', 'rocketfuel')).to.include({ delay: '7ms' });
    expect(await linkIn('1221.weights.intra')).to.deep.equal({ between: ['a', 'b'], metric: 7 });
  });

  it('give the routers of a map, and none of other networks', async () => {
    const text = `-7  =10.0.0.1 r1
1 @Elm+Bay,+AA + bb\t(2) &1 -> <2> <3> {-7} =a.example r0
2 @Oakton,+BB \t(1) -> <1> =b.example! r0
3 @? \t(1) -> <1> =c.example r1`;
    expect(linksOf(await loadText('q.cch', text))).to.deep.equal(['Elm+Bay,+AA1-Oakton,+BB2', 'Elm+Bay,+AA1-3']);
  });
});

describe('an edge list that looks like no network', () => {
  it('is refused with its readings, of which the first is right', async () => {
    const message = await refusal(load('links.txt'));
    expect(message).to.include('links.txt:2: with links from column 2 to column 3, 6 of 9 nodes have one link.');
    const topology = parse(/"NORTH" to "EAST": --set 'topology=(.*)'/.exec(message.split('\n')[1])[1]);
    expect(linksOf(await load('links.txt', { topology }))).to.deep.equal(['NORTH-EAST', 'EAST-SOUTH', 'SOUTH-NORTH']);
  });

  const doubted = [
    ['R1 10.0.0.1\nR2 10.0.0.2\nR3 10.0.0.3', 'no two of the 3 links meet'],
    ['100 1\n200 2\n300 5\n400 50\n500 100', '8 of 9 nodes have one link'],
    ['1 10 20\n2 30 40\n3 50 20\n4 10 40', '6 of 7 nodes have one link'],
  ];
  for (const [text, doubt] of doubted) {
    it(`is read only once its columns are named: ${doubt}`, async () => {
      expect(await refusal(loadText('q.txt', text))).to.include(doubt);
      const { length } = text.split('\n');
      const columns = { source: 1, target: 2 };
      expect(linksOf(await loadText('q.txt', text, { topology: { columns } }))).to.have.length(length);
      const header = ['from', 'to', 'cost'].slice(0, text.split('\n')[0].split(' ').length).join(' ');
      expect(linksOf(await loadText('q.txt', `${header}\n${text}`))).to.have.length(length);
    });
  }

  it('has no self-loop among the links that do not meet', async () => {
    expect(await refusal(loadText('q.txt', '0 0\n10 15\n20 30'))).to.include('no two of the 2 links meet');
  });

  it('is a table of nodes under its header', async () => {
    const text = 'Name,Rack\nR1,1\nR2,1\nR3,2\nR4,2';
    expect(await refusal(loadText('q.csv', text))).to.include('no node is at the start of one link and the end of');
  });

  const plain = [
    's1 s2\ns1 s3\ns1 s4',
    'hub,a,1\nhub,b,2\nhub,c,1\nhub,d,5',
    'a b\nb c\nc d\nx y',
    '0 1 5\n0 2 5\n0 3 7\n0 4 9',
    'hub 1\nhub 2\nhub 3',
    'Site 1,Site 2\nSite 1,Site 3\nSite 1,Site 4\nSite 8,Site 9',
    'g a 1\ng b 1\nh c 1\nh d 1',
    'New York,Rome\nNew York,Oslo\nNew York,Bern',
  ];
  for (const text of plain) {
    it(`is not a star or a forest: ${JSON.stringify(text)}`, async () =>
      expect(linksOf(await loadText('q.txt', text))).to.have.length(text.split('\n').length));
  }

  it('is any text with more titles than links, or with many columns left over', async () => {
    expect(await refusal(loadText('q.txt', 'Notice\nClosed today'))).to.include('most rows are no link');
    const letter = 'Notice\nClosed\nToday\nRegards, everyone';
    expect(await refusal(loadText('q.txt', letter))).to.include('most rows are no link');
    expect(await refusal(loadText('q.txt', 'set port 1 peer 2\nset port 2 peer 1'))).to.include(
      '3 other columns are left over',
    );
  });

  it('is not one that starts with its counts', async () => {
    expect(linksOf(await loadText('q.txt', 'nodes 3\nlinks 3\n1 2\n2 3\n3 1'))).to.deep.equal(['1-2', '2-3', '3-1']);
  });

  it('is not a tree, though most of its nodes have one link', async () => {
    expect(
      sizeOf(
        await loadText(
          'q.txt',
          rows(12, (row) => `n${row >> 2} n${row + 1}`),
        ),
      ),
    ).to.deep.equal([13, 12]);
  });
});

describe('a file past the limit of links', () => {
  const COUNT = 140_000;
  // The last row is faulty, so a reader that came to it would say something else.
  const files = {
    'q.csv': () => `${rows(COUNT, () => 'a,b,1')}\n"`,
    'pairs.csv': () => `${rows(66_000, (row) => `n${row % 400},m${Math.floor(row / 400)},1`)}\na,b,x`,
    'q.edgelist': () => `${rows(COUNT, () => 'a b {}')}\n{`,
    'q.gml': () => `graph [ ${rows(COUNT, () => 'edge [ ]')} "`,
    'q.dot': () => `graph { ${rows(COUNT, () => 'a -- b')} ]`,
    'q.graphml': () => `<graphml>${rows(COUNT, () => '<edge >')}`,
    'q.json': () => `{"edges": [${rows(COUNT, () => '{},')} 1]}`,
  };
  for (const [name, text] of Object.entries(files)) {
    it(`is refused before its items are read: ${name}`, async () =>
      expect(await refusal(loadText(name, text()))).to.include('more links than the limit of 65536'));
  }
});

describe('a p4-utils link with no weight', () => {
  it('costs 1', async () => {
    const { flows } = await emulate(
      await load('p4app-weight.json', { flows: [{ from: 'h1', to: 'h2' }], duration: '50ms' }),
    );
    expect(flows[0].paths).to.deep.equal([['s1', 's3', 's2']]);
  });
});
