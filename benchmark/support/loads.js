// The scenarios that packet speeds are measured on.
import { scratchFile } from '../../test/support/command.js';

export const PROGRAMS = {
  Ring: { protection: 'ring' },
  'SR-MPLS': { protection: 'ti-lfa' },
  SRv6: { protection: 'ti-lfa', dataplane: 'srv6' },
  MoFRR: { protection: 'mofrr' },
};

const MANY_FLOWS = 1000;

function scenarioFile(settings, { topology, pairs, rate, link }, durationMs) {
  const flows = pairs.map(([from, to], index) => {
    const group = `232.1.${index >> 8}.${index & 255}`;
    return { from, rate, ...(settings.protection === 'mofrr' ? { to: [to], group } : { to }) };
  });
  const events = [{ at: `${durationMs / 2}ms`, fail: { link } }];
  return scratchFile(
    'load.json',
    JSON.stringify({ topology, ...settings, flows, events, duration: `${durationMs}ms` }),
  );
}

/** Four flows, each nearly half way round a ring, and a link that fails under two of them. */
export function fewFlows(settings, durationMs) {
  const pairs = [0, 4, 8, 12].map((node) => [`R${node}`, `R${(node + 7) % 16}`]);
  return scenarioFile(settings, { topology: 'ring:16', pairs, rate: '50kpps', link: ['R4', 'R5'] }, durationMs);
}

/** Flows from R0 and its neighbour R1 to every other switch: far more keys than a switch remembers lookups for. */
export function manyFlows(settings, durationMs) {
  const [topology, count] = settings.protection === 'ring' ? ['ring:128', 128] : ['grid:16x16', 256];
  const pairs = Array.from({ length: MANY_FLOWS }, (_, index) => [
    `R${index % 2}`,
    `R${2 + ((index >> 1) % (count - 2))}`,
  ]);
  return scenarioFile(settings, { topology, pairs, rate: '200pps', link: ['R4', 'R5'] }, durationMs);
}

/** From the output of `emulate --json`. A hop is one probe through one switch. */
export function hopsIn({ stdout }) {
  const { flows, links } = JSON.parse(stdout);
  const counts = [...flows.map(({ sent }) => sent), ...links.flatMap(({ packets }) => packets)];
  return counts.reduce((sum, count) => sum + count, 0);
}
