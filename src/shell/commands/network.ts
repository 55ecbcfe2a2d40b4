// Looking at the network, breaking it, and letting time pass.
import { InputError } from '../../common/errors.js';
import { MS, toMs } from '../../common/time.js';
import { clockPhrase } from '../../report/phrases.js';
import {
  failure,
  linkSubject,
  reactionTimeNs,
  repair,
  switchSubject,
  timeFromText,
} from '../../harness/lab/manual-events.js';
import { findLinks, findSwitch } from '../../harness/lab/names.js';
import { table } from '../../common/wording/table.js';
import type { Subject } from '../../scenario/types.js';
import { namesOf, type Context, type ShellCommand } from '../context.js';

/** Time passes in slices, so that Ctrl-C can end a long step. */
const SLICE_NS = 20 * MS;
const STATES = ['down', 'up'];

async function passTime({ lab, signal }: Context, durationNs: number): Promise<void> {
  const { clock } = lab.network;
  for (const endNs = clock.now() + durationNs; clock.now() < endNs;) {
    signal.throwIfAborted();
    await clock.runUntil(Math.min(endNs, clock.now() + SLICE_NS));
  }
}

function printTime({ lab, originNs, print }: Context): void {
  const { clock } = lab.network;
  print(`${toMs(clock.now() - originNs)} ms of ${clockPhrase({ clock: clock.kind, timeScale: clock.scale })}`);
}

/** Splits `NAME... down|up [now]`. */
function parseChange(args: readonly string[]): { names: readonly string[]; isDown: boolean; waits: boolean } {
  const waits = args.at(-1) !== 'now';
  const words = waits ? args : args.slice(0, -1);
  const state = words.at(-1) ?? '';
  if (words.length < 2 || !STATES.includes(state))
    throw new InputError('end with "down" or "up", and "now" if you like.');
  return { names: words.slice(0, -1), isDown: state === 'down', waits };
}

async function change(
  context: Context,
  subject: Subject,
  { isDown, waits }: ReturnType<typeof parseChange>,
): Promise<void> {
  const { lab, changes } = context;
  const event = isDown ? failure(lab.scenario, subject) : repair(subject);
  await lab.apply(event);
  changes.push(event);
  if (waits) await passTime(context, reactionTimeNs(lab.scenario, event));
}

export const networkCommands: ShellCommand[] = [
  {
    name: 'nodes',
    usage: '',
    summary: 'list the hosts and switches',
    arity: [0, 0],
    run({ lab, print }) {
      const { hosts, nodes } = lab.scenario.topology;
      print([`hosts:    ${namesOf(hosts).join(' ')}`, `switches: ${namesOf(nodes).join(' ')}`]);
    },
  },
  {
    name: 'links',
    usage: '',
    summary: 'list the links, with their ports and state',
    arity: [0, 0],
    run({ lab, print }) {
      const { topology } = lab.scenario;
      const rows = topology.links.map(({ id, name, ends, ports }) => [
        name,
        ends.map((node, side) => `${topology.name(node)}:${ports[side]}`).join(' <-> '),
        lab.faults.isBroken(id) ? 'down' : 'up',
      ]);
      print(table(rows));
    },
  },
  {
    name: 'net',
    usage: '',
    summary: "list what is on each switch's ports",
    arity: [0, 0],
    run({ lab, print }) {
      const { topology } = lab.scenario;
      const rows = topology.nodes.map(({ id, name }) => {
        const neighbours = topology.arcsFrom(id).map(({ port, to }) => ({ port, name: topology.name(to) }));
        const hasOwnCpuPort = lab.scenario.nodeOptions[id].cpuPort !== undefined;
        const cpu = hasOwnCpuPort ? [{ port: lab.network.cpuPort(id), name: 'cpu' }] : [];
        const attached = [...topology.hostsAt(id), ...neighbours, ...cpu].sort((a, b) => a.port - b.port);
        return [name, attached.map((each) => `${each.port}:${each.name}`).join(' ')];
      });
      print(table(rows));
    },
  },
  {
    name: 'dump',
    usage: '',
    summary: "list the hosts' addresses",
    arity: [0, 0],
    run({ lab, print }) {
      const { topology } = lab.scenario;
      print(
        table(
          topology.hosts.map((host) => [
            host.name,
            `${topology.name(host.node)}:${host.port}`,
            host.mac,
            host.ipv4,
            host.ipv6,
          ]),
        ),
      );
    },
  },
  {
    name: 'link',
    usage: 'A B down|up [now]',
    summary: 'cut or repair a link; wait for the reaction unless "now"',
    arity: [2, 4],
    run(context, args) {
      const parsed = parseChange(args);
      return change(context, linkSubject(findLinks(context.lab.scenario.topology, parsed.names)), parsed);
    },
    complete({ scenario: { topology } }, args) {
      const from = topology.find(args[0]);
      if (args.length === 0) return namesOf(topology.nodes);
      if (args.length === 1 && from) return topology.arcsFrom(from.id).map(({ to }) => topology.name(to));
      return STATES.includes(args[args.length - 1]) ? ['now'] : STATES;
    },
  },
  {
    name: 'switch',
    usage: 'NAME down|up [now]',
    summary: 'the same for a switch, which keeps its tables',
    arity: [2, 3],
    run(context, [name, state, ...rest]) {
      const parsed = parseChange([name, state.replace(/^stop$/, 'down').replace(/^start$/, 'up'), ...rest]);
      if (parsed.names.length > 1) throw new InputError('name one switch.');
      return change(context, switchSubject(findSwitch(context.lab.scenario.topology, name)), parsed);
    },
    complete: (lab, args) => [namesOf(lab.scenario.topology.nodes), STATES, ['now']][args.length] ?? [],
  },
  {
    name: 'step',
    usage: '[DURATION]',
    summary: 'let time pass: one hello interval, or as in "step 50ms"',
    arity: [0, 1],
    async run(context, [text]) {
      await passTime(context, text === undefined ? context.lab.scenario.detection.intervalNs : timeFromText(text));
      printTime(context);
    },
  },
  { name: 'time', usage: '', summary: 'show the time since the shell opened', arity: [0, 0], run: printTime },
];
