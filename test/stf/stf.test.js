import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { InputError } from '#src/common/errors.js';
import { packagePath } from '#src/common/files/package.js';
import { seededRandom } from '#src/common/random.js';
import { compileFile } from '#src/compiler/index.js';
import { parseStf } from '#src/stf/parse.js';
import { runStf } from '#src/stf/run.js';
import { scratchFile, switchover } from '../support/command.js';

const P4 = packagePath('test/stf/labels.p4');
const STF = packagePath('test/stf/labels.stf');
const ROUTE = 'add routes dst:0x0a/48 send(port:3)\npacket 0 0003 00000000000a 00\n';

describe('STF', () => {
  let compiled;
  before(() => (compiled = compileFile(P4)));
  const run = (text) => runStf(compiled, parseStf(text, 'x.stf'));

  it('passes a test that uses every match kind, multicast, mirroring and counters', () => {
    expect(run(readFileSync(STF, 'utf8'))).to.deep.equal({ sent: 8, expected: 8, received: 8, failures: [] });
  });

  for (const [expectation, ...failures] of [
    ['expect 3 0003 01', '3: packet 1 on port 3 differs at byte 2'],
    ['expect 3 0003 $', '3: packet 1 on port 3 is 9 bytes long, not 2'],
    ['expect 3 0003 00000000000a 00 **', '3: packet 1 on port 3 is 9 bytes long, not at least 10'],
    ['expect 4 0003', '2: an unexpected packet came out of port 3', '3: packet 1 on port 4 never came'],
    ['expect 3\ncheck_counter by_port(0) packets > 1', '4: Route.by_port(0) counted 1 packets, not > 1'],
  ]) {
    it(`fails ${JSON.stringify(expectation)}`, () => {
      expect(run(ROUTE + expectation).failures.map(({ place, message }) => `${place.line}: ${message}`)).to.deep.equal(
        failures,
      );
    });
  }

  for (const [line, message] of [
    ['pakcet 0 00', 'the STF command "pakcet" is not supported. Did you mean "packet"?'],
    ['packet 0 0', 'the packet has an odd number of hex digits'],
    ['packet 512 00', 'port "512" is above 511'],
    ['expect 0 0g', '"g" is neither a hex digit nor *'],
    ['add rutes dst:1 drop()', 'there is no table "rutes". Did you mean "routes"?'],
    ['add routes dst:1 send()', 'Route.send needs the parameter port'],
    ['add routes dst:1 send(port:512)', '"0x200" does not fit the 9 bits of port'],
    ['add routes dst:1/49 drop()', 'prefix "49" is above 48'],
    ['add routes dst:1 dst:2 drop()', '"hdr.address.dst" is given twice'],
    ['add routes dst:10 drop()', 'table Route.routes already has this entry'],
    ['add filters dst:1 drop()', "an entry of Route.filters needs a priority after the table's name"],
    ['mc_node_associate 1 0', 'there is no multicast node 0'],
  ]) {
    it(`refuses ${JSON.stringify(line)} at its line`, () => {
      expect(() => run(`${ROUTE}  ${line}`)).to.throw(InputError, `x.stf:3:3: ${message}`);
    });
  }

  it('gives a result or a located error for seeded mutations', () => {
    const random = seededRandom(8);
    const pick = (items) => items[Math.floor(random() * items.length)];
    const tokens = readFileSync(STF, 'utf8')
      .replace(/#.*/g, '')
      .match(/\w+|[^\w]/g);
    const strangers = ['', '-1', '99999999999999999999', '0x', '*', '\0', '__proto__', '(', ')', ':', '\n', 'é'];
    const outcomes = new Set();
    for (let trial = 0; trial < 1000; trial++) {
      const mutant = tokens.with(Math.floor(random() * tokens.length), pick(random() < 0.5 ? strangers : tokens));
      try {
        outcomes.add(run(mutant.join('')).failures.length === 0 ? 'passed' : 'failed');
      } catch (error) {
        if (!(error instanceof InputError && error.place?.line > 0)) throw error;
        outcomes.add('refused');
      }
    }
    expect([...outcomes]).to.have.members(['passed', 'failed', 'refused']);
  });
});

describe('switchover p4', () => {
  const p4 = (...args) => switchover(['p4', ...args]);

  it('checks a program, and exits 2 with the place of an error', async () => {
    expect(await p4('check', P4)).to.include({ exitCode: 0, stdout: `${P4}: ok (v1model, 3 tables, 6 actions)` });
    const { exitCode, stderr } = await p4(
      'check',
      scratchFile('bad.p4', readFileSync(P4, 'utf8').replace('send(port);', 'sned(port);')),
    );
    expect(exitCode).to.equal(2);
    expect(stderr).to.match(/bad\.p4:\d+:9: .*sned/);
  });

  it('prints the P4Info', async () => {
    const names = JSON.parse((await p4('info', P4)).stdout).tables.map(({ preamble }) => preamble.name);
    expect(names).to.deep.equal(['Route.labels', 'Route.routes', 'Route.filters']);
  });

  it('passes a test saved as UTF-16 with CRLF', async () => {
    const text = `\ufeff${readFileSync(STF, 'utf8').replaceAll('\n', '\r\n')}`;
    const { exitCode, stdout } = await p4('test', P4, scratchFile('windows.stf', Buffer.from(text, 'utf16le')));
    expect(stdout).to.include('8 packets sent, 8 expected, 8 received');
    expect(exitCode).to.equal(0);
  });

  it('exits 1 for a test that fails, with the packets in its JSON', async () => {
    const { exitCode, stdout } = await p4('test', P4, scratchFile('wrong.stf', `${ROUTE}expect 3 0004`), '--json');
    expect(exitCode).to.equal(1);
    expect(JSON.parse(stdout).failures[0]).to.include({ line: 3, expected: '0004', received: '000300000000000a00' });
  });
});
