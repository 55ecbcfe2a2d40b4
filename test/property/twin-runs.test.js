// A check of the switchover time that does not share its reasoning: what has nothing to do with a failure must not move
// it. TWIN_CASES=625 tries that many cases for each of the eight schemes, and TWIN_SEED picks other ones.
import { expect } from 'chai';
import fc from 'fast-check';
import { emulate, InputError, scenarioFromDocument } from '#src/index.js';
import { BUILT_IN } from '#src/schemes/index.js';
import { archOf } from '../support/event-sequences.js';
import { twinDocuments, twinsOf } from '../support/twin-runs.js';

const CASES = Number(process.env.TWIN_CASES ?? 6);
const SEED = Number(process.env.TWIN_SEED ?? 23);

const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);

/** A scheme refuses a few cases, such as a ring that its events would leave too small. */
function run(document, arch) {
  const refused = (error) => (error instanceof InputError ? fc.pre(false) : Promise.reject(error));
  return (async () => emulate(scenarioFromDocument(document), { arch }))().catch(refused);
}

/** What each failure did to each of the first flows. */
function impactsOf({ flows, failures }, count) {
  return flows.slice(0, count).map(({ impacts }) => {
    return impacts.map(({ failure, ...impact }) => ({ ...impact, of: failures[failure].label }));
  });
}

function checkAlone({ flows, protection, switchoverMs, failures, scenario }) {
  // A segment list may name a link that has yet to be plugged in, which no event broke.
  const isWhole = scenario.events.every(({ join }) => !join || 'VW'.includes(join.node));
  for (const { name, lost, lostBy, impacts, outageMs } of flows) {
    expect(sum(Object.values(lostBy)), `the causes of ${name}`).to.equal(lost);
    expect(lostBy, name).to.not.have.property('unknown');
    for (const impact of impacts) expect(impact.outageMs, `an outage of ${name}`).to.be.at.most(outageMs);
    if (lostBy.failure && isWhole) expect(impacts, `what took ${name}'s packets`).to.not.be.empty;
  }
  if (switchoverMs) expect(switchoverMs).to.equal(Math.max(...failures.map((failure) => failure.switchoverMs)));
  if (protection === 'none') expect(switchoverMs, 'a switchover with no protection').to.equal(null);
}

/**
 * News of a distant link can truly change what the switches do. A controller that reconverges takes changes in batches,
 * an alarm ends another link's wait to be restored, and its frames use up a lossy link's random draws.
 */
function mayHearOfIt({ unusedLink, lateSwitch, lossy }, { reconverge, protection, events }) {
  const linkWaits = events.some((event) => event.restore || event.flap || (event.join && event.join.node !== 'V'));
  const reacts = reconverge !== undefined || protection === 'controller' || linkWaits || lossy !== null;
  return reacts && (unusedLink !== null || lateSwitch !== null);
}

/** What the receivers got, and where the rest ended, with nothing read into it. */
function arrivalsOf({ flows }, count) {
  return JSON.stringify(flows.slice(0, count).map(({ series, paths, losses }) => [series, paths, losses]));
}

async function check(twins) {
  const results = [];
  for (const document of twinDocuments(twins)) results.push(await run(document, archOf(twins.base)));
  results.forEach(checkAlone);
  const [plain, busy] = results;
  const count = plain.flows.length;
  // Then they are no twins, and the case does not count.
  if (mayHearOfIt(twins, plain.scenario)) fc.pre(arrivalsOf(busy, count) === arrivalsOf(plain, count));
  expect(busy.switchoverMs, 'the switchover time').to.equal(plain.switchoverMs);
  expect(impactsOf(busy, count)).to.deep.equal(impactsOf(plain, count));
}

describe('things that have nothing to do with a failure', function () {
  this.timeout(120_000 + 4000 * CASES);

  for (const [index, { name }] of BUILT_IN.all.filter(({ standalone }) => !standalone).entries()) {
    it(`do not move its switchover time under ${name}`, async () => {
      const settings = { seed: 100 * SEED + index, numRuns: CASES, maxSkipsPerRun: 1 };
      const outcome = await fc.check(fc.asyncProperty(twinsOf(name), check), settings);
      if (process.env.TWIN_CASES) console.log(`${name}: ${outcome.numRuns} cases, and ${outcome.numSkips} set aside`);
      if (!outcome.failed) return;
      const [smallest] = outcome.counterexample ?? expect.fail('too many of the cases were refused');
      const scenarios = twinDocuments(smallest).map((document) => JSON.stringify(document));
      const { message } = outcome.errorInstance;
      expect.fail(`case ${outcome.numRuns}: ${message}\nOn ${archOf(smallest.base)}:\n${scenarios.join('\n')}`);
    });
  }
});
