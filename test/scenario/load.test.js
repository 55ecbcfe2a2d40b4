import { expect } from 'chai';
import { Ajv } from 'ajv';
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parse } from 'yaml';
import { packagePath } from '#src/common/files/package.js';
import { listScenarios } from '#src/scenario/index.js';
import { loadScenario, scenarioFromDocument } from '#src/schemes/scenarios.js';
import { jsonSchema } from '#src/scenario/json-schema.js';
import { BUILT_IN } from '#src/schemes/index.js';
import { scratchFile } from '../support/command.js';
import { linksOf, namesOf } from '../support/scenarios.js';

const links = [
  { between: ['A', 'B'], srlg: 'duct', bandwidth: '1Gbps' },
  { between: ['B', 'C'], srlg: ['duct'], bandwidth: '4Gbps' },
  { between: ['C', 'A'] },
  { between: ['A', 'C'], name: 'spare' },
];
const flows = [{ name: 'f', from: 'A', to: 'B' }];
const eventsOf = (events, more = {}) => scenarioFromDocument({ links, flows, events, ...more }).events;

describe('a scenario', () => {
  it('needs only links', () => {
    const scenario = scenarioFromDocument({ links: [{ between: [1, 2] }] });
    expect(namesOf(scenario)).to.deep.equal(['1', '2']);
    expect(scenario).to.deep.include({
      protection: 'ti-lfa',
      protect: 'link',
      dataplane: 'mpls',
      detection: { mode: 'hello', intervalNs: 3.3e6, multiplier: 3, waitToRestoreNs: 100e6 },
      controllerDelayNs: 50e6,
      durationNs: 1e9,
      seed: 1,
    });
    expect(scenarioFromDocument({ links, protection: 'mofrr' }).protect).to.equal('node');
  });

  it('gives links their defaults and a metric for each direction', () => {
    const defaults = { metric: 5, delay: '2ms' };
    const scenario = scenarioFromDocument({
      defaults,
      links: [
        { between: ['A', 'B'], metric: [1, 2] },
        { between: ['B', 'C'], delay: 0 },
      ],
    });
    expect(linksOf(scenario, (link) => [link.metric, link.delayNs])).to.deep.equal(['A-B 1,2 2000000', 'B-C 5,5 0']);
  });

  it('takes rates in packets or bits, and names flows apart', () => {
    const scenario = scenarioFromDocument({
      links,
      flows: [
        { from: 'A', to: 'B', rate: '2Mbps', size: 1000 },
        { from: 'A', to: 'B' },
        { from: 'A', to: ['B', 'C'], group: 'ff3e::1' },
      ],
    });
    expect(scenario.flows.map(({ name, intervalNs, family }) => [name, intervalNs, family])).to.deep.equal([
      ['A-B', 4e6, 'ipv4'],
      ['A-B#2', 1e6, 'ipv4'],
      ['A-ff3e::1', 1e6, 'ipv6'],
    ]);
  });

  it('fails every link between two nodes, one by its name, one direction, or an SRLG', () => {
    const subjects = [
      { link: ['A', 'C'] },
      { link: 'spare' },
      { link: ['B', 'A'], oneWay: true },
      { srlg: 'duct' },
      { node: 'B' },
    ];
    const events = eventsOf(subjects.map((fail) => ({ at: '1ms', fail })));
    expect(events.map(({ arcs }) => arcs)).to.deep.equal([[4, 5, 6, 7], [6, 7], [1], [0, 1, 2, 3], [0, 1, 2, 3]]);
  });

  it('fails silently, unless the event or the detector says port-down', () => {
    const events = [undefined, 'silent', 'port-down'].map((kind) => ({ at: '1ms', fail: { node: 'C', kind } }));
    const portsDown = (mode) => eventsOf(events, { detection: { mode } }).map(({ portDown }) => portDown);
    expect(portsDown('hello')).to.deep.equal([false, false, true]);
    expect(portsDown('port-down')).to.deep.equal([true, false, true]);
  });

  it('spells a flap out, in order of time with the other events', () => {
    const events = eventsOf([
      { at: '25ms', pause: 'f' },
      { at: '10ms', flap: { node: 'C', down: '5ms', up: '20ms', count: 2 } },
    ]);
    expect(events.map(({ kind, atNs }) => `${kind} ${atNs / 1e6}`)).to.deep.equal([
      'fail 10',
      'restore 15',
      'pause 25',
      'fail 35',
      'restore 40',
    ]);
  });

  it('degrades each link to a share of its own bandwidth', () => {
    const events = eventsOf([{ at: '1ms', degrade: { srlg: 'duct', capacity: '25%' } }]);
    expect(events.map(({ subject, bandwidthBps }) => [subject.links, bandwidthBps])).to.deep.equal([
      [[0], 0.25e9],
      [[1], 1e9],
    ]);
  });

  it('runs on past its last event when it gives no duration', () => {
    expect(scenarioFromDocument({ links, flows, events: [{ at: '3s', fail: { node: 'C' } }] }).durationNs).to.equal(
      3.5e9,
    );
  });

  it('merges overrides key by key, and null removes one', () => {
    const document = { links, detection: { multiplier: 5 }, reconverge: '1s' };
    const scenario = scenarioFromDocument(document, { detection: { interval: '1ms' }, reconverge: null });
    expect(scenario.detection).to.include({ multiplier: 5, intervalNs: 1e6 });
    expect(scenario.reconvergeNs).to.equal(undefined);
  });

  it('finds the files that it names beside itself', async () => {
    const program = scratchFile('mine.p4', '');
    const file = join(dirname(program), 's.json');
    writeFileSync(file, JSON.stringify({ p4: 'mine.p4', links }));
    expect((await loadScenario(file)).document.p4).to.equal(program);
  });

  it('warns when links imply two nodes that differ only in case', () => {
    expect(scenarioFromDocument({ links: [{ between: ['r1', 'R1'] }] }).notices.join()).to.include(
      'differ only in letter case',
    );
  });
});

describe('the built-in scenarios and the JSON Schema', () => {
  const published = JSON.parse(readFileSync(packagePath('schema', 'scenario.schema.json'), 'utf8'));
  const validate = new Ajv({ strict: false }).compile(published);
  const plain = (scenario) => ({ ...scenario, locate: undefined, notices: undefined, picked: undefined });

  it('is current', () => {
    expect(published, 'run `node --import ./scripts/build.js scripts/schema.js`').to.deep.equal(jsonSchema(BUILT_IN));
  });

  it('refuses what the loader refuses, where a schema can tell', () => {
    const bad = [
      {},
      { links, colour: 'red' },
      { links, duration: 5 },
      { links, duration: '5Gbps' },
      { links: [{ between: ['A'] }] },
    ];
    expect(bad.filter((document) => validate(document))).to.deep.equal([]);
  });

  for (const { name, description } of listScenarios()) {
    it(`${name} is described, fits the schema, and loads the same from its own document`, async () => {
      expect(description).to.not.equal('');
      validate(parse(readFileSync(packagePath('topologies', `${name}.yaml`), 'utf8')));
      expect(validate.errors).to.equal(null);
      const scenario = await loadScenario(name);
      expect(plain(scenarioFromDocument(JSON.parse(JSON.stringify(scenario.document))))).to.deep.equal(plain(scenario));
    });
  }
});
