// Raw messages that our own client would never send, with the codes that the specification gives for them.
import { expect } from 'chai';
import { grpcTransport } from '#src/p4runtime/grpc/transport.js';
import { inProcessTransport, serveGrpc } from '#src/p4runtime/server/index.js';
import { codeName } from '#src/p4runtime/status.js';
import { dataPacket, DEVICE_ID, pipeline, rejection, startSwitch, TRANSPORTS } from '../support/p4runtime.js';

const { p4info } = pipeline;
const idOf = (kind, alias) => p4info[kind].find(({ preamble }) => preamble.alias === alias).preamble.id;
const bytes = (...values) => Uint8Array.from(values);
const sender = { deviceId: DEVICE_ID, electionId: { low: 1 } };

const call = (alias, ...values) => ({
  action: { actionId: idOf('actions', alias), params: values.map((value, at) => ({ paramId: at + 1, value })) },
});
const exact = (...values) => ({ fieldId: 1, exact: { value: bytes(...values) } });
const row = (table, match, rest) => ({
  tableEntry: { tableId: idOf('tables', table), match, action: call('forward', bytes(1)), ...rest },
});
const route = (first, prefixLen) => row('routes', [{ fieldId: 1, lpm: { value: bytes(first, 0, 0, 0), prefixLen } }]);
const rule = (match, priority = 1) => row('acl', match, { priority, action: call('NoAction') });
const fallback = (table, action) => row(table, [], { isDefaultAction: true, action });
const group = (multicastGroupId, replicas) => ({
  packetReplicationEngineEntry: { multicastGroupEntry: { multicastGroupId, replicas } },
});
const counter = (index) => ({ counterEntry: { counterId: idOf('counters', 'arrivals'), index: { index }, data: {} } });
const register = (data) => ({ registerEntry: { registerId: idOf('registers', 'last_address'), data } });
const actionProfileId = idOf('actionProfiles', 'spread');
const member = { actionProfileMember: { actionProfileId, memberId: 1, ...call('forward', bytes(1)) } };
const members = (memberId, weight) => ({
  actionProfileGroup: { actionProfileId, groupId: 1, members: [{ memberId, weight }] },
});

/** Sent as one batch, in this order. */
const UPDATES = [
  ['a good entry', 'INSERT', row('labels', [exact(1)]), 'OK'],
  ['the same key with leading zeros', 'INSERT', row('labels', [exact(0, 0, 1)]), 'ALREADY_EXISTS'],
  ['an entry that is not there', 'MODIFY', row('labels', [exact(2)]), 'NOT_FOUND'],
  ['an entry that is not there', 'DELETE', row('labels', [exact(2)]), 'NOT_FOUND'],
  ['no type', 'UNSPECIFIED', row('labels', [exact(2)]), 'INVALID_ARGUMENT'],
  ['no entity', 'INSERT', {}, 'INVALID_ARGUMENT'],
  ['an extern', 'INSERT', { externEntry: {} }, 'UNIMPLEMENTED'],
  ['an unknown table', 'INSERT', { tableEntry: { tableId: 5 } }, 'INVALID_ARGUMENT'],
  ['an empty byte string', 'INSERT', row('labels', [exact()]), 'OUT_OF_RANGE'],
  ['a value that is too wide', 'INSERT', row('labels', [exact(1, 0, 0)]), 'OUT_OF_RANGE'],
  ['a missing exact key', 'INSERT', row('labels', []), 'INVALID_ARGUMENT'],
  ['a key given twice', 'INSERT', row('labels', [exact(2), exact(2)]), 'INVALID_ARGUMENT'],
  ['a needless priority', 'INSERT', row('labels', [exact(2)], { priority: 1 }), 'INVALID_ARGUMENT'],
  ['no action', 'INSERT', row('labels', [exact(2)], { action: undefined }), 'INVALID_ARGUMENT'],
  ["another table's action", 'INSERT', row('labels', [exact(2)], { action: call('NoAction') }), 'INVALID_ARGUMENT'],
  ['a missing parameter', 'INSERT', row('labels', [exact(2)], { action: call('forward') }), 'INVALID_ARGUMENT'],
  ['a default-only action', 'INSERT', row('labels', [exact(2)], { action: call('drop') }), 'PERMISSION_DENIED'],
  ['a meter that the table lacks', 'INSERT', row('labels', [exact(2)], { meterConfig: {} }), 'INVALID_ARGUMENT'],
  ['the wrong kind of match', 'INSERT', row('routes', [exact(1)]), 'INVALID_ARGUMENT'],
  ['a prefix of length 0', 'INSERT', route(0, 0), 'INVALID_ARGUMENT'],
  ['bits after the prefix', 'INSERT', route(1, 4), 'INVALID_ARGUMENT'],
  ['a first route', 'INSERT', route(1, 8), 'OK'],
  ['a second route', 'INSERT', route(2, 8), 'OK'],
  ['a route past the size', 'INSERT', route(3, 8), 'RESOURCE_EXHAUSTED'],
  ['no priority', 'INSERT', rule([], 0), 'INVALID_ARGUMENT'],
  ['a zero mask', 'INSERT', rule([{ fieldId: 1, ternary: { value: bytes(0), mask: bytes(0) } }]), 'INVALID_ARGUMENT'],
  [
    'a full range',
    'INSERT',
    rule([{ fieldId: 2, range: { low: bytes(0), high: bytes(255, 255) } }]),
    'INVALID_ARGUMENT',
  ],
  ['a default entry', 'INSERT', fallback('labels', call('drop')), 'INVALID_ARGUMENT'],
  ['a const default entry', 'MODIFY', fallback('routes', call('drop')), 'PERMISSION_DENIED'],
  ['a const table', 'INSERT', row('fixed', [exact(1)]), 'PERMISSION_DENIED'],
  ['a direct action with a profile', 'INSERT', row('paths', [exact(1)]), 'INVALID_ARGUMENT'],
  ['an unknown member', 'INSERT', members(1, 1), 'NOT_FOUND'],
  ['a member', 'INSERT', member, 'OK'],
  ['weight 0', 'INSERT', members(1, 0), 'INVALID_ARGUMENT'],
  ['a group', 'INSERT', members(1, 1), 'OK'],
  ['a member in use', 'DELETE', member, 'FAILED_PRECONDITION'],
  ['multicast group 0', 'INSERT', group(0, []), 'INVALID_ARGUMENT'],
  ['a replica twice', 'INSERT', group(1, [{ egressPort: 1 }, { port: bytes(1) }]), 'INVALID_ARGUMENT'],
  ['a counter', 'INSERT', counter(0), 'INVALID_ARGUMENT'],
  ['a negative index', 'MODIFY', counter(-1), 'INVALID_ARGUMENT'],
  ['an index past the size', 'MODIFY', counter(4), 'OUT_OF_RANGE'],
  ['a register', 'MODIFY', register({ bitstring: bytes(9) }), 'OK'],
  ['a register of another type', 'MODIFY', register({ bool: true }), 'INVALID_ARGUMENT'],
];

for (const kind of TRANSPORTS) {
  describe(`P4RuntimeService, ${kind}`, () => {
    let device, transport, primary;
    const setPipeline = (action, config) => transport.setPipeline({ ...sender, action, config });
    const write = (updates, rest) => transport.write({ ...sender, updates, ...rest });
    const read = (...entities) => transport.read({ deviceId: DEVICE_ID, entities });
    const codeOf = async (promise) => (await rejection(promise)).code;

    /** A stream whose messages are awaited one by one. */
    function openStream(electionId) {
      const queue = [];
      let wake;
      const push = (item) => (queue.push(item), wake?.());
      const stream = transport.openStream({ message: push, closed: (error) => push({ closed: error.code }) });
      const arbitrate = (low, deviceId = DEVICE_ID) =>
        stream.send({ arbitration: { deviceId, electionId: low && { low } } });
      async function next() {
        if (queue.length === 0) await new Promise((resolve) => (wake = resolve));
        return queue.shift();
      }
      arbitrate(electionId);
      return { ...stream, arbitrate, next, verdict: async () => codeName((await next()).arbitration.status.code) };
    }

    beforeEach(async () => {
      device = await startSwitch(kind);
      transport = device.server ? await grpcTransport(device.server, 5000) : inProcessTransport(device.service);
      primary = openStream(1);
      expect(await primary.verdict()).to.equal('OK');
    });
    afterEach(() => {
      transport.close();
      device.close();
    });

    it('gives each update of a batch its own status', async () => {
      await setPipeline('VERIFY_AND_COMMIT', { p4info });
      const { code, statuses } = await rejection(write(UPDATES.map(([, type, entity]) => ({ type, entity }))));
      expect(code).to.equal('UNKNOWN');
      const lines = (codeAt) => UPDATES.map(([what, type], at) => `${type} ${what}: ${codeAt(at)}`);
      expect(lines((at) => statuses[at].code)).to.deep.equal(lines((at) => UPDATES[at][3]));
    });

    it('refuses a whole Write for its device, sender, pipeline or atomicity', async () => {
      expect(await codeOf(write([], { deviceId: 1 }))).to.equal('NOT_FOUND');
      expect(await codeOf(write([], { electionId: { low: 2 } }))).to.equal('PERMISSION_DENIED');
      expect(await codeOf(write([]))).to.equal('FAILED_PRECONDITION');
      expect(await codeOf(read())).to.equal('FAILED_PRECONDITION');
      await setPipeline('VERIFY_AND_COMMIT', { p4info });
      expect(await codeOf(write([], { atomicity: 'DATAPLANE_ATOMIC' }))).to.equal('UNIMPLEMENTED');
    });

    it('saves and commits a pipeline, and returns the parts that are asked for', async () => {
      expect(await codeOf(setPipeline('COMMIT'))).to.equal('NOT_FOUND');
      expect(await codeOf(setPipeline('VERIFY', {}))).to.equal('INVALID_ARGUMENT');
      await setPipeline('VERIFY_AND_SAVE', { p4info, cookie: { cookie: '18446744073709551615' } });
      expect((await transport.getPipeline(sender)).p4info).to.equal(undefined);
      await setPipeline('COMMIT');
      const { cookie, p4info: leftOut } = await transport.getPipeline({ ...sender, responseType: 'COOKIE_ONLY' });
      expect([cookie.cookie, leftOut]).to.deep.equal(['18446744073709551615', undefined]);
      expect(await transport.capabilities()).to.equal('1.4.0');
    });

    it('reads with wildcards, in canonical byte strings, with what the controller stored', async () => {
      await setPipeline('VERIFY_AND_COMMIT', { p4info });
      const entities = [row('labels', [exact(0, 1)], { metadata: bytes(42) }), route(1, 8)];
      await write(entities.map((entity) => ({ type: 'INSERT', entity })));
      expect(await read({ tableEntry: {} })).to.have.length(3);
      const [{ tableEntry }, ...others] = await read({ tableEntry: { metadata: bytes(42) } });
      expect([[...tableEntry.match[0].exact.value], [...tableEntry.metadata], others]).to.deep.equal([[1], [42], []]);
      expect((await read(row('fixed', [exact(7)])))[0].tableEntry.isConst).to.equal(true);
      expect(await read({ counterEntry: {} }, { directCounterEntry: { tableEntry: {} } })).to.have.length(5);
      expect(await codeOf(read({}))).to.equal('INVALID_ARGUMENT');
    });

    it('does not promote a backup when the primary leaves', async () => {
      const second = openStream(5);
      expect([await second.verdict(), await primary.verdict()]).to.deep.equal(['OK', 'ALREADY_EXISTS']);
      second.close();
      expect(await primary.verdict()).to.equal('NOT_FOUND');
      expect(await codeOf(write([]))).to.equal('PERMISSION_DENIED');
      primary.arbitrate(5);
      expect(await primary.verdict()).to.equal('OK');
      primary.arbitrate(5, 99);
      expect(await primary.next()).to.deep.equal({ closed: 'FAILED_PRECONDITION' });
    });

    it('reports a bad packet-out on the stream', async () => {
      await setPipeline('VERIFY_AND_COMMIT', { p4info });
      primary.send({ packet: { metadata: [{ metadataId: 9, value: bytes(1) }] } });
      expect(codeName((await primary.next()).error.canonicalCode)).to.equal('INVALID_ARGUMENT');
      const observer = openStream(undefined);
      expect(await observer.verdict()).to.equal('ALREADY_EXISTS');
      observer.send({ packet: {} });
      expect(codeName((await observer.next()).error.canonicalCode)).to.equal('PERMISSION_DENIED');
    });

    it('holds back a repeated digest until it is acknowledged', async () => {
      const digestId = idOf('digests', 'seen_t');
      await setPipeline('VERIFY_AND_COMMIT', { p4info });
      await write([{ type: 'INSERT', entity: { digestEntry: { digestId, config: { ackTimeoutNs: 600e9 } } } }]);
      device.inject(1, dataPacket(9));
      device.inject(1, dataPacket(9));
      primary.send({ digestAck: { digestId, listId: (await primary.next()).digest.listId } });
      primary.arbitrate(1);
      expect(await primary.verdict()).to.equal('OK');
      device.inject(1, dataPacket(9));
      expect((await primary.next()).digest.listId).to.equal('2');
    });
  });
}

describe('serveGrpc', () => {
  it('binds to loopback, and says when its port is taken', async () => {
    const device = await startSwitch('grpc');
    const [host, port] = device.server.address.split(':');
    const error = await rejection(serveGrpc(device.service, Number(port)));
    device.close();
    expect(host).to.equal('127.0.0.1');
    expect(error.message).to.equal(`cannot serve P4Runtime on 127.0.0.1:${port}: the port is in use`);
  });
});
