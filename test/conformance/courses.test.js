// The labs of nsg-ethz/p4-learning and of Kathará, unchanged. What should happen is what each one's README describes.
import { expect } from 'chai';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { MS, SECOND } from '#src/common/time.js';
import { digestConfig } from '#src/p4runtime/index.js';
import { onesSum } from '#src/packet/frames.js';
import { checkout } from '../support/checkouts.js';
import { ACK, receivers, SYN, withLab } from '../support/course-lab.js';
import { rejection } from '../support/p4runtime.js';
import { shellOutputs } from '../support/triangle.js';

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const raw = (source, rest) => Buffer.from(`ffffffffffff${source}${rest}`, 'hex');
const ANY_MAC = '00000a000001';

async function pingsAll(path) {
  const [output] = await shellOutputs(path, ['pingall'], { protection: 'static' });
  expect(output).to.match(/\(([1-9]\d*)\/\1 received\)/);
}

/** Each check takes the lab's path. */
const inLab = (use) => (path) => withLab(path, use);
const all =
  (...checks) =>
  async (path) => {
    for (const check of checks) await check(path);
  };

/** How many ports s1 sends these frames out of. */
async function neighboursOfS1({ lab, send }, frames, intervalNs) {
  const ports = [];
  lab.network.switches[0].device.setTraceListener((event) => event.kind === 'transmit' && ports.push(event.port));
  await send('h1', frames, intervalNs);
  return new Set(ports).size;
}

const spreadsFlows = inLab(async (lab) => {
  expect(
    await neighboursOfS1(
      lab,
      times(40, (port) => lab.tcp('h1', 'h2', { sourcePort: 5000 + port })),
    ),
  ).to.equal(4);
  expect(
    await neighboursOfS1(
      lab,
      times(10, () => lab.tcp('h1', 'h2')),
    ),
  ).to.equal(1);
});
const spreadsFlowlets = inLab(async (lab) => {
  expect(
    await neighboursOfS1(
      lab,
      times(10, () => lab.tcp('h1', 'h2')),
      MS,
    ),
  ).to.equal(1);
  expect(
    await neighboursOfS1(
      lab,
      times(40, () => lab.tcp('h1', 'h2')),
      SECOND,
    ),
  ).to.equal(4);
});
const blocksHeavyHitters = inLab(async ({ send, tcp }) =>
  expect(
    await send(
      'h1',
      times(1500, () => tcp('h1', 'h2')),
    ),
  ).to.have.length(1000),
);
const passesHalf = inLab(async ({ send }) => {
  const sent = times(10, () => raw('aaaaaaaaaaaa', '08000000'));
  expect(receivers(await send('h1', sent, 1.001 * SECOND))).to.deep.equal(Array(5).fill('h2'));
  expect(await send('h1', sent, 2.001 * SECOND)).to.have.length(10);
});
/** Each of 200 further passes notes the packet's identification, which only recirculating lets the program change. */
const goesRound = (register, noted) =>
  inLab(async ({ send, tcp, client }) => {
    const frame = tcp('h1', 'h2', { tos: 200 });
    frame.writeUInt16BE(255, 18);
    expect(receivers(await send('h1', frame))).to.deep.equal(['h2']);
    const cells = await client('s1').readRegister(register);
    expect(cells.map(({ value }) => value)).to.deep.equal(times(256, (pass) => (pass <= 200 ? noted(pass) : 0)));
  });
const floodsTo = (...hosts) =>
  inLab(async ({ send }) => expect(receivers(await send('h1', raw(ANY_MAC, '12340000')))).to.have.members(hosts));

const P4_LEARNING = {
  'examples/copy_to_cpu/p4app.json': inLab(async ({ send, tcp, client }) => {
    let copies = 0;
    client('s1').onPacketIn(() => copies++);
    expect(receivers(await send('h1', [tcp('h1', 'h2'), tcp('h1', 'h2', { tos: 1 })]))).to.deep.equal(['h2', 'h2']);
    expect(copies).to.equal(1);
  }),
  'examples/counter/p4app_direct.json': inLab(async ({ send, tcp, client }) => {
    await send(
      'h2',
      times(3, () => tcp('h2', 'h1')),
    );
    const counts = await client('s1').readDirectCounters('count_table');
    expect(counts.map(({ packets }) => packets)).to.deep.equal([0, 3, 0, 0]);
  }),
  'examples/debugging_table/p4app.json': pingsAll,
  'examples/digest_messages/p4app.json': inLab(async ({ send, tcp, client }) => {
    const [digests, s1] = [[], client('s1')];
    s1.onDigest(({ data }) => digests.push(Object.values(data)));
    await s1.insert([digestConfig(s1.p4info.digests[0].preamble.name)]);
    await send('h1', tcp('h1', 'h2'));
    await s1.flush();
    expect(digests[0]).to.include.members([0x0a010102, 0x0a010202]);
  }),
  'examples/ecmp/p4app.json': all(pingsAll, spreadsFlows),
  'examples/ecn/p4app.json': inLab(async ({ send, tcp }) => {
    const heard = await send(
      'h1',
      times(100, () => tcp('h1', 'h3', { tos: 1, bytes: 1200 })),
      MS,
    );
    expect([heard[0], heard.at(-1)].map(({ frame }) => frame[15] & 3)).to.deep.equal([1, 3]);
  }),
  'examples/flowlet_switching/p4app.json': all(pingsAll, spreadsFlowlets),
  'examples/heavy_hitter/p4app.json': blocksHeavyHitters,
  'examples/ip_forwarding/p4app.json': pingsAll,
  'examples/ip_forwarding_two_tables/p4app.json': pingsAll,
  'examples/meter/p4app_direct.json': passesHalf,
  'examples/meter/p4app_indirect.json': passesHalf,
  'examples/multicast/p4app.json': all(pingsAll, floodsTo('h1', 'h2', 'h3', 'h4')),
  'examples/read_write_registers_cli/p4app.json': inLab(async ({ send, tcp, client }) => {
    await send('h1', tcp('h1', 'h2', { tos: 50 }));
    expect(await client('s1').readRegister('tos_register', 50)).to.deep.equal([{ index: 50, value: 50 }]);
  }),
  'examples/resubmit_recirculate/recirculateApp.json': goesRound('recirculate_register', (pass) => 255 - pass),
  'examples/resubmit_recirculate/resubmitApp.json': goesRound('resubmit_register', () => 255),
  'examples/simple_int/p4app.json': inLab(async ({ send, tcp }) => {
    const plain = tcp('h1', 'h2');
    const sent = Buffer.concat([plain.subarray(0, 34), Buffer.of(31, 4, 0, 0), plain.subarray(34)]);
    sent[14] = 0x46;
    const [{ to, frame }] = await send('h1', sent);
    const switchIds = [38, 42].map((at) => frame.readUInt16BE(at) >> 3);
    expect([to, frame[14] & 0x0f, switchIds]).to.deep.equal(['h2', 8, [2, 1]]);
  }),
  'examples/source_routing/p4app.json': inLab(async ({ send, tcp }) => {
    const along = (route) => raw(ANY_MAC, `1111${route}${tcp('h1', 'h2').toString('hex', 14)}`);
    const heard = await send('h1', ['0284', '0384', '020403010284'].map(along));
    expect(receivers(heard)).to.deep.equal(['h2', 'h2', 'h2']);
    expect(heard[0].frame[22] - heard[2].frame[22]).to.equal(4);
  }),
  'examples/stateful_firewall/p4app.json': inLab(async ({ send, tcp }) => {
    const inward = (flags) => tcp('h2', 'h1', { sourcePort: 80, destinationPort: 5000, flags });
    expect(await send('h2', inward(SYN))).to.deep.equal([]);
    expect(receivers(await send('h1', tcp('h1', 'h2')))).to.deep.equal(['h2']);
    expect(receivers(await send('h2', inward(SYN | ACK)))).to.deep.equal(['h1']);
  }),
  'examples/ternary_match/p4app.json': pingsAll,
  'examples/verify_checksum/p4app.json': inLab(async ({ send, tcp }) => {
    const [valid, invalid] = [tcp('h1', 'h2'), tcp('h1', 'h2').fill(1, 24, 26)];
    const heard = await send('h1', [valid, invalid]);
    expect(heard.map(({ frame }) => onesSum(frame, 14, 34))).to.deep.equal([0xffff]);
  }),
  'exercises/02-Repeater/thrift/solution/p4app_table.json': pingsAll,
  'exercises/03-L2_Basic_forwarding/thrift/solution/p4app.json': pingsAll,
  'exercises/03-L2_Flooding/thrift/solution/p4app-all-ports.json': all(pingsAll, floodsTo('h1', 'h2', 'h3', 'h4')),
  'exercises/03-L2_Flooding/thrift/solution/p4app-other-ports.json': all(pingsAll, floodsTo('h2', 'h3', 'h4')),
  'exercises/04-MPLS/thrift/mpls_basics/solution/p4app.json': pingsAll,
  'exercises/04-MPLS/thrift/mpls_stacked/solution/p4app.json': pingsAll,
  'exercises/05-ECMP/solution/p4app.json': all(pingsAll, spreadsFlows),
  'exercises/05-Flowlet_Switching/solution/p4app.json': all(pingsAll, spreadsFlowlets),
  'exercises/06-Heavy_Hitter_Detector/solution/p4app.json': blocksHeavyHitters,
  'exercises/07-Count-Min-Sketch/solution/p4app.json': inLab(async ({ send, tcp, client }) => {
    expect(
      await send(
        'h1',
        times(7, () => tcp('h1', 'h2')),
      ),
    ).to.have.length(7);
    const cells = await client('s1').readRegister('sketch0');
    expect(cells.map(({ value }) => Number(value)).filter(Boolean)).to.deep.equal([7]);
  }),
};
/** Its README has you add a field to p4c's own v1model.p4. */
const NEEDS_A_CHANGED_COMPILER = 'examples/multiqueueing/p4app.json';

describe('nsg-ethz/p4-learning', () => {
  const inCheckout = (path) => join(checkout('P4_LEARNING_DIR'), path);
  for (const [path, check] of Object.entries(P4_LEARNING)) it(path, () => check(inCheckout(path)));

  it(`${NEEDS_A_CHANGED_COMPILER} is refused, as by p4c`, async () =>
    expect((await rejection(pingsAll(inCheckout(NEEDS_A_CHANGED_COMPILER)))).message).to.include('no field "qid"'));

  it('has no other example or solution with a file of commands', () => {
    const labs = readdirSync(inCheckout('.'), { recursive: true })
      .filter((path) => /^(examples|exercises.*solution).*\.json$/.test(path))
      .filter((path) => readFileSync(inCheckout(path), 'utf8').includes('cli_input'));
    expect(labs).to.have.members([...Object.keys(P4_LEARNING), NEEDS_A_CHANGED_COMPILER]);
  });
});

describe("Kathará's P4 labs", () => {
  const loads = inLab(({ lab }) => expect(lab.scenario.nodeOptions[0].entriesFile).to.match(/commands\.txt$/));
  const labs = {
    '01-reflector': inLab(async ({ send }) =>
      expect(receivers(await send('h1', raw(ANY_MAC, '1234')))).to.deep.equal(['h1']),
    ),
    '02-repeater': pingsAll,
    '03-l2-basic-forwarding': pingsAll,
    '03-l2-flooding-flood-others': floodsTo('h2', 'h3', 'h4'),
    '03-l2_flooding_flood_all': floodsTo('h1', 'h2', 'h3', 'h4'),
    // These two learn addresses by a controller that speaks Thrift.
    '04-l2-learning-cpu-copy': loads,
    '04-l2-learning-digest': loads,
    '04-mpls-basics': pingsAll,
    '05-ecmp': all(pingsAll, spreadsFlows),
    '05-flowlet-switching': all(pingsAll, spreadsFlowlets),
  };
  for (const [name, check] of Object.entries(labs)) {
    it(name, () => check(join(checkout('KATHARA_LABS_DIR'), 'main-labs/p4', name, 'lab.conf')));
  }
});
