import { expect } from 'chai';
import { compileFile } from '#src/compiler/index.js';
import * as p4 from '#src/p4runtime/public.js';
import { inProcessTransport } from '#src/p4runtime/server/index.js';
import { packForStratum, packForSwitchd } from '#src/targets/tofino/packing.js';
import { CPU_PORT, EVERYTHING_P4, rejection } from '../support/p4runtime.js';
import { SOME_BUILD, StratumStandIn, SwitchdStandIn } from '../support/stand-ins.js';

const compiled = compileFile(EVERYTHING_P4);
const SWITCH = { deviceId: 1, compiled, cpuPort: CPU_PORT };

const connect = (server, options) =>
  p4.P4RuntimeClient.connect({ transport: inProcessTransport(server), deviceId: 1, ...options });

describe("a client of a server that takes only whole widths, like the one in Tofino's SDE", () => {
  const acl = p4.entry(
    'acl',
    { wide: { value: 1, mask: 3 }, tag: { low: 0, high: 9 }, ingress_port: 3 },
    'police',
    { port: 0 },
    { priority: 4 },
  );
  const ENTITIES = [
    p4.entry('labels', { tag: 5 }, 'rewrite', { port: 1, wide: 1 }),
    p4.entry('routes', { address: '0.128.0.0/9' }, 'drop'),
    p4.entry('paths', { tag: 1 }, 'forward', { port: 2 }),
    p4.defaultEntry('labels', 'forward', { port: 2 }),
    p4.profileMember('spread', 1, 'forward', { port: 2 }),
    acl,
    p4.directMeterConfig(acl, { cir: 1, cburst: 1, pir: 1, pburst: 1 }),
  ];

  async function start(options) {
    const server = new SwitchdStandIn(SWITCH);
    const client = await connect(server, options);
    await client.setPipeline({ p4info: compiled.p4info, deviceConfig: packForSwitchd(SOME_BUILD) });
    return { server, client };
  }

  it('is refused each entry with a short value', async () => {
    const { client } = await start();
    for (const entity of ENTITIES) {
      expect((await rejection(client.insert([entity]))).message).to.include('Invalid bytestring format');
    }
  });

  it('writes, reads and deletes every kind of value with fullWidth', async () => {
    const { client } = await start({ fullWidth: true });
    await client.insert(ENTITIES.filter(({ kind }) => kind !== 'profile-member'));
    const [label] = await client.readTable('labels');
    expect(label).to.deep.include({ match: { 'hdr.data.tag': 5 }, params: { port: 1, wide: 1n } });
    await client.delete([label, ...(await client.readTable('acl'))]);
    expect(await client.readTable('acl')).to.deep.equal([]);
    await client.insert(ENTITIES.filter(({ kind }) => kind === 'profile-member'));
    expect((await client.readProfile('spread')).members[0].params).to.deep.equal({ port: 2 });
  });

  for (const [fullWidth, port] of [
    [false, 256],
    [true, 5],
  ]) {
    it(`sends a packet-out for port 5 to port ${port} ${fullWidth ? 'with' : 'without'} fullWidth`, async () => {
      const { server, client } = await start({ fullWidth });
      server.ports.add(port);
      const sent = new Promise((resolve) => server.cables.set(port, resolve));
      client.packetOut(Uint8Array.of(7), { port: 5 });
      expect([...(await sent)]).to.deep.equal([7]);
    });
  }
});

describe('a client of a server that remembers, like Stratum', () => {
  it('learns the election ID to reach, but only when there is no primary', async () => {
    const server = new StratumStandIn(SWITCH);
    const first = await connect(server, { electionId: 9 });
    const second = await connect(server, { electionId: 2 });
    expect(second).to.include({ isPrimary: false, vacatedElectionId: undefined });
    first.close();
    expect(await connect(server)).to.include({ isPrimary: false, vacatedElectionId: 9n });
  });

  it('knows a program again by its cookie, without fetching the device config', async () => {
    const server = new StratumStandIn(SWITCH);
    const client = await connect(server);
    expect(await client.getP4Info()).to.equal(undefined);
    const cookie = 2n ** 64n - 1n;
    await client.setPipeline({ p4info: compiled.p4info, deviceConfig: packForStratum(SOME_BUILD), cookie });
    expect(await client.getP4Info()).to.deep.equal({ p4info: compiled.p4info, cookie });
    expect(server.fetches).not.to.include('ALL');
  });
});
