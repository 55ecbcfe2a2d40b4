// The demos of byllyfish/finsy, unchanged, against `serve`. They need ports 50001 to 50004 of this machine.
import { expect } from 'chai';
import { execa } from 'execa';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkout } from '../support/checkouts.js';
import { scratchFolder, switchover } from '../support/command.js';
import { watch } from '../support/processes.js';

const PYTHON = process.env.FINSY_PYTHON ?? 'python3';

const link = (a, b, ports) => ({ between: [`s${a}`, `s${b}`], ports });
const routed = (id, node, port) => ({
  name: `h${id}`,
  node: `s${node}`,
  port,
  mac: `08:00:00:00:0${id}:${id}${id}`,
  ipv4: `10.0.${id}.${id}`,
  gatewayMac: `08:00:00:00:0${id}:00`,
});
const bridged = (id) => ({
  name: `h${id}`,
  node: `s${id}`,
  port: 1,
  mac: `00:00:00:00:00:0${id}`,
  ipv4: `10.0.0.${id}`,
  onLinkPrefix: 8,
});

/** Serves the network that the demo's own script would make in Mininet. `start` runs one of its programs. */
async function withDemo(name, program, network, use) {
  const root = checkout('FINSY_DIR');
  const cwd = join(root, 'examples', name);
  const nodes = [...new Set(network.links.flatMap(({ between }) => between))].sort();
  const scenario = join(scratchFolder(), 'network.json');
  writeFileSync(scenario, JSON.stringify({ protection: 'static', p4: join(cwd, 'p4', program), nodes, ...network }));

  const server = switchover(['serve', scenario, '--port', '50001', '--device-id', '1', '--shell'], {
    timeout: 100_000,
  });
  const shell = watch(server);
  const env = { PYTHONPATH: root, PYTHONUNBUFFERED: '1', PYTHONDONTWRITEBYTECODE: '1', no_proxy: '127.0.0.1' };
  const started = [];
  const start = (script) => {
    started.push(execa(PYTHON, [script], { cwd, env, reject: false, timeout: 100_000 }));
    return started.at(-1);
  };
  const finish = async (script) => {
    const { exitCode, stderr } = await start(script);
    expect(exitCode, stderr).to.equal(0);
    expect(stderr, stderr).not.to.match(/ERROR|CRITICAL/);
  };
  try {
    await shell(/s3 +127\.0\.0\.1:50003 +1/);
    await use({ type: (line) => server.stdin.write(`${line}\n`), shell, start, finish });
  } finally {
    for (const child of started) child.kill('SIGKILL');
    server.stdin.end();
    await Promise.all([...started, server]);
  }
}

describe("finsy's demos", function () {
  this.timeout(240_000);

  it('basic: every host reaches every other', () => {
    const hosts = [routed(1, 1, 1), routed(2, 1, 2), routed(3, 2, 1), routed(4, 2, 2)];
    const links = [link(1, 3, [3, 1]), link(1, 4, [4, 1]), link(2, 4, [3, 2]), link(2, 3, [4, 2])];
    return withDemo('basic', 'basic.p4', { hosts, links }, async ({ type, shell, finish }) => {
      await finish('demo.py');
      type('pingall');
      expect(await shell(/\d+ received/)).to.contain('12/12 received');
    });
  });

  it('tunnel: its tunnels carry pings, and a backup controller counts them', () => {
    const hosts = [1, 2, 3].map((id) => routed(id, id, 3));
    const links = [link(1, 2, [1, 1]), link(1, 3, [2, 1]), link(2, 3, [2, 2])];
    return withDemo('tunnel', 'advanced_tunnel.p4', { hosts, links }, async ({ type, shell, start, finish }) => {
      await finish('demo1.py');
      type('h1 ping h2');
      expect(await shell(/\d+ received/)).to.contain('3 received');
      await watch(start('demo2.py'))(/sw2 egressTunnelCounter\[200\] pkts=3 /);
    });
  });

  it('l2_switch: it learns addresses from digests, and forgets them when they are idle', () => {
    const network = { hosts: [1, 2, 3].map(bridged), links: [link(1, 2, [2, 2]), link(2, 3, [3, 2])] };
    return withDemo('l2_switch', 'l2_switch.p4', network, async ({ type, shell, start }) => {
      const controller = watch(start('demo.py'));
      for (const id of [1, 2, 3]) await controller(new RegExp(`sw${id}.*egPortsCounts`));
      type('pingall');
      expect(await shell(/\d+ received/)).to.contain('6/6 received');
      await controller(/sw1.*Learn 0x3 on port 2/);
      expect(await controller(/sw1.*Unlearn 0x3/)).not.to.match(/ERROR|CRITICAL/);
    });
  });
});
