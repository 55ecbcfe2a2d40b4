// EVENT_CASES=625 tries that many cases for each of the eight schemes, and EVENT_SEED picks other ones.
import { expect } from 'chai';
import fc from 'fast-check';
import { InputError } from '#src/common/errors.js';
import { schemeOf } from '#src/controller/scheme.js';
import { openLab } from '#src/harness/lab/lab.js';
import { measure } from '#src/harness/measure/measure.js';
import { BUILT_IN } from '#src/schemes/index.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { partsOf } from '#src/topology/connectivity.js';
import { surviving } from '#src/topology/paths.js';
import { archOf, casesOf, documentOf } from '../support/event-sequences.js';

const CASES = Number(process.env.EVENT_CASES ?? 8);
const SEED = Number(process.env.EVENT_SEED ?? 14);

/** What the events leave behind, worked out from the events alone. */
function endOf({ events, topology }) {
  const sets = () => ({ links: new Set(), nodes: new Set() });
  const [broken, absent, unsubscribed] = [sets(), sets(), new Set()];
  const put = (set, { links, nodes }, isIn) => {
    for (const link of links) set.links[isIn ? 'add' : 'delete'](link);
    for (const node of nodes) set.nodes[isIn ? 'add' : 'delete'](node);
  };
  for (const { kind, subject, options } of events) {
    if (kind === 'fail' || kind === 'restore') put(broken, subject, kind === 'fail');
    if (kind === 'join' || kind === 'leave') put(absent, subject, kind === 'leave');
    if (options?.unsubscribe) unsubscribed.add(options.unsubscribe.receiver);
    if (options?.subscribe) unsubscribed.delete(options.subscribe.receiver);
  }
  const failure = { links: [...broken.links, ...absent.links], nodes: [...broken.nodes, ...absent.nodes] };
  const parts = partsOf(topology, surviving(failure));
  return {
    failure,
    unsubscribed,
    isMended: broken.links.size + broken.nodes.size === 0,
    isReplugged: events.some(({ kind }) => kind === 'join' || kind === 'leave'),
    hasPath: (from, to) => parts[from] === parts[to],
  };
}

/** Why a flow must be arriving at the end, if it must. */
function claimOn(scenario, plan, end, flow, { node }) {
  if (flow.group && end.unsubscribed.has(node)) return undefined;
  const reconverges = scenario.reconvergeNs !== undefined || scenario.protection === 'controller';
  if (!reconverges && !end.isReplugged && plan.protects(flow.from.node, node, end.failure, flow)) {
    return 'the plan promises it';
  }
  // A list may name what is gone.
  if (!end.hasPath(flow.from.node, node) || (flow.options.segments && !(end.isMended && !end.isReplugged))) {
    return undefined;
  }
  return end.isMended ? 'all is mended' : reconverges ? 'the network has reconverged' : undefined;
}

/** Undefined for the few that a scheme refuses, such as a ring that its events would leave too small. */
function planned(document, arch) {
  try {
    const scenario = scenarioFromDocument(document);
    return { scenario, plan: schemeOf(scenario).plan(scenario, arch) };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/**
 * How often a packet may cross one link the same way. A repair may take it there again. With several links out, repairs
 * can hand it to and fro until their guard stops it: the count of repairs, or a ring's TTL. A real loop goes on until
 * the packet's own TTL runs out, for dozens of laps.
 */
function mostCrossings({ protection, options, topology, events }, flow) {
  const subjects = events.flatMap(({ kind, subject }) => (subject && kind !== 'degrade' ? [subject] : []));
  const isOneLink =
    new Set(subjects.flatMap(({ links }) => links)).size <= 1 && subjects.every(({ links }) => links.length);
  const segments = flow.options.segments ? 3 : 1;
  if (isOneLink || flow.group || ['none', 'controller'].includes(protection)) return 2 * segments;
  if (protection !== 'ring') return 4 * segments;
  return options.ring.guard === 'label' ? 2 : topology.nodes.length;
}

function crossingsIn(trails) {
  const lastArcOf = (trail) => trail.steps().filter(({ arc }) => arc === trail.arc).length;
  return Math.max(0, ...(trails?.all() ?? []).map(lastArcOf));
}

/** For each receiver of each flow. */
async function outcomesOf(scenario, arch) {
  const lab = await openLab(scenario, { transport: 'in-process', arch });
  try {
    const { receptions, observations } = await measure(lab, scenario);
    return receptions.map(({ flow, receiver, counter }) => ({
      flow,
      receiver,
      duplicated: counter.duplicated,
      arrives: counter.has(counter.schedule.count - 1),
      crossings: crossingsIn(observations.trails.get(flow.id)),
    }));
  } finally {
    await lab.close();
  }
}

async function check(document, arch) {
  const { scenario, plan } = planned(document, arch) ?? fc.pre(false);
  const outcomes = await outcomesOf(scenario, arch);
  const end = endOf(scenario);
  for (const { flow, receiver, duplicated, arrives, crossings } of outcomes) {
    expect(crossings, `laps of ${flow.name}`).to.be.at.most(mostCrossings(scenario, flow));
    expect(duplicated, `second copies of ${flow.name} at ${receiver.name}`).to.equal(0);
    const claim = claimOn(scenario, plan, end, flow, receiver);
    if (claim) expect(arrives, `${flow.name} arrives at ${receiver.name}, as ${claim}`).to.equal(true);
  }
  if (document.protection !== 'erp' || outcomes.every(({ arrives }) => arrives)) return;
  const underneath = await outcomesOf(scenarioFromDocument({ ...document, protection: 'ti-lfa' }), arch);
  underneath.forEach(({ flow, arrives }, index) => {
    if (arrives) expect(outcomes[index].arrives, `${flow.name} arrives, as it does under ti-lfa`).to.equal(true);
  });
}

describe('two to four random events', function () {
  this.timeout(120_000 + 2000 * CASES);

  for (const [index, { name }] of BUILT_IN.all.filter(({ standalone }) => !standalone).entries()) {
    it(`leave no loop, second copy, broken promise or black hole under ${name}`, async () => {
      const property = fc.asyncProperty(casesOf(name), (chosen) => check(documentOf(chosen), archOf(chosen)));
      const outcome = await fc.check(property, { seed: 100 * SEED + index, numRuns: CASES, maxSkipsPerRun: 2 });
      if (!outcome.failed) return;
      const [smallest] = outcome.counterexample ?? expect.fail('too many of the cases were refused');
      const scenario = JSON.stringify(documentOf(smallest));
      expect.fail(`case ${outcome.numRuns}: ${outcome.errorInstance.message}\nOn ${archOf(smallest)}: ${scenario}`);
    });
  }
});
