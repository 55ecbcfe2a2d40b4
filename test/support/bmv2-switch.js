// One real BMv2 switch with no wires: frames go in and come out through its dataplane gRPC service.
import { Client, credentials } from '@grpc/grpc-js';
import { execa } from 'execa';
import { join } from 'node:path';
import protobuf from 'protobufjs';
import { programFolder } from '#src/controller/programs.js';
import { P4RuntimeClient } from '#src/p4runtime/index.js';
import { compileForBmv2 } from '#src/targets/bmv2/compile.js';
import { extraServerFlags, findExtraServers } from '#src/targets/bmv2/switches.js';
import { requiredChecks, SWITCH } from '#src/targets/bmv2/tools.js';
import { unshareCommand } from '#src/targets/realtime/namespaces/sandbox.js';
import { insist, toolPath } from '#src/targets/realtime/system/tools.js';
import { scratchFolder } from './command.js';

const DEVICE_ID = 1;
const PACKET_STREAM = '/p4.bm.DataplaneInterface/PacketStream';
const Packet = protobuf
  .parse('syntax = "proto3"; message Packet { uint64 device_id = 2; uint32 port = 3; bytes packet = 4; }')
  .root.lookupType('Packet');

/** Fails, saying what to install, unless the bmv2 target can run. */
export async function requireBmv2() {
  insist('bmv2', await requiredChecks());
}

/** Compiles with p4c: `{ pipeline: { p4info, deviceConfig }, warnings }`. */
export function compileWithP4c(path) {
  return compileForBmv2({ path, arch: 'v1model', includePaths: [programFolder('v1model')] });
}

/**
 * Starts a switch with a program, and gives `{ client, p4info, process, close }`. It is told of no CPU port, so
 * packet-ins and packet-outs are plain frames on port 510.
 */
export async function startBmv2Switch(path) {
  await requireBmv2();
  const { pipeline } = await compileWithP4c(path);
  const folder = scratchFolder();
  const [control, data] = ['control', 'data'].map((name) => `unix:${join(folder, name)}`);
  const own = ['--grpc-server-addr', control, '--dp-grpc-server-addr', data];
  const extraServers = await findExtraServers();
  const general = ['--no-p4', '--device-id', `${DEVICE_ID}`, ...extraServerFlags(extraServers, 0)];
  // A namespace keeps the Thrift port of builds that have one off the host.
  const isolated = extraServers.thrift ? await unshareCommand() : [];
  const [file, ...args] = [...isolated, toolPath(SWITCH), ...general, '--', ...own];
  const child = execa(file, args, { reject: false, stdio: 'ignore', killSignal: 'SIGKILL' });
  const dataplane = new Client(data, credentials.createInsecure(), { 'grpc.initial_reconnect_backoff_ms': 20 });
  let client;
  const close = async () => {
    client?.close();
    dataplane.close();
    child.kill();
    await child;
  };
  try {
    client = await P4RuntimeClient.connect({ address: control, deviceId: DEVICE_ID, deadlineMs: 60_000 });
    await client.setPipeline(pipeline);
  } catch (error) {
    await close();
    throw error;
  }
  return { client, p4info: pipeline.p4info, process: (port, frame) => exchange(dataplane, port, frame), close };
}

/** Resolves with every `{ port, frame }` that one frame causes: BMv2 ends the stream when it holds no packet. */
async function exchange(dataplane, port, frame) {
  const encode = (message) => Buffer.from(Packet.encode(message).finish());
  const stream = dataplane.makeBidiStreamRequest(PACKET_STREAM, encode, (bytes) => Packet.decode(bytes));
  stream.end({ deviceId: DEVICE_ID, port, packet: frame });
  return (await stream.toArray()).map((output) => ({ port: output.port, frame: Buffer.from(output.packet) }));
}
