// Our wire definitions and server against the official definitions, in a checkout of p4lang/p4runtime.
import { expect } from 'chai';
import { execa } from 'execa';
import { once } from 'node:events';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import protobuf from 'protobufjs';
import { definitions } from '#src/p4runtime/grpc/codec.js';
import { scratchFolder, switchover } from '../support/command.js';
import { checkout } from '../support/checkouts.js';

const FILES = [
  'p4/v1/p4runtime.proto',
  'p4/v1/p4data.proto',
  'p4/config/v1/p4info.proto',
  'p4/config/v1/p4types.proto',
];
const STATUS = 'google/rpc/status.proto';

/** P4Runtime's checkout lacks google.rpc.Status, and p4c's has it. */
const includeFolders = () => [join(checkout('P4RUNTIME_DIR'), 'proto'), join(checkout('P4C_DIR'), 'control-plane')];

/** A line for every field, enum value and method that can be reached from the service. */
function wireFormat(root) {
  const lines = new Set();
  const visited = new Set();
  function visit(type) {
    if (!type || visited.has(type)) return;
    visited.add(type);
    for (const [name, number] of Object.entries(type.values ?? {})) lines.add(`${type.fullName} ${name} = ${number}`);
    for (const { name, id, repeated, map, partOf, resolvedType, type: scalar } of type.fieldsArray ?? []) {
      lines.add([type.fullName, name, id, resolvedType?.fullName ?? scalar, repeated, map, partOf?.name].join(' '));
      visit(resolvedType);
    }
  }
  for (const method of root.resolveAll().lookupService('p4.v1.P4Runtime').methodsArray) {
    lines.add(
      [method.name, method.requestType, method.requestStream, method.responseType, method.responseStream].join(' '),
    );
    [method.resolvedRequestType, method.resolvedResponseType, root.lookupType('p4.v1.Error')].forEach(visit);
  }
  return [...lines].sort();
}

describe('P4Runtime, against the official definitions', function () {
  this.timeout(120_000);

  it('has the same fields, numbers and types', () => {
    const [p4runtime, p4c] = includeFolders();
    const official = new protobuf.Root();
    official.resolvePath = (_from, file) => join(file === STATUS ? p4c : p4runtime, file);
    const expected = wireFormat(official.loadSync(FILES[0]));
    expect(expected.length).to.be.above(400);
    expect(wireFormat(definitions)).to.deep.equal(expected);
  });

  it("lets Python's grpcio read and write a switch of `serve`, and change what it forwards", async () => {
    const stubs = scratchFolder();
    const { stdout: plugin } = await execa('which', ['grpc_python_plugin']);
    const outputs = [`--python_out=${stubs}`, `--grpc_out=${stubs}`, `--plugin=protoc-gen-grpc=${plugin}`];
    await execa('protoc', [...includeFolders().map((folder) => `-I${folder}`), ...outputs, ...FILES, STATUS]);

    const basic = join(checkout('P4_TUTORIALS_DIR'), 'exercises/basic');
    const server = switchover(['serve', 'pod-topo/topology.json', '--p4', 'solution/basic.p4', '--shell'], {
      cwd: basic,
      timeout: 100_000,
    });
    try {
      const [table] = await once(server.stdout, 'data');
      const [, address, deviceId] = /^s1 +(\S+) +(\d+)$/m.exec(table);
      const script = fileURLToPath(new URL('outside_client.py', import.meta.url));
      const { stdout } = await execa(process.env.PYTHON ?? '/usr/bin/python3', [script, address, deviceId], {
        env: { PYTHONPATH: stubs },
      });
      const before = { '10.0.1.1': false, '10.0.2.2': false, '10.0.3.3': false, '10.0.4.4': false };
      const after = { ...before, '10.0.2.2': true };
      expect(JSON.parse(stdout)).to.deep.equal({ arbitration: 0, version: '1.4.0', before, codes: [6, 0, 5], after });
    } finally {
      server.stdin.end('pingall\n');
    }
    expect((await server).stdout).to.contain('h1 -> X h3 h4');
  });
});
