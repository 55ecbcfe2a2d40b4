import { expect } from 'chai';
import fc from 'fast-check';
import { InputError } from '#src/common/errors.js';
import { loadScenario, scenarioFromDocument } from '#src/schemes/scenarios.js';
import { scratchFile, switchover } from '../support/command.js';
import { loadText, refusal } from '../support/scenarios.js';

const TRIANGLE = 'links: [{ between: [R0, R1] }, { between: [R1, R2] }, { between: [R2, R0] }]\n';
const event = (action) => `${TRIANGLE}events: [{ at: 1s, ${action} }]`;
const flow = (keys) => `${TRIANGLE}flows: [{ name: f, from: R0, ${keys} }]`;

const CASES = [
  [
    'nodes: [R0, R8]\nlinks:\n  - { between: [R0, R88] }',
    '3:21: link names "R88", which is not a node. Did you mean "R8"?',
  ],
  ['links:\n  - { between: [A, A] }', '2:20: link joins "A" to itself.'],
  ['links:\n  - { betwen: [A, B] }', '2:7: unknown key "betwen". Did you mean "between"?'],
  ['links:\n  - { between: [A, B], delay: 5Mbps }', '2:31: "delay" must be a time with its unit'],
  ['links:\n  - { between: [A, B], delay: 3,3ms }', '2:33: unknown key "3ms". Write decimals with a point'],
  ['links:\n  - { between: [A, B], bandwidth: 100 }', '2:35: "bandwidth" must be a bandwidth above 0 with its unit'],
  ['links:\n  - { between: [A, B], metric: [1, 0] }', '2:36: "metric" must be at least 1, not 0.'],
  [
    'links:\n  - { between: [A, B], ports: [1, 1] }\n  - { between: [A, C], ports: [1, 1] }',
    '3:32: port 1 of "A" is used twice.',
  ],
  ['links:\n  - { between: ["A\\e[2J", B] }', '2:17: "between" must be a name of 1 to 200 printable characters'],
  [`version: '1'\n${TRIANGLE}`, '1:10: "version" must be a number, and "1" is text. Remove the quotation marks.'],
  [`seed: '7'\n${TRIANGLE}`, '1:7: "seed" must be a number, and "7" is text.'],
  [`seed:\u00a07\n${TRIANGLE}`, '1:1: this line has a no-break space.'],
  [`\`\`\`yaml\n${TRIANGLE}\`\`\``, '1:1: this line is a Markdown code fence.'],
  ['links: []', '1:8: the network is empty.'],
  ['nodes: [A, B, A]\nlinks: []', '1:15: the node name "A" is used twice.'],
  ['duration: 1s', '1:1: a scenario needs "links"'],
  [`${TRIANGLE}Protection: ring`, '2:1: unknown key "Protection". Did you mean "protection"?'],
  [`${TRIANGLE}protection: tilfa`, 'not "tilfa". Did you mean "ti-lfa"?'],
  [`${TRIANGLE}novelty: 1\nversion: 2`, '3:10: this file is version 2, and this p4-switchover reads version 1.'],
  [`${TRIANGLE}detection: { interval: 0ms }`, '2:24: "interval" must be at least 10us, not "0ms".'],
  [`${TRIANGLE}duration: 1s\nduration: 2s`, '3:1: this key is given twice.'],
  [`${TRIANGLE}p4: mine.p4`, '2:5: there is no such file'],
  [`${TRIANGLE}expect: {}`, '2:9: "expect" sets no limit.'],
  [
    `${TRIANGLE}hosts: [{ name: h, node: R0 }]\nflows: [{ from: h, to: R1 }]`,
    '3:24: "to" names "R1", which has no host.',
  ],
  [flow('to: R0'), '2:34: flow "f" goes from "R0" to itself.'],
  [flow('to: [R1, R2]'), '2:34: flow "f" has several receivers, so it needs a "group"'],
  [flow('to: R1, group: 10.0.0.1'), '2:45: "group" must be a multicast address'],
  [flow('to: R1, rate: 0pps'), '2:44: "rate" must be a rate above 0'],
  [flow('to: R1, rate: 1e12pps'), '2:44: flow "f" would send more than the limit'],
  [flow('to: R1, size: 64'), '2:44: flow "f" has a size of 64 bytes. An ipv4 probe takes 74 to 9000.'],
  [
    `${event('fail: { node: R1 }')}\nduration: 500ms`,
    '2:16: the event at 1s is after the end of the run (duration 500ms).',
  ],
  [`${event('flap: { node: R1, count: 9 }')}\nduration: 1.5s`, '2:16: the event at 1.5s is at the end of the run'],
  [event('fail: { link: R0-R3 }'), '2:34: "link" names "R0-R3", which is not a link. Did you mean "R0-R1"?'],
  [event('fail: { node: R1, link: [R0, R1] }'), '2:26: "fail" needs exactly one of "link", "node" and "srlg".'],
  [event('fail: { node: R1, oneWay: true }'), '2:46: "fail" can be one-way only for a "link".'],
  [event('fail: { srlg: duct }'), '2:34: "srlg" names "duct", which is not the SRLG of any link.'],
  [event('restore: { node: R1 }'), '2:29: switch R1 is restored at 1s, but has not failed by then.'],
  [
    event('degrade: { link: [R0, R1], capacity: 50% }'),
    '2:57: "degrade" takes a share of link R0-R1, which has no "bandwidth".',
  ],
  [event('pause: radio'), '2:27: "pause" names "radio", which is not a flow.'],
  [
    event('fail: { node: R1 }, disconnect: controller'),
    'an event does one thing, and this has "fail" and "disconnect".',
  ],
  [`${TRIANGLE}events: [{ at: 1s }]`, '2:10: this event does nothing.'],
  [`My network\n${TRIANGLE}`, '1:1: this line is not "key: value".'],
  ['links:\n\t- between: [A, B]', '2:1: a tab indents this line.'],
  ['- A\n- B', '1:1: a scenario is a mapping of keys'],
  ['', 's.yaml: the file is empty.'],
  [`links: ${'['.repeat(100_000)}`, '1:72: brackets are nested more than 64 deep.'],
  [`links:\n${'- '.repeat(20_000)}x`, 's.yaml:2:'],
  ['links: &all [*all]', '1:14: this link must be a mapping'],
];

describe('a bad scenario', () => {
  for (const [text, message] of CASES) {
    it(`is refused: ${message}`, async () => expect(await refusal(loadText('s.yaml', text))).to.include(message));
  }

  it('has its place in a JSON file too', async () => {
    const text = '{\n "links": [\n  { "between": ["A", "B"], "metric": "low" }\n ]\n}';
    expect(await refusal(loadText('s.json', text))).to.match(/^s\.json:3:38: "metric" must be a whole number/);
  });

  it('is stopped before its aliases fill the memory', async () => {
    const levels = Array.from(
      { length: 12 },
      (_, level) => `k${level + 1}: &a${level + 1} [${Array(9).fill(`*a${level}`)}]`,
    );
    expect(await refusal(loadText('s.yaml', ['k0: &a0 x', ...levels].join('\n')))).to.match(/alias/i);
  });

  it('blames the flag when an override is at fault, and the file when it is not', async () => {
    const text = `${TRIANGLE}detection: { multiplier: 0 }`;
    expect(await refusal(loadText('s.yaml', text, { detection: { interval: 5 } }))).to.match(
      /^--set detection\.interval: /,
    );
    expect(await refusal(loadText('s.yaml', text, { detection: { interval: '5ms' } }))).to.match(/^s\.yaml:2:26: /);
    expect(await refusal(loadText('s.yaml', TRIANGLE, { ring: { stearing: false } }))).to.match(
      /^--set ring\.stearing: unknown key/,
    );
    expect(await refusal(loadText('s.yaml', TRIANGLE, { p4: 'none.p4' }))).to.match(/^--p4: there is no such file/);
  });

  it('suggests a built-in name', async () => {
    expect(await refusal(loadScenario('ring9'))).to.include('Did you mean "ring8"?');
  });

  it('makes the command exit 2, with the message alone', async () => {
    const file = scratchFile('s.yaml', 'links:\n  - { between: [A, A] }');
    const { exitCode, stdout, stderr } = await switchover(['emulate', file, '--json']);
    expect({ exitCode, stdout, stderr }).to.deep.equal({
      exitCode: 2,
      stdout: '',
      stderr: `${file}:2:20: link joins "A" to itself.`,
    });
  });

  it('gives nothing but an InputError, whatever value is put wherever', async () => {
    const { document } = await loadScenario('ring8');
    const slotsIn = (value) =>
      typeof value === 'object' ? Object.keys(value).flatMap((key) => [[value, key], ...slotsIn(value[key])]) : [];
    const values = fc.oneof(
      fc.jsonValue({ maxDepth: 2 }),
      fc.constantFrom('R1', '0', '1e99s', NaN, '__proto__', ['R0', 'R0']),
    );
    const property = fc.property(fc.nat(), values, (place, value) => {
      const copy = structuredClone(document);
      const slots = slotsIn(copy);
      const [parent, key] = slots[place % slots.length];
      parent[key] = value;
      try {
        scenarioFromDocument(copy);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });
});
