// Catches a slowdown: the same commands with this version and with the last release, in turn.
// Name cases to run only those, as in `node benchmark/release.js ring8 SRv6`.
import { fewFlows, hopsIn, PROGRAMS } from './support/loads.js';
import { inRounds, measured, usageText } from './support/measured.js';
import { releasedRoot } from './support/released.js';

const MOST = { time: 1.6, timePerHop: 1.1, memory: 1.1 };
const COMMANDS = {
  ring8: { args: ['emulate', 'ring8'], rounds: 11 },
  grid: { args: ['emulate', 'grid:20x20'], rounds: 3, holdsMemory: true },
  sweep: { args: ['sweep', 'grid:6x6', '--jobs', '1'], rounds: 3 },
};
const PACKETS = { rounds: 9, durationMs: 1500, startMs: 2 };

const roots = [undefined, await releasedRoot()];
const isAsked = ([name]) => process.argv.length === 2 || process.argv.includes(name);
const both = (args) => roots.map((root) => () => measured(args, root));

function hold(what, ratio, most) {
  console.log(
    `  ${what}: ${ratio.toFixed(2)} times the release's (at most ${most})${ratio > most ? ', TOO MUCH' : ''}`,
  );
  if (ratio > most) process.exitCode = 1;
}

/** A version that leaves something for its next run does so in a first round, which is not counted. */
async function compared(rounds, args, ...others) {
  await inRounds(1, ...both(others.at(-1) ?? ['emulate', 'ring8']));
  return inRounds(rounds, ...[args, ...others].flatMap(both));
}

for (const [, { args, rounds, holdsMemory }] of Object.entries(COMMANDS).filter(isAsked)) {
  const [now, then] = await compared(rounds, args);
  console.log(`${args.join(' ')}: ${usageText(now)}; the release: ${usageText(then)}`);
  hold('time', now.wall / then.wall, MOST.time);
  if (holdsMemory) hold('peak memory', now.megabytes / then.megabytes, MOST.memory);
}

for (const [name, settings] of Object.entries(PROGRAMS).filter(isAsked)) {
  const runs = [PACKETS.durationMs, PACKETS.startMs].map((ms) => ['emulate', fewFlows(settings, ms), '--json']);
  const [now, then, nowStart, thenStart] = await compared(PACKETS.rounds, ...runs);
  // The start has its own bound above, and would hide a change in the cost of a packet.
  // A difference of two medians carries the noise of both. Noise only adds time, so the quickest runs are compared.
  const perHop = (whole, start) => (whole.leastCpu - start.leastCpu) / (hopsIn(whole) - hopsIn(start));
  console.log(`${name}, ${hopsIn(now)} hops: ${usageText(now)}; the release: ${usageText(then)}`);
  hold('CPU time for each hop', perHop(now, nowStart) / perHop(then, thenStart), MOST.timePerHop);
  hold('peak memory', now.megabytes / then.megabytes, MOST.memory);
}
