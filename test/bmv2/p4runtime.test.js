// Our client against BMv2's own server, and our server's answers against BMv2's.
import { expect } from 'chai';
import * as p4 from '#src/p4runtime/public.js';
import { startBmv2Switch } from '../support/bmv2-switch.js';
import { dataPacket, EVERYTHING_P4, pipeline, rejection, startSwitch } from '../support/p4runtime.js';

const { entry } = p4;
const label = (tag) => entry('labels', { tag }, 'rewrite', { port: 0, wide: '2001:db8::1' });
const rule = entry(
  'acl',
  { wide: '2001:db8::/32', tag: { low: 0, high: 9 }, ingress_port: 3 },
  'police',
  { port: 2 },
  { priority: 4 },
);
const RATES = { cir: 1000, cburst: 2, pir: 2000, pburst: 4 };

/** Writes one of everything, sends packets, and gives all that can be read. */
async function exercise(client, inject) {
  const digests = [];
  const digested = new Promise((resolve) => client.onDigest((digest) => resolve(digests.push(digest))));
  await client.insert([
    label(0),
    rule,
    entry('routes', { address: '10.0.0.0/8' }, 'forward', { port: 300 }),
    p4.defaultEntry('labels', 'forward', { port: 6 }),
    p4.multicastGroup(3, [{ port: 2, instance: 9 }]),
    p4.cloneSession(4, [1]),
    p4.profileMember('spread', 1, 'forward', { port: 5 }),
    p4.profileGroup('spread', 2, [1]),
    entry('paths', { tag: 1 }, { group: 2 }),
    p4.meterConfig('policer', 1, RATES),
    p4.digestConfig('seen_t'),
  ]);
  await inject(2, dataPacket(1));
  await inject(1, dataPacket(9, { address: 77 }));
  await digested;
  await client.flush();
  const refused = await rejection(
    client.write([
      { type: 'insert', entity: label(0) },
      { type: 'modify', entity: label(1) },
      { type: 'insert', entity: label(2) },
      { type: 'delete', entity: label(3) },
      { type: 'insert', entity: p4.multicastGroup(3, []) },
    ]),
  );
  return {
    digests,
    refused: refused.failures.map(({ type, entity, code }) => ({ type, entity, code })),
    tables: await Promise.all(['labels', 'routes', 'acl', 'paths', 'fixed'].map((name) => client.readTable(name))),
    fallback: await client.readDefaultEntry('labels'),
    counts: [await client.readCounter('arrivals'), await client.readDirectCounters('labels')],
    meter: await client.readMeter('policer', 1),
    groups: [await client.readMulticastGroups(), await client.readCloneSessions(), await client.readProfile('spread')],
  };
}

describe('P4Runtime on BMv2', () => {
  let real;
  before(async () => (real = await startBmv2Switch(EVERYTHING_P4)));
  after(() => real?.close());

  it('gives the answers that the embedded switch gives', async () => {
    const embedded = await startSwitch('in-process');
    const client = await embedded.connect();
    await client.setPipeline(pipeline);
    expect(await exercise(real.client, real.process)).to.deep.equal(await exercise(client, embedded.inject));
  });

  it('gets the reasons through when every update of a full batch fails', async () => {
    const labels = Array.from({ length: 1000 }, (_, index) => label(1000 + index));
    await real.client.insert(labels);
    const { failures } = await rejection(real.client.insert(labels));
    expect(failures.filter(({ code }) => code === 'ALREADY_EXISTS')).to.have.length(256);
  });
});
