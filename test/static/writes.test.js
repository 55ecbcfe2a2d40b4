// Somebody else's failover: a program that is told of its ports by writes, or whose selectors watch them.
import { expect } from 'chai';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { parseCommands } from '#src/controller/entries/cli/index.js';
import { EntryWriter } from '#src/controller/entries/writer.js';
import { packJob } from '#src/docker/job.js';
import { JOB_FILE } from '#src/docker/protocol.js';
import { emulate } from '#src/library/emulate.js';
import { loadScenario, scenarioFromDocument } from '#src/schemes/scenarios.js';
import { openingOf } from '#src/web/opening.js';
import { ROOT, scratchFolder, switchover } from '../support/command.js';
import { withLab } from '../support/course-lab.js';
import { rejection } from '../support/p4runtime.js';
import { shellOutputs } from '../support/triangle.js';

const failover = (file) => join(ROOT, 'test/static/labs/failover', file);
const [LAB, REACT] = [failover('lab.yaml'), failover('react.txt')];
const EXAMPLE = join(ROOT, 'examples/port-status/lab.yaml');
const link = ['s0', 's1'];
const FAIL = { at: '500ms', fail: { link } };
const WRITTEN = { events: [FAIL, { at: '520ms', write: { node: 's0', entries: REACT } }] };
const BY_PORT = {
  onPortDown: { commands: 'register_write dead $port 1', delay: '20ms' },
  onPortUp: { commands: 'register_write dead $port 0', delay: '1ms' },
};

const run = async (path, overrides) => emulate(await loadScenario(path, overrides), { transport: 'in-process' });
const writesOf = ({ timeline }) =>
  timeline.filter(({ kind }) => kind === 'written').map(({ atMs, text }) => `${Math.round(atMs)} ${text}`);
async function json(...args) {
  const { stdout, stderr, exitCode } = await switchover([...args, '--json']);
  expect(exitCode, stderr).to.equal(0);
  return JSON.parse(stdout);
}

describe('a write event', () => {
  it('ends an outage that nothing else would', async () => {
    expect((await run(LAB)).flows[0]).to.include({ recovered: false });
    const result = await run(LAB, WRITTEN);
    expect(result.switchoverMs).to.equal(20);
    expect(result.flows[0]).to.include({ lost: 20, outageMs: 20 });
    expect(result.flows[0].paths).to.deep.equal([link, ['s0', 's2', 's1']]);
    expect(writesOf(result)).to.deep.equal(['520 s0 is given react.txt']);
  });

  for (const [name, commands, more = {}, earlier = []] of [
    ['names an entry by its handle', 'table_modify route pick 0 => 3 3'],
    ['deletes an entry and adds it again', ['table_delete route 0', 'table_add route pick 10.0.1.1 => 3 3']],
    [
      'resets the switch',
      'reset_state\ntable_add route pick 10.0.1.1 => 3 2',
      {},
      [{ at: 0, write: { node: 's0', commands: 'register_write dead 3 1' } }],
    ],
    [
      "is not held back by the controller's spread",
      'table_modify route pick 0 => 3 3',
      { controller: { spread: '300ms' } },
    ],
    ['needs no controller', 'table_modify route pick 0 => 3 3', {}, [{ at: 0, disconnect: 'controller' }]],
  ]) {
    it(name, async () => {
      const events = [...earlier, FAIL, { at: '530ms', write: { node: 's0', commands } }];
      expect((await run(LAB, { ...more, events })).flows[0].lost).to.equal(30);
    });
  }

  it('is waited for by `trace --after`, unless the network changes first', async () => {
    const hops = async (events) =>
      (await json('trace', LAB, '--after', '--set', `events=${JSON.stringify(events)}`)).hops.map((hop) => hop.switch);
    expect(await hops(WRITTEN.events)).to.deep.equal(['s0', 's2', 's1']);
    expect(await hops([...WRITTEN.events, { at: '510ms', restore: { link } }])).to.deep.equal(['s0']);
  });

  it("reaches the tables of a scheme's own program", async () => {
    const events = [{ at: '600ms', write: { node: 'R0', commands: 'reset_state' } }];
    const { flows } = await run('ring:3', { flows: [{ from: 'R0', to: 'R1' }], events, duration: '1s' });
    expect(flows[0].lost).to.equal(400);
  });

  for (const [write, message] of [
    [{ node: 's0' }, /events\[0\]\.write: there is nothing to write/],
    [{ node: 's9', entries: REACT }, /"s9", which is not a node/],
    [{ node: 's0', entries: 'none.txt' }, /write\.entries: there is no such file/],
    [
      { node: 's0', commands: ['greet', 'register_write deed 2 1'] },
      /commands\[1\]: .*no register "deed". Did you mean "dead"/,
    ],
    [{ node: 's0', commands: 'table_delete route 4' }, /write\.commands: entry 4 has not been created/],
  ]) {
    it(`is refused with ${message}`, async () => {
      const error = await rejection(run(LAB, { events: [{ at: '1ms', write }] }));
      expect(error.name).to.equal('InputError');
      expect(error.message).to.match(message);
    });
  }

  it('is refused, with the cause, by a target that P4Runtime alone reaches', () =>
    withLab(LAB, ({ lab }) => {
      const file = parseCommands(readFileSync(REACT, 'utf8'), (line) => ({ file: 'react.txt', line }));
      const check = () => new EntryWriter(lab.control, { target: 'bmv2' }).check(0, file);
      expect(check).to.throw(/react\.txt:1: only the embedded target can write a register: .*BMv2 does not/);
    }));

  it('takes its files to a container and to the browser lab', async () => {
    const { files } = packJob('emulate', await loadScenario(LAB, WRITTEN), {});
    const [inside] = [...files].find(([, source]) => source === REACT);
    expect(JSON.parse(files.get(JOB_FILE)).document.events[1].write.entries).to.equal(inside);
    const { workspace } = await openingOf(LAB, WRITTEN, 'v1model');
    expect(parse(workspace.files[workspace.scenario]).events[1].write.entries).to.equal('react.txt');
    expect(workspace.files).to.have.property('react.txt');
    expect((await openingOf(EXAMPLE, {}, 'v1model')).workspace.files).to.include.keys('down.yaml', 'up.yaml');
  });
});

describe("writes for a port's change", () => {
  it('come at both ends after their delay, and again from a saved scenario', async () => {
    const result = await run(LAB, { ...BY_PORT, events: [FAIL, { at: '700ms', restore: { link } }] });
    expect(writesOf(result)).to.deep.equal([
      '520 s0 is given "register_write dead 2 1"',
      '520 s1 is given "register_write dead 2 1"',
      '701 s0 is given "register_write dead 2 0"',
      '701 s1 is given "register_write dead 2 0"',
    ]);
    expect(result.switchoverMs).to.equal(20);
    const { document } = await loadScenario(EXAMPLE);
    expect((await emulate(scenarioFromDocument(document))).switchoverMs).to.equal(20);
  });

  it('keep their order when the port is back before the first is made', async () => {
    const result = await run(LAB, { ...BY_PORT, events: [FAIL, { at: '505ms', restore: { link } }] });
    expect(
      writesOf(result)
        .filter((text) => text.includes('s0'))
        .join(),
    ).to.match(/dead 2 1.*dead 2 0/);
  });

  it('may be for one port, and go to another switch', async () => {
    const onPortDown = [
      { node: 's1', link, writeTo: 's0', entries: REACT },
      { link: ['s0', 's2'], commands: 'reset_state' },
    ];
    expect(writesOf(await run(LAB, { onPortDown }))).to.deep.equal(['550 s0 is given react.txt for port 2']);
  });

  it('do not see a silent failure, and say so', async () => {
    const result = await run(LAB, { ...BY_PORT, events: [{ at: '500ms', fail: { link, kind: 'silent' } }] });
    expect(writesOf(result)).to.deep.equal([]);
    expect(result.notices.join()).to.contain('A silent failure takes no port down');
  });

  it('tell a switch that has rebooted of a port that came up meanwhile', async () => {
    const events = [
      { at: '100ms', fail: { link } },
      { at: '200ms', fail: { node: 's0' } },
      { at: '300ms', restore: { link } },
      { at: '400ms', restore: { node: 's0', reboot: true } },
    ];
    expect(writesOf(await run(EXAMPLE, { events }))).to.include('470 s0 is given up.yaml for port 2');
  });

  const reboot = (failMs) => [
    { at: `${failMs}ms`, fail: { node: 's0' } },
    { at: `${failMs + 5}ms`, restore: { node: 's0', reboot: true } },
  ];
  const CUT = { at: '100ms', fail: { link } };
  const warningsOf = ({ timeline }) => timeline.filter(({ kind }) => kind === 'warning').map(({ text }) => text);

  it('are not said to be written when a rebooting switch misses them', async () => {
    const result = await run(LAB, { ...BY_PORT, events: [CUT, ...reboot(105)] });
    expect(warningsOf(result)).to.deep.equal(['s0 is rebooting, and misses the write']);
    expect(writesOf(result).filter((text) => text.includes('s0'))).to.deep.equal([
      '180 s0 is given "register_write dead 2 1"',
    ]);
  });

  it('are made after the reboot if the switch missed that a port came up', async () => {
    const events = [CUT, { at: '200ms', restore: { link } }, ...reboot(205)];
    expect(writesOf(await run(EXAMPLE, { events }))).to.include('280 s0 is given up.yaml for port 2');
  });

  for (const command of ['table_add route pick 10.9.9.$port => 1 1', 'table_delete route 1']) {
    it(`bring back a register after a reboot, and do not repeat "${command}"`, async () => {
      const spare = { at: 0, write: { node: 's0', commands: 'table_add route pick 10.8.8.8 => 1 1' } };
      const onPortDown = { node: 's0', commands: [command, 'register_write dead $port 1'] };
      const result = await run(LAB, { onPortDown, events: [spare, CUT, ...reboot(300)] });
      expect(warningsOf(result)).to.deep.equal([]);
      expect(result.flows[0]).to.include({ recovered: true });
    });
  }

  for (const args of [['emulate'], ['bench'], ['sweep', '--jobs', '2']]) {
    it(`are refused at the line of the command by ${args.join(' ')}`, async () => {
      const folder = scratchFolder();
      cpSync(failover('.'), folder, { recursive: true });
      const path = join(folder, 'lab.yaml');
      const rule = 'onPortDown:\n  commands: |\n    register_write dead $port 1\n\n    register_write deed $port 1\n';
      writeFileSync(path, rule + readFileSync(LAB, 'utf8'));
      const { stderr, exitCode } = await switchover([...args, path]);
      expect(exitCode).to.equal(2);
      expect(stderr).to.match(/lab\.yaml:5: .*"deed".*\n +register_write deed \d 1\n/);
    });
  }

  it('are checked before any port goes down', async () => {
    const error = await rejection(run(LAB, { events: [], onPortDown: { commands: 'register_write deed $port 1' } }));
    expect(error.message).to.match(/onPortDown\.commands: .*no register "deed"/);
  });

  it('are swept, benched beside TI-LFA, and traced', async () => {
    const { failures } = await json('sweep', EXAMPLE, '--jobs', '1');
    expect(failures).to.have.length(3);
    for (const failure of failures) expect(failure.worstOutageMs).to.be.within(20, 21);
    const { series } = await json('bench', EXAMPLE, '--protection', 'static,ti-lfa', '--trials', '3');
    expect(series[0].switchoverMs.median).to.be.within(20, 21);
    expect(series[1].switchoverMs.median).to.be.at.most(1);
    expect((await json('trace', EXAMPLE, '--after')).hops.map((hop) => hop.switch)).to.deep.equal(['s0', 's2', 's1']);
  });
});

describe("the shell's write", () => {
  it("takes a command, or a file beside the scenario's own", async () => {
    const lines = [
      'link s0 s1 down',
      'write s0 react.txt',
      'trace s0 s1 brief',
      'write s0 register_reset dead',
      'registers s0',
    ];
    const [, written, trace, , registers] = await shellOutputs(LAB, lines);
    expect(written).to.contain('s0 is given react.txt');
    expect(trace).to.contain('s2');
    expect(registers).to.equal('dead: all zero');
  });

  it('goes on after a refusal, with the handles that the switch would have', async () => {
    const { stdout, stderr } = await switchover(['shell', LAB], {
      input:
        'write s0 table_add route pick 10.0.9.9 => 600 1\nwrite s0 table_add route pick 10.0.9.8 => 1 1\nwrite s0 table_delete route 1\ntables s0\n',
    });
    expect(stderr).to.contain('600 does not fit');
    expect(stdout).to.contain('In.route: 1 entry');
  });

  it('is also made for a port, and `link` waits for it', async () =>
    expect((await shellOutputs(EXAMPLE, ['link s0 s1 down', 'h0 ping h1']))[1]).to.contain('3 received'));
});

describe('a selector whose members watch ports', () => {
  function watching() {
    const folder = scratchFolder();
    const program = readFileSync(failover('status.p4'), 'utf8').replace(
      /table route \{[^]*?\} \}/,
      'table route { key = { h.ip.dst: exact; h.ip.src: selector; } actions = { deliver; pick; } @name("paths") implementation = action_selector(HashAlgorithm.identity, 8, 8); }',
    );
    const entries = (ports) => ({
      action_profile_members: ports.map((port) => ({
        action_profile: 'paths',
        member_id: port,
        action_name: 'deliver',
        action_params: { port, mac: '02:00:00:01:00:01' },
      })),
      action_profile_groups: [
        { action_profile: 'paths', group_id: 1, members: ports.map((port) => ({ member_id: port, watch_port: port })) },
      ],
      table_entries: [{ table: 'route', match: { dst: '10.0.1.1' }, group_id: 1 }],
    });
    writeFileSync(join(folder, 'watch.p4'), program);
    // The source's address is odd, so the hash picks the second member.
    const nodes = [[3, 2], [1], [3]].map((ports, id) => {
      writeFileSync(join(folder, `s${id}.json`), JSON.stringify(entries(ports)));
      return { name: `s${id}`, entries: join(folder, `s${id}.json`) };
    });
    return { p4: join(folder, 'watch.p4'), nodes };
  }

  it('goes round a port that loses its signal', async () => {
    const [flow] = (await run(LAB, { ...watching(), detection: { mode: 'port-down' } })).flows;
    expect(flow.lost).to.be.at.most(1);
    expect(flow.paths).to.deep.equal([link, ['s0', 's2', 's1']]);
  });

  it('does not see a silent failure, and the result says so', async () => {
    const { flows, notices } = await run(LAB, watching());
    expect(flows[0].lost).to.equal(500);
    expect(notices.join()).to.contain('so watch_port does not see it');
  });
});
