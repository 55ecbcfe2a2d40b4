import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { openLab } from '#src/harness/lab/lab.js';
import { emulate } from '#src/library/emulate.js';
import { viewOf } from '#src/harness/trace/frame.js';
import { traceDuring } from '#src/harness/trace/index.js';
import { packetBetween } from '#src/harness/trace/packets.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { switchover } from '../support/command.js';
import { DETOUR_P4, routesOf, shellOutputs, triangle } from '../support/triangle.js';

const MS = 1e6;
const lineOf = (text) =>
  readFileSync(DETOUR_P4, 'utf8')
    .split('\n')
    .findIndex((line) => line.includes(text)) + 1;
const stepsOf = (hop, kind) => hop.steps.filter((step) => step.kind === kind);

async function trace(name, { atMs = 0, from, to } = {}) {
  const scenario = await loadScenario(name);
  const lab = await openLab(scenario, { transport: 'in-process' });
  const packet = from ? packetBetween(scenario.topology, from, to, 'ipv4') : scenario.flows[0];
  return traceDuring(lab, packet, scenario.events, atMs * MS).finally(() => lab.close());
}

describe('trace', () => {
  it('gives parser states, keys, actions, P4 lines and register changes', async () => {
    const { hops, outcomes } = await trace(triangle(), { atMs: 5 });
    const [routes, acl] = stepsOf(hops[0], 'table');
    expect(stepsOf(hops[0], 'state').map(({ name }) => name)).to.deep.equal(['start', 'ipv4']);
    expect(routes).to.deep.include({
      hit: true,
      action: 'Route.forward',
      key: [{ name: 'hdr.ipv4.dst', width: 32, value: 0x0a000101 }],
    });
    expect([routes.at.line, routes.actionAt.line]).to.deep.equal([lineOf('table routes'), lineOf('action forward')]);
    expect(acl).to.include({ hit: false, action: 'NoAction' });
    // The flow's five earlier probes have been counted.
    expect(stepsOf(hops[0], 'register')[0]).to.include({ before: 5, after: 6 });
    expect(hops.map(({ atMs }) => atMs)).to.deep.equal([5, 6]);
    expect(outcomes).to.deep.equal([{ kind: 'delivered', host: 'h1', text: 'delivered to h1', path: ['s0', 's1'] }]);
  });

  it('takes the paths that emulate observes on ring8, and is lost while the cut is unnoticed', async () => {
    const { flows } = await emulate(await loadScenario('ring8'), { transport: 'in-process' });
    const [before, blind, after] = await Promise.all([0, 501, 900].map((atMs) => trace('ring8', { atMs })));
    expect([before, after].map(({ outcomes }) => outcomes[0].path)).to.deep.equal([
      flows[0].paths[0],
      flows[0].paths.at(-1),
    ]);
    expect(before.hops.map(({ packet }) => packet.labels.length)).to.deep.equal([0, 1, 1, 1]);
    expect(blind.outcomes[0]).to.include({ kind: 'lost', text: 'lost on link R1-R2, which is down' });
    expect(blind.timeline[0]).to.deep.equal({ atMs: 500, text: 'link R1-R2 fails, silently' });
  });

  it('says which line dropped a packet, and after which miss', async () => {
    const [outcome] = (await trace(triangle(), { from: 'h0', to: '10.9.9.9' })).outcomes;
    expect(outcome.text).to.equal(
      'dropped by s0: marked to be dropped in ingress, by Route.drop, after a miss in Route.routes',
    );
    expect(outcome.at.line).to.equal(lineOf('mark_to_drop'));
  });

  it('says when a packet that is dropped by default was given no port', async () => {
    const [outcome] = (await trace('ring8', { from: 'h0', to: '10.9.9.9' })).outcomes;
    expect(outcome.text).to.equal('dropped by R0: marked to be dropped in ingress, and no later table gave it a port');
  });

  it('says why a host throws a packet away, and when a port leads nowhere', async () => {
    const [wrongHost] = (await trace(triangle(), { from: 'h0', to: '10.0.1.7' })).outcomes;
    expect(wrongHost.text).to.equal('reached h1, which discards it: it is for 10.0.1.7, not 10.0.1.1');
    const [notIp] = await shellOutputs(triangle(), [`trace h0 frame ${'ff'.repeat(12)} 1234`]);
    expect(notIp).to.contain('EtherType 0x1234').and.to.contain('nothing is attached to port 0');
  });

  it('follows every copy of a multicast packet', async () => {
    const flooding = (...ports) => ({
      table_entries: [{ table: 'routes', default_action: true, action_name: 'flood', action_params: { group: 1 } }],
      multicast_group_entries: [{ multicast_group_id: 1, replicas: ports.map((port) => ({ egress_port: port })) }],
    });
    const files = { 's0.json': flooding(1, 2, 3), 's1.json': flooding(1), 's2.json': flooding(1) };
    const { outcomes } = await trace(triangle(files), { from: 'h0', to: '232.1.1.1' });
    expect(outcomes.map(({ kind, path }) => `${kind} ${path}`)).to.deep.equal([
      'dropped s0',
      'delivered s0,s1',
      'delivered s0,s2',
    ]);
  });

  it('gives up on a packet that loops for ever', async () => {
    const back = { ...routesOf(1)[0], match: { dst: ['10.0.1.0', 24] } };
    const { hops, outcomes } = await trace(triangle({ 's1.json': { table_entries: [back] } }));
    expect([hops.length, outcomes[0].kind]).to.deep.equal([512, 'abandoned']);
  });

  it('shows an SRH in the order of travel, and survives frames cut anywhere', () => {
    const address = (last) => `20010db8${'0'.repeat(23)}${last}`;
    const srh = `1104040101000000${address(3)}${address(2)}`;
    const frame = Buffer.from(`${'00'.repeat(12)}86dd6000000000282b40${address(1)}${address(2)}${srh}`, 'hex');
    expect(viewOf(frame).summary).to.equal(
      'IPv6 2001:db8::1 > 2001:db8::2 hops 64 | SRH [2001:db8::2, 2001:db8::3] 1 left | UDP',
    );
    for (let length = 0; length < frame.length; length++)
      expect(viewOf(frame.subarray(0, length)).length).to.equal(length);
  });
});

describe('switchover trace', () => {
  it('prints a hop at a time, after a failure given by hand', async () => {
    const { stdout } = await switchover([
      'trace',
      triangle({}, { detection: { mode: 'port-down' } }),
      '--fail-link',
      's0',
      's1',
    ]);
    expect(stdout).to.contain(`routes [hdr.ipv4.dst=10.0.1.1] hit  detour.p4:${lineOf('table routes')}`);
    expect(stdout).to.contain('-> forward(mac=02:00:00:01:00:01, port=2, backup=3)');
    expect(stdout).to.match(/s0 > s2 > s1: delivered to h1$/);
  });

  it('prints JSON, and exits 2 for an unknown flow', async () => {
    expect(JSON.parse((await switchover(['trace', triangle(), '--json'])).stdout)).to.include({
      version: 1,
      clock: 'virtual',
    });
    const { exitCode, stderr } = await switchover(['trace', triangle(), '--flow', 'dta']);
    expect([exitCode, stderr]).to.deep.equal([2, 'error: there is no flow "dta". Did you mean "data"?']);
  });
});
