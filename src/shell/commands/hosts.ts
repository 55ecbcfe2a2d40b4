// What hosts do: `ping` everywhere, and any command where hosts are real.
import { parseArgs } from 'node:util';
import { InputError, messageOf } from '../../common/errors.js';
import { MS, SECOND } from '../../common/time.js';
import { defaultFamily, findDestination } from '../../harness/trace/packets.js';
import type { Host } from '../../topology/topology.js';
import type { Context, ShellCommand } from '../context.js';
import { ECHO_BYTES } from '../host-stack.js';
import type { Answer, Pinger, Timing } from '../pinger.js';
import { splitWords } from '../words.js';

const DEFAULT_COUNT = 3;
const MAX_COUNT = 100_000;
const DEFAULT_INTERVAL_SECONDS = 0.01;
/** As Linux's ping, which is what an outside controller was written for. */
const PACED_INTERVAL_SECONDS = 1;
const DEFAULT_WAIT_SECONDS = 1;
const MAX_SECONDS = 60;
const PING_OPTIONS = {
  count: { type: 'string', short: 'c', default: String(DEFAULT_COUNT) },
  interval: { type: 'string', short: 'i' },
  wait: { type: 'string', short: 'W', default: String(DEFAULT_WAIT_SECONDS) },
  ipv4: { type: 'boolean', short: '4' },
  ipv6: { type: 'boolean', short: '6' },
} as const;
const PING_USAGE = 'usage: HOST ping [-c COUNT] [-i SECONDS] [-W SECONDS] [-4|-6] DESTINATION';

const milliseconds = (ns: number): string => (ns / MS).toFixed(3);
const percent = (part: number, whole: number): string => `${Number(((100 * part) / (whole || 1)).toFixed(1))}%`;

function durationNsOf(flag: string, text: string): number {
  const seconds = Number(text);
  if (seconds > 0 && seconds <= MAX_SECONDS) return seconds * SECOND;
  throw new InputError(`${flag} takes a number of seconds, above 0 and at most ${MAX_SECONDS}.`);
}

function parsePing(
  args: readonly string[],
  usualSeconds: number,
): {
  name: string;
  count: number;
  timing: Timing;
  family?: 'ipv4' | 'ipv6';
} {
  let parsed;
  try {
    parsed = parseArgs({ args: [...args], options: PING_OPTIONS, allowPositionals: true });
  } catch (error) {
    throw new InputError(`${messageOf(error).split('. ')[0]}; ${PING_USAGE}`);
  }
  const { values, positionals } = parsed;
  const count = Number(values.count);
  if (positionals.length !== 1) throw new InputError(PING_USAGE);
  if (!Number.isInteger(count) || count < 1 || count > MAX_COUNT)
    throw new InputError(`-c takes a count from 1 to ${MAX_COUNT}.`);
  const timing = {
    intervalNs: durationNsOf('-i', values.interval ?? String(usualSeconds)),
    patienceNs: durationNsOf('-W', values.wait),
  };
  const family = values.ipv6 ? 'ipv6' : values.ipv4 ? 'ipv4' : undefined;
  return { name: positionals[0], count, timing, family };
}

function answerLine({ source, index, ttl, roundTripNs, isDuplicate }: Answer): string {
  const line = `${ECHO_BYTES} bytes from ${source}: icmp_seq=${index + 1} ttl=${ttl} time=${milliseconds(roundTripNs)} ms`;
  return isDuplicate ? `${line} (DUP!)` : line;
}

async function pingEmbedded(
  { lab, signal, print }: Context,
  pinger: Pinger,
  from: Host,
  args: readonly string[],
): Promise<void> {
  const {
    name,
    count,
    timing,
    family = defaultFamily(lab.scenario),
  } = parsePing(args, pinger.pace ? PACED_INTERVAL_SECONDS : DEFAULT_INTERVAL_SECONDS);
  const { address, host } = findDestination(lab.scenario.topology, name, family);
  if (host === from) throw new InputError(`${from.name} would answer itself without using the network.`);
  print(`PING ${name} (${address}), in virtual time`);
  const answers = await pinger.ping(from, Array<string>(count).fill(address), timing, signal);
  const received = answers.filter(({ isDuplicate }) => !isDuplicate).length;
  print(answers.map(answerLine));
  print(`${count} packets transmitted, ${received} received, ${percent(count - received, count)} packet loss`);
}

/** As in Mininet, the line goes to `sh`, and a word that is a host's name becomes its address. */
async function runReal({ lab, signal, write, print }: Context, host: Host, commandLine: string): Promise<void> {
  const { network, scenario } = lab;
  const isPing = /^ping(\s|$)/.test(commandLine);
  const family = /\s-6\b/.test(commandLine) ? 'ipv6' : /\s-4\b/.test(commandLine) ? 'ipv4' : defaultFamily(scenario);
  const addressOf = (word: string): string => {
    const node = isPing ? scenario.topology.find(word) : undefined;
    const named = scenario.topology.hosts.find((each) => each.name === word || each.node === node?.id);
    return named ? named[family] : word;
  };
  // Options that the user gives come later, and win. Without a count a script would never end.
  const bounded = isPing ? commandLine.replace('ping', `ping -c ${DEFAULT_COUNT} -i 0.2 -W 1`) : commandLine;
  const status = await network.exec?.(host.id, ['sh', '-c', bounded.replace(/\S+/g, addressOf)], write, signal);
  if (status !== 0 && !isPing && !signal.aborted) print(`exit status ${status}`);
}

/** `commandLine` is what follows the host's name, as it was typed. */
export async function runInHost(context: Context, host: Host, commandLine: string): Promise<void> {
  const { pinger, lab } = context;
  if (commandLine === '') throw new InputError(`give ${host.name} a command, as in "${host.name} ping HOST".`);
  if (lab.network.exec) return runReal(context, host, commandLine);
  const [program, ...args] = splitWords(commandLine);
  if (pinger && program === 'ping') return pingEmbedded(context, pinger, host, args);
  throw new InputError(
    `hosts of the ${lab.network.target} target cannot run ${JSON.stringify(program)}. With --target bmv2 they run any command.`,
  );
}

/** Whether each address answers one request. */
async function reachable(
  { lab, pinger, signal }: Context,
  from: Host,
  addresses: readonly string[],
): Promise<boolean[]> {
  if (pinger) {
    const timing = { intervalNs: MS, patienceNs: DEFAULT_WAIT_SECONDS * SECOND };
    const answered = new Set((await pinger.ping(from, addresses, timing, signal)).map(({ index }) => index));
    return addresses.map((_, index) => answered.has(index));
  }
  const { network } = lab;
  if (!network.exec) throw new InputError(`hosts of the ${network.target} target cannot run ping.`);
  const statuses = [];
  for (const address of addresses)
    statuses.push(await network.exec(from.id, ['ping', '-c', '1', '-W', '1', address], () => {}, signal));
  return statuses.map((status) => status === 0);
}

export const pingAll: ShellCommand = {
  name: 'pingall',
  usage: '',
  summary: 'ping from every host to every other',
  arity: [0, 0],
  async run(context) {
    const { hosts } = context.lab.scenario.topology;
    const family = defaultFamily(context.lab.scenario);
    const sent = hosts.length * (hosts.length - 1);
    let received = 0;
    context.print('*** Ping: testing ping reachability');
    for (const from of hosts) {
      const others = hosts.filter((host) => host !== from);
      const answered = await reachable(
        context,
        from,
        others.map((host) => host[family]),
      );
      context.signal.throwIfAborted();
      received += answered.filter(Boolean).length;
      context.print(`${from.name} -> ${others.map(({ name }, index) => (answered[index] ? name : 'X')).join(' ')}`);
    }
    context.print(`*** Results: ${percent(sent - received, sent)} dropped (${received}/${sent} received)`);
  },
};
