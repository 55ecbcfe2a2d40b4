import { expect } from 'chai';
import { execa } from 'execa';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ownProgram } from '#src/controller/programs.js';
import { P4RuntimeClient } from '#src/p4runtime/index.js';
import { compileWithP4c } from '../support/bmv2-switch.js';
import { ROOT, scratchFile, scratchFolder } from '../support/command.js';
import { startRingByHand } from '../support/hand-started.js';
import { RING4, runRing4, unharmed, until, WatchedRun } from '../support/real.js';
import { entriesOf } from '../support/square.js';

/** `auto` is not for this target, and a packaged BMv2 on a busy host needs this much. */
const timeScale = 8;
const ATTACH = ['--target', 'attach', '--time-scale', `${timeScale}`];

const fileOf = (inventory) => scratchFile('inventory.json', JSON.stringify(inventory));
const eachSwitch = ({ switches }, change) =>
  Object.fromEntries(
    Object.entries(switches).map(([name, entry], node) => [name, { ...entry, ...change(entry, node) }]),
  );

function expectSwitchover({ flows: [flow], target }) {
  expect(target).to.equal('attach');
  expect(flow.outageMs).to.be.within(18, 50);
  expect(flow).to.include({ sent: 250, lost: flow.outageMs / 2, recovered: true });
}

describe('attach, on BMv2 switches started by hand', () => {
  let ring;
  before(async () => (ring = await startRingByHand()));
  after(() => ring?.close());

  const run = (changes, inventory) =>
    runRing4(changes, { target: 'attach', timeScale, inventory: fileOf({ ...ring.inventory, ...inventory }) });
  const watch = (changes, inventory) =>
    new WatchedRun(changes, {
      args: [...ATTACH, '--inventory', fileOf({ ...ring.inventory, ...inventory })],
    });

  async function faultsAt(name) {
    const client = await P4RuntimeClient.connect(ring.inventory.switches[name]);
    try {
      await client.getPipeline();
      return await client.readTable('port_fault');
    } finally {
      client.close();
    }
  }

  it('breaks a link with the drop table, by the real port numbers, and mends it afterwards', async () => {
    const result = await run();
    expectSwitchover(result);
    expect(entriesOf(result, 'detected').map(({ text }) => text)).to.have.members([
      'R0 finds link R0-R1 down',
      'R1 finds link R0-R1 down',
    ]);
    expect(result.notices.join()).to.include('Paths were not observed');
    expect(await faultsAt('R0')).to.deep.equal([]);
  });

  it('ticks by packet-out, also after the controller has gone', async () => {
    const switches = eachSwitch(ring.inventory, () => ({ generator: undefined }));
    expectSwitchover(await run({ events: [{ at: '20ms', disconnect: 'controller' }, ...RING4.events] }, { switches }));
  });

  it('fails a switch, and carries multicast over IPv6, with only the hosts that it needs', async () => {
    const flows = [{ name: 'tv', from: 'R0', to: ['R2'], group: 'ff3e::8000:1', rate: '500pps', select: 'first-copy' }];
    const { h0, h2 } = ring.inventory.hosts;
    const events = [{ at: '200ms', fail: { node: 'R1' } }];
    const result = await run({ protection: 'mofrr', flows, events }, { hosts: { R0: h0, h2 } });
    expect(result.flows[0]).to.include({ received: 250, duplicated: 0 });
    expect(entriesOf(result, 'detected')).to.have.length(2);
  });

  it("breaks a link with the user's commands, and mends it after Ctrl-C", async () => {
    const log = join(scratchFolder(), 'log');
    writeFileSync(log, '');
    const tc = (verb, rest) =>
      `[ $SWITCHOVER_PORT = 21 ] && way=cloc || way=anti; ${ring.enter.join(' ')} tc qdisc ${verb} dev $way\${SWITCHOVER_SWITCH#R} root ${rest}` +
      ` && echo ${verb} $SWITCHOVER_LINK $SWITCHOVER_SWITCH $SWITCHOVER_PORT $SWITCHOVER_PEER $SWITCHOVER_PEER_PORT >> ${log}`;
    const faults = { fail: tc('add', 'blackhole'), restore: tc('del', '') };
    const lines = () => readFileSync(log, 'utf8').split('\n').filter(Boolean).sort();

    const interrupted = watch({ duration: '60s' }, { faults });
    await until(() => lines().length === 2, 'the link is broken');
    interrupted.command.kill('SIGINT');
    expect((await interrupted.command).exitCode).to.equal(130);
    expect(lines()).to.deep.equal([
      'add R0-R1 R0 21 R1 12',
      'add R0-R1 R1 12 R0 21',
      'del R0-R1 R0 21 R1 12',
      'del R0-R1 R1 12 R0 21',
    ]);
    expect(interrupted.leftovers()).to.deep.equal([]);

    const [flow] = JSON.parse((await watch({}, { faults }).command).stdout).flows;
    expect(flow.lost).to.be.above(8);
    expect(flow.recovered).to.equal(true);
  });

  it('takes a program that is already compiled', async () => {
    const { pipeline } = await compileWithP4c(ownProgram('ring', 'v1model'));
    const program = {
      p4info: scratchFile('p4info.json', JSON.stringify(pipeline.p4info)),
      deviceConfig: scratchFile('ring.json', pipeline.deviceConfig),
    };
    expectSwitchover(await run({}, { program }));
  });

  it('keeps a program, and gives the same switchover under either detector', async () => {
    const inventory = { load: 'if-changed' };
    await run({}, inventory);
    const again = await run({}, inventory);
    expectSwitchover(again);
    expect(again.notices.join()).to.include('already loaded was kept');
    const signalled = await run({ detection: { mode: 'port-down' } }, { load: 'never' });
    expect(signalled.flows[0].outageMs).to.be.below(18);
    expect(signalled.flows[0].recovered).to.equal(true);
    expect(entriesOf(signalled, 'detected')).to.have.length(2);
  });

  it('runs a scheme from a file, with its own program', async () => {
    const args = [...ATTACH, '--inventory', fileOf(ring.inventory)];
    const scheme = ['--scheme', join(ROOT, 'examples/arborescences/scheme.js')];
    const result = await unharmed(async () => {
      const { stdout, stderr, exitCode } = await new WatchedRun({}, { args: [...args, ...scheme] }).command;
      expect(exitCode, stderr).to.equal(0);
      return JSON.parse(stdout);
    });
    expect(result.p4.file).to.equal('arborescences.p4');
    expectSwitchover(result);
  });

  const refusals = {
    'a link whose port is not the cabled one': [
      ({ links: [first, ...others] }) => ({ timeout: '2s', links: [{ ...first, ports: [21, 13] }, ...others] }),
      1,
      /1 link did not come up in 2 s:\n {2}R0-R1: port 21 of R0 to port 13 of R1\n/,
    ],
    'a command that outlasts its time, with what it has started': [
      () => ({ timeout: '2s', afterLoad: 'sleep 600 & sleep 600' }),
      1,
      /"afterLoad" command for R\d timed out/,
    ],
    'a command that fails': [
      () => ({ faults: { fail: 'echo no way; exit 4', restore: 'true' } }),
      1,
      /"fail" command for port \d+ of R\d failed \(status 4\)\. no way/,
    ],
    'a flow whose host is not listed': [
      ({ hosts }) => ({ hosts: { h0: hosts.h0 } }),
      2,
      /inventory\.json:1:\d+: a flow needs host "h1" on R1/,
    ],
    'an interface that is not there': [
      ({ hosts }) => ({ hosts: { h0: { ...hosts.h0, interface: 'nothing0' } } }),
      1,
      /connecting host h0 to interface nothing0 failed: .*does not exist/,
    ],
    'a switch that does not answer': [
      ({ switches }) => ({
        timeout: '1s',
        switches: { ...switches, R2: { ...switches.R2, address: `${switches.R2.address}-not` } },
      }),
      1,
      /switch R2: no P4Runtime server answered/,
    ],
  };
  for (const [name, [change, status, message]] of Object.entries(refusals)) {
    it(`reports ${name}`, async () => {
      const refused = watch({}, change(ring.inventory));
      const { exitCode, stderr } = await refused.command;
      expect(stderr).to.match(message);
      expect(exitCode).to.equal(status);
      expect(refused.leftovers()).to.deep.equal([]);
    });
  }

  it('does not take a switch from a controller with a higher election ID', async () => {
    const other = await P4RuntimeClient.connect({ ...ring.inventory.switches.R3, electionId: 50 });
    const { stderr } = await watch().command.finally(() => other.close());
    expect(stderr).to.include('switch R3 has another controller as its primary');
    expectSwitchover(await run({}, { electionId: 60 }));
  });

  it('ends with the name of a switch that dies', async () => {
    const running = watch({ events: [], duration: '60s' }, { electionId: 70 });
    await running.sending();
    ring.switches[2].kill('SIGKILL');
    const { exitCode, stderr } = await running.command;
    expect(stderr).to.include('the session with switch R2 was lost');
    expect(exitCode).to.equal(1);
  });
});

describe('attach, over TCP with mutual TLS and another CPU port', () => {
  let ring;
  const keys = scratchFolder();
  before(async () => {
    const subject = ['-subj', '/CN=lab', '-addext', 'subjectAltName=DNS:lab'];
    const files = ['-keyout', 'key.pem', '-out', 'cert.pem'];
    await execa('openssl', ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', ...subject, ...files], { cwd: keys });
    const [cert, key] = [join(keys, 'cert.pem'), join(keys, 'key.pem')];
    const tls = [
      '--grpc-server-ssl',
      '--grpc-server-with-client-auth',
      '--grpc-server-cacert',
      cert,
      '--grpc-server-cert',
      cert,
      '--grpc-server-key',
      key,
    ];
    ring = await startRingByHand((node) => [
      '--grpc-server-addr',
      `127.0.0.1:${9559 + node}`,
      '--cpu-port',
      '255',
      ...tls,
    ]);
  });
  after(() => ring?.close());

  function runBesideSwitches(changes) {
    const switches = eachSwitch(ring.inventory, (_, node) => ({
      address: `127.0.0.1:${9559 + node}`,
      generator: undefined,
    }));
    const hosts = { h0: { port: 7, interface: 'h0' }, h1: { port: 7, interface: 'h1' } };
    writeFileSync(
      join(keys, 'lab.json'),
      JSON.stringify({ ...ring.inventory, switches, hosts, cpuPort: 255, ...changes }),
    );
    const emulate = ['emulate', scratchFile('ring.json', JSON.stringify(RING4)), '--json', ...ATTACH];
    return ring.inside(
      [process.execPath, join(ROOT, 'bin/switchover.js'), ...emulate, '--inventory', join(keys, 'lab.json')],
      { reject: false },
    );
  }

  it('runs with the certificates, named from the inventory', async () => {
    const tls = { ca: 'cert.pem', cert: 'cert.pem', key: 'key.pem', serverName: 'lab' };
    const runOnce = async () => {
      const { stdout, stderr, exitCode } = await runBesideSwitches({ tls });
      expect(exitCode, stderr).to.equal(0);
      return JSON.parse(stdout);
    };
    expectSwitchover(await unharmed(runOnce));
  });

  it('is refused without them', async () => {
    const { exitCode, stderr } = await runBesideSwitches({ timeout: '1s' });
    expect(stderr).to.include('Is it running, and without TLS?');
    expect(exitCode).to.equal(1);
  });
});
