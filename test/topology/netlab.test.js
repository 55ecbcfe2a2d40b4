import { expect } from 'chai';
import { join } from 'node:path';
import { loadScenario } from '#src/schemes/scenarios.js';
import { ROOT } from '../support/command.js';
import { linksOf, loadText, namesOf, refusal } from '../support/scenarios.js';

const load = (text) => loadText('topology.yml', text);
const ABC = 'nodes: [a, b, c]\n';

describe('a netlab topology', () => {
  it("is not taken for a scenario of a later version by netlab's own version", async () => {
    const scenario = await loadScenario(join(ROOT, 'test/topology/cases/netlab.yml'));
    expect(linksOf(scenario)).to.deep.equal(['a-b', 'b-c', 'c-a']);
    expect(scenario.notices[0]).to.include('Read 3 nodes and 3 links from a netlab topology');
  });

  const labs = [
    [
      'each form of link',
      `${ABC}links: [a - b, [b, c], { c: , a: }, { interfaces: [a, { node: b }] }]`,
      'a-b b-c c-a a-b',
    ],
    ['nodes and links as mappings', 'nodes: { a: , b: , c: }\nlinks: { core: [a-b], edge: [b-c] }', 'a-b b-c'],
    ['nodes listed by name', 'nodes: [{ name: a }, { name: b }]\nlinks: [{ a: , b: }]', 'a-b'],
    ['only links with interfaces', `${ABC}links: [{ interfaces: [{ node: a }, { node: b }] }]`, 'a-b'],
    ['only links with dotted keys', `${ABC}links: [{ a.ipv4: 1, b.ipv4: 2 }]`, 'a-b'],
    ['dotted keys', 'nodes.a.device: frr\nnodes.b:\nlinks: [{ a.ipv4: 1, b: }]', 'a-b'],
    [
      'groups of links and LAGs',
      `${ABC}links: [{ group: g, members: [a-b] }, { lag.members: [b-c, b-c] }, c-a]`,
      'a-b b-c b-c c-a',
    ],
    ['links with no cable', `${ABC}links: [a, a-b, { a: , c: , type: tunnel }, { b: , c: , disable: True }]`, 'a-b'],
    ['a LAN', `${ABC}links: [a-b-c]`, 'a-LAN 1 b-LAN 1 c-LAN 1'],
    ['a bridge', `${ABC}links: [{ a: , b: , bridge: c }]`, 'a-c b-c'],
    ['links in VLANs and VRFs', `${ABC}vlans.red.links: [a-b]\nvrfs: { blue: { links: [b-c] } }`, 'a-b b-c'],
    ['groups that make nodes', 'groups: { _auto_create: true, x: [a, y], y.members: [b] }\nlinks: [a-b]', 'a-b'],
    ['a fabric', 'plugin: [fabric]\nfabric: { leafs: 2, spines: 1, spine.name: "top{count}" }', 'L1-top1 L2-top1'],
    ['clones', 'plugin: [node.clone]\nnodes: { r: , h.clone.count: 2 }\nlinks: [r-h]', 'r-h-01 r-h-02'],
    [
      'components',
      'components.site: { nodes: [p, q], links: [p-q] }\nnodes: { x.include: site, y.include: site }\nlinks: [x_p-y_p]',
      'x_p-x_q y_p-y_q x_p-y_p',
    ],
    ['a node named __proto__', 'nodes: { __proto__: , b: }\nlinks: [{ __proto__: , b: }]', '__proto__-b'],
  ];
  for (const [what, text, links] of labs) {
    it(`may have ${what}`, async () => expect(linksOf(await load(text)).join(' ')).to.equal(links));
  }

  it('has costs for a link, a group or one interface, and the impairments of tc', async () => {
    const scenario = await load(`${ABC}links:
    - { a: , b: , ospf.cost: 5, tc: { delay: 2ms, loss: 1, rate: 5000 } }
    - { b.isis.metric: 30, c: , bandwidth: 100000 }
    - { group: g, isis: { cost: 7 }, members: [{ c: , a: { isis.cost: 8 } }] }`);
    expect(linksOf(scenario, ({ metric }) => [metric])).to.deep.equal(['a-b 5,5', 'b-c 30,10', 'c-a 7,8']);
    expect(scenario.document.links[0]).to.include({ delay: '2ms', loss: 0.01, bandwidth: '5Mbps' });
    expect(scenario.document.links[1]).to.not.have.property('bandwidth');
    expect(scenario.notices.join()).to.include(`Ignored the links' "configured bandwidth"`);
    expect(namesOf(scenario)).to.deep.equal(['a', 'b', 'c']);
  });

  const faults = [
    [`${ABC}links:\n- a-b\n- b-d`, 'topology.yml:4:3: this link names "d", which is not a node.'],
    [`${ABC}links:\n- a:\n  d:`, 'this link names "d", which is not a node.'],
    [`${ABC}links:\n- a:\n  d: { ipv4: 1 }`, 'this link names "d", which is not a node.'],
    [`${ABC}module: [ospf]\n_include: [more.yml]`, '"_include" is not followed.'],
    ['components.x.nodes.a.include: x\nnodes.a.include: x', 'components are nested more than 8 deep.'],
    [`${ABC}module: [ospf]\nlinks: &all [{ members: *all }]`, 'nested more than 8 deep.'],
    ['fabric: { leafs: 4000, spines: 4000 }', 'more links than the limit'],
  ];
  for (const [text, message] of faults) {
    it(`is refused: ${message}`, async () => expect(await refusal(load(text))).to.include(message));
  }
});
