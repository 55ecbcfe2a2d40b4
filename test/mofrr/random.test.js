import { expect } from 'chai';
import { seededRandom } from '#src/common/random.js';
import { MS } from '#src/common/time.js';
import { detectionTimeNs } from '#src/controller/common-entries.js';
import { newTree } from '#src/schemes/mofrr/channels.js';
import { MofrrPlan } from '#src/schemes/mofrr/mofrr-plan.js';
import { openLab } from '#src/harness/lab/lab.js';
import { measure } from '#src/harness/measure/measure.js';
import { Feeds } from '#src/schemes/mofrr/algorithms/index.js';
import { randomDocument, scenarioOf } from '../support/mofrr.js';

// MOFRR_SEEDS=500 runs a longer search.
const SEEDS = Number(process.env.MOFRR_SEEDS ?? 12);
const DURATION_MS = 120;

/** Every single link and switch, as a failure and as the events that bring it about and mend it. */
function singleFailures({ topology }) {
  const subjects = [
    ...topology.links.map(({ id, name }) => ({ links: [id], nodes: [], label: name })),
    ...topology.nodes.map(({ id, name }) => ({ links: [], nodes: [id], label: name })),
  ];
  return subjects.map((subject) => ({
    subject,
    fail: { kind: 'fail', atNs: 20 * MS, subject, arcs: subject.links.flatMap((id) => [2 * id, 2 * id + 1]) },
    restore: { kind: 'restore', atNs: 0, subject },
  }));
}

/** A receiver's own upstream link is the failure that every selector has a time for. */
function checkOutage({ scenario, plan }, subject, { flow, receiver, counter }) {
  const { trees } = plan.toJson({});
  const tree = trees.find((one) => one.flow === flow.name && one.receiver === receiver.name);
  const ends = scenario.topology.links[subject.links[0]]?.ends.map((node) => scenario.topology.name(node));
  if (tree.status !== 'protected' || !ends?.every((end) => tree.primary.slice(0, 2).includes(end))) return;
  const lostNs = (counter.schedule.count - counter.received) * flow.intervalNs;
  const leadNs = Math.max(0, -tree.skewMs * MS);
  expect(lostNs).to.be.at.most(detectionTimeNs(scenario.detection) + 2 * leadNs + 2 * flow.intervalNs);
}

function checkTrial(lab, subject, { receptions, observations }) {
  for (const reception of receptions) checkOutage(lab, subject, reception);
  for (const { flow, receiver, counter } of receptions) {
    const label = `${flow.name} to ${receiver.name} without ${subject.label}`;
    const { count } = counter.schedule;
    expect(counter.duplicated, label).to.equal(0);
    expect(counter.has(count - 1), label).to.equal(lab.plan.protects(flow.from.node, receiver.node, subject));
    if (counter.has(count - 1) && flow.options.select === 'first-copy') expect(counter.received, label).to.equal(count);
  }
  for (const trails of observations.trails.values()) {
    for (const trail of trails.all()) {
      const arcs = trail.steps().map(({ arc }) => arc);
      expect(new Set(arcs).size, `a loop without ${subject.label}`).to.equal(arcs.length);
    }
  }
}

describe('MoFRR on random networks', () => {
  for (let seed = 1; seed <= SEEDS; seed++) {
    it(`seed ${seed}: exactly what the plan calls protected survives, with no loop and no second copy`, async () => {
      const document = randomDocument(seededRandom(seed));
      // `protects` speaks of every channel between two switches at once, so each gets a source of its own.
      const flows = document.flows.filter(
        ({ from }, index, all) => all.findIndex((one) => one.from === from) === index,
      );
      const scenario = scenarioOf({ ...document, flows, duration: `${DURATION_MS}ms` });
      const lab = await openLab(scenario, { transport: 'in-process', arch: seed % 3 === 0 ? 'tna' : 'v1model' });
      try {
        const { trees } = lab.plan.toJson({});
        expect((await lab.control.controller.report()).details.trees).to.deep.equal(trees);
        const trial = (events) => measure(lab, { flows: scenario.flows, events, durationNs: scenario.durationNs });
        for (const { subject, fail, restore } of singleFailures(scenario)) {
          checkTrial(lab, subject, await trial([fail]));
          for (const { counter } of (await trial([restore])).receptions) expect(counter.duplicated).to.equal(0);
        }
      } finally {
        await lab.close();
      }
    });
  }

  it('calls a receiver protected only if it survives its upstream link, and prunes every state in the end', () => {
    const statuses = new Set();
    for (let seed = 1; seed <= 8 * SEEDS; seed++) {
      const scenario = scenarioOf(randomDocument(seededRandom(seed), { most: 16 }));
      const plan = new MofrrPlan(scenario);
      for (const { channel, feeds, assessments } of plan.initial) {
        for (const { receiver, status, primary } of assessments) {
          statuses.add(status);
          const survives = feeds.survives(receiver, { links: [primary[0].arc.link] }, channel.select);
          expect(survives, `seed ${seed}`).to.equal(status === 'protected');
        }
        const tree = newTree(scenario, channel, plan.routing);
        tree.settle();
        for (const [index, receiver] of channel.receivers.entries()) {
          tree.unsubscribe(receiver);
          tree.settle();
          expect([...new Feeds(tree).switches.keys()]).to.include.members(channel.receivers.slice(index + 1));
        }
        const left = [...tree.routers.values()].filter(({ upstream, downstream }) => upstream || downstream.size > 0);
        expect(left, `seed ${seed}`).to.deep.equal([]);
      }
    }
    expect([...statuses]).to.have.members(['protected', 'inactive', 'unprotected']);
  });
});
