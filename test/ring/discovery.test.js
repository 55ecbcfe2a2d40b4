import { expect } from 'chai';
import fc from 'fast-check';
import { InputError } from '#src/common/errors.js';
import { seededRandom } from '#src/common/random.js';
import { CycleSearch } from '#src/schemes/ring/algorithms/search.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { scratchFile } from '../support/command.js';
import { cycle, links, names, planOf, ringScenario } from '../support/rings.js';

const planJson = (size, document) => planOf(ringScenario(size, document)).toJson({});
const ringsOf = (size, document) => planJson(size, document).rings;

/** R0 to R(size - 1), with some of them provisioned. */
const nodesWith = (size, keys, others = {}) => names(size).map((name) => ({ name, ...(keys[name] ?? others) }));

describe('ring discovery', () => {
  it("finds the draft's Figure 1 from its master alone", async () => {
    const { rings } = planOf(await loadScenario('ring8')).toJson({});
    expect(rings).to.deep.equal([{ id: 17, master: 'R0', clockwise: names(8), express: [] }]);
  });

  it("finds the express link and the non-ring nodes of the draft's Figure 2", () => {
    const provisioned = { R0: { ring: 17, mastership: 3 }, R1: { ring: 17, mastership: 2 } };
    const plan = planJson(8, {
      nodes: [...nodesWith(8, provisioned, { ring: 0 }), 'S1', 'An'],
      links: [...links('R0-R2 S1-R0 S1-R1 An-R4 An-R5'), ...cycle(names(8))],
    });
    expect(plan.rings).to.deep.equal([{ id: 17, master: 'R0', clockwise: names(8), express: [['R0', 'R2']] }]);
    expect(plan.nonRingNodes).to.deep.equal(['S1', 'An']);
    expect(plan.switches[0]).to.deep.include({ node: 'R0', flags: 0b11_00_100_000000_00_1 });
    expect(plan.switches[1]).to.deep.include({ node: 'R1', flags: 0b10_00_100_000000_00_0 });
    expect(plan.switches[0].neighbours).to.have.deep.members([
      { node: 'R1', direction: 'clockwise', flags: 0x5000 },
      { node: 'R7', direction: 'anticlockwise', flags: 0x9000 },
      { node: 'R2', direction: 'express', flags: 0xd000 },
      { node: 'S1', direction: 'undefined', flags: 0x1000 },
    ]);
  });

  for (const [rule, provisioned, master] of [
    ['the lowest loopback', {}, 'R0'],
    ['the highest mastership', { R1: { mastership: 1 }, R3: { mastership: 2 } }, 'R3'],
    ['the lower loopback of two equals', { R2: { mastership: 3 }, R4: { mastership: 3 } }, 'R2'],
    ['loopbacks as numbers', { R2: { loopback: '10.0.0.10' }, R4: { loopback: '10.0.0.9' } }, 'R4'],
  ]) {
    it(`elects the master by ${rule}`, () => {
      const [ring] = ringsOf(5, { nodes: nodesWith(5, provisioned) });
      const from = Number(master[1]);
      expect(ring.master).to.equal(master);
      expect(ring.clockwise).to.deep.equal([...names(5).slice(from), ...names(5).slice(0, from)]);
    });
  }

  it('elects no master that is on a spur, and warns that the spur is unprotected', () => {
    const plan = planOf(ringScenario(4, { links: links('S-R0 R0-R1 R1-R2 R2-R0') }));
    expect(plan.toJson({}).rings[0]).to.deep.include({ master: 'R0', clockwise: names(3) });
    expect(plan.warnings).to.deep.equal(['The ring leaves out S, which it cannot protect.']);
  });

  it('puts a switch on two rings', () => {
    const nodes = [
      { name: 'R0', ring: [1, 2] },
      { name: 'R1', ring: 1 },
      { name: 'R2', ring: 0 },
    ];
    const rings = ringsOf(3, {
      nodes: [...nodes, { name: 'A', ring: 2 }, { name: 'B', ring: 2 }],
      links: [...cycle(names(3)), ...cycle(['R0', 'A', 'B'])],
    });
    expect(rings.map(({ id, clockwise }) => `${id}: ${clockwise}`)).to.deep.equal(['1: R0,R1,R2', '2: R0,A,B']);
  });

  describe('obeys an override', () => {
    const overriding = (index, ring) => cycle(names(5)).map((link, at) => (at === index ? { ...link, ring } : link));

    it('of direction', () => {
      expect(ringsOf(5, { links: overriding(2, 'anticlockwise') })[0].clockwise.join(' ')).to.equal('R0 R4 R3 R2 R1');
    });

    it('that makes a chord a ring link', () => {
      const [ring] = ringsOf(5, { links: [...cycle(names(5)), { between: ['R0', 'R2'], ring: 'clockwise' }] });
      expect(ring.clockwise.join(' ')).to.equal('R0 R2 R3 R4');
    });

    it('that keeps a link off the ring', () => {
      const [ring] = ringsOf(5, { links: [...overriding(1, 'none'), ...links('R0-R2')] });
      expect(ring).to.deep.include({ clockwise: ['R0', 'R2', 'R3', 'R4'], express: [] });
    });

    it('that makes a link express', () => {
      const [ring] = ringsOf(5, { links: [...overriding(0, 'express'), ...links('R0-R2 R1-R3')] });
      expect(ring).to.deep.include({ clockwise: ['R0', 'R2', 'R1', 'R3', 'R4'] });
      expect(ring.express).to.deep.equal([
        ['R0', 'R1'],
        ['R2', 'R3'],
      ]);
    });
  });

  it('reports a half-ring as unprotected', () => {
    const plan = planOf(
      ringScenario(4, { nodes: nodesWith(4, { R1: { ring: 9 } }), links: links('R0-R1 R1-R2 R2-R3') }),
    );
    expect(plan.toJson({}).unprotected[0].reason).to.match(/ring 9 is a half-ring.* from R3 to R0.*unprotected/);
    expect(plan.warnings).to.have.length(1);
    expect(plan.protects(0, 3, { links: [1] })).to.equal(false);
  });

  it('finds as long a cycle as trying every path does', () => {
    const longest = (graph, path) => {
      const onward = graph.get(path.at(-1));
      const closed = path.length > 2 && onward.includes(path[0]) ? path.length : 0;
      const free = onward.filter((node) => !path.includes(node));
      return Math.max(closed, ...free.map((node) => longest(graph, [...path, node])));
    };
    const edges = fc.array(fc.tuple(fc.nat(8), fc.nat(8)), { maxLength: 18, size: 'max' });
    const property = fc.property(edges, (pairs) => {
      const joined = (a, b) => a !== b && pairs.some((pair) => pair.includes(a) && pair.includes(b));
      const nodes = [...Array(9).keys()];
      const graph = new Map(nodes.map((a) => [a, nodes.filter((b) => joined(a, b))]));
      const search = new CycleSearch(graph, new Map());
      for (const node of nodes) search.through(node);
      expect(search.best).to.have.length(Math.max(...nodes.map((node) => longest(graph, [node]))));
      search.best.forEach((node, index) => expect(joined(node, search.best.at(index - 1))).to.equal(true));
    });
    fc.assert(property, { seed: 4, numRuns: 200 });
  });

  it('finds a large ring among many express links, in whatever order they are listed', () => {
    const random = seededRandom(7);
    const chords = names(20).map((_, index) => ({ between: [`R${3 * index}`, `R${(3 * index + 17) % 64}`] }));
    const shuffled = [...cycle(names(64)), ...chords].sort(() => random() - 0.5);
    expect(ringsOf(64, { nodes: names(64), links: shuffled })[0].clockwise).to.have.length(64);
  });

  it('says so when the search gives up', () => {
    // A grid with an odd number of nodes has no cycle through all of them, and a great many that come close.
    const grid = names(81).flatMap((name, index) => [
      ...(index % 9 < 8 ? [{ between: [name, `R${index + 1}`] }] : []),
      ...(index < 72 ? [{ between: [name, `R${index + 9}`] }] : []),
    ]);
    expect(planOf(ringScenario(81, { links: grid })).warnings[0]).to.match(/gave up after 2000000 steps/);
  });
});

describe('a bad ring scenario', () => {
  const triangle = '  - { between: [A, B] }\n  - { between: [B, C] }\n  - { between: [C, A] }\n';
  for (const [what, text, message] of [
    [
      'a line with no ring ID',
      'links:\n  - { between: [A, B] }\n  - { between: [B, C] }\n',
      /:4:5: the links are not a ring: they run from A to C and do not come back/,
    ],
    ['two switches', 'links:\n  - { between: [A, B] }\n  - { between: [A, B] }\n', /needs at least three switches/],
    [
      'a ring ID that one switch has alone',
      `nodes: [{ name: A, ring: 1 }, { name: B, ring: 2 }, { name: C, ring: 2 }]\nlinks:\n${triangle}`,
      /:2:\d+: ring 1 is not a ring: no link joins A/,
    ],
    [
      'directions that disagree',
      'links:\n  - { between: [A, B], ring: clockwise }\n  - { between: [C, B], ring: clockwise }\n  - { between: [C, A] }\n',
      /:[34]:\d+: no ring goes clockwise from . to B/,
    ],
    [
      'an island',
      `links:\n${triangle}  - { between: [D, E] }\n`,
      /:6:5: the links are not one ring: nothing joins D-E/,
    ],
    [
      'a flow to a switch with no link',
      `nodes: [A, B, C, D]\nlinks:\n${triangle}flows: [{ from: A, to: D }]\n`,
      /:7:\d+: flow "A-D" has no path/,
    ],
    [
      'an LSP broken at its own anchor',
      `links:\n${triangle}events: [{ at: 1ms, breakLsp: { anchor: A, direction: clockwise, node: A } }]\n`,
      /:6:\d+: A swaps no clockwise LSP to A/,
    ],
    [
      'a fault that needs a controller that has gone',
      `links:\n${triangle}events: [{ at: 1ms, disconnect: controller }, { at: 2ms, indications: drop }]\n`,
      /:6:\d+: "indications" works through the controller/,
    ],
    ['too short an interval', `ring: { oamInterval: 0ms }\nlinks:\n${triangle}`, /:2:\d+: "oamInterval" must be from/],
    ['SRv6', `dataplane: srv6\nlinks:\n${triangle}`, /:2:\d+: rings forward with MPLS only/],
  ]) {
    it(`is refused with its place and cause: ${what}`, async () => {
      const scenario = await loadScenario(scratchFile('bad.yaml', `protection: ring\n${text}`));
      expect(() => planOf(scenario)).to.throw(InputError, message);
    });
  }

  it('is refused when the ring is too large for the TTL', () => {
    expect(() => planOf(ringScenario(129))).to.throw(InputError, /too large for the TTL.*The most is 128/);
  });
});
