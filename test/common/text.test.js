import { expect } from 'chai';
import fc from 'fast-check';
import { gzipSync } from 'node:zlib';
import { readText } from '#src/common/reading/text.js';
import { formatDuration, parseBandwidth, parseDuration, parseFraction, parsePacketRate } from '#src/common/units.js';
import { scratchFile, scratchFolder } from '../support/command.js';

const TEXT = 'Köln – Šibenik\nb\n';
const read = (content, options) => readText(scratchFile('file', content), options);
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('reading text', () => {
  const saved = {
    'with a byte-order mark': `\uFEFF${TEXT}`,
    'with CRLF': TEXT.replaceAll('\n', '\r\n'),
    'with CR': TEXT.replaceAll('\n', '\r'),
    'with a DOS end mark': `${TEXT}\x1a`,
    'in UTF-16LE': utf16(`\uFEFF${TEXT}`),
    'in UTF-16BE': utf16(`\uFEFF${TEXT}`).swap16(),
    'in UTF-16LE with no mark': utf16(TEXT),
    'in UTF-16BE with no mark': utf16(TEXT).swap16(),
  };
  for (const [how, content] of Object.entries(saved))
    it(`reads a file ${how}`, () => expect(read(content)).to.equal(TEXT));

  it('reads what is not UTF-8 as Windows-1252, and says so', () => {
    const notices = [];
    expect(
      read(Buffer.from('K\xf6ln \x96 \x8aibenik\nb\n', 'latin1'), { notice: (text) => notices.push(text) }),
    ).to.equal(TEXT);
    expect(notices.join()).to.include('Windows-1252');
  });

  it('keeps reading UTF-8 past a stray byte, and says where it is', () => {
    const notices = [];
    const text = read(Buffer.concat([Buffer.from(TEXT), Buffer.of(0xff)]), {
      notice: (message) => notices.push(message),
    });
    expect(text).to.equal(`${TEXT}\uFFFD`);
    expect(notices.join()).to.include('not UTF-8 on line 3');
  });

  it('heeds the encoding that XML declares', () => {
    expect(read(Buffer.from('<?xml version="1.0" encoding="ISO-8859-2"?>\xa3\xf3d\xbc', 'latin1'))).to.match(/Łódź$/);
  });

  it('names the cause when a file is not text that it can read', () => {
    expect(() => read(gzipSync(TEXT))).to.throw('file: this is a gzip archive, not text.');
    expect(() => read(Buffer.from('fffe000041000000', 'hex'))).to.throw('UTF-32');
    expect(() => read('12345', { maxBytes: 4 })).to.throw('larger than the limit of 4 bytes');
    expect(() => readText(scratchFolder())).to.throw('this is a folder');
    expect(() => readText(`${scratchFolder()}/none`)).to.throw('none: there is no such file.');
  });
});

describe('units', () => {
  const cases = [
    [
      parseDuration,
      { '3.3ms': 3.3e6, '100 us': 1e5, '1µs': 1e3, '2MIN': 120e9, '1e3ns': 1e3, 0: 0 },
      ['5', '-1s', '1,5s', '1Gbps', '1e999s'],
    ],
    [
      parseBandwidth,
      { '1Gbps': 1e9, '2.5 mbit/s': 2.5e6, '64kbps': 64e3, '1GBPS': 1e9 },
      ['10', '1MB/s', '1MBps', '1G', '1xbps'],
    ],
    [parsePacketRate, { '1000pps': 1000, '2kpps': 2000, '0.5pps': 0.5 }, ['1000', '1ms']],
    [parseFraction, { '30%': 0.3, 0.25: 0.25 }, ['half']],
  ];
  for (const [parse, good, bad] of cases) {
    it(`${parse.name} reads what people write, and nothing else`, () => {
      for (const [text, value] of Object.entries(good)) expect(parse(text), text).to.equal(value);
      for (const text of bad) expect(parse(text), text).to.equal(undefined);
    });
  }

  it('reads back every duration that it writes', () => {
    fc.assert(
      fc.property(fc.integer({ min: 0, max: 86_400e9 }), (ns) => parseDuration(formatDuration(ns)) === ns),
      { seed: 1 },
    );
  });
});
