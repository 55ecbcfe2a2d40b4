// Takes a workload from benchmark/packets.js, and answers with the embedded switch's rate.
import { getOneMessage, sendMessage } from 'execa';
import { ViewedBytes } from '#src/common/bytes.js';
import { programDevice } from '../../test/support/recording.js';

const WARM_UP_PACKETS = 500_000;
const MEASURED_PACKETS = 1_500_000;

const { program, updates, packets } = await getOneMessage();
const frames = packets.map(({ port, frame }) => ({ port, frame: new ViewedBytes(frame), length: frame.length }));
const output = new ViewedBytes(65536);
let transmitted = 0;
const device = await programDevice(program, updates, { allocate: () => output, transmit: () => void transmitted++ });

function replay() {
  for (const { port, frame, length } of frames) device.receive(port, frame, length, 0);
}

/** Returns how many it sent: whole replays, so at least `count`. */
function send(count) {
  const replays = Math.ceil(count / frames.length);
  for (let round = 0; round < replays; round++) replay();
  return replays * frames.length;
}

send(WARM_UP_PACKETS);
transmitted = 0;
const start = process.cpuUsage();
const sent = send(MEASURED_PACKETS);
const { user, system } = process.cpuUsage(start);
await sendMessage({ rate: sent / ((user + system) / 1e6), outputShare: transmitted / sent });
