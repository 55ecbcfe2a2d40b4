import { expect } from 'chai';
import { MS, SECOND } from '#src/common/time.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { Probes } from '#src/targets/realtime/probes.js';
import { SQUARE } from '../support/square.js';

const SCALE = 200;
const STREAM = { flow: 0, from: 0, to: [1], family: 'ipv4', startNs: 0, count: 1, intervalNs: MS };

/** Runs a measurement on a clock that never waits. The probes arrive at `dueNs`, and the links hold `heldAt(now)`. */
async function drain(dueNs, heldAt) {
  let nowNs = 0;
  const clock = {
    now: () => nowNs,
    fromReal: (ns) => ns / SCALE,
    runUntil: async (timeNs) => void (nowNs = timeNs),
  };
  const waiting = [...dueNs];
  const sender = { call: async () => ({ late: [], drops: 0 }) };
  const receiver = {
    call: async () => waiting.splice(0, waiting.filter((ns) => ns <= nowNs).length).map((ns) => [0, 1, 0, 0, ns]),
  };
  const links = { flightNs: 0, held: async () => heldAt(nowNs, waiting) };
  let received = 0;
  const probes = new Probes(clock, scenarioFromDocument(SQUARE).topology, [], sender, receiver);
  await probes.run([STREAM], () => received++, links);
  return { received, realSeconds: (nowNs * SCALE) / SECOND };
}

describe('the end of a slowed measurement', () => {
  const queued = (_, waiting) => ({ count: waiting.length, untilNs: waiting.at(-1) ?? 0 });

  it('waits for a queue that takes long to empty', async () => {
    const dueNs = Array.from({ length: 300 }, (_, index) => (index + 1) * MS);
    expect((await drain(dueNs, queued)).received).to.equal(300);
  });

  it('waits for one probe on a very slow link', async () => {
    expect((await drain([400 * MS], queued)).received).to.equal(1);
  });

  it('comes even if a program keeps packets going round', async () => {
    const { realSeconds } = await drain([], (nowNs) => ({ count: 5, untilNs: nowNs + MS }));
    expect(realSeconds).to.be.within(10, 11);
  });
});
