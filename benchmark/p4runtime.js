// CPU time for entries by name to pass through the client, a transport and the service into an embedded switch.
import { entry } from '#src/p4runtime/index.js';
import { pipeline, startSwitch } from '../test/support/p4runtime.js';

const TABLE_SIZE = 2000;

for (const [transport, count] of [
  ['in-process', 2_000_000],
  ['grpc', 100_000],
]) {
  const device = await startSwitch(transport);
  const client = await device.connect();
  const start = process.cpuUsage();
  for (let written = 0; written < count; written += TABLE_SIZE) {
    await client.setPipeline(pipeline);
    const rewrite = (_, tag) => entry('labels', { tag }, 'rewrite', { port: tag % 8, wide: written + tag });
    await client.insert(Array.from({ length: TABLE_SIZE }, rewrite));
  }
  const { user, system } = process.cpuUsage(start);
  const seconds = (user + system) / 1e6;
  console.log(
    `${transport}: ${count} entries in ${seconds.toFixed(1)} CPU-seconds, ${Math.round(count / seconds)} a second`,
  );
  device.close();
}
