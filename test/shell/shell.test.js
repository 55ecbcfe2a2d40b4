import { expect } from 'chai';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { openLab } from '#src/harness/lab/lab.js';
import { entry, P4RuntimeClient } from '#src/p4runtime/public.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { Shell } from '#src/shell/index.js';
import { switchover } from '../support/command.js';
import { rejection } from '../support/p4runtime.js';
import { shellOutputs, triangle } from '../support/triangle.js';

describe('the shell', () => {
  it('keeps every host of ring8 reachable across a cut, and not without protection', async () => {
    const lines = ['link R1 R2 down', 'pingall', 'links'];
    const [cut, pings, links] = await shellOutputs('ring8', lines);
    expect(cut).to.contain('R1 finds link R1-R2 down');
    expect(pings).to.contain('0% dropped (56/56 received)');
    expect(links.split('\n').filter((line) => line.endsWith('down'))).to.deep.equal(['R1-R2  R1:3 <-> R2:2  down']);
    const unprotected = await shellOutputs('ring8', ['link R1 R2 down', 'h1 ping h2', 'link R1 R2 up', 'h1 ping h2'], {
      protection: 'none',
    });
    expect(unprotected[1]).to.contain('0 received, 100% packet loss');
    expect(unprotected[3]).to.contain('3 received');
  });

  it('loses pings until the failure is detected, when told not to wait', async () => {
    const [, ping] = await shellOutputs('ring8', ['link R1 R2 down now', 'R1 ping -c 30 -i 0.001 R2']);
    expect(30 - Number(/(\d+) received/.exec(ping)[1])).to.be.within(6, 14);
  });

  it('measures round trips in virtual time, over IPv4 and IPv6', async () => {
    const [ipv4, ipv6] = await shellOutputs('ring8', ['h0 ping -c1 h2', 'h0 ping -6 -c1 h1']);
    expect(ipv4).to.match(/64 bytes from 10\.0\.2\.1: icmp_seq=1 ttl=\d+ time=2\.000 ms/);
    expect(ipv6).to.match(/from 2001:db8:1::1: .* time=1\.000 ms/);
  });

  it('waits for an answer only as long as -W says', async () => {
    const [hasty, patient] = await shellOutputs('ring8', ['h0 ping -c1 -W 0.001 h2', 'h0 ping -c1 -W1 h2']);
    expect(hasty).to.contain('0 received');
    expect(patient).to.contain('1 received');
  });

  it('fails a switch, and starts it again', async () => {
    const [, down, , up] = await shellOutputs(triangle(), ['switch s2 down', 'pingall', 'switch s2 start', 'pingall']);
    expect(down.split('\n').slice(1, 4)).to.deep.equal(['h0 -> h1 X', 'h1 -> h0 X', 'h2 -> X X']);
    expect(up).to.contain('(6/6 received)');
  });

  it('shows entries, and the counters and registers that packets changed', async () => {
    const lines = ['h0 ping -c 2 h1', 'tables s0 routes', 'counters s0', 'registers s0 forwarded'];
    const [, tables, counters, registers] = await shellOutputs(triangle(), lines);
    expect(tables).to.contain('dst=10.0.2.0/24  -> forward(mac=02:00:00:01:00:02, port=3, backup=2)');
    expect(counters).to.match(/routes dst=10\.0\.1\.0\/24 +2 +196/);
    expect(registers).to.equal('forwarded: [0]=4');
  });

  it('lets time pass only during commands', async () => {
    const outputs = await shellOutputs(triangle(), ['time', 'step 5ms', 'nodes', 'step', 'trace data', 'time']);
    expect([0, 1, 3, 5].map((index) => parseFloat(outputs[index]))).to.deep.equal([0, 5, 8.3, 9.3]);
  });

  for (const [line, message] of [
    ['lnks', 'there is no command or host "lnks". Did you mean "links"?'],
    ['link s0 s1', 'end with "down" or "up"'],
    ['link h0 s0 down', 'h0 is a host'],
    ['tables', 'usage: tables SWITCH [TABLE]'],
    ['step 5', '"5" is not a time'],
    ['h0 ping -c 0 h1', '-c takes a count'],
    ['h0 ping -W x h1', '-W takes a number of seconds'],
    ['h0 ls', 'With --target bmv2 they run any command'],
    ['tables "s0', 'is not closed'],
    ['trace h0 frame abc', 'two hexadecimal digits'],
  ]) {
    it(`refuses "${line}"`, async () =>
      expect((await rejection(shellOutputs(triangle(), [line]))).message).to.contain(message));
  }

  it('completes commands, neighbours, tables and names with spaces', async () => {
    const links = [{ between: ['s0', 's1'] }, { between: ['s0', 's2'] }, { between: ['s2', 'New York'] }];
    const lab = await openLab(await loadScenario(triangle({}, { links, nodes: ['s0', 's1', 's2', 'New York'] })), {
      transport: 'in-process',
    });
    const complete = (line) => new Shell(lab).complete(line);
    expect(complete('li')).to.deep.equal([['links', 'link'], 'li']);
    expect(complete('link s1 ')[0]).to.deep.equal(['s0 ']);
    expect(complete('link s2 "New Y')).to.deep.equal([['"New York" '], '"New Y']);
    expect(complete('link s2 "New York" ')[0]).to.deep.equal(['down', 'up']);
    expect(complete('tables s0 r')[0]).to.deep.equal(['routes ']);
    await lab.close();
  });
});

describe('switchover shell', () => {
  it('runs a script from standard input to its exit, going on after a bad line', async () => {
    const input = '# comment\r\nnodez\r\nh0 ping h1\r\nexit\r\ntime\r\n';
    const { stdout, stderr, exitCode } = await switchover(['shell', triangle(), '--json'], { input });
    const { commands } = JSON.parse(stdout);
    expect(commands.map(({ command }) => command)).to.deep.equal(['nodez', 'h0 ping h1', 'exit']);
    expect(commands[1].output.at(-1)).to.equal('3 packets transmitted, 3 received, 0% packet loss');
    expect(stderr).to.contain('stdin:2: there is no command or host "nodez"');
    expect(exitCode).to.equal(2);
  });
});

describe('switchover serve', () => {
  it('makes an outside client the primary, and ends cleanly on Ctrl-C', async () => {
    const server = switchover(['serve', triangle(), '--json'], { timeout: 100_000 });
    try {
      const [line] = await once(createInterface(server.stdout), 'line');
      const client = await P4RuntimeClient.connect(JSON.parse(line).switches[1]);
      await client.getPipeline();
      await client.insert([entry('routes', { dst: '10.9.0.0/16' }, 'drop')]);
      expect(await client.readTable('routes')).to.have.length(4);
    } finally {
      server.kill('SIGINT');
    }
    expect((await server).exitCode).to.equal(130);
  });
});
