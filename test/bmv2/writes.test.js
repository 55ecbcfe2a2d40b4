import { expect } from 'chai';
import { execa } from 'execa';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generateV1model } from '#src/compiler/backend/v1model.js';
import { compileFile } from '#src/compiler/index.js';
import { requireBmv2 } from '../support/bmv2-switch.js';
import { ROOT, scratchFolder, switchover } from '../support/command.js';
import { v1model } from '../support/switch.js';
import { triangle } from '../support/triangle.js';

const EXAMPLE = join(ROOT, 'examples/port-status/lab.yaml');
const lab = (path) => join(ROOT, 'test/static/labs', path);
const onBmv2 = (args, options) => switchover([...args, '--target', 'bmv2', '--json'], options);

describe('writes on BMv2', function () {
  this.timeout(600_000);
  before(requireBmv2);

  it("send a flow round a port that is down, no sooner than the script's delay", async () => {
    const { stdout, stderr, exitCode } = await onBmv2(['emulate', EXAMPLE]);
    expect(exitCode, stderr).to.equal(0);
    const [flow] = JSON.parse(stdout).flows;
    expect(flow).to.include({ recovered: true });
    expect(flow.outageMs).to.be.at.least(19);
    expect(flow.paths.at(-1)).to.deep.equal(['s0', 's2', 's1']);
  });

  it('change entries by their handles, set timeouts, and reset a switch', async () => {
    const scenario = join(scratchFolder(), 'lab.json');
    writeFileSync(
      scenario,
      JSON.stringify({ protection: 'static', p4: lab('crc/cli.p4'), links: [{ between: ['s0', 's1'] }] }),
    );
    const writes = [
      'table_add aged fwd 1 => 1 1',
      'table_set_timeout aged 0 500',
      'table_modify aged fwd 0 2 2',
      'mc_mgrp_create 1',
    ];
    const lines = [...writes.map((line) => `write s0 ${line}`), 'tables s0', 'write s0 reset_state', 'tables s0'];
    const { stdout, stderr, exitCode } = await onBmv2(['shell', scenario], { input: lines.join('\n') });
    expect(exitCode, stdout + stderr).to.equal(0);
    const [before, , after] = JSON.parse(stdout)
      .commands.slice(-3)
      .map(({ output }) => output.join('\n'));
    expect(before).to.contain('port=2').and.to.contain('multicast group 1');
    expect(after).not.to.match(/port=2|multicast/);
  });

  it('write and reset a counter', async () => {
    const lines = ['write s0 counter_write ticks 0 3 4', 'counters s0', 'write s0 counter_reset ticks', 'counters s0'];
    const { stdout, stderr, exitCode } = await onBmv2(['shell', triangle()], { input: lines.join('\n') });
    expect(exitCode, stdout + stderr).to.equal(0);
    const [, written, , reset] = JSON.parse(stdout).commands.map(({ output }) => output.join('\n'));
    expect(written).to.match(/ticks\[0\] +3 +4/);
    expect(reset).to.equal('every counter is zero');
  });

  it('refuse a register, with the cause', async () => {
    const rule = `onPortDown={entries: ${lab('failover/react.txt')}}`;
    const { stderr, exitCode } = await onBmv2(['emulate', lab('failover/lab.yaml'), '--set', rule]);
    expect(exitCode).to.equal(2);
    expect(stderr).to.match(/react\.txt:1: only the embedded target can write a register/);
  });
});

describe('the names of custom CRCs', () => {
  it("are p4c's", async () => {
    await requireBmv2();
    // Each hash has a pattern of widths of its own, so that a wrong order shows.
    const hash = (...algorithms) =>
      algorithms.map((each) => `hash(hdr.h.b, HashAlgorithm.${each}, 16w0, { hdr.h.b }, 32w999);`).join(' ');
    const [short, long, plain] = ['crc16_custom', 'crc32_custom', 'crc16'];
    const source = v1model({
      fields: 'bit<16> a; bit<16> b;',
      locals: `action first() { ${hash(long, long, short)} } Inner() inner; action second() { ${hash(short, plain)} } action unused() { ${hash(long)} }
        table t { key = { hdr.h.a: exact; } actions = { second; } } table u { key = { hdr.h.b: exact; } actions = { second; } }`,
      ingress: `${hash(plain, long)} t.apply(); inner.apply(hdr.h); u.apply(); first(); ${hash(short, short)}`,
      egress: hash(long, plain, plain),
      verify: `verify_checksum(true, { hdr.h.a }, hdr.h.b, HashAlgorithm.${short});`,
      compute: 'update_checksum(true, { hdr.h.a }, hdr.h.b, HashAlgorithm.csum16);',
    }).replace(
      'control V(',
      `control Inner(inout h_t h) { action own() { ${hash(plain, plain, long)} } apply { ${hash(long, short, long)} own(); } }\n`.replaceAll(
        'hdr.h',
        'h',
      ) + 'control V(',
    );
    const folder = scratchFolder();
    const [program, output] = ['hashes.p4', 'hashes.json'].map((name) => join(folder, name));
    writeFileSync(program, source);
    await execa(process.env.SWITCHOVER_P4C ?? 'p4c-bm2-ss', ['-o', output, program]);
    const theirs = JSON.parse(readFileSync(output, 'utf8')).calculations.filter(({ algo }) => algo.endsWith('_custom'));
    expect(
      generateV1model(compileFile(program).ir, false).customCrcs.map(({ name, width }) => `${name} crc${width}_custom`),
    ).to.have.members(theirs.map(({ name, algo }) => `${name} ${algo}`));
  });
});
