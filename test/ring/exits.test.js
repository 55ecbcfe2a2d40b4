import { expect } from 'chai';
import { fileURLToPath } from 'node:url';
import { seededRandom } from '#src/common/random.js';
import { MS } from '#src/common/time.js';
import { openLab } from '#src/harness/lab/lab.js';
import { addressBytes, macBytes, onesSum, udpFrame } from '#src/packet/frames.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';
import { partsOf } from '#src/topology/connectivity.js';
import { surviving } from '#src/topology/paths.js';
import { flowsOf, HUB_UPLINK, onRings, TWO_RINGS } from '../support/repair-cases.js';
import { crossings, cycle, lastPath, links, planOf, run, story } from '../support/rings.js';

const RELEASED = fileURLToPath(new URL('released/ring.p4', import.meta.url));
const cut = (...pairs) => pairs.map((pair) => ({ at: '20ms', fail: { link: pair.split('-') } }));
const scenarioOf = (document) => scenarioFromDocument({ protection: 'ring', duration: '80ms', ...document });

/** H1 and H2 reach Z through P, and H3 through Q. */
const THREE_HUBS = {
  nodes: onRings({ 1: 'X H1 H2 Y H3 W', none: 'P Q Z' }),
  links: links('X-H1 H1-H2 H2-Y Y-H3 H3-W W-X H1-P H2-P H3-Q P-Z Q-Z'),
  flows: flowsOf('X>Z'),
};

for (const [program, arch, p4] of [
  ['v1model', 'v1model'],
  ['tna', 'tna'],
  ["a copy of the first release's ring.p4", 'v1model', RELEASED],
]) {
  const emulate = (document) => run(scenarioOf({ ...document, ...(p4 && { p4 }) }), { arch });

  describe(`traffic that leaves a ring (${program})`, () => {
    it("survives the loss of a hub's exit link, with no controller", async () => {
      const events = [{ at: '0ms', disconnect: 'controller' }, ...HUB_UPLINK.events];
      const { flow } = await emulate({ ...HUB_UPLINK, events });
      expect(story(flow['X>Z'])).to.deep.equal(['primary: X H1 Z', 'detour: X H1 H2 Z']);
      for (const { outageMs } of Object.values(flow)) expect(outageMs).to.be.within(6, 14);
    });

    it("survives the loss of an exit and of the hub's link to the other hub", async () => {
      const { flow } = await emulate({ ...HUB_UPLINK, events: cut('H1-Z', 'H1-H2'), duration: '80ms' });
      expect(lastPath(flow['X>Z'])).to.equal('X H1 X Y H2 Z');
    });

    it('survives the loss of the switch behind it, between two rings', async () => {
      const { flows } = await emulate(TWO_RINGS);
      for (const flow of flows) expect(lastPath(flow)).to.match(/A1 B1|B1 A1/);
      for (const flow of flows) expect(flow.outageMs, flow.name).to.be.at.most(14);
    });

    for (const [failures, events, path] of [
      ['the switch behind two hubs', [{ at: '20ms', fail: { node: 'P' } }], 'X H1 X W H3 Q Z'],
      ['two exits of three', cut('H1-P', 'H3-Q'), 'X H1 X W H3 Y H2 P Z'],
      ['an exit and a ring link on the detour', cut('H1-P', 'X-W'), 'X H1 X H1 H2 Y H3 Q Z'],
      ['a link beyond the exit', cut('P-Z'), 'X H1 P H2 Y H3 Q Z'],
    ]) {
      it(`survives the loss of ${failures}`, async () => {
        const { flows } = await emulate({ ...THREE_HUBS, events, ring: { guard: 'label' } });
        expect(lastPath(flows[0])).to.equal(path);
        expect(flows[0].outageMs).to.be.within(6, 14);
      });
    }

    for (const guard of ['ttl-exact', 'off']) {
      it(`tries each exit once when all are dead, with guard ${guard}`, async () => {
        const flows = [{ from: 'X', to: 'Z', start: '50ms', stop: '60ms' }];
        const result = await emulate({ ...THREE_HUBS, ring: { guard }, flows, events: cut('H1-P', 'H2-P', 'H3-Q') });
        // X H1 X W H3 Y H2.
        expect(crossings(result)).to.equal(10 * 6);
      });
    }

    it('loses nothing more when the controller then moves it', async () => {
      const events = cut('H1-P');
      const slow = { defaults: { delay: '2ms' }, reconverge: '10ms', controller: { delay: '1ms' } };
      const { flow } = await emulate({ ...THREE_HUBS, ...slow, events, duration: '200ms' });
      expect(flow['X>Z'].pathUse.map(({ role }) => role)).to.deep.equal(['primary', 'detour', 'new ring']);
      expect(flow['X>Z'].outages).to.have.length(1);
    });
  });
}

for (const arch of ['v1model', 'tna']) {
  describe(`a plain IP hop beside a ring (${arch})`, () => {
    const scenario = scenarioOf({
      nodes: onRings({ 1: 'A B C', none: 'P Q' }),
      links: links('A-B B-C C-A C-P P-Q'),
    });
    const hostOf = (name) => scenario.topology.hosts[scenario.topology.find(name).id];
    let lab;
    before(async () => (lab = await openLab(scenario, { arch, transport: 'in-process' })));
    after(() => lab.close());

    for (const [family, offset] of Object.entries({ ipv4: 22, ipv6: 21 })) {
      async function arrivingTtl(from, to, ttl) {
        const [sender, receiver] = [hostOf(from), hostOf(to)];
        const frame = udpFrame({
          sourceMac: macBytes(sender.mac),
          destinationMac: macBytes(sender.gatewayMac),
          source: addressBytes(sender[family]),
          destination: addressBytes(receiver[family]),
          sourcePort: 5004,
          destinationPort: 5004,
          payload: Buffer.alloc(20),
          ttl,
        });
        let heard;
        lab.network.hosts[receiver.id].listener = (received) => (heard = received);
        lab.control.client(sender.node).packetOut(frame, { inject: 1, port: sender.port });
        await lab.wait(MS);
        if (heard && family === 'ipv4') expect(onesSum(heard, 14, 34)).to.equal(0xffff);
        return heard?.[offset];
      }

      it(`lowers the TTL of ${family}, which the ring's own hops leave alone`, async () => {
        expect(await arrivingTtl('A', 'Q', 9)).to.equal(7);
        expect(await arrivingTtl('Q', 'A', 9)).to.equal(7);
        expect(await arrivingTtl('A', 'C', 9)).to.equal(9);
      });

      it(`drops an ${family} packet whose TTL has run out`, async () => {
        expect(await arrivingTtl('A', 'Q', 3)).to.equal(1);
        expect(await arrivingTtl('A', 'Q', 2)).to.equal(undefined);
      });
    }
  });
}

describe("a detour's label", () => {
  const tight = (exit) => ({
    ...HUB_UPLINK,
    links: HUB_UPLINK.links.map((link) => (link.between.join('-') === exit ? { ...link, mtu: 986 } : link)),
    flows: [{ from: 'X', to: 'Z', size: 1000 }],
  });

  for (const [arch, exit, isLost] of [
    ['v1model', 'H2-Z', true],
    ['v1model', 'H1-Z', false],
    ['tna', 'H1-Z', true],
  ]) {
    it(`is ${isLost ? '' : 'not '}too big for ${exit} on ${arch}, as the plan says`, async () => {
      const { flows, notices } = await run(scenarioOf(tight(exit)), { arch });
      expect([flows[0].lost > 14, /MTU/i.test(notices.join())]).to.deep.equal([isLost, isLost]);
    });
  }
});

describe("a ring plan's list of what is unprotected", () => {
  const reasons = (document) =>
    planOf(scenarioOf(document))
      .toJson({})
      .unprotected.map(({ reason }) => reason);

  it('is empty for two hubs, and for two rings joined by two links', () => {
    expect([...reasons(HUB_UPLINK), ...reasons(TWO_RINGS)]).to.deep.equal([]);
  });

  it('names a spur and its only hub', () => {
    expect(reasons({ nodes: onRings({ 1: 'A B C', none: 'Z' }), links: links('A-B B-C C-A C-Z') })).to.include.members([
      'if link C-Z fails, C loses its traffic for Z: there is no other way',
      'if switch C fails, A loses its traffic for Z: there is no other way',
    ]);
  });

  it('warns of a hub whose loss only the controller can repair', () => {
    const { warnings } = planOf(
      scenarioOf({
        nodes: onRings({ 1: 'A0 A1 A2', 2: 'B0 B1 B2', 3: 'C0 C1 C2' }),
        links: links('A0-A1 A1-A2 A2-A0 B0-B1 B1-B2 B2-B0 C0-C1 C1-C2 C2-C0 A0-B1 B0-C1 C0-A1'),
      }),
    );
    expect(warnings[0]).to.match(/^Unprotected: if switch A1 fails, A0 loses its traffic for C0, C1, C2: only the/);
  });
});

/** One to three rings and a few other switches, joined by random links. */
function randomNetwork(random) {
  const below = (bound) => Math.floor(random() * bound);
  const group = (letter, size) => Array.from({ length: size }, (_, index) => `${letter}${index}`);
  const rings = ['A', 'B', 'C'].slice(below(3)).map((letter) => group(letter, 3 + below(3)));
  const others = group('Z', 1 + below(3));
  const groups = [...rings, ...others.map((name) => [name])];
  const anyOf = (index) => groups[index][below(groups[index].length)];
  const joining = groups.slice(1).map((_, index) => [anyOf(index + 1), anyOf(below(index + 1))]);
  for (let extra = 1 + below(4); extra > 0; extra--) {
    const first = below(groups.length);
    joining.push([anyOf(first), anyOf((first + 1 + below(groups.length - 1)) % groups.length)]);
  }
  const all = groups.flat();
  return {
    ring: { guard: ['ttl-2n', 'ttl-exact', 'label'][below(3)], direction: ['shortest', 'balanced'][below(2)] },
    nodes: onRings({
      ...Object.fromEntries(rings.map((ring, id) => [id + 1, ring.join(' ')])),
      none: others.join(' '),
    }),
    links: [...rings.flatMap(cycle), ...joining.map((between) => ({ between }))].map((link) => ({
      ...link,
      metric: 1 + below(20),
    })),
    flows: all.flatMap((from) =>
      all.filter((to) => to !== from).map((to) => ({ from, to, start: '45ms', rate: '100pps' })),
    ),
    duration: '50ms',
  };
}

describe('random rings joined by other links', () => {
  // RING_EXIT_SEEDS=300 runs a longer search.
  const SEEDS = Number(process.env.RING_EXIT_SEEDS ?? 6);

  it('lose a connected pair to one failure only where the plan lists a hub as unprotected', () => {
    for (let seed = 1; seed <= 5 * SEEDS; seed++) {
      const scenario = scenarioOf(randomNetwork(seededRandom(seed)));
      const { topology } = scenario;
      const plan = planOf(scenario);
      const { unprotected } = plan.toJson({});
      const failures = [
        ...topology.links.map(({ id }) => ({ links: [id] })),
        ...topology.nodes.map(({ id }) => ({ nodes: [id] })),
      ];
      for (const failure of failures) {
        const parts = partsOf(topology, surviving(failure));
        for (const { from, to } of scenario.flows) {
          if (parts[from.node] !== parts[to[0].node] || plan.protects(from.node, to[0].node, failure)) continue;
          const hub = failure.nodes && topology.name(failure.nodes[0]);
          const isListed = unprotected.some((gap) => gap.primary === hub && gap.destinations.includes(to[0].name));
          expect(isListed, `seed ${seed}: ${from.name} to ${to[0].name} without ${JSON.stringify(failure)}`).to.equal(
            true,
          );
        }
      }
    }
  });

  for (let seed = 1; seed <= SEEDS; seed++) {
    it(`seed ${seed}: keep the plan's promises through up to four failures, and nothing circles`, async () => {
      const random = seededRandom(seed);
      const document = randomNetwork(random);
      const { topology } = scenarioOf(document);
      const some = (items, count) => Array.from({ length: count }, () => items[Math.floor(random() * items.length)]);
      const [dead, broken] = [some(topology.nodes, seed % 2), [...new Set(some(topology.links, 1 + (seed % 3)))]];
      const subjects = [...dead.map(({ name }) => ({ node: name })), ...broken.map(({ name }) => ({ link: name }))];
      const scenario = scenarioOf({ ...document, events: subjects.map((fail) => ({ at: '1ms', fail })) });
      const failure = { nodes: dead.map(({ id }) => id), links: broken.map(({ id }) => id) };
      const { protects } = planOf(scenario);
      const result = await run(scenario, { arch: seed % 4 < 2 ? 'v1model' : 'tna' });
      for (const { id, from, to } of scenario.flows) {
        if (!protects(from.node, to[0].node, failure)) continue;
        expect(result.flows[id].lost, `${from.name} to ${to[0].name}`).to.equal(0);
      }
      expect(crossings(result)).to.be.at.most(scenario.flows.length * topology.nodes.length);
    });
  }
});
