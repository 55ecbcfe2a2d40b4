// Probes through a whole run, with its start, wires, hosts, hellos and counting, beside the released commit and BMv2.
// A hop is one probe through one switch. BMv2 is given the frames of the same network's busiest switch.
import { requireBmv2 } from '../test/support/bmv2-switch.js';
import { scratchFile } from '../test/support/command.js';
import { record } from '../test/support/recording.js';
import { bmv2Rate } from './support/bmv2-rate.js';
import { inRounds, measured } from './support/measured.js';
import { judge, RELEASED, releasedRoot } from './support/released.js';

const RUNS = 5;
const SWITCHES = 16;
const PROGRAMS = {
  ring: { protection: 'ring' },
  'SR-MPLS': { protection: 'ti-lfa' },
  SRv6: { protection: 'ti-lfa', dataplane: 'srv6' },
  MoFRR: { protection: 'mofrr' },
};

/** Four flows, each nearly half way round a ring, and a link that fails under two of them. */
function scenarioFile(settings, rate, duration) {
  const flows = [0, 4, 8, 12].map((node, index) => {
    const to = `R${(node + 7) % SWITCHES}`;
    const ends = settings.protection === 'mofrr' ? { to: [to], group: `232.1.1.${index + 1}` } : { to };
    return { from: `R${node}`, ...ends, rate };
  });
  const events = [{ at: `${duration / 2}ms`, fail: { link: ['R4', 'R5'] } }];
  const document = { topology: `ring:${SWITCHES}`, ...settings, flows, events, duration: `${duration}ms` };
  return scratchFile('load.json', JSON.stringify(document));
}

function hopsPerSecond({ stdout, cpu }) {
  const { flows, links } = JSON.parse(stdout);
  const counts = [...flows.map(({ sent }) => sent), ...links.flatMap(({ packets }) => packets)];
  return counts.reduce((sum, count) => sum + count, 0) / cpu;
}

async function bmv2PacketsPerSecond(settings) {
  const { program, switches } = await record(scenarioFile(settings, '50kpps', 20));
  const [busiest] = switches.toSorted((left, right) => right.packets.length - left.packets.length);
  return (await bmv2Rate({ program, ...busiest })).rate;
}

const released = await releasedRoot();
const missing = await requireBmv2().catch((error) => error);
if (missing) console.log(`BMv2 is not measured: ${missing.message}`);
const millions = (rate) => `${(rate / 1e6).toFixed(2)} million`;

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PROGRAMS)) {
  const args = ['emulate', scenarioFile(PROGRAMS[name], '50kpps', 2000), '--transport', 'in-process', '--json'];
  const usages = await inRounds(
    RUNS,
    () => measured(args, released),
    () => measured(args),
  );
  const [before, after] = usages.map(hopsPerSecond);
  console.log(
    `${name}: ${millions(after)} hops for each CPU-second; ${RELEASED}: ${millions(before)} (medians of ${RUNS})`,
  );
  judge(`faster than ${RELEASED}`, after / before, 2);
  if (missing) continue;
  const bmv2 = await bmv2PacketsPerSecond(PROGRAMS[name]);
  console.log(`  BMv2: ${Math.round(bmv2)} packets for each CPU-second; the ratio is ${Math.round(after / bmv2)}`);
}
