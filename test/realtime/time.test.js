import { expect } from 'chai';
import { MS } from '#src/common/time.js';
import { RealClock } from '#src/targets/realtime/timing/clock.js';
import { PhasedTicker } from '#src/targets/realtime/timing/phased-ticker.js';
import { Ticker } from '#src/targets/realtime/timing/ticker.js';
import { fakeTime } from '../support/fake-time.js';
import { until } from '../support/real.js';

describe('the real clock', () => {
  const rejection = (promise) =>
    promise.then(
      () => expect.fail('it resolved'),
      (error) => error,
    );
  let interruption, clock;
  beforeEach(() => (clock = new RealClock((interruption = new AbortController()).signal)));
  afterEach(() => clock.fail(new Error('over')));

  it('runs tasks in order, and never early', async () => {
    const ran = [];
    const start = clock.now();
    for (const [name, ms] of [
      ['c', 9.5],
      ['a', 2.5],
      ['b', 2.5],
    ]) {
      clock.at(start + ms * MS, () => void ran.push([name, clock.now() >= start + ms * MS]));
    }
    await clock.runUntil(start + 10 * MS);
    expect(ran).to.deep.equal([
      ['a', true],
      ['b', true],
      ['c', true],
    ]);
  });

  it("takes and gives the scenario's time when it is slowed", async () => {
    const slowed = new RealClock(interruption.signal, 20);
    const startMs = performance.now();
    await slowed.runUntil(slowed.now() + MS);
    expect(performance.now() - startMs).to.be.at.least(20);
    expect(slowed.leadNs).to.equal(clock.leadNs / 20);
  });

  it("gives a task's failure to whoever waits, now or later, and keeps the first", async () => {
    const failure = new Error('first');
    clock.at(0, () => Promise.reject(failure));
    expect(await rejection(clock.runUntil(1e15))).to.equal(failure);
    clock.fail(new Error('second'));
    expect(await rejection(clock.guard(new Promise(() => {})))).to.equal(failure);
  });

  it('ends a wait when the run is interrupted', async () => {
    const waiting = rejection(clock.runUntil(1e18));
    interruption.abort('stop');
    expect(await waiting).to.equal('stop');
  });
});

describe('the ticker', () => {
  /** Time moves only when the ticker looks at it, so what it does is the same on any host. */
  function fake(onFeed = () => {}) {
    const state = { timeNs: 0, fed: [] };
    state.ticker = new Ticker(
      { now: () => (state.timeNs += 2_000), toReal: (ns) => ns / 1000 },
      (node, app, packetId) => {
        state.fed.push({ node, app, packetId, atMs: Math.round(state.timeNs / MS / 0.1) / 10 });
        onFeed(state);
      },
    );
    return state;
  }

  async function feed(state, count) {
    await until(() => state.fed.length >= count, 'enough has been fed');
    state.ticker.stop();
    return state.fed.slice(0, count);
  }

  it('feeds each switch its batch, but not one that is muted or stopped', async () => {
    const state = fake();
    for (const node of [0, 1, 2]) state.ticker.start(node, { app: 0, intervalNs: MS, packets: 2 });
    state.ticker.mute(1, true);
    state.ticker.start(2, { app: 0, intervalNs: MS, packets: 0 });
    const fed = await feed(state, 4);
    expect(fed.map(({ node, packetId }) => `${node}.${packetId}`)).to.deep.equal(['0.0', '0.1', '0.0', '0.1']);
    expect(fed.map(({ atMs }) => atMs)).to.deep.equal([1, 1, 2, 2]);
    expect(state.ticker.takeLateness()).to.deep.equal([]);
  });

  it('makes up no tick after a stall, rests, and records it', async () => {
    const state = fake((now) => now.fed.length === 1 && setImmediate(() => (now.timeNs += 10.8 * MS)));
    state.ticker.start(0, { app: 0, intervalNs: MS, packets: 1 });
    const times = (await feed(state, 4)).map(({ atMs }) => atMs);
    expect(times[1]).to.be.closeTo(11.9, 0.11);
    expect(times[2] - times[1]).to.be.closeTo(0.5, 0.11);
    expect(times[3]).to.equal(13);
    const [late, ...others] = state.ticker.takeLateness();
    expect(late.lateNs / MS).to.be.closeTo(9.9, 0.11);
    expect(others).to.deep.equal([]);
  });

  it('sends a slower timer with the next round of ticks', async () => {
    const state = fake();
    state.ticker.start(0, { app: 0, intervalNs: MS, packets: 1 });
    state.ticker.start(0, { app: 3, intervalNs: 1.5 * MS, packets: 1 });
    const [first, second, slower] = await feed(state, 3);
    expect([first.atMs, second.atMs]).to.deep.equal([1, 2]);
    expect(slower.app).to.equal(3);
    expect(slower.atMs).to.be.closeTo(2, 0.11);
  });
});

describe('the ticker of a slowed run', () => {
  let time, ticker, fed;
  beforeEach(() => {
    [time, fed] = [fakeTime(), []];
    ticker = new PhasedTicker(time, (node, app) => fed.push(`${node}.${app} at ${time.now() / MS}`), [0.25, 0.5]);
  });
  afterEach(() => ticker.stop());

  it('fires each switch at its own phase, until its timer is replaced', async () => {
    for (const node of [0, 1]) ticker.start(node, { app: 0, intervalNs: 2 * MS, packets: 1 }, 0);
    await time.passTo(2.75 * MS);
    ticker.start(1, { app: 0, intervalNs: 2 * MS, packets: 0 }, time.now());
    await time.passTo(5 * MS);
    expect(fed).to.deep.equal(['0.0 at 0.5', '1.0 at 1', '0.0 at 2.5', '0.0 at 4.5']);
  });

  it('makes up no tick after a stall, records it, and keeps its phase', async () => {
    ticker.start(1, { app: 0, intervalNs: MS, packets: 1 }, 0);
    time.stall(10.25 * MS);
    await time.passTo(12 * MS);
    expect(fed).to.deep.equal(['1.0 at 10.25', '1.0 at 11.5']);
    expect(ticker.takeLateness()).to.deep.equal([{ atNs: 0.5 * MS, lateNs: 9.75 * MS }]);
  });

  it('moves a slower timer by a whole number of ticks, and leaves the ticks alone', async () => {
    ticker.start(1, { app: 0, intervalNs: 3 * MS, packets: 1 }, 0);
    ticker.start(1, { app: 3, intervalNs: 4 * MS, packets: 1 }, 0);
    await time.passTo(2.5 * MS);
    ticker.shift(3 * MS);
    await time.passTo(9 * MS);
    expect(fed).to.deep.equal(['1.0 at 1.5', '1.3 at 2', '1.0 at 4.5', '1.3 at 5', '1.0 at 7.5', '1.3 at 9']);
  });
});
