import { reactionTimeNs } from '../../harness/lab/manual-events.js';
import { openLab, type Lab } from '../../harness/lab/lab.js';
import { findFlow } from '../../harness/lab/names.js';
import { traceNow } from '../../harness/trace/index.js';
import {
  defaultFamily,
  packetBetween,
  packetFromHex,
  packetOfFlow,
  type HandMade,
} from '../../harness/trace/packets.js';
import type { Trace } from '../../harness/trace/types.js';
import { InputError } from '../../common/errors.js';
import { traceLines, type Detail } from '../../report/trace.js';
import { namesOf, type Context, type ShellCommand } from '../context.js';

const DETAILS: readonly string[] = ['brief', 'verbose'] satisfies Detail[];

function packetOf({ scenario, network }: Lab, args: readonly string[]): HandMade {
  const { topology } = scenario;
  if (args.length === 1) return packetOfFlow(topology, findFlow(scenario, args[0]), network.clock.now());
  if (args.length === 2) return packetBetween(topology, args[0], args[1], defaultFamily(scenario));
  if (args[1] === 'frame') return packetFromHex(topology, args[0], args.slice(2).join(''));
  throw new InputError('give a flow, two hosts, or a host and "frame HEX".');
}

/** A real switch does not say what it did, so an embedded copy of the network is broken in the same way. */
async function traceInCopy({ lab, changes, signal }: Context, packet: HandMade): Promise<Trace> {
  const copy = await openLab(lab.scenario, { arch: lab.program.arch, transport: 'in-process', signal });
  try {
    const originNs = copy.network.clock.now();
    for (const event of changes) {
      await copy.apply(event);
      await copy.wait(reactionTimeNs(copy.scenario, event));
    }
    return await traceNow(copy, packet, originNs);
  } finally {
    await copy.close();
  }
}

export const trace: ShellCommand = {
  name: 'trace',
  usage: 'FLOW | FROM TO | FROM frame HEX',
  summary: 'follow one packet; add "brief" or "verbose" for less or more',
  arity: [1, Infinity],
  async run(context, args) {
    const { lab, originNs } = context;
    const last = args[args.length - 1];
    const detail = args.length > 1 && DETAILS.includes(last) ? (last as Detail) : 'normal';
    const packet = packetOf(lab, detail === 'normal' ? args : args.slice(0, -1));
    const isEmbedded = lab.network.target === 'embedded';
    if (!isEmbedded)
      context.print(`Traced on an embedded copy of this network with the same failures, not on ${lab.network.target}.`);
    const result = await (isEmbedded ? traceNow(lab, packet, originNs) : traceInCopy(context, packet));
    // The shell prints events as they happen.
    context.write(`${traceLines({ ...result, timeline: [] }, detail).join('\n')}\n`);
  },
  complete({ scenario }, args) {
    const hosts = namesOf(scenario.topology.hosts);
    if (args.length === 0) return [...namesOf(scenario.flows), ...hosts];
    return args.length === 1 && !namesOf(scenario.flows).includes(args[0]) ? [...hosts, 'frame'] : DETAILS;
  },
};
