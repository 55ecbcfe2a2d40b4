import { expect } from 'chai';
import { requireBmv2 } from '../support/bmv2-switch.js';
import { switchover } from '../support/command.js';
import { triangle } from '../support/triangle.js';

describe('the shell on BMv2', () => {
  it('runs commands in hosts, reads switches, and breaks links', async () => {
    await requireBmv2();
    const lines = [
      'h0 ping h1',
      'counters s0',
      'h1 ip -brief address | grep -c h1 ; exit 3',
      'link s0 s1 down',
      'pingall',
      'trace h0 h1 brief',
    ];
    const { stdout, stderr, exitCode } = await switchover(['shell', triangle(), '--target', 'bmv2', '--json'], {
      input: lines.join('\n'),
    });
    expect(exitCode, stderr).to.equal(0);
    const [ping, counters, command, , pings, trace] = JSON.parse(stdout).commands.map(({ output }) =>
      output.join('\n'),
    );
    expect(ping).to.contain('3 packets transmitted, 3 received');
    expect(counters).to.match(/routes dst=10\.0\.1\.0\/24 +3 +294/);
    expect(command).to.equal('1\nexit status 3');
    expect(pings).to.contain('h0 -> X h2\nh1 -> X h2\nh2 -> h0 h1');
    expect(trace).to.contain('on an embedded copy').and.to.contain('lost on link s0-s1, which is down');
  });
});
