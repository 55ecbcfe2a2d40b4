import { expect } from 'chai';
import { join } from 'node:path';
import { flowLabel } from '#src/report/html/network-view.js';
import { drawnFlows } from '#src/report/html/result-page.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { ROOT, scratchFile } from '../support/command.js';
import { ringOf, run, runBuiltIn } from '../support/realism.js';
import { refusal } from '../support/scenarios.js';

const NETWORK = { protection: 'ti-lfa', defaults: { bandwidth: '10Mbps' }, links: ringOf(4), flows: [] };

const load = async (demands, more) => scenarioFromDocument({ ...NETWORK, demands, ...more });
const fromFile = (name, text, more) => load({ matrix: scratchFile(name, text), ...more });
const listOf = ({ matrix }) => matrix.demands.map(({ from, to, bps }) => `${from.name} ${to.name} ${bps / 1e6}`);

const FILES = {
  'SNDlib native': `?SNDlib native format; type: network; version: 1.0
NODES (
  R0 ( 0 0 )
)
DEMANDS (
  # <id> ( <source> <target> ) <routing_unit> <demand_value> <max_path_length>
  D1 ( R0 R1 ) 1 1.50 UNLIMITED
  D2 ( R3 R1 ) 1 2.00 UNLIMITED
)`,
  'SNDlib XML': `<?xml version="1.0"?><network xmlns="http://sndlib.zib.de/network"><demands>
<demand id="a"><source>R0</source><target>R1</target><demandValue> 1.5 </demandValue></demand>
<demand id="b"><source>R3</source><target>R1</target><demandValue>2</demandValue></demand></demands></network>`,
  'SNDlib native, with a unit': `META (
  unit  = KBITPERSEC
)
DEMANDS (
  D1 ( R0 R1 ) 1 1500 UNLIMITED
  D2 ( R3 R1 ) 1 2000 UNLIMITED
)`,
  'SNDlib XML, with a unit': `<network><meta><unit>BITSPERSEC</unit></meta><demands>
<demand id="a"><source>R0</source><target>R1</target><demandValue>1.5E6</demandValue></demand>
<demand id="b"><source>R3</source><target>R1</target><demandValue>2000000.0</demandValue></demand></demands></network>`,
  REPETITA: 'DEMANDS 3\nlabel src dest bw\ndemand_0 0 1 1500\ndemand_1 3 1 2000\ndemand_2 2 1 0\n',
  TopoHub: JSON.stringify({
    graph: { demands: { 7: { 8: 1.5 }, 9: { 8: '2.00' } } },
    nodes: [
      ['R0', 7],
      ['R1', 8],
      ['R3', 9],
    ].map(([name, id]) => ({ name, id })),
  }),
  'a list with a header': 'Traffic, May\nTarget;Source;Demand (kbps);Note\nR1;R0;1500,0;x\nR1;R3;2000;\n',
  'a list with units and a pair twice': 'R0,R1,1Mbps\nR3,R1,2 Mbit/s\nR0,R1,500kbps\n',
  'a list with a column of units': 'source,target,rate,unit\nR0,R1,1500,kbps\nR3,R1,0.002,Gbit/s\n',
  'a list with units under another heading': 'source,target,in,rate\nR0,R1,kbps,1500\nR3,R1,bps,2000000\n',
  'a list with units and no header': 'R0 R1 1500 kbps\nR3 R1 2 Mbps\n',
  'a list with its header in a comment': '# target,source,kbps\nR1,R0,1500\nR1,R3,2000\n',
  'a list with packets a second too': 'source,target,Mbps,pps\nR0,R1,1.5,100\nR3,R1,2,200\n',
  'a list under a comment that is no header': '# source target amount\nR0 R1 1.5\nR3 R1 2\n',
  'a list with its unit in a title': 'Traffic on 10 Gbps links in kbit/s\nsource,target,rate\nR0,R1,1500\nR3,R1,2000\n',
  'a square with a unit in its corner': 'from/to (kbps),R0,R1,R3\nR0,0,1500,0\nR1,0,0,0\nR3,0,2000,0\n',
  'a square with its unit in words': 'Kilobits per second,R0,R1\nR0,0,1500\nR3,0,2000\n',
  'a list with units in words': 'from,to,rate,unit\nR0,R1,1500,kilobits/second\nR3,R1,2000000,bits per sec\n',
  'a list with its unit in words in the header': 'from,to,rate (gigabits per second)\nR0,R1,0.0015\nR3,R1,0.002\n',
  'a list with its unit in words in a title': 'In kilobits per second\nfrom,to,rate\nR0,R1,1500\nR3,R1,2000\n',
  'a square with a row for each target': 'to\\from,R0,R3\nR1,1.5,2\n',
  'a square with blanks in its corner': 'target \\ source,R0,R3\nR1,1.5,2\nR2,0,0\n',
  'a square with arrows in its corner': 'Source → Destination ↓ (kbps),R0,R3\nR1,1500,2000\n',
  'a square with a column of units': 'from,R1,R2,unit\nR0,1500,0,kbps\nR3,2,0,Mbps\n',
  'a square in another order and case': 'x,r3,r0,r1\nR0,0,0,1.5\nR1,0,0,0\nR3,0,0,2\n',
  'a square with its sources last': 'R3,R0,R1,from\n0,0,1.5,r0\n0,0,0,r1\n0,0,2,r3\n',
  'a square with remarks': 'x,R0,R1,Notes\nR0,0,1.5,by night\nR3,0,2,\n',
  'a square with no corner': '   R0 R1  R3\nR0 0  1.5 0\nR1 0  0   0\nR3 0  2   0\n',
  'a square under a title of two cells': 'Traffic,May\nx,R0,R1\nR0,0,1.5\nR3,0,2\n',
  'a square': ',R0,R1,R3\nR0,-,1.5,0\nR1,,,\nR3,0,2,\n',
  'a square with a word in its corner': 'from/to,R0,R1,R3\nR0,0,1.5,0\nR1,0,0,0\nR3,0,2,0\n',
};

describe('a traffic matrix', () => {
  for (const [format, text] of Object.entries(FILES)) {
    it(`is read from ${format}`, async () => {
      expect(listOf(await fromFile('demands.txt', text))).to.deep.equal(['R0 R1 1.5', 'R3 R1 2']);
    });
  }

  it('is in the units of its column or its corner, with no word of having none', async () => {
    const cases = {
      'demands-unit-column.csv': ['R0 R1 5000', 'R1 R2 0.005'],
      'demands-unit-corner.csv': ['R0 R1 5000', 'R0 R2 1000', 'R1 R0 2000', 'R1 R2 3000', 'R2 R0 1000', 'R2 R1 1000'],
    };
    for (const [name, expected] of Object.entries(cases)) {
      const scenario = await load({ matrix: join(ROOT, 'test/topology/cases', name), send: false });
      expect(listOf(scenario)).to.deep.equal(expected);
      expect(scenario.notices.join()).to.not.include('no unit');
    }
  });

  it('is scaled to its peak, with equal-cost paths sharing a demand', async () => {
    // R0 to R1 carries 1.5, and half of the 2 from R3.
    const scenario = await fromFile('d.txt', FILES.REPETITA, { peak: '50%' });
    expect(listOf(scenario)).to.deep.equal(['R0 R1 3', 'R3 R1 4']);
    expect(scenario.flows.map(({ name }) => name))
      .to.have.length(9)
      .and.to.include.members(['R0>R1', 'R3>R1#8']);
  });

  it('is kept in the document, which then needs no file', async () => {
    const scenario = await fromFile('d.txt', FILES.REPETITA, { peak: '30%', bothWays: true });
    expect(scenario.document.demands.matrix[0]).to.deep.equal(['R0', 'R1', '1500000bps']);
    expect(scenario.matrix.demands).to.have.length(4);
    expect(scenarioFromDocument(scenario.document).matrix).to.deep.equal(scenario.matrix);
  });

  it('has rank one under the gravity model, and follows its seed', async () => {
    const gravity = (seed) => load({ matrix: 'gravity' }, { seed });
    const scenario = await gravity(1);
    const bps = (from, to) => scenario.matrix.demands.find((one) => one.from.node === from && one.to.node === to).bps;
    expect(bps(0, 2) * bps(1, 3)).to.be.closeTo(bps(0, 3) * bps(1, 2), 1);
    expect(listOf(await gravity(1))).to.deep.equal(listOf(scenario));
    expect(listOf(await gravity(2))).to.not.deep.equal(listOf(scenario));
    expect(listOf(scenarioFromDocument({ ...scenario.document, seed: 2 }))).to.deep.equal(listOf(scenario));
  });

  it('is sent as flows that load the busiest link to the peak, and do not time the switchover', async () => {
    const document = { ...NETWORK, links: ringOf(5), demands: { matrix: 'gravity', peak: '40%' } };
    const { links } = await run(document);
    expect(Math.max(...links.map(({ utilisation }) => utilisation))).to.be.closeTo(0.4, 0.005);

    const cut = { flows: [{ from: 'R0', to: 'R1' }], events: [{ at: '100ms', fail: { link: ['R0', 'R1'] } }] };
    const { flows, switchoverMs } = await run({ ...document, ...cut, duration: '200ms' });
    expect(flows.filter(({ demand }) => !demand)).to.have.length(1);
    expect(switchoverMs).to.equal(flows[0].outageMs);
  });

  it("leaves the scenario's own flow in the page's plots, though its flows lose more", async () => {
    const result = await runBuiltIn('abilene-traffic');
    const labels = drawnFlows(result).map(flowLabel);
    expect(labels).to.have.length(6).and.to.include.members(['probe (Seattle → NewYork)', 'NewYork>Chicago']);
  });

  it('is not sent under "send: false"', async () => {
    expect((await load({ matrix: 'gravity', send: false })).flows).to.deep.equal([]);
  });

  for (const [loading, message] of [
    [
      () => fromFile('d.csv', 'source,target,rate\nR0,R11,5'),
      'd.csv:2: this demand names "R11", which is not a node. Did you mean "R1"?',
    ],
    [() => fromFile('d.csv', 'R0,R1,-5'), 'd.csv:1: the demand must be 0 or more, not -5.'],
    [() => fromFile('d.csv', 'R0,R1,5\nR0,R2,lots'), 'd.csv:2: the demand must be a number, not "lots".'],
    [
      () => fromFile('d.csv', 'source,target,May,June\nR0,R1,5,6'),
      'd.csv:1: the header needs exactly one column of demands',
    ],
    [() => fromFile('d.json', '```json\n{ "graph": {}, "nodes": [] }'), 'd.json:1:1: this line is a Markdown'],
    [() => fromFile('d.txt', 'META (\n unit = ERLANG\n)\nDEMANDS (\n)'), 'd.txt:2: the unit "ERLANG" is not one of'],
    [() => fromFile('d.csv', 'source,target,rate,unit\nR0,R1,5,MB/s'), 'd.csv:2: the unit must be bps, kbps'],
    [() => fromFile('d.csv', 'pps,R0,R1\nR0,0,1\nR1,1,0'), 'd.csv:1: the unit must be bps, kbps'],
    [
      () => fromFile('d.csv', 'source,target,kbps,unit\nR0,R1,5,Mbps'),
      'd.csv:2: this row is in "Mbps", but the header',
    ],
    [() => fromFile('d.gml', 'graph [\nstats [\ndemands 132\n]\n]'), 'd.gml: this file has no demands.'],
    [
      () => fromFile('d.csv', `${'R0,R1,5\n'.repeat(300_000)}"`),
      'd.csv:262165: the file has more demands than the limit',
    ],
    [() => fromFile('d.csv', `${`R0${',5'.repeat(600)}\n`.repeat(600)}"`), 'd.csv:439: the file has more demands than'],
    [
      () => fromFile('d.csv', 'from,to,rate,unit\nR0,R1,5,Gbps\nR1,R2,5,'),
      'd.csv:3: this row has no unit, though others do.',
    ],
    [() => fromFile('d.csv', 'Megabytes per second,R0,R1\nR0,0,1'), 'or Gbps, not "Mbytes/s".'],
    [() => fromFile('d.csv', 'Gbit per day,R0,R1\nR0,0,1'), 'or Gbps, not "Gbit per day".'],
    [() => fromFile('d.csv', 'target,R0,R1\nR0,0,1'), 'd.csv:1: under the corner "target", the rows may be sources or'],
    [() => fromFile('d.csv', ',R0,R1,R1\nR0,0,1,2'), 'd.csv:1: two columns are headed "R1".'],
    [() => fromFile('d.csv', ',R0,R1\nR0,0,1\nr0,0,2'), 'd.csv:3: two rows are headed "r0".'],
    [() => fromFile('d.csv', ''), 'd.csv: this file has no demands.'],
    [() => fromFile('d.txt', 'DEMANDS 2\nd 0 1 5'), 'd.txt:1: "DEMANDS 2" is followed by 1 records.'],
    [
      () => fromFile('d.txt', 'DEMANDS 1\nd 0 4 5'),
      "d.txt:2: this demand names switch number 4, and the topology's are 0 to 3.",
    ],
    [() => load({ matrix: 'gravty' }), 'demands.matrix: there is no such file'],
    [() => load({ matrix: [['R0', 'R0', '1Mbps']] }), 'demands.matrix: no demand joins two connected switches.'],
    [() => load({ matrix: [['R0', 'R1', 5]] }), 'demands.matrix[0][2]: "matrix" must be a rate with its unit'],
    [() => load({ matrix: 'gravity', peak: 0 }), 'demands.peak: "peak" must be above 0'],
    [() => load({ matrix: 'gravity' }, { defaults: {} }), `a peak load is a share of a link's "bandwidth"`],
    [() => load({ matrix: 'gravity' }, { protection: 'mofrr' }), 'demands: a traffic matrix is unicast'],
  ]) {
    it(`is refused: ${message}`, async () => expect(await refusal(loading())).to.include(message));
  }
});
