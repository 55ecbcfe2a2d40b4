// BMv2's rate on a workload. It reads and writes pcap files, so that no socket or RPC is charged to it.
import { execa } from 'execa';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { P4RuntimeClient } from '#src/p4runtime/index.js';
import { extraServerFlags, findExtraServers } from '#src/targets/bmv2/switches.js';
import { SWITCH } from '#src/targets/bmv2/tools.js';
import { PcapWriter } from '#src/targets/pcap.js';
import { unshareCommand } from '#src/targets/realtime/namespaces/sandbox.js';
import { toolPath } from '#src/targets/realtime/system/tools.js';
import { CPU_PORT } from '#src/targets/target.js';
import { compileWithP4c } from '../../test/support/bmv2-switch.js';
import { scratchFolder } from '../../test/support/command.js';

const PACKETS = 20_000;
/** BMv2 waits this long before it reads its files, and is programmed meanwhile. */
const programmingSeconds = (updates) => Math.ceil(2 + updates.length / 3000);
const CLOCK_TICKS_A_SECOND = 100;
const LOW_PORTS = 16;

/** User and system time of all threads: fields 14 and 15 of /proc/PID/stat. */
function cpuSeconds(pid) {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1).split(' ');
  return (Number(fields[11]) + Number(fields[12])) / CLOCK_TICKS_A_SECOND;
}

/** Returns the ports and the number of packets. BMv2 merges the files by time. */
function writeInputs(folder, packets) {
  const ports = new Set([...Array(LOW_PORTS).keys(), CPU_PORT, ...packets.map(({ port }) => port)]);
  const writers = new Map([...ports].map((port) => [port, new PcapWriter(join(folder, `p${port}_in.pcap`))]));
  let count = 0;
  while (count < PACKETS) for (const { port, frame } of packets) writers.get(port).write(frame, 1000 * count++);
  for (const writer of writers.values()) writer.flush();
  return { ports: [...ports], count };
}

function countPackets(path) {
  const file = readFileSync(path);
  let count = 0;
  for (let offset = 24; offset + 16 <= file.length; offset += 16 + file.readUInt32LE(offset + 8)) count++;
  return count;
}

/** Resolves with the process's CPU time once that has stopped growing. */
async function cpuWhenIdle(pid) {
  for (;;) {
    const before = cpuSeconds(pid);
    await sleep(1000);
    if (cpuSeconds(pid) - before < 0.02) return before;
  }
}

export async function bmv2Rate({ program, updates, packets }) {
  const { pipeline } = await compileWithP4c(program.path);
  const folder = scratchFolder();
  const { ports, count } = writeInputs(folder, packets);
  const address = `unix:${join(folder, 'control')}`;
  const extraServers = await findExtraServers();
  const [file, ...args] = [
    ...(extraServers.thrift ? await unshareCommand() : []),
    toolPath(SWITCH),
    ...['--no-p4', '--device-id', '1', '--use-files', `${programmingSeconds(updates)}`],
    ...extraServerFlags(extraServers, 0),
    ...ports.flatMap((port) => ['--interface', `${port}@p${port}`]),
    ...['--', '--grpc-server-addr', address],
  ];
  const readingAt = performance.now() + 1000 * programmingSeconds(updates);
  const child = execa(file, args, { cwd: folder, reject: false, stdio: 'ignore', killSignal: 'SIGKILL' });
  try {
    const client = await P4RuntimeClient.connect({ address, deviceId: 1 });
    await client.setPipeline(pipeline);
    await client.write(updates);
    client.close();
    if (performance.now() > readingAt) throw new Error('BMv2 was not programmed before it began to read its packets');
    const start = cpuSeconds(child.pid);
    await sleep(readingAt + 1000 - performance.now());
    const seconds = (await cpuWhenIdle(child.pid)) - start;
    const transmitted = ports.reduce((sum, port) => sum + countPackets(join(folder, `p${port}_out.pcap`)), 0);
    return { rate: count / seconds, outputShare: transmitted / count };
  } finally {
    child.kill();
    await child;
  }
}
