// Labs in the formats of other courses mean here what they mean under their own tools.
import { expect } from 'chai';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { MS, SECOND } from '#src/common/time.js';
import { emulate } from '#src/library/emulate.js';
import { loadScenario, scenarioFromDocument } from '#src/schemes/scenarios.js';
import { ROOT, scratchFolder } from '../support/command.js';
import { receivers, withLab } from '../support/course-lab.js';
import { rejection } from '../support/p4runtime.js';
import { v1model } from '../support/switch.js';
import { shellOutputs } from '../support/triangle.js';

const lab = (path) => join(ROOT, 'test/static/labs', path);
const WIRE = lab('wire.p4');
const STATIC = { protection: 'static' };
const shell = async (path, line, overrides = STATIC) => (await shellOutputs(path, [line], overrides))[0];

/** Writes files in a new folder, and gives the path of the first. */
function folderWith(files) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), typeof content === 'string' ? content : JSON.stringify(content));
  }
  return join(folder, Object.keys(files)[0]);
}

function p4app(topology, files = {}) {
  const usual = {
    assignment_strategy: 'l2',
    hosts: { h1: {}, h2: {} },
    links: [
      ['h1', 's1'],
      ['h2', 's1'],
    ],
  };
  return folderWith({
    'p4app.json': { p4_src: 'main.p4', topology: { ...usual, ...topology } },
    'main.p4': readFileSync(WIRE, 'utf8'),
    ...files,
  });
}

describe("a course's topology", () => {
  for (const name of ['p4app.json', 'topology.json']) {
    it(`has its hosts' ports first in ${name}`, async () =>
      expect(await shell(lab(`port-order/${name}`), 'net', { p4: WIRE })).to.match(/^s1 +1:h1 2:s2\ns2 +1:h2 2:s1$/));

    it(`has static ARP entries in ${name}`, async () =>
      expect(await shell(lab(`static-arp/${name}`), 'pingall', { p4: lab('static-arp/by-mac.p4') })).to.contain(
        '2/2 received',
      ));
  }

  it('sorts links as written, with numbers as numbers and the CPU port among them, under p4-utils', async () => {
    const links = [
      ['s3', 's2'],
      ['s2', 'h1'],
      ['h10', 's2'],
      ['h2', 's2'],
    ];
    const path = p4app({ links, hosts: { h1: {}, h2: {}, h10: {} }, switches: { s2: { cpu_port: true }, s3: {} } });
    expect(await shell(path, 'net')).to.match(/^s2 +1:h2 2:h10 3:h1 4:cpu 5:s3\n/);
  });

  it('has no ARP entries where p4-utils is told to make none', async () => {
    const files = { 'main.p4': readFileSync(lab('static-arp/by-mac.p4'), 'utf8') };
    const switches = { s1: { cli_input: lab('static-arp/s1.txt') } };
    expect(await shell(p4app({ default: { auto_arp_tables: false }, switches }, files), 'pingall')).to.contain(
      '0/2 received',
    );
  });

  it('loads both files of entries, also from a saved scenario', async () => {
    expect(await shell(lab('both-files/topology.json'), 'tables s1', { p4: WIRE })).to.contain('2 entries');
    const { document, nodeOptions } = await loadScenario(lab('both-files/topology.json'), { p4: WIRE });
    expect(scenarioFromDocument(document).nodeOptions).to.deep.equal(nodeOptions);
  });

  it('sends what goes to its CPU port to the controller', async () => {
    const use = async ({ send, tcp, client }) => {
      const copies = [];
      client('s1').onPacketIn(({ payload }) => copies.push(Buffer.from(payload)));
      expect(receivers(await send('h1', tcp('h1', 'h2')))).to.deep.equal(['h2']);
      expect(copies).to.deep.equal([tcp('h1', 'h2')]);
    };
    await withLab(lab('cpu-port/p4app.json'), use, { p4: lab('cpu-port/copy.p4') });
  });

  it('gives a switch its own program, unless --p4 names one for all', async () => {
    const links = [
      ['h1', 's1'],
      ['h2', 's2'],
      ['s1', 's2'],
    ];
    const switches = { s1: { cli_input: 's1.txt' }, s2: { p4_src: 'own.p4' } };
    const path = p4app({ links, switches }, { 's1.txt': 'table_add by_port to 1 => 2', 'own.p4': v1model({}) });
    const use = async ({ send, tcp }) => receivers(await send('h1', tcp('h1', 'h2')));
    expect(await withLab(path, use)).to.deep.equal(['h2']);
    expect(await withLab(path, use, { p4: WIRE })).to.deep.equal([]);
    expect(await shell(path, 'tables s2')).to.equal('');
  });

  it("is told of a program's old spellings when it runs", async () => {
    const scenario = await loadScenario(lab('port-order/p4app.json'), { p4: lab('old-clone3.p4') });
    const { notices } = await emulate(scenario, { transport: 'in-process' });
    expect(notices.join()).to.match(/old-clone3\.p4:12:5: .*p4c.*clone_preserving_field_list/);
  });

  it("may be Kathará's", async () => {
    const host = (own, other) =>
      `ip link set eth0 address 00:00:0a:00:00:0${own}\nip addr add 10.0.${own}.1/24 dev eth0\n` +
      `ip r add 10.0.${other}.0/24 dev eth0\narp -s 10.0.${other}.1 00:00:0a:00:00:0${other}`;
    const path = folderWith({
      'lab.conf': 'h1[0]="A"\nh2[0]="B"\ns1[0]="B"\ns1[1]="A"\ns1[image]="kathara/p4"',
      'h1.startup': host(1, 2),
      'h2.startup': host(2, 1),
      's1.startup':
        'p4c /shared/a.p4 -o /\nsimple_switch -i 2@eth0 -i 1@eth1 a.json &\nsimple_switch_CLI <<< $(cat commands.txt)',
      'shared/a.p4': readFileSync(lab('static-arp/by-mac.p4'), 'utf8'),
      's1/commands.txt': `${readFileSync(lab('static-arp/s1.txt'), 'utf8')}EOF`,
    });
    expect(await shell(path, 'pingall')).to.contain('2/2 received');
  });
});

describe("simple_switch_CLI's commands", () => {
  /** One switch between h1 and h2. A frame is its first two bytes, `a` and `b`. */
  const run = (parts, commands, use) =>
    withLab(
      p4app({ switches: { s1: { cli_input: 's1.txt' } } }, { 'main.p4': v1model(parts), 's1.txt': commands }),
      use,
    );
  const frames = (...firsts) => firsts.map((a) => Buffer.of(a, 0));
  const marks = async (send, sent, intervalNs) => (await send('h1', sent, intervalNs)).map(({ frame }) => frame[1]);
  const MARK = 'action mark(bit<8> b) { hdr.h.b = b; }';
  const table = (more = '', key = 'hdr.h.a: exact;') =>
    `${MARK} table t { key = { ${key} } actions = { mark; } ${more} }`;

  for (const name of ['eof', 'meter', 'queue', 'register', 'twice']) {
    it(`are all taken in ${name}.yaml`, async () => {
      const { notices } = await emulate(await loadScenario(lab(`cli/${name}.yaml`)), { transport: 'in-process' });
      expect(notices.some((text) => /twice\.txt:2: .*line 1/.test(text))).to.equal(name === 'twice');
    });
  }

  it('change and delete entries by their handles, and stop at EOF', () => {
    const commands = `table_add t mark 1 => 11\ntable_add t mark 2 => 12\ntable_dump t\ntable_modify t mark 1 => 22
      table_delete t 0\ntable_add t mark 3 => 13\ntable_modify t mark 16777216 33\nEOF\ntable_clear t`;
    return run({ locals: table(), ingress: 't.apply();' }, commands, async ({ send }) =>
      expect(await marks(send, frames(1, 2, 3))).to.deep.equal([0, 22, 33]),
    );
  });

  it("build an action selector's members and groups", () => {
    const locals = table(
      '@name("s") implementation = action_selector(HashAlgorithm.identity, 8, 8);',
      'hdr.h.a: exact; hdr.h.b: selector;',
    );
    const commands = `act_prof_create_member s mark 7\ntable_indirect_create_member t mark 8\nact_prof_create_group s
      act_prof_add_member_to_group s 0 0\nact_prof_add_member_to_group s 1 0
      table_indirect_add t 1 => 1\ntable_indirect_add_with_group t 2 => 0`;
    return run({ locals, ingress: 't.apply();' }, commands, async ({ send }) =>
      expect(await marks(send, [...frames(1, 2), Buffer.of(2, 1)])).to.deep.equal([8, 7, 8]),
    );
  });

  it('write registers and value sets', () => {
    const parts = {
      locals: 'register<bit<8>>(4) r;',
      parserLocals: 'value_set<bit<8>>(4) known;',
      states:
        'state start { packet.extract(hdr.h); transition select(hdr.h.a) { known: found; default: accept; } } state found { hdr.h.a = 3; transition accept; }',
      ingress: 'r.read(hdr.h.b, (bit<32>)hdr.h.a);',
    };
    return run(
      parts,
      'register_write r 1 5\nregister_reset r\nregister_write r 3 9\npvs_add known 0x70',
      async ({ send }) => expect(await marks(send, frames(1, 3, 0x70))).to.deep.equal([0, 9, 9]),
    );
  });

  for (const [kind, locals, ingress] of [
    ['an indexed', `meter(4, MeterType.packets) m; ${table()}`, 't.apply(); m.execute_meter(3, hdr.h.b);'],
    [
      'a direct',
      'direct_meter<bit<8>>(MeterType.packets) m; action mark(bit<8> b) { m.read(hdr.h.b); } table t { key = { hdr.h.a: exact; } actions = { mark; } meters = m; }',
      't.apply();',
    ],
  ]) {
    it(`set ${kind} meter to half a packet a second`, () =>
      run(
        { locals, ingress },
        'table_add t mark 1 => 0\nmeter_array_set_rates m 0.0000005:1 0.00001:1',
        async ({ send }) =>
          expect(await marks(send, frames(1, 1, 1, 1, 1, 1), 1.01 * SECOND)).to.deep.equal([0, 1, 0, 1, 0, 1]),
      ));
  }

  it("limit a queue's rate and depth, which the program sees", () =>
    run(
      { egress: 'hdr.h.b = (bit<8>)std.enq_qdepth;' },
      'set_queue_rate 10 1\nset_queue_depth 3',
      async ({ send, lab }) => {
        expect(await marks(send, frames(1, 2, 3, 4, 5, 6), MS)).to.deep.equal([0, 0, 1, 2]);
        expect(lab.network.notices.join()).to.include('The queue of port 1 of s1 was full');
      },
    ));

  it('mirror to a multicast group as it is at the end', () => {
    const commands =
      'mc_mgrp_create 1\nmirroring_add_mc 5 1\nmc_node_create 0 1\nmc_node_update 0 2\nmc_node_associate 1 0';
    return run({ ingress: 'clone(CloneType.I2E, 5);' }, commands, async ({ send }) =>
      expect(receivers(await send('h1', frames(1)))).to.deep.equal(['h2', 'h1']),
    );
  });

  it('are taken in the lab that sets a CRC', async () => {
    const commands = [
      'set_crc32_parameters calc_0 0x1edc6f41 0xffffffff 0xffffffff true true',
      'table_add aged fwd 1 => 1 1',
      'table_set_timeout aged 0 500',
      'reset_state',
    ];
    const outputs = await shellOutputs(lab('crc/lab.yaml'), [
      ...commands.map((line) => `write s0 ${line}`),
      'tables s0 aged',
    ]);
    expect(outputs.at(-1)).to.contain('0 entries');
  });

  // The check values of the CRC catalogue, for the text "123456789".
  for (const [name, width, parameters, check] of [
    ['CRC-16/IBM-3740', 16, '0x1021 0xffff 0 false false', '000029b1'],
    ['CRC-16/RIELLO', 16, '0x1021 0xb2aa 0 True 1', '000063d0'],
    ['CRC-16/XMODEM with its result reflected', 16, '0x1021 0 0 false true', '0000c38c'],
    ['CRC-16/KERMIT with its result not reflected', 16, '0x1021 0 0 true false', '00009184'],
    ['CRC-32/ISCSI', 32, '0x1edc6f41 0xffffffff 0xffffffff true true', 'e3069283'],
    ['CRC-32/BZIP2', 32, '0x04c11db7 0xffffffff 0xffffffff false false', 'fc891918'],
  ]) {
    it(`make one hash ${name}, and leave the other alone`, () => {
      const hash = (field) =>
        `hash(hdr.h.${field}, HashAlgorithm.crc${width}_custom, 32w0, { hdr.h.text }, 33w0x100000000);`;
      // p4c numbers the hash of an action before that of the apply block.
      const parts = {
        fields: 'bit<72> text; bit<32> a; bit<32> b;',
        locals: `action late() { ${hash('b')} }`,
        ingress: `${hash('a')} late();`,
      };
      return run(parts, `set_crc${width}_parameters calc ${parameters}`, async ({ send }) => {
        const [{ frame }] = await send('h1', Buffer.from('123456789........'));
        expect(frame.toString('hex', 9)).to.equal(`${width === 16 ? '0000bb3d' : 'cbf43926'}${check}`);
      });
    });
  }

  it('give an entry a timeout, which a controller hears of and a later change keeps', () =>
    run(
      { locals: table('support_timeout = true;'), ingress: 't.apply();' },
      'table_add t mark 1 => 1\ntable_set_timeout t 0 300\ntable_modify t mark 0 2',
      async ({ lab }) => {
        const heard = [];
        const stream = lab.network.controlPorts[0].service.openStream({ message: (message) => heard.push(message) });
        stream.send({ arbitration: { deviceId: 1, electionId: { low: 9 } } });
        await lab.wait(450 * MS);
        expect(heard.at(-1).idleTimeoutNotification.tableEntry[0].idleTimeoutNs).to.equal(300 * MS);
      },
    ));

  it('reset a register and a counter of a billion cells', () => {
    const parts = {
      locals: 'register<bit<8>>(1 << 30) r; counter(1 << 30, CounterType.packets) c;',
      ingress: 'r.read(hdr.h.b, 7); c.count(1);',
    };
    return run(parts, 'register_write r 7 5\ncounter_write c 2 1 1\nreset_state', async ({ send, client }) => {
      expect(await marks(send, frames(1))).to.deep.equal([0]);
      expect((await client('s1').readCounter('c', 2))[0].packets).to.equal(0);
    });
  });

  it('write and reset counters, direct ones too', () => {
    const locals = `counter(2, CounterType.packets) c; direct_counter(CounterType.packets) d; ${table('counters = d;')}`;
    const commands =
      'table_add t mark 1 => 1\ncounter_write d 0 5 6\ncounter_reset d\ntable_add t mark 2 => 1\ncounter_write d 1 7 8\ncounter_write c 0 1 2\ncounter_reset c\ncounter_write c 1 3 4';
    return run({ locals, ingress: 't.apply(); c.count(0);' }, commands, async ({ client }) => {
      const counts = [...(await client('s1').readDirectCounters('t')), ...(await client('s1').readCounter('c'))];
      expect(counts.map(({ packets }) => packets)).to.deep.equal([0, 7, 0, 3]);
    });
  });

  it('send to the port of a link aggregation group that BMv2 picks', () =>
    run(
      { ingress: 'std.mcast_grp = 1;' },
      'mc_mgrp_create 1\nmc_node_create 0 | 4\nmc_node_associate 1 0\nmc_set_lag_membership 4 2 1',
      async ({ send }) => expect(receivers(await send('h1', frames(1)))).to.deep.equal(['h2']),
    ));

  for (const [commands, message] of [
    ['set_crc16_parameters calc 1 1 1 true true', /s1\.txt:1: the program has no crc16_custom hash "calc"/],
    ['set_crc16_parameters calc 0x10000 1 1 true true', /s1\.txt:1: .*does not fit in bit<16>/],
    ['table_set_timeout t 0 5', /s1\.txt:1: table I\.t has no "support_timeout = true"/],
    ['swap_configs', /s1\.txt:1: the command "swap_configs" is not supported: a switch keeps its program/],
    ['tabel_dump t', /s1\.txt:1: simple_switch_CLI has no command "tabel_dump"/],
    ['\nregister_write r 4 1', /s1\.txt:2: the switch refuses this command: OUT_OF_RANGE/],
    ['table_delete t 0', /s1\.txt:1: entry 0 has not been created/],
    ['table_indirect_add t 1 => 0', /s1\.txt:1: table I\.t has no action profile/],
  ]) {
    it(`are refused with ${message}`, async () => {
      const parts = { locals: `register<bit<8>>(4) r; ${table()}`, ingress: 't.apply(); r.write(0, 1);' };
      expect((await rejection(run(parts, commands, () => {}))).message).to.match(message);
    });
  }
});
