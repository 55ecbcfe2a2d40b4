// The lab's work as text: edits of a scenario, links, and the entry that a key hits.
import { deflateSync } from 'node:zlib';
import { expect } from 'chai';
import fc from 'fast-check';
import { parse } from 'yaml';
import { matchingEntry } from '#src/web/engine/matching-entry.js';
import { withKey } from '#src/web/engine/yaml-edits.js';
import { packWork, unpackWork } from '#src/web/share-link.js';

describe('setting a key of a scenario', () => {
  it('changes the value alone', () => {
    expect(withKey('# Mine\nprotection: ring # the scheme\nseed: 2\n', 'protection', 'lfa')).to.equal(
      '# Mine\nprotection: lfa # the scheme\nseed: 2\n',
    );
  });

  it('keeps the lines and comments of the items that stay', () => {
    const text = 'events:\n- at: 1ms # first\n  fail: { node: A }\n# second\n- { at: 3ms, x: 1 }\nseed: 2\n';
    const [first, second] = parse(text).events;
    expect(withKey(text, 'events', [first, { at: '2ms' }, second])).to.equal(
      text.replace('# second', '- { at: 2ms }\n# second'),
    );
  });

  it('says what was asked, whatever the names and the layout', () => {
    const layouts = [
      'seed: 1',
      'events:\n  - a\n  - b\nseed: 1\n',
      'events: [a]\nseed: 1\n...\n',
      '{"seed": 1}',
      '  events:\n  seed: 1\n',
    ];
    const name = fc.oneof(
      fc.string({ unit: 'grapheme' }),
      fc.string(),
      fc.constantFrom('no', '1e3', 'null', '007', 'a: b', 'x\ny'),
    );
    const property = fc.property(fc.constantFrom(...layouts), fc.array(name, { maxLength: 3 }), (text, names) => {
      const events = names.map((node) => ({ fail: { link: [node, 'B'] } }));
      expect(parse(withKey(text, 'events', events))).to.deep.equal({ seed: 1, events });
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });
});

describe('a link to work', () => {
  const linkTo = (value) => deflateSync(JSON.stringify(value)).toString('base64url');
  const holding = (path) => linkTo({ scenario: 's', files: { s: '', [path]: '' } });

  it('holds all of it', async () => {
    const work = {
      scenario: 'é <b>.yaml',
      files: { 'é <b>.yaml': '日本 "\\\n', 'p4/a.p4': '' },
      arch: 'tna',
      lesson: 'wrap',
    };
    expect(await packWork(work)).to.match(/^[\w-]+$/);
    expect(await unpackWork(await packWork(work))).to.deep.equal(work);
  });

  const refused = [
    ['cut short', () => holding('a').slice(0, -8), /damaged/],
    ['not base64', () => '%%%', /damaged/],
    ['without a scenario', () => linkTo(null), /holds no scenario/],
    ['from a newer version', () => linkTo({ version: 2 }), /newer/],
    ['with a file that is not text', () => linkTo({ scenario: 's', files: { s: {} } }), /not text/],
    [
      'that grows past the limit',
      () => deflateSync(Buffer.alloc(26e6, ' '), { level: 1 }).toString('base64url'),
      /8 MiB/,
    ],
    ...['../a', '/etc/a', 'a\\b', 'C:a', '__proto__'].map((path) => [
      `with the path ${path}`,
      () => holding(path),
      /not a plain/,
    ]),
  ];
  for (const [what, link, reason] of refused) {
    it(`is refused when ${what}`, async () => {
      expect(await unpackWork(link()).catch((error) => error.message)).to.match(reason);
    });
  }
});

describe('the entry that a key hits', () => {
  const hit = (entries, value) => entries.indexOf(matchingEntry(entries, [{ name: 'k', width: 8, value }]));

  it('has the longest prefix', () => {
    const entries = [{ match: {} }, ...[1, 4].map((prefixLength) => ({ match: { k: { value: 0x80, prefixLength } } }))];
    expect([0x01, 0xf0, 0x8f].map((value) => hit(entries, value))).to.deep.equal([0, 1, 2]);
  });

  it('has the highest priority', () => {
    const entries = [
      { match: { k: { low: 2, high: 9 } }, priority: 1 },
      { match: { k: { value: 1, mask: 1 } }, priority: 2 },
      { match: { k: 5 }, priority: 3 },
    ];
    expect([0, 2, 3, 5, 10].map((value) => hit(entries, value))).to.deep.equal([-1, 0, 1, 2, -1]);
  });
});
