import { expect } from 'chai';
import { emulate } from '#src/library/emulate.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { rejection } from '../support/p4runtime.js';
import { routesOf, shellOutputs, triangle } from '../support/triangle.js';

const run = async (path) => emulate(await loadScenario(path), { transport: 'in-process' });
const events = [{ at: '50ms', fail: { link: ['s0', 's1'] } }];
const withEntry = (change) => ({ 's0.json': { table_entries: [routesOf(0)[0], { ...routesOf(0)[1], ...change }] } });

describe("a user's own program and entries", () => {
  it('lose everything after a silent failure, since nothing helps them', async () => {
    const [flow] = (await run(triangle({}, { events }))).flows;
    expect(flow).to.include({ sent: 100, lost: 51 });
    expect(flow.paths).to.deep.equal([['s0', 's1']]);
  });

  it('are measured switching over when they act on port events', async () => {
    const [flow] = (await run(triangle({}, { events, detection: { mode: 'port-down' } }))).flows;
    expect(flow.lost).to.be.within(1, 2);
    expect(flow.paths).to.deep.equal([
      ['s0', 's1'],
      ['s0', 's2', 's1'],
    ]);
  });

  it('get ticks only when the scenario has a detection key', async () => {
    const counters = async (keys) => (await shellOutputs(triangle({}, keys), ['step 1s', 'counters s0']))[1];
    expect(await counters({})).to.equal('every counter is zero');
    expect(await counters({ detection: { interval: '100ms' } })).to.match(/ticks\[0\] +(28|30) /);
  });

  it('read masks, ranges, priorities, defaults and groups from JSON', async () => {
    const file = {
      table_entries: [
        {
          table: 'acl',
          match: { src: ['10.0.0.0', '255.0.0.0'], protocol: [6, 17] },
          action_name: 'drop',
          priority: 5,
        },
        { table: 'routes', default_action: true, action_name: 'flood', action_params: { group: -1 } },
      ],
      multicast_group_entries: [
        { multicast_group_id: 3, replicas: [{ egress_port: 2, instance: 1 }, { egress_port: 3 }] },
      ],
    };
    const [tables] = await shellOutputs(triangle({ 's0.json': file }), ['tables s0']);
    expect(tables).to.contain('src=10.0.0.0&&&0xff000000 protocol=6..17 priority 5  -> drop()');
    expect(tables).to.contain('default  -> flood(group=65535)').and.to.contain('multicast group 3: ports 2 3');
  });

  it("read simple_switch_CLI's commands, in which the lowest priority wins", async () => {
    const commands = `
      # Everything is dropped but ICMP from our own subnet.
      table_add routes forward 10.0.0.1/24 => 02:00:00:01:00:00 1 1
      table_add Route.routes Route.forward 10.0.1.1/32 => 02:00:00:01:00:01 2 3
      table_add acl drop 10.0.0.0&&&255.255.255.0 0->255 => 20
      table_add acl NoAction 10.0.0.9&&&255.255.255.0 1->1 => 10
      mc_mgrp_create 4
      mc_node_create 0 1 2
      mc_node_associate 4 0`;
    const [ping, udp, tables] = await shellOutputs(triangle({ 's0.txt': commands }), [
      'h0 ping h1',
      'trace h0 h1',
      'tables s0',
    ]);
    expect(ping).to.contain('3 received');
    expect(udp).to.contain('after a hit in Route.acl');
    expect(tables).to.contain('multicast group 4: ports 1 2');
  });

  for (const [files, message] of [
    [
      withEntry({ table: 'Route.rotes' }),
      /s0\.json:18:3: the program has no table "Route.rotes". Did you mean "Route.routes"\?/,
    ],
    [withEntry({ action_params: { mac: 1, port: 600, backup: 1 } }), /s0\.json:18:3: .*600 does not fit in bit<9>/],
    [withEntry({ match: routesOf(0)[0].match }), /s0\.json:18:3: the switch refuses this entry: ALREADY_EXISTS/],
    [withEntry({ default_action: true }), /s0\.json:18:3: a default action has no "match"/],
    [withEntry({ priorty: 1 }), /s0\.json:32:4: unknown key "priorty". Did you mean "priority"\?/],
    [{ 's0.json': '[]' }, /s0\.json:1:1: an entries file is a mapping/],
    [{ 's0.txt': '\nport_add eth9 9' }, /s0\.txt:2: the command "port_add" is not supported/],
    [
      { 's0.txt': 'table_add routes forward 10.0.0.0/8 => 1' },
      /s0\.txt:1: expected 3 parameters for Route.forward, and found 1/,
    ],
    [{ 's0.txt': 'mc_node_associate 1 0' }, /s0\.txt:1: group 1 has not been created/],
  ]) {
    it(`are refused with ${message}`, async () => {
      const error = await rejection(run(triangle(files)));
      expect(error.name).to.equal('InputError');
      expect(error.message).to.match(message);
    });
  }
});
