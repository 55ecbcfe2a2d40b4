import { createServer } from 'node:net';
import { once } from 'node:events';
import { expect } from 'chai';
import fc from 'fast-check';
import * as p4 from '#src/p4runtime/public.js';
import { dataPacket, pipeline, rejection, startSwitch, TRANSPORTS } from '../support/p4runtime.js';

const { entry, defaultEntry } = p4;
const label = (tag, port = 1) => entry('labels', { tag }, 'forward', { port });
const RATES = { cir: 10, cburst: 2, pir: 20, pburst: 4 };

for (const transport of TRANSPORTS) {
  describe(`P4RuntimeClient, ${transport}`, () => {
    let device, client;
    beforeEach(async () => {
      device = await startSwitch(transport);
      client = await device.connect();
      await client.setPipeline(pipeline);
    });
    afterEach(() => device.close());

    it('steers packets by inserting, modifying and deleting an entry', async () => {
      const send = () => device.inject(1, dataPacket(1, { tag: 300 }));
      await client.insert([label(300, 2)]);
      expect(send()).to.deep.equal([2]);
      await client.modify([label(300, 257)]);
      expect(send()).to.deep.equal([257]);
      await client.delete([label(300)]);
      expect(send()).to.deep.equal([]);
    });

    it('reads back every kind of match, by full names', async () => {
      const match = { wide: '2001:db8::/32', tag: { low: 0, high: 9 }, ingress_port: 3 };
      await client.insert([
        entry('acl', match, 'police', { port: 0 }, { priority: 4 }),
        entry('routes', { address: '10.0.0.0/8' }, 'drop'),
      ]);
      const [acl] = await client.readTable('acl');
      expect(acl).to.deep.include({ table: 'In.acl', action: 'In.police', params: { port: 0 }, priority: 4 });
      expect(acl.match).to.deep.equal({
        'hdr.data.wide': { value: 0x20010db8n << 96n, mask: 0xffffffffn << 96n },
        'hdr.data.tag': { low: 0, high: 9 },
        'standard.ingress_port': 3,
      });
      const routes = await client.readTable('routes');
      expect(routes[0].match).to.deep.equal({ 'hdr.data.address': { value: 0x0a000000, prefixLength: 8 } });
      await client.delete([acl, ...routes]);
      expect(await client.readTable('acl')).to.deep.equal([]);
    });

    it('leaves out a key that matches anything', async () => {
      await client.insert([entry('routes', { address: '0.0.0.0/0' }, 'forward', { port: 4 })]);
      expect((await client.readTable('routes'))[0].match).to.deep.equal({});
      expect(device.inject(1, dataPacket(2, { address: 12345 }))).to.deep.equal([4]);
    });

    it("sets a default entry, and restores the program's on delete", async () => {
      const fallback = defaultEntry('labels', 'forward', { port: 6 });
      await client.insert([fallback]);
      expect(device.inject(1, dataPacket(1))).to.deep.equal([6]);
      await client.delete([fallback]);
      expect((await client.readDefaultEntry('labels')).action).to.equal('In.drop');
    });

    it('names the entry that failed, applies the rest of its batch, and sends no more', async () => {
      await client.insert([label(300)]);
      const error = await rejection(client.insert(Array.from({ length: 600 }, (_, tag) => label(tag))));
      expect(error).to.be.instanceOf(p4.WriteError);
      expect(error.message).to.contain('cannot insert entry labels { tag: 300 }: ALREADY_EXISTS');
      expect(error.failures.map(({ entity }) => entity)).to.deep.equal([label(300)]);
      expect(await client.readTable('labels')).to.have.length(600 - error.unsent.length);
    });

    it('gets the reasons through when every update of a full batch fails', async () => {
      const error = await rejection(client.delete(Array.from({ length: 256 }, (_, tag) => label(tag))));
      expect(error.failures.filter(({ code }) => code === 'NOT_FOUND')).to.have.length(256);
    });

    it('reads a table that takes several responses', async () => {
      await client.insert(Array.from({ length: 2048 }, (_, tag) => label(tag)));
      expect(await client.readTable('labels')).to.have.length(2048);
    });

    it('reads counters, direct counters and registers', async () => {
      await client.insert([label(1)]);
      for (const address of [5, 6]) device.inject(2, dataPacket(1, { tag: 1, address }));
      expect(await client.readCounter('arrivals', 2)).to.deep.equal([{ index: 2, packets: 2, bytes: 46 }]);
      expect((await client.readCounter('arrivals')).map(({ packets }) => packets)).to.deep.equal([0, 0, 2, 0]);
      expect((await client.readDirectCounters('labels'))[0]).to.include({ packets: 2, bytes: 46 });
      expect(await client.readRegister('last_address', 2)).to.deep.equal([{ index: 2, value: 6 }]);
    });

    it('configures and resets meters', async () => {
      const rule = entry('acl', {}, 'police', { port: 1 }, { priority: 1 });
      await client.insert([p4.meterConfig('policer', 1, RATES), rule, p4.directMeterConfig(rule, RATES)]);
      expect((await client.readMeter('policer')).map(({ rates }) => rates)).to.deep.equal([undefined, RATES]);
      await client.delete([p4.meterConfig('policer', 1, RATES)]);
      expect((await client.readMeter('policer', 1))[0].rates).to.equal(undefined);
    });

    it('programs multicast groups and clone sessions', async () => {
      const group = p4.multicastGroup(3, [0, { port: 2, instance: 9 }]);
      const session = p4.cloneSession(4, [510], { truncateTo: 64 });
      await client.insert([group, session, entry('labels', { tag: 1 }, 'flood', { group: 3 })]);
      expect(device.inject(1, dataPacket(1, { tag: 1 }))).to.have.members([0, 2]);
      expect(await client.readMulticastGroups()).to.deep.equal([group]);
      expect(await client.readCloneSessions()).to.deep.equal([session]);
    });

    it("spreads packets over a selector's group", async () => {
      const members = [1, 2].map((id) => p4.profileMember('In.spread', id, 'In.forward', { port: id + 4 }));
      const group = p4.profileGroup('In.spread', 1, [1, { member: 2 }]);
      await client.insert([...members, group, entry('paths', { tag: 0 }, { group: 1 })]);
      const ports = Array.from({ length: 16 }, (_, address) => device.inject(1, dataPacket(4, { address }))[0]);
      expect([...new Set(ports)]).to.have.members([5, 6]);
      expect(await client.readProfile('spread')).to.deep.equal({ members, groups: [group] });
    });

    it('has delivered the packet-in for a packet-out when flush resolves', async () => {
      const packets = [];
      const unsubscribe = client.onPacketIn((packet) => packets.push(packet));
      client.packetOut(Uint8Array.of(9, 8), { port: 510 });
      await client.flush();
      unsubscribe();
      client.packetOut(Uint8Array.of(7), { port: 510 });
      await client.flush();
      const expected = { payload: Uint8Array.of(9, 8), metadata: { port: 510, reason: 5 } };
      expect(packets).to.deep.equal([{ ...expected, wideMetadata: { cookie: 0xfedcba9876543210n } }]);
    });

    it('gets digests once it has asked for them', async () => {
      const digests = [];
      client.onDigest((digest) => digests.push(digest));
      device.inject(1, dataPacket(9, { address: 1 }));
      await client.insert([p4.digestConfig('seen_t')]);
      device.inject(2, dataPacket(9, { address: 2 }));
      await client.flush();
      expect(digests).to.deep.equal([{ name: 'seen_t', data: { address: 2, port: 2 } }]);
    });

    it('lets a backup read but not write, and a higher election ID take over', async () => {
      await client.insert([label(1)]);
      const backup = await device.connect({ electionId: 0 });
      const { p4info, deviceConfig } = await backup.getPipeline();
      expect([p4info.tables, deviceConfig]).to.deep.equal([pipeline.p4info.tables, pipeline.deviceConfig]);
      expect(await backup.readTable('labels')).to.have.length(1);
      expect((await rejection(backup.insert([label(2)]))).code).to.equal('PERMISSION_DENIED');
      const successor = await device.connect({ electionId: 2n ** 64n });
      await client.flush();
      expect([client, backup, successor].map((each) => each.isPrimary)).to.deep.equal([false, false, true]);
    });

    it('is refused a taken election ID or an unknown device', async () => {
      expect((await rejection(device.connect())).code).to.equal('INVALID_ARGUMENT');
      expect((await rejection(device.connect({ deviceId: 8 }))).message).to.contain('this is device 7, not 8');
    });

    it('rejects calls after close', async () => {
      const reasons = [];
      client.onClose((reason) => reasons.push(reason));
      client.close();
      client.close();
      expect((await rejection(client.insert([label(1)]))).code).to.equal('CANCELLED');
      expect(reasons).to.deep.equal([undefined]);
    });
  });
}

describe('P4RuntimeClient, checking against the P4Info', () => {
  const rule = (match, options = { priority: 1 }) => entry('acl', match, 'NoAction', {}, options);
  for (const [entity, message] of [
    [entry('lables', { tag: 1 }, 'drop'), 'the program has no table "lables". Did you mean "labels"?'],
    [entry('labels', { tga: 1 }, 'drop'), 'table In.labels has no key "tga"'],
    [entry('labels', {}, 'drop'), 'exact key hdr.data.tag is missing'],
    [entry('labels', { tag: 1, 'data.tag': 1 }, 'drop'), 'key hdr.data.tag is given twice'],
    [entry('labels', { tag: { low: 1, high: 2 } }, 'drop'), 'a key of kind exact cannot match'],
    [entry('labels', { tag: 1 }, 'police'), 'table In.labels has no action "police"'],
    [entry('labels', { tag: 1 }, 'rewrite', { port: 1 }), 'action In.rewrite needs wide'],
    [entry('labels', { tag: 1 }, 'drop', {}, { priority: 1 }), 'take no priority'],
    [entry('labels', { tag: 1 }, { group: 1 }), 'has no action profile'],
    [label(1, 512), 'cannot insert entry labels { tag: 1 }: port: 512 does not fit in bit<9>'],
    [entry('routes', { address: '10.0.0.1/24' }, 'drop'), '10.0.0.1 has bits set after its first 24'],
    [entry('routes', { address: '10.0.0.0/33' }, 'drop'), 'from 0 to 32, not 33'],
    [rule({ wide: { value: 3, mask: 1 } }), 'has bits set outside its mask'],
    [rule({ tag: { low: 2, high: 1 } }), 'is empty'],
    [rule({}, {}), 'need a priority'],
    [p4.multicastGroup(1, [-1]), 'a port must be a whole number'],
  ]) {
    it(`says "${message}" and writes nothing`, async () => {
      const client = await (await startSwitch('in-process')).connect();
      await client.setPipeline(pipeline);
      const error = await rejection(client.insert([label(99), entity]));
      expect(error.name).to.equal('InputError');
      expect(error.message).to.contain(message);
      expect(await client.readTable('labels')).to.deep.equal([]);
    });
  }
});

describe('P4RuntimeClient, over a bad connection', () => {
  it('gives up on a server that says nothing', async () => {
    const server = createServer((socket) => socket.unref()).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const address = `127.0.0.1:${server.address().port}`;
    const error = await rejection(p4.P4RuntimeClient.connect({ address, deviceId: 0, deadlineMs: 100 }));
    server.close();
    expect(error.message).to.contain(address).and.to.contain('within 100 ms');
  });

  it('stops waiting for a connection when it is aborted', async () => {
    const server = createServer((socket) => socket.unref()).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const options = { address: `127.0.0.1:${server.address().port}`, deviceId: 0, deadlineMs: 600_000 };
    const error = await rejection(p4.P4RuntimeClient.connect({ ...options, signal: AbortSignal.timeout(20) }));
    server.close();
    expect(error.name).to.equal('TimeoutError');
  });

  it('reports a switch that goes away', async () => {
    const device = await startSwitch('grpc');
    const client = await device.connect();
    const closed = new Promise((resolve) => client.onClose(resolve));
    device.server.close();
    expect(await closed).to.be.instanceOf(p4.P4RuntimeError);
    expect((await rejection(client.flush())).message).to.contain(device.server.address);
  });

  it('does not go to loopback through a proxy from the environment', async () => {
    let visits = 0;
    const proxy = createServer((socket) => (visits++, socket.destroy())).listen(0, '127.0.0.1');
    await once(proxy, 'listening');
    const device = await startSwitch('grpc');
    const { env } = process;
    process.env = { grpc_proxy: `http://127.0.0.1:${proxy.address().port}` };
    try {
      expect((await device.connect()).isPrimary).to.equal(true);
      expect(visits).to.equal(0);
    } finally {
      process.env = env;
      device.close();
      proxy.close();
    }
  });
});

describe('the two transports', () => {
  const small = fc.nat(3);
  const entity = fc.oneof(
    fc.tuple(small, small).map(([tag, port]) => label(tag, port)),
    small.map((length) => entry('routes', { address: `0.0.0.0/${length}` }, 'forward', { port: length })),
    fc
      .tuple(small, small)
      .map(([mask, low]) =>
        entry('acl', { wide: { value: 0, mask }, tag: { low, high: 3 } }, 'NoAction', {}, { priority: 1 }),
      ),
    small.map((tag) => entry('fixed', { tag: tag + 5 }, 'NoAction')),
    small.map((id) => p4.profileMember('spread', id + 1, 'forward', { port: id })),
    small.map((id) => entry('paths', { tag: id }, { member: id + 1 })),
    fc.array(small, { maxLength: 3 }).map((ports) => p4.multicastGroup(1, ports)),
    small.map((index) => p4.meterConfig('policer', index, RATES)),
  );
  const update = fc.record({ type: fc.constantFrom('insert', 'insert', 'modify', 'delete'), entity });

  async function answers(transport, batches) {
    const device = await startSwitch(transport);
    const client = await device.connect();
    await client.setPipeline(pipeline);
    const seen = [];
    for (const batch of batches) seen.push(await client.write(batch).catch((error) => error.failures));
    for (const table of ['labels', 'routes', 'acl', 'fixed', 'paths']) seen.push(await client.readTable(table));
    seen.push(
      await client.readMulticastGroups(),
      await client.readProfile('spread'),
      await client.readMeter('policer'),
    );
    device.close();
    return seen;
  }

  it('give the same answers to the same updates', async () => {
    const batches = fc.sample(fc.array(update, { maxLength: 8 }), { seed: 2, numRuns: 100 });
    const direct = await answers('in-process', batches);
    expect(new Set(direct.flat().map((failure) => failure?.code)).size).to.be.above(5);
    expect(await answers('grpc', batches)).to.deep.equal(direct);
  });
});
