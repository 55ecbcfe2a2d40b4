// The solved exercises of p4lang/tutorials, unchanged. What should happen is what each exercise's README describes.
import { expect } from 'chai';
import { join } from 'node:path';
import { addressBytes, ipFrame, macBytes } from '#src/packet/frames.js';
import { checkout } from '../support/checkouts.js';
import { switchover } from '../support/command.js';

/** `SWITCHOVER_TARGET=bmv2` checks the expectations for ping against the real switch. */
const TARGET = process.env.SWITCHOVER_TARGET ?? 'embedded';

async function run(command, topology, flags, options) {
  const [name] = topology.split('/');
  const args = [command, `${topology}/topology.json`, '--p4', `${name}/solution/${name}.p4`, '--json', ...flags];
  const { stdout, stderr, exitCode } = await switchover(args, {
    cwd: join(checkout('P4_TUTORIALS_DIR'), 'exercises'),
    ...options,
  });
  expect(exitCode, stderr).to.equal(0);
  return JSON.parse(stdout);
}

async function shell(topology, lines, target = 'embedded') {
  const { commands } = await run('shell', topology, ['--target', target], { input: lines.join('\n') });
  return commands.map(({ output }) => output.join('\n'));
}

/** A TCP segment between hosts 10.0.N.N, in hexadecimal. */
function tcp(from, to, sourcePort, destinationPort, flags) {
  const payload = Buffer.alloc(20);
  payload.writeUInt16BE(sourcePort, 0);
  payload.writeUInt16BE(destinationPort, 2);
  payload.writeUInt16BE(0x5000 | flags, 12);
  const [source, destination] = [from, to].map(addressBytes);
  const mac = macBytes('08:00:00:00:00:01');
  return ipFrame({ sourceMac: mac, destinationMac: mac, source, destination, protocol: 6, payload }).toString('hex');
}

/** The frame that leaves the last switch, in hexadecimal, and the host that it goes to. */
async function send(topology, from, frame) {
  const { hops } = await run('trace', topology, ['--from', from, '--frame', frame]);
  const { to, packet } = hops.at(-1).steps.findLast(({ kind }) => kind === 'transmit');
  return { to, hex: packet.hex, path: hops.map((hop) => hop.switch).join(' ') };
}

const BROADCAST = 'ffffffffffff080000000111';
const [SYN, ACK] = [0x02, 0x10];

describe('p4lang/tutorials', () => {
  for (const [topology, hosts] of [
    ['basic/pod-topo', 4],
    ['basic/triangle-topo', 3],
    ['basic_tunnel', 3],
    ['ecn', 5],
    ['firewall/pod-topo', 4],
    ['link_monitor/pod-topo', 4],
    ['mri', 5],
    ['qos', 5],
  ]) {
    it(`${topology}: every host reaches every other`, async () => {
      const pairs = hosts * (hosts - 1);
      const { flows } = await run('emulate', topology, []);
      expect(flows.map(({ sent, lost }) => sent > 0 && lost === 0)).to.deep.equal(Array(pairs).fill(true));
      expect((await shell(topology, ['pingall'], TARGET))[0]).to.contain(`(${pairs}/${pairs} received)`);
    });
  }

  it('basic: a cut loses the flows that cross it, and no others', async () => {
    const { flows } = await run('emulate', 'basic/pod-topo', ['--set', 'events=[{at: 500ms, fail: {link: [s1, s3]}}]']);
    for (const { name, lost, paths } of flows) expect(lost > 0, name).to.equal(paths[0].includes('s3'));
  });

  it('multicast: h4 is outside the group, so it hears no ARP request', async () => {
    const [pings] = await shell('multicast/sig-topo', ['pingall'], TARGET);
    expect(pings.split('\n').slice(1, 5)).to.deep.equal([
      'h1 -> h2 h3 X',
      'h2 -> h1 h3 X',
      'h3 -> h1 h2 X',
      'h4 -> h1 h2 h3',
    ]);
  });

  it('firewall: outside hosts may answer a connection, but not open one', async () => {
    const inward = (flags) => `trace h3 frame ${tcp('10.0.3.3', '10.0.1.1', 80, 5000, flags)} brief`;
    const outward = `trace h1 frame ${tcp('10.0.1.1', '10.0.3.3', 5000, 80, SYN)} brief`;
    const [opening, out, answer] = await shell('firewall/pod-topo', [inward(SYN), outward, inward(SYN | ACK)]);
    expect(opening).to.contain('dropped by s1');
    expect(out).to.contain('delivered to h3');
    expect(answer).to.contain('delivered to h1');
  });

  it('load_balance: connections to 10.0.0.1 are spread over h2 and h3', async () => {
    const lines = Array.from(
      { length: 12 },
      (_, port) => `trace h1 frame ${tcp('10.0.1.1', '10.0.0.1', 5000 + port, 80, SYN)} brief`,
    );
    const hosts = (await shell('load_balance', lines)).map((text) => /delivered to (\w+)/.exec(text)[1]);
    expect([...new Set(hosts)]).to.have.members(['h2', 'h3']);
  });

  it('basic_tunnel: the tunnel header wins over the IP address', async () => {
    const ip = tcp('10.0.1.1', '10.0.3.3', 1, 2, SYN).slice(28);
    expect((await send('basic_tunnel', 'h1', `${BROADCAST} 1212 0800 0002 ${ip}`)).to).to.equal('h2');
  });

  it('source_routing: ports 2 3 2 2 1 go round the triangle to h2', async () => {
    const ip = tcp('10.0.1.1', '10.0.2.2', 1, 2, SYN).slice(28);
    const { to, path } = await send('source_routing', 'h1', `${BROADCAST} 1234 0002 0003 0002 0002 8001 ${ip}`);
    expect([to, path]).to.deep.equal(['h2', 's1 s2 s3 s1 s2']);
  });

  it('calc: 40 + 2 comes back as 42', async () => {
    const { to, hex } = await send('calc', 'h1', `${BROADCAST} 1234 5034012b 00000028 00000002 00000000`);
    expect([to, hex.slice(-8)]).to.deep.equal(['h1', '0000002a']);
  });

  it('qos: TCP is marked with DSCP 44', async () => {
    const { hex } = await send('qos', 'h1', tcp('10.0.1.1', '10.0.2.2', 1, 2, SYN));
    expect(parseInt(hex.slice(30, 32), 16) >> 2).to.equal(44);
  });
});
