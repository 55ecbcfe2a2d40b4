// The same entries and the same frames must give the same bytes out of the same ports, on BMv2 and the embedded switch.
import { expect } from 'chai';
import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { seededRandom } from '#src/common/random.js';
import { programFolder } from '#src/controller/programs.js';
import { cloneSession, entry, multicastGroup, profileGroup, profileMember } from '#src/p4runtime/index.js';
import { startBmv2Switch } from '../support/bmv2-switch.js';
import { scratchFile } from '../support/command.js';
import { programDevice, record } from '../support/recording.js';
import { v1model } from '../support/switch.js';

/** A scenario for each program, and for each of its main modes. */
const SCENARIOS = [
  ['ring8', { protection: 'controller' }],
  ['ring8'],
  ['ring-node-failure'],
  ['rfc9855-fig1'],
  ['rfc9855-fig1', { dataplane: 'srv6' }],
  ['erp-hairpin'],
  ['rfc9860-fig2'],
  ['iptv-ring'],
  ['mofrr-and-unicast', { dataplane: 'srv6' }],
];

/** Each switch is sent about this many of its recorded frames. */
const FRAMES_A_SWITCH = 250;
const MAX_SWITCHES = 8;

/** Copies on different ports may leave BMv2 in any order, but those on one port may not. */
function byPort(outputs) {
  return outputs
    .toSorted((left, right) => left.port - right.port)
    .map(({ port, frame }) => `${port}:${frame.toString('hex')}`);
}

/** Resolves with the number of frames that came out. */
async function compare(program, { name, updates, packets }) {
  let outputs = [];
  let total = 0;
  const device = await programDevice(program, updates, {
    allocate: (length) => Buffer.alloc(length),
    transmit: (port, frame, length) => outputs.push({ port, frame: frame.subarray(0, length) }),
  });
  const bmv2 = await startBmv2Switch(program.path);
  try {
    await bmv2.client.write(updates);
    for (const [index, { port, frame }] of packets.entries()) {
      outputs = [];
      device.receive(port, frame, frame.length, 0);
      const input = `${name}, frame ${index}, port ${port}: ${frame.toString('hex')}`;
      expect(byPort(outputs), input).to.deep.equal(byPort(await bmv2.process(port, frame)));
      total += outputs.length;
    }
  } finally {
    await bmv2.close();
  }
  return total;
}

/** A frame with a bit flipped, or cut short, or on another of the switch's ports. */
function damaged({ port, frame }, packets, random) {
  const below = (limit) => Math.floor(random() * limit);
  const choice = random();
  if (choice < 0.15) return { port, frame: frame.subarray(0, 1 + below(frame.length)) };
  if (choice < 0.3) return { port: packets[below(packets.length)].port, frame };
  const flipped = Buffer.from(frame);
  flipped[below(Math.min(frame.length, 96))] ^= 1 << below(8);
  return { port, frame: flipped };
}

/** Bursts from all over the run, before and after its failure, and then the same with damaged frames among them. */
function sequenceOf(packets, random) {
  const burst = 25;
  const stride = Math.max(burst, Math.floor((packets.length * burst) / FRAMES_A_SWITCH));
  const sample = packets.filter((_, index) => index % stride < burst);
  return [...sample, ...sample.map((packet) => (random() < 0.7 ? damaged(packet, packets, random) : packet))];
}

describe("our programs, with their controllers' entries, on BMv2 and the embedded switch", function () {
  this.timeout(600_000);
  const covered = new Set();

  for (const [scenario, overrides] of SCENARIOS) {
    it(`agree on ${scenario} ${JSON.stringify(overrides ?? {})}`, async () => {
      const { program, switches } = await record(scenario, overrides);
      covered.add(basename(program.path));
      const random = seededRandom(1);
      const busiest = switches.toSorted((left, right) => right.packets.length - left.packets.length);
      for (const { name, updates, packets } of busiest.slice(0, MAX_SWITCHES)) {
        expect(await compare(program, { name, updates, packets: sequenceOf(packets, random) })).to.be.above(0);
      }
    });
  }

  it('leave out no program', () => {
    expect([...covered]).to.have.members(readdirSync(programFolder('v1model')).filter((file) => file.endsWith('.p4')));
  });
});

const SHOW_METADATA = `hdr.h.type = (bit<8>) std.instance_type; hdr.h.length = (bit<8>) std.packet_length;
  hdr.h.from = (bit<8>) std.ingress_port; hdr.h.rid = (bit<8>) std.egress_rid; hdr.h.lists = meta.kept ++ meta.lost;`;

const OPTION = {
  types: 'header option_t { bit<16> value; }',
  headers: 'option_t option;',
  states: `state start { packet.extract(hdr.h); transition select(hdr.h.a[7:7]) { 1: option; 0: accept; } }
    state option { packet.extract(hdr.option); transition accept; }`,
};

/** What courses use and p4c's STF tests do not reach. Each is given random frames. */
const CORNERS = {
  // `absent` is never valid: BMv2 would keep an earlier packet's value in a header that sometimes is.
  'hashes of unaligned fields and invalid headers': {
    types: OPTION.types,
    headers: 'option_t absent;',
    fields: 'bit<8> a; bit<5> b; bit<43> c; bit<32> r0; bit<32> r1; bit<32> r2; bit<32> r3; bit<32> r4;',
    ingress: ['crc16', 'crc32', 'csum16', 'xor16', 'identity']
      .map(
        (name, at) => `hash(hdr.h.r${at}, HashAlgorithm.${name}, 8w9, { hdr.h.c, hdr.absent.value, 3w5 }, 32w999983);`,
      )
      .join('\n'),
  },
  'checksums over the payload': {
    ...OPTION,
    fields: 'bit<8> a; bit<8> wrong; bit<16> sum;',
    verify: 'verify_checksum_with_payload(hdr.h.a[0:0] == 1, { hdr.h.a }, hdr.h.sum, HashAlgorithm.csum16);',
    ingress: 'hdr.h.wrong = (bit<8>) std.checksum_error;',
    compute: 'update_checksum_with_payload(true, { hdr.h.a, hdr.option.value }, hdr.h.sum, HashAlgorithm.csum16);',
  },
  'metadata and lengths of every kind of copy': {
    ...OPTION,
    fields: 'bit<8> a; bit<8> b; bit<8> type; bit<8> length; bit<8> from; bit<8> rid; bit<8> lists;',
    metadata: '@field_list(1) bit<4> kept; bit<4> lost;',
    ingress: `meta.kept = meta.kept + 1; meta.lost = meta.lost + 1;
      if (hdr.h.a[0:0] == 1) { hdr.option = { 0xabcd }; } else if (hdr.h.a[1:1] == 1) { hdr.option.setInvalid(); }
      if (hdr.h.a[3:2] == 1) { std.mcast_grp = 5; }
      if (hdr.h.b[1:0] == 0) { truncate(12); }
      if (hdr.h.b[5:4] == 0) { truncate(14); }
      if (meta.kept == 1 && hdr.h.a[6:4] == 1) { clone_preserving_field_list(CloneType.I2E, 9, 1); }
      if (meta.kept == 1 && hdr.h.a[6:4] == 2) { resubmit_preserving_field_list(1); }
      if (meta.kept == 1 && hdr.h.a[6:4] == 3) { clone(CloneType.I2E, 10); }`,
    egress: `${SHOW_METADATA}
      if (std.egress_port == 1 && meta.kept == 1) {
        if (hdr.h.a[6:4] == 4) { clone_preserving_field_list(CloneType.E2E, 9, 1); }
        if (hdr.h.a[6:4] == 5) { recirculate_preserving_field_list(1); }
        if (hdr.h.b[3:2] == 0) { mark_to_drop(std); }
      }`,
    entities: [
      multicastGroup(5, [
        { port: 2, instance: 3 },
        { port: 4, instance: 6 },
      ]),
      cloneSession(9, [{ port: 7, instance: 8 }]),
      cloneSession(10, [8]),
    ],
  },
  'action selectors': {
    fields: 'bit<8> a; bit<16> flow;',
    locals: `action_selector(HashAlgorithm.crc16, 16, 16) paths; action send(bit<9> port) { std.egress_spec = port; }
      table route { key = { hdr.h.a[0:0]: exact @name("a"); hdr.h.flow: selector; } actions = { send; } implementation = paths; }`,
    ingress: 'route.apply();',
    entities: [
      ...[1, 2, 3].map((id) => profileMember('paths', id, 'send', { port: id + 1 })),
      profileGroup('paths', 7, [1, 2, 3]),
      entry('route', { a: 0 }, { group: 7 }),
      entry('route', { a: 1 }, { member: 2 }),
    ],
  },
};

describe('corners of v1model on BMv2 and the embedded switch', () => {
  for (const [name, { entities = [], ...parts }] of Object.entries(CORNERS)) {
    it(`agree on ${name}`, async () => {
      const random = seededRandom(2);
      const packets = Array.from({ length: 400 }, () => ({
        port: Math.floor(random() * 8),
        frame: Buffer.from(Array.from({ length: 30 + Math.floor(random() * 8) }, () => random() * 256)),
      }));
      const program = { path: scratchFile('corner.p4', v1model(parts)) };
      const updates = entities.map((entity) => ({ type: 'insert', entity }));
      expect(await compare(program, { name, updates, packets })).to.be.above(300);
    });
  }
});
