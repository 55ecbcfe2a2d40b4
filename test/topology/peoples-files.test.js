// Files as people have them are read right, or refused with the cause. None is read as another network.
import { expect } from 'chai';
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '#src/common/errors.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { readGraph } from '#src/topology/import/index.js';
import { ROOT } from '../support/command.js';
import { linksOf, loadText, namesOf, refusal } from '../support/scenarios.js';

const CASES = join(ROOT, 'test/topology/cases');
const load = (name, topology) => loadScenario(join(CASES, name), topology && { topology });
const metrics = (scenario) => linksOf(scenario, (link) => [[...new Set(link.metric)]]);
const each = ({ topology }, key) => topology.links.map((link) => link[key]);
const notes = (scenario) => scenario.notices.join('\n');
const triangle = (a, b, c, [x, y, z] = [5, 7, 9]) => [`${a}-${b} ${x}`, `${b}-${c} ${y}`, `${c}-${a} ${z}`];
const ABC = triangle('A', 'B', 'C');
const PLAIN = triangle('A', 'B', 'C', [10, 10, 10]);
const ROUTERS = triangle('R1', 'R2', 'R3');

describe("people's files", () => {
  const links = {
    'cabling.csv': ROUTERS,
    'link-id.csv': ROUTERS,
    'unknown-header.csv': PLAIN,
    'title.csv': ABC,
    'hash-header.csv': PLAIN,
    'nx-two-attrs.edgelist': ABC,
    'nx-plain.edgelist': PLAIN,
    'blank-decimal-comma.txt': ABC,
    'igp-cost.csv': ABC,
    'tab-aligned.txt': triangle('Amsterdam', 'Bern', 'Copenhagen'),
    'rocketfuel.txt': triangle('Paris,+France1', 'Lyon,+France2', 'Bern,+Switzerland3', [20, 35, 40]),
    'reverse-row.csv': ['A-B 5,6', 'B-C 7', 'C-A 9'],
    'ospf-cost.gml': triangle('A', 'B', 'C', [5, 50, 5]),
    'yed.graphml': ['A-B 10'],
    'num2.yaml': triangle('1.1', '1.10', '01', [10, 10, 10]),
    'g.dot': triangle('A', 'B', 'C', [5, 10, 10]),
    'lab.clab.yml': ['r1-r2 10'],
  };
  for (const [name, expected] of Object.entries(links)) {
    it(`have the right nodes and links in ${name}`, async () => {
      const scenario = await load(name);
      expect(metrics(scenario)).to.deep.equal(expected);
      expect(namesOf(scenario)).to.have.length(expected.length === 1 ? 2 : 3);
    });
  }

  const values = [
    ['hash-header.csv', 'bandwidthBps', [1e9, 1e8, 1e8]],
    ['nx-two-attrs.edgelist', 'delayNs', [2e6, 2e6, 2e6]],
    ['blank-decimal-comma.txt', 'delayNs', [1.5e6, 2.5e6, 3.5e6]],
    ['10G.csv', 'bandwidthBps', [1e10, 1e11, 1e10]],
    ['10G.csv', 'delayNs', [5e3, 7e3, 9e3]],
    ['msec.csv', 'delayNs', [5e6, 7e6, 9e6]],
    ['msec.csv', 'bandwidthBps', [1e10, 1e10, 1e10]],
    ['srlg-blank.csv', 'srlgs', [['Duct 1'], ['Duct 2'], ['Duct 3'], ['Duct 4']]],
    ['reverse-row.csv', 'srlgs', [['duct'], [], []]],
    ['ospf-cost.gml', 'delayNs', [3e6, 3e6, 3e6]],
    ['metres.gml', 'delayNs', [6e3, 5e3, 4e3]],
  ];
  for (const [name, key, expected] of values) {
    it(`have the right ${key} in ${name}`, async () => expect(each(await load(name), key)).to.deep.equal(expected));
  }

  const said = [
    [
      'cabling.csv',
      'Read 3 nodes and 3 links from an edge list with commas: links from "Device A" to "Device B", metric from "Cost", ignoring "Port A" and "Port B".',
    ],
    ['title.csv', 'Skipped 1 title row: "Backbone links March 2024".'],
    ['reverse-row.csv', 'differ in delay, and the first was kept: A-B has 1ms and 20ms.'],
    ['reverse-row.csv', 'differ in bandwidth, and the first was kept: A-B has 100Mbps and 10Mbps.'],
    ['ospf-cost.gml', '"ospf_cost" was read as the metric.'],
    ['ospf-cost.gml', '"link_delay" has no unit, so it was read as ms.'],
    ['yed.graphml', `Ignored the links' "label".`],
  ];
  for (const [name, note] of said) {
    it(`are told of ${name}: ${note.slice(0, 50)}`, async () => expect(notes(await load(name))).to.include(note));
  }

  const foreign = {
    'topo.py': [readFileSync(join(CASES, 'topo.py'), 'utf8'), 'a Python script'],
    'topo.txt': [readFileSync(join(CASES, 'topo.py'), 'utf8'), 'a Python script'],
    'net.net': ['*Vertices 2\n1 "A"\n2 "B"\n*Edges\n1 2', 'Pajek'],
    'net.gexf': ['<gexf><graph/></gexf>', 'GEXF'],
    'net.xlsx': ['PK\x03\x04\0', 'a spreadsheet'],
    'labelled.csv': [',A,B,C\nA,0,5,9\nB,5,0,7\nC,9,7,0', 'an adjacency matrix'],
    'bare.txt': ['0 1 1\n1 0 1\n1 1 0', 'an adjacency matrix'],
    'net.json': ['{"directed": false, "nodes": [], "adjacency": []}', 'adjacency JSON'],
    'notes.doc': ['Dear all,\nhere is the network.\nBest wishes', 'neither a scenario nor'],
  };
  for (const [name, [text, what]] of Object.entries(foreign)) {
    it(`are told that ${name} is ${what}, and what is read`, async () =>
      expect(await refusal(loadText(name, text)))
        .to.include(what)
        .and.include('GML, GraphML'));
  }

  it('give nothing but an InputError when damaged', () => {
    const names = Object.keys(links).filter((name) => !name.endsWith('.yaml'));
    const puts = fc.constantFrom('', '"', "'", '{', '}', '\n', ',', '\t', ' ', '#', ':', '-1');
    const property = fc.property(fc.constantFrom(...names), fc.nat(200), fc.nat(40), puts, (file, at, lost, put) => {
      const whole = readFileSync(join(CASES, file), 'utf8');
      try {
        readGraph({ file, text: whole.slice(0, at) + put + whole.slice(at + lost), notice() {} });
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    });
    fc.assert(property, { seed: 1, numRuns: Number(process.env.MUTANTS ?? 500) });
  });
});

describe('an edge list', () => {
  const NUMBERED = triangle(1, 2, 3);
  const CITIES = triangle('New York', 'Los Angeles', 'Chicago');
  const read = [
    ['ports and no header', 'R1,Gi0/0,R2,Gi0/1,5\nR2,Gi0/0,R3,Gi0/1,7\nR3,Gi0/0,R1,Gi0/1,9', ROUTERS],
    ['numbered ports and no header', 'R1 1 R2 2 5\nR2 1 R3 2 7\nR3 1 R1 2 9', ROUTERS],
    ['ports in its ends', 'R1:eth0,R2:eth1,5\nR2:eth0,R3:eth1,7\nR3:eth0,R1:eth1,9', ROUTERS],
    ['a header in German', 'Gerät;Anschluss;Gegenstelle;Buchse;Metric\nR1;1;R2;2;5\nR2;1;R3;2;7\nR3;1;R1;2;9', ROUTERS],
    ["LLDP's words", 'Local Intf,Hostname,Neighbor,Port ID,Cost\n1,R1,R2,2,5\n2,R2,R3,1,7\n1,R3,R1,2,9', ROUTERS],
    [
      'vendors at both ends',
      'A device,A vendor,Z device,Z vendor,cost\nR1,x,R2,y,5\nR2,y,R3,x,7\nR3,x,R1,x,9',
      ROUTERS,
    ],
    ['ids and no header', 'L1,R1,R2,5\nL2,R2,R3,7\nL3,R3,R1,9', ROUTERS],
    ['row numbers and no header', '1,A,B,5\n2,B,C,7\n3,C,A,9', ABC],
    ["pandas' index", ',n1,n2,weight\n0,1,2,5\n1,2,3,7\n2,3,1,9', NUMBERED],
    ['numbered nodes', '1 2 5\n2 3 7\n3 1 9', NUMBERED],
    ['counts above numbered nodes', '3 3\n1 2 5\n2 3 7\n3 1 9', NUMBERED],
    [
      'counts above nodes numbered from 1',
      '4 6\n1 2\n1 3\n1 4\n2 3\n2 4\n3 4',
      ['1-2 10', '1-3 10', '1-4 10', '2-3 10', '2-4 10', '3-4 10'],
    ],
    ['counts of links that are listed both ways', '3 2\n0 1 5\n1 0 5\n1 2 7\n2 1 7', ['0-1 5', '1-2 7']],
    ["pandas' numbers for a header", '0,1,2\nA,B,5\nB,C,7\nC,A,9', ABC],
    ["pandas' numbers for a header and an index", ',0,1,2\n0,1,2,5\n1,2,3,7\n2,3,1,9', NUMBERED],
    ['a first link from 0 to 1', '0,1,2\n1,2,7\n2,0,9', triangle(0, 1, 2, [2, 7, 9])],
    ["R's row names", '"from" "to" "weight"\n"1" 1 2 5\n"2" 2 3 7\n"3" 3 1 9', NUMBERED],
    ["R's row names and its own header", '"V1" "V2"\n"1" "A" "B"\n"2" "B" "C"\n"4" "C" "A"', PLAIN],
    ['the far end first', 'cost,Site B,Site A\n5,B,A\n7,C,B\n9,A,C', ABC],
    ['blanks in names', 'New York,Los Angeles,5\nLos Angeles,Chicago,7\nChicago,New York,9', CITIES],
    ['runs of blanks', 'New York     Los Angeles  5\nLos Angeles  Chicago      7\nChicago      New York     9', CITIES],
    ['commas and blanks', 'A, B, 5\nB, C, 7\nC, A, 9', ABC],
    ['tabs and blanks', 'A\tB 5\nB C\t7\nC\tA 9', ABC],
    ['Markdown', '| from | to | cost |\n|---|---|---|\n| A | B | 5 |\n| B | C | 7 |\n| C | A | 9 |', ABC],
    ['a title between blanks', 'Links from Paris to Rome, by cost\nA B 5\nB C 7\nC A 9', ABC],
    ['a padded title', 'Backbone,March 2024,\nA,B,5\nB,C,7\nC,A,9', ABC],
    ['a title above an unknown header', 'Backbone, March\nVon,Nach\nA,B\nB,C\nC,A', PLAIN],
    ['a leaf first', 'X,A\nA,B\nB,C\nC,A', ['X-A 10', ...PLAIN]],
    ['an island first', 'R7,R8\nR1,R2\nR2,R3', ['R7-R8 10', 'R1-R2 10', 'R2-R3 10']],
    ['a star', 'Link,Hub,Spoke,Cost\nL1,H,A,5\nL2,H,B,7', ['H-A 5', 'H-B 7']],
    [
      'leaves and spines',
      'leaf1 spine1 5\nleaf1 spine2 7\nleaf2 spine1 9',
      ['leaf1-spine1 5', 'leaf1-spine2 7', 'leaf2-spine1 9'],
    ],
    ['a code fence', '```csv\nA,B,5\nB,C,7\nC,A,9\n```', ABC],
    ['one link', 'A,B,5', ['A-B 5']],
    ["NetworkX's tuples and NumPy's numbers", "(0, 0) (0, 1) {'weight': np.float64(5.0), 'at': (1, 2)}", ['0_0-0_1 5']],
    ['a cable from each end, and a second cable', 'a,a port,z,z port\nA,1,B,1\nB,1,A,1\nB,2,A,2', ['A-B 10', 'B-A 10']],
  ];
  for (const [how, text, expected] of read) {
    it(`is read with ${how}`, async () => expect(metrics(await loadText('q.txt', text))).to.deep.equal(expected));
  }

  it('is refused where a name is missing, or only the header is left', async () => {
    expect(await refusal(loadText('q.txt', 'A B 5\nB 7\nC A 9\nC D 1'))).to.include(
      'q.txt:2: this row has the number "7"',
    );
    for (const text of ['Router A,Router B', '3D Drawing\n----------\n'])
      expect(await refusal(loadText('q.txt', text))).to.include('no row follows the header');
  });

  it('is refused where the header lacks a name, which may be the first or the last', async () => {
    expect(await refusal(loadText('q.txt', 'from to\n1 2 5\n2 3 7\n3 1 9'))).to.include(
      'q.txt:1: the header has 2 names, and every row has one value more.',
    );
  });

  const SITES = 'Site A,Device A,Site B,Device B\nX,R1,Y,R2\nY,R2,Z,R3\nZ,R3,X,R1';
  const twoWays = [
    [
      '4 3\n1 2\n2 3\n4 1',
      ['counts the nodes and links', 'from "4" to "3"'],
      { header: true },
      ['1-2 10', '2-3 10', '4-1 10'],
    ],
    ['3 2\n2 1\n1 3', ['from "3" to "2"'], { header: false }, ['3-2 10', '2-1 10', '1-3 10']],
    ['9 3\n1 2 5\n2 3 7\n3 1 9', ['from "9" to "3"'], { header: true }, NUMBERED],
    ['0,1,2\n0,1,5\n1,2,7\n2,0,9', ['numbers the columns'], { header: true }, triangle(0, 1, 2)],
    [
      '1 2 4\n2 3 1\n3 4 2\n4 1 3',
      ['links with metrics', 'an adjacency list'],
      { format: 'edge-list' },
      ['1-2 4', '2-3 1', '3-4 2', '4-1 3'],
    ],
    [
      SITES,
      ['"Site A" to "Site B"', '{source: 2, target: 4}'],
      { columns: { source: 2, target: 'Device B' } },
      ['R1-R2 10', 'R2-R3 10', 'R3-R1 10'],
    ],
    [
      'Oslo,Bergen\nParis,Lyon\nLyon,Nice',
      ['topology.header=true', 'header=false'],
      { header: true },
      ['Paris-Lyon 10', 'Lyon-Nice 10'],
    ],
    [
      'A B 1 5\nB C 1 7\nC A 1 9',
      ['column 3 and column 4', 'topology.columns'],
      { columns: { metric: 4, delay_ms: 3 } },
      ABC,
    ],
    [
      'from,to,OSPF cost,ISIS metric\nA,B,1,5',
      ['"OSPF cost" or "ISIS metric"', 'topology.columns.metric=4'],
      { columns: { metric: 4 } },
      ['A-B 5'],
    ],
  ];
  for (const [text, readings, topology, expected] of twoWays) {
    it(`is refused with both readings until a setting chooses: ${readings[0]}`, async () => {
      const message = await refusal(loadText('q.csv', text));
      for (const reading of readings) expect(message).to.include(reading);
      expect(metrics(await loadText('q.csv', text, { topology }))).to.deep.equal(expected);
    });
  }

  it('gives the same network whatever its separator, its header and the order of its columns', () => {
    const columns = [
      ['Router A', (row) => `R${row}`],
      ['Router B', (row, count) => `R${(row + 1) % count}`],
      ['IGP metric', (row) => row + 5],
      ['Circuit', (row) => `C-${row}`],
      ['A port', (row) => `xe-0/0/${row % 2}`],
      ['Z port', (row) => `xe-0/0/${2 - (row % 3)}`],
      ['Owner', (row) => ['Big Telco', 'Us'][row % 2]],
    ];
    const layouts = fc.shuffledSubarray(columns, { minLength: columns.length });
    const property = fc.property(
      layouts,
      fc.constantFrom(',', ';', '\t', ' | ', '    '),
      fc.integer({ min: 3, max: 9 }),
      fc.constantFrom('', '# ', 'Our network, 2024\n'),
      (layout, separator, count, top) => {
        const rows = Array.from({ length: count }, (_, row) => layout.map(([, cell]) => cell(row, count)));
        const text = top + [layout.map(([name]) => name), ...rows].map((cells) => cells.join(separator)).join('\n');
        const { edges } = readGraph({ file: 'q.csv', text, notice() {} });
        expect(edges.map(({ source, target, metric }) => [source, target, metric])).to.deep.equal(
          rows.map((_, row) => columns.slice(0, 3).map(([, cell]) => cell(row, count))),
        );
      },
    );
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  it('takes loss only with its unit, and each direction its own', async () => {
    const scenario = await loadText('q.csv', 'from,to,loss (%),mtu\nA,B,1,1500\nB,A,2,');
    expect(scenario.document.links[0]).to.deep.include({ loss: [0.01, 0.02], mtu: 1500 });
    expect(notes(await loadText('q.csv', 'from,to,loss\nA,B,0.1'))).to.include('Ignored "loss", which has no unit.');
  });
});

describe("a link's attributes", () => {
  const gml = (attributes) => `graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 ${attributes} ] ]`;

  it('are named when they are dropped and could be a measure', async () => {
    const scenario = await loadText('q.gml', gml('id 3 weight 5 cost 6 rtt 4 setup_cost "high" w 2 colour "red"'));
    expect(notes(scenario)).to.include(`Ignored the links' "cost", "rtt", "setup_cost", "w".`);
  });

  it('can be given a meaning', async () => {
    const columns = { metric: 'w', delay_us: 'rtt' };
    const scenario = await loadText('q.gml', gml('weight 5 rtt 4 w 2'), { topology: { columns } });
    expect([metrics(scenario), each(scenario, 'delayNs')]).to.deep.equal([['0-1 2'], [4000]]);
    expect(await refusal(loadText('q.gml', gml('w 2'), { topology: { columns } }))).to.include('no link has that');
  });
});

describe('Graphviz DOT', () => {
  it('has chains, groups, defaults, labels and names as typed', async () => {
    const text = `/* core */ digraph "my net" {
      node [shape=box]; edge [weight=2]
      1.1 -> 1.10 -> x [delay="5" + "ms"]; x [label="Hub\\n10.0.0.1"]
      subgraph cluster_0 { edge [weight=3]; x -> { y z } }
      1.10 -> 1.1 [weight=4]; y -> z [style=invis]
    }`;
    const scenario = await loadText('q.gv', text);
    expect(metrics(scenario)).to.deep.equal(['1.1-1.10 2,4', '1.10-Hub 2', 'Hub-y 3', 'Hub-z 3']);
    expect(each(scenario, 'delayNs').slice(0, 2)).to.deep.equal([5e6, 5e6]);
  });

  it('is refused at the line at fault, and when nested too deep', async () => {
    expect(await refusal(loadText('q.dot', 'graph {\na -- b\nb -- ]\n}'))).to.match(/^q\.dot:3: not valid DOT/);
    expect(await refusal(loadText('q.dot', `graph ${'{'.repeat(50)}`))).to.include('nested more than 8 deep');
  });
});

describe('containerlab', () => {
  it('has links in both forms, and none that leave the lab', async () => {
    const text = `name: lab\ntopology:\n  nodes: { a: , b: , c: }\n  links:
    - { endpoints: ["a:e1-1", "b:e1-1"], vars: { metric: 5 } }
    - { type: veth, endpoints: [{ node: b, interface: e1-2 }, { node: c, interface: eth1 }] }
    - endpoints: ["a:eth9", "host:a-eth9"]
    - { type: macvlan, endpoint: { node: c, interface: eth2 }, host-interface: eno1 }`;
    const scenario = await loadText('q.clab.yaml', text);
    expect(metrics(scenario)).to.deep.equal(['a-b 5', 'b-c 10']);
    expect(notes(scenario)).to.include('Left out 2 links');
  });
});
