// Every field of a request is acted on, read back or refused. The client here speaks a later P4Runtime than the server.
import { Client, credentials } from '@grpc/grpc-js';
import { expect } from 'chai';
import { join } from 'node:path';
import protobuf from 'protobufjs';
import { decodeStatuses, P4RUNTIME, STATUS_TRAILER } from '#src/p4runtime/grpc/codec.js';
import { codeName } from '#src/p4runtime/status.js';
import { ROOT } from '../support/command.js';
import { dataPacket, DEVICE_ID, pipeline, startSwitch } from '../support/p4runtime.js';

const later = protobuf.loadSync(join(ROOT, 'proto/p4runtime.proto'));
for (const [type, ...field] of [
  ['Replica', 'backupReplicas', 4, 'Replica', 'repeated'],
  ['ActionProfileActionSet', 'actionSelectionMode', 2, 'int32'],
  ['TableEntry', 'novelty', 77, 'string'],
  ['WriteRequest', 'novelty', 77, 'string'],
])
  later.lookupType(`p4.v1.${type}`).add(new protobuf.Field(...field));

const idOf = (kind, alias) => pipeline.p4info[kind].find(({ preamble }) => preamble.alias === alias).preamble.id;
const forward = (port) => ({ actionId: idOf('actions', 'forward'), params: [{ paramId: 1, value: Buffer.of(port) }] });
const table = (alias, rest) => ({ tableEntry: { tableId: idOf('tables', alias), ...rest } });
const row = (alias, rest) =>
  table(alias, { match: [{ fieldId: 1, exact: { value: Buffer.of(1) } }], action: { action: forward(1) }, ...rest });
const fallback = (rest) => table('labels', { isDefaultAction: true, action: { action: forward(1) }, ...rest });
const multicast = (entry) => ({ packetReplicationEngineEntry: { multicastGroupEntry: entry } });
const meter = (rest) => ({ meterEntry: { meterId: idOf('meters', 'policer'), ...rest } });
const directMeter = { directMeterEntry: { ...table('acl', { priority: 1 }), counterData: {} } };
const oneShot = (actionProfileActions, rest) =>
  row('paths', { action: { actionProfileActionSet: { actionProfileActions, ...rest } } });
const actionProfileId = idOf('actionProfiles', 'spread');
const member = (memberId) => ({ actionProfileMember: { actionProfileId, memberId, action: forward(memberId) } });
const group = (members) => ({ actionProfileGroup: { actionProfileId, groupId: 1, members } });
const WATCHES = [{ watchPort: Buffer.of(1) }, { watch: 2 }];

describe("the fields of P4Runtime's requests", () => {
  let device, client;
  beforeEach(async () => {
    device = await startSwitch('grpc');
    await (await device.connect()).setPipeline(pipeline);
    client = new Client(device.server.address, credentials.createInsecure(), { 'grpc.enable_http_proxy': 0 });
  });
  afterEach(() => {
    client.close();
    device.close();
  });

  /** Gives the call's code, the status of each item, and the entities that came. */
  function call(method, request) {
    const type = later.lookupType(`p4.v1.${method}Request`);
    const encode = (object) => Buffer.from(type.encode(type.fromObject(object)).finish());
    const { path, responseDeserialize } = P4RUNTIME[method];
    const stream = client.makeServerStreamRequest(path, encode, responseDeserialize, {
      deviceId: DEVICE_ID,
      ...request,
    });
    const entities = [];
    stream.on('data', (response) => entities.push(...(response.entities ?? []))).on('error', () => {});
    return new Promise((resolve) =>
      stream.on('status', ({ code, metadata }) => {
        const statuses = metadata.get(STATUS_TRAILER).flatMap(decodeStatuses);
        setImmediate(resolve, { code: codeName(code), statuses, entities });
      }),
    );
  }
  const write = (type, entities, rest) =>
    call('Write', { electionId: { low: 1 }, updates: entities.map((entity) => ({ type, entity })), ...rest });
  const read = (...entities) => call('Read', { entities });

  for (const [field, type, entity, code] of [
    [
      'backup_replicas',
      'INSERT',
      multicast({ multicastGroupId: 1, replicas: [{ egressPort: 1, backupReplicas: [{}] }] }),
      'UNIMPLEMENTED',
    ],
    [
      'action_selection_mode',
      'INSERT',
      oneShot([{ action: forward(1), weight: 1 }], { actionSelectionMode: 2 }),
      'UNIMPLEMENTED',
    ],
    ['field 77 of TableEntry', 'INSERT', row('labels', { novelty: 'x' }), 'UNIMPLEMENTED'],
    ['eburst', 'MODIFY', meter({ config: { eburst: 5 } }), 'INVALID_ARGUMENT'],
    ['colour', 'MODIFY', meter({ counterData: {} }), 'UNIMPLEMENTED'],
    ['colour', 'MODIFY', directMeter, 'UNIMPLEMENTED'],
    ['colour', 'INSERT', row('labels', { meterCounterData: {} }), 'UNIMPLEMENTED'],
    ['time_since_last_hit', 'INSERT', row('labels', { timeSinceLastHit: {} }), 'INVALID_ARGUMENT'],
    ['idle timeout', 'MODIFY', fallback({ idleTimeoutNs: 5 }), 'INVALID_ARGUMENT'],
    ['direct resources', 'MODIFY', fallback({ counterData: {} }), 'UNIMPLEMENTED'],
    ['port 99', 'INSERT', oneShot([{ action: forward(1), weight: 1, watchPort: Buffer.of(99) }]), 'INVALID_ARGUMENT'],
  ]) {
    it(`refuses "${field}" in ${Object.keys(entity)}, and takes the rest of the batch`, async () => {
      const updates = [
        { type: 'INSERT', entity: member(1) },
        { type, entity },
        { type: 'INSERT', entity: member(2) },
      ];
      const { statuses } = await write(type, [], { updates });
      expect(statuses.map((status) => status.code)).to.deep.equal(['OK', code, 'OK']);
      expect(statuses[1].message).to.contain(field);
    });
  }

  it('refuses a whole request that has an unknown field or role', async () => {
    expect((await write('INSERT', [member(1)], { novelty: 'x' })).code).to.equal('UNIMPLEMENTED');
    expect((await call('Read', { role: 'other' })).code).to.equal('NOT_FOUND');
  });

  const replicas = [
    { egressPort: 1, instance: 1 },
    { port: Buffer.of(2), instance: 1 },
  ];
  for (const [name, type, entity] of [
    [
      "a multicast group's metadata and ports",
      'INSERT',
      multicast({ multicastGroupId: 1, replicas, metadata: Buffer.of(7) }),
    ],
    ["a default entry's metadata", 'MODIFY', fallback({ metadata: Buffer.of(7), controllerMetadata: '9' })],
    ["a group's watch ports", 'INSERT', group(WATCHES.map((watch, at) => ({ memberId: at + 1, weight: 1, ...watch })))],
    [
      "a one-shot set's watch ports",
      'INSERT',
      oneShot(WATCHES.map((watch) => ({ action: forward(1), weight: 1, ...watch }))),
    ],
  ]) {
    it(`reads back ${name}`, async () => {
      await write('INSERT', [member(1), member(2)]);
      expect((await write(type, [entity])).code).to.equal('OK');
      const [[kind, written]] = Object.entries(entity);
      const filter = kind === 'tableEntry' ? { ...written, action: undefined } : written;
      expect((await read({ [kind]: filter })).entities[0][kind]).to.deep.include(written);
    });
  }

  it('answers a Read with the good entities, and a status for each', async () => {
    await write('INSERT', [member(1), member(2)]);
    const bad = [
      { tableEntry: { tableId: 5 } },
      meter({ counterData: {} }),
      table('paths', { action: { actionProfileMemberId: 1 } }),
    ];
    const { code, statuses, entities } = await read(member(1), ...bad, member(2));
    expect(code).to.equal('UNKNOWN');
    expect(statuses.map((status) => status.code)).to.deep.equal([
      'OK',
      'INVALID_ARGUMENT',
      'UNIMPLEMENTED',
      'UNIMPLEMENTED',
      'OK',
    ]);
    expect(entities).to.deep.equal([member(1), member(2)]);
  });

  const watching = [1, 2].map((port) => ({ weight: 1, watchPort: Buffer.of(port) }));
  for (const [name, entities] of [
    ['a one-shot set', [oneShot(watching.map((choice, at) => ({ ...choice, action: forward(at + 1) })))]],
    [
      'a group',
      [
        member(1),
        member(2),
        group(watching.map((choice, at) => ({ ...choice, memberId: at + 1 }))),
        row('paths', { action: { actionProfileGroupId: 1 } }),
      ],
    ],
  ]) {
    it(`leaves out of ${name} the members whose watch ports are down`, async () => {
      await write('INSERT', entities);
      const portsWith = (first, second) => {
        device.portStatus.set(1, first).set(2, second);
        const ports = Array.from({ length: 32 }, (_, address) => device.inject(0, dataPacket(4, { tag: 1, address })));
        return [...new Set(ports.flat())].sort();
      };
      expect([portsWith(false, true), portsWith(true, false), portsWith(true, true)]).to.deep.equal([[2], [1], [1, 2]]);
      // No action runs, so `egress_spec` stays 0.
      expect(portsWith(false, false)).to.deep.equal([0]);
    });
  }
});
