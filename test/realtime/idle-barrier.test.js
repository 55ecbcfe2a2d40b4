import { expect } from 'chai';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { IdleBarrier } from '#src/targets/realtime/idle-barrier.js';
import { scratchFolder } from '../support/command.js';

describe('the barrier', () => {
  const passing = (barrier) => new Promise((resolve) => barrier.pass(() => resolve('passed')));

  it('lets a task through at once when there are no markers', () => {
    let ran = false;
    new IdleBarrier([]).pass(() => (ran = true));
    expect(ran).to.equal(true);
  });

  it('waits for the slowest marker', async () => {
    const sign = join(scratchFolder(), 'slow one has run');
    const quick = ['sh', '-c', 'head -c 1'];
    const slow = ['sh', '-c', 'sleep 0.1; touch "$0"; head -c 1', sign];
    await passing(new IdleBarrier([quick, slow]));
    expect(existsSync(sign)).to.equal(true);
  });

  it('does not wait for a marker that cannot run', async () => {
    const barrier = new IdleBarrier([['/no/such/program'], ['false']]);
    expect([await passing(barrier), await passing(barrier)]).to.deep.equal(['passed', 'passed']);
  });
});
