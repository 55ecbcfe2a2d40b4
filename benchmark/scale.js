// How time and memory grow with packets and with switches.
import { measured, usageText } from './support/measured.js';

async function emulated([label, args]) {
  const usage = await measured([...args, '--json']);
  const { flows, switchoverMs } = JSON.parse(usage.stdout);
  const [{ sent, lost }] = flows;
  console.log(`${label}: ${usageText(usage)}; ${sent} packets sent, ${lost} lost, switchover ${switchoverMs} ms`);
  return usage;
}

async function tenfold(what, small, large) {
  const [before, after] = [await emulated(small), await emulated(large)];
  const ratio = (key) => (after[key] / before[key]).toFixed(2);
  console.log(`ten times the ${what}: ${ratio('cpu')} times the CPU, ${ratio('megabytes')} times the memory\n`);
}

const sending = (rate) => [
  `ring8 at ${rate}`,
  [
    'emulate',
    'ring8',
    '--set',
    `flows=[{ from: R0, to: R3, rate: ${rate} }]`,
    '--set',
    'defaults.bandwidth=100Gbps',
    '--set',
    'expect=null',
  ],
];
await tenfold('packets', sending('300kpps'), sending('3Mpps'));

const grid = (shape) => [shape, ['emulate', shape]];
await tenfold('switches', grid('grid:5x8'), grid('grid:20x20'));
