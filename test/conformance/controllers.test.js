// The controllers of p4lang/tutorials, unchanged, against `serve`. They need ports 50051 to 50053 of this machine.
import { expect } from 'chai';
import { execa } from 'execa';
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkout } from '../support/checkouts.js';
import { scratchFolder, switchover } from '../support/command.js';
import { watch } from '../support/processes.js';

const PYTHON = process.env.PYTHON ?? 'python3';
const DEFINITIONS = ['v1/p4runtime', 'v1/p4data', 'config/v1/p4info', 'config/v1/p4types'];
/** The controllers wrap p4c's output in this message of BMv2's, which the embedded switch does not open. */
const DEVICE_CONFIG =
  'syntax = "proto3"; package p4.tmp; message P4DeviceConfig { bool reassign = 1; bytes device_data = 3; }';

/** A folder with the Python modules that the controllers import. */
async function modules() {
  const folder = scratchFolder();
  for (const part of ['p4/tmp', 'p4runtime_sh']) mkdirSync(join(folder, part), { recursive: true });
  writeFileSync(join(folder, 'p4/tmp/p4config.proto'), DEVICE_CONFIG);
  // flowcache imports the P4Runtime shell only to name one of its exceptions.
  writeFileSync(join(folder, 'p4runtime_sh/p4runtime.py'), 'class P4RuntimeWriteException(Exception): pass\n');
  const includes = [folder, join(checkout('P4RUNTIME_DIR'), 'proto'), join(checkout('P4C_DIR'), 'control-plane')];
  const files = [...DEFINITIONS, 'tmp/p4config'].map((name) => `p4/${name}.proto`);
  const flags = [...includes.map((each) => `-I${each}`), `--python_out=${folder}`, `--grpc_python_out=${folder}`];
  await execa(PYTHON, [
    '-m',
    'grpc_tools.protoc',
    ...flags,
    ...files,
    'google/rpc/status.proto',
    'google/rpc/code.proto',
  ]);
  return folder;
}

/** As the exercise's README has you do: copy the solution in, compile it, start the network and then the controller. */
async function withExercise(name, program, use) {
  const root = scratchFolder();
  const cwd = join(root, 'exercises', name);
  for (const part of ['utils', `exercises/${name}`])
    cpSync(join(checkout('P4_TUTORIALS_DIR'), part), join(root, part), { recursive: true });
  cpSync(join(cwd, 'solution'), cwd, { recursive: true });
  for (const part of ['build', 'logs']) mkdirSync(join(cwd, part));
  const outputs = ['--p4runtime-files', `build/${program}.p4.p4info.txtpb`, '-o', `build/${program}.json`];
  await execa(process.env.SWITCHOVER_P4C ?? 'p4c-bm2-ss', [...outputs, `${program}.p4`], { cwd });
  const env = { PYTHONPATH: await modules(), PYTHONUNBUFFERED: '1' };

  const flags = ['--p4', `${program}.p4`, '--port', '50051', '--first-device-id', '0', '--shell'];
  const server = switchover(['serve', 'topology.json', ...flags], { cwd, timeout: 100_000 });
  const shell = watch(server);
  let controller;
  try {
    await shell(/s3 +127\.0\.0\.1:50053 +2/);
    controller = execa(PYTHON, ['mycontroller.py'], { cwd, env, reject: false, timeout: 100_000 });
    await use({ type: (line) => server.stdin.write(`${line}\n`), shell, controller: watch(controller) });
  } finally {
    controller?.kill('SIGKILL');
    server.stdin.end();
    await Promise.all([controller, server]);
  }
}

describe("p4lang/tutorials' controllers", function () {
  this.timeout(240_000);

  it('p4runtime: its tunnels carry pings, and it counts them', () =>
    withExercise('p4runtime', 'advanced_tunnel', async ({ type, shell, controller }) => {
      await controller(/Reading tunnel counters/);
      type('h1 ping h2');
      expect(await shell(/\d+ received/)).to.contain('3 received');
      await controller(/s2 MyIngress.egressTunnelCounter 100: 3 packets/);
    }));

  it('flowcache: it adds an entry for a new flow, and deletes that when it is idle', () =>
    withExercise('flowcache', 'flowcache', async ({ type, shell, controller }) => {
      await controller(/Installed P4 Program .* on s3/);
      // The controller passes a flow's first packet on with the gateway's MAC address, so each way loses one.
      type('h1 ping -c 4 -i 2 h2');
      expect(await shell(/\d+ received/)).to.match(/[12] received/);
      await controller(/For switch s2 flow \(SA=10.0.1.1, DA=10.0.2.2, proto=1\) added/);
      await controller(/Deleted flow_cache entry on s1/);
    }));
});
