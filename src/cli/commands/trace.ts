import { Option, type Command } from 'commander';
import { InputError } from '../../common/errors.js';
import { failure, linkSubject, reactionTimeNs, switchSubject, timeFromText } from '../../harness/lab/manual-events.js';
import { findFlow, findLinks, findSwitch } from '../../harness/lab/names.js';
import { answeredAtNs } from '../../harness/lab/writes.js';
import { defaultFamily, packetBetween, packetFromHex, type HandMade } from '../../harness/trace/packets.js';
import type { Flow, Scenario, ScenarioEvent } from '../../scenario/types.js';
import {
  addScenarioFlags,
  addTargetFlags,
  printJson,
  runOptionsOf,
  scenarioOf,
  type ScenarioFlags,
  type TargetFlags,
} from '../options.js';

interface Flags extends ScenarioFlags, TargetFlags {
  readonly flow?: string;
  readonly from?: string;
  readonly to?: string;
  readonly frame?: string;
  readonly at?: string;
  readonly after?: boolean;
  readonly failLink?: readonly string[];
  readonly failNode?: string;
  readonly brief?: boolean;
  readonly verbose?: boolean;
  readonly out?: string;
}

export function register(program: Command): void {
  const command = program.command('trace').description('follow one packet through parsers, tables and actions');
  addTargetFlags(addScenarioFlags(command))
    .addOption(
      new Option('--flow <name>', 'follow a probe of this flow (default: the first)').conflicts([
        'from',
        'to',
        'frame',
      ]),
    )
    .option('--from <host>', 'send a packet from this host or switch instead, with --to or --frame')
    .addOption(new Option('--to <host>', 'a host, a switch or an address to send UDP to').conflicts('frame'))
    .option('--frame <hex>', 'the bytes of an Ethernet frame to send')
    .addOption(new Option('--at <time>', 'when to send it, as in 503ms (default: 0ms)').conflicts('after'))
    .option('--after', "send it once the switches have reacted to the scenario's first failure")
    .option('--fail-link <switches...>', "cut this link at 0ms, in place of the scenario's events; implies --after")
    .option('--fail-node <switch>', 'likewise, fail this switch')
    .addOption(new Option('--brief', 'a line for each hop').conflicts('verbose'))
    .option('--verbose', 'also show every header field and every condition')
    .option('--out <dir>', 'also write trace.json there')
    .action(trace);
}

async function trace(name: string, flags: Flags): Promise<void> {
  if (flags.target !== 'embedded') {
    throw new InputError(
      `the ${flags.target} target does not say what its switches do. Trace the same program without --target.`,
    );
  }
  const { announce, memoryOf, setupCost } = await import('../../harness/pacing/cost-estimate.js');
  const { openLab } = await import('../../harness/lab/lab.js');
  const { traceDuring } = await import('../../harness/trace/index.js');
  const { traceLines } = await import('../../report/trace.js');
  const scenario = await scenarioOf(name, flags);
  const packet = packetOf(scenario, flags);
  const events = eventsOf(scenario, flags);
  const atNs = timeOf(scenario, events, flags);
  const { OutputFolder } = await import('../../report/output-folder.js');
  const folder = flags.out === undefined ? undefined : new OutputFolder(flags.out, 'trace');
  folder?.reserve(['trace.json']);

  const isLong = announce(setupCost(scenario).seconds, memoryOf(scenario).bytes, console.error);
  const lab = await openLab(scenario, {
    ...runOptionsOf(flags),
    transport: flags.transport ?? 'in-process',
    progress: isLong ? console.error : undefined,
  });
  const result = await traceDuring(lab, packet, events, atNs).finally(() => lab.close());
  folder?.write({ 'trace.json': `${JSON.stringify(result)}\n` });
  if (flags.json) return printJson(result);
  console.log(traceLines(result, flags.brief ? 'brief' : flags.verbose ? 'verbose' : 'normal').join('\n'));
}

function packetOf(scenario: Scenario, { flow, from, to, frame }: Flags): Flow | HandMade {
  const { topology, flows } = scenario;
  if (from !== undefined && to !== undefined) return packetBetween(topology, from, to, defaultFamily(scenario));
  if (from !== undefined && frame !== undefined) return packetFromHex(topology, from, frame);
  if ((from ?? to ?? frame) !== undefined) throw new InputError('--from goes with --to or --frame.');
  if (flow !== undefined) return findFlow(scenario, flow);
  if (flows.length === 0) throw new InputError('the scenario has no flows. Give --from and --to.');
  return flows[0];
}

function eventsOf(scenario: Scenario, { failLink, failNode }: Flags): readonly ScenarioEvent[] {
  const subjects = [];
  if (failLink) subjects.push(linkSubject(findLinks(scenario.topology, failLink)));
  if (failNode !== undefined) subjects.push(switchSubject(findSwitch(scenario.topology, failNode)));
  return subjects.length > 0 ? subjects.map((subject) => failure(scenario, subject)) : scenario.events;
}

function timeOf(scenario: Scenario, events: readonly ScenarioEvent[], { at, after }: Flags): number {
  if (at !== undefined) return timeFromText(at);
  if (!after && events === scenario.events) return 0;
  const first = events.find(({ kind }) => kind === 'fail');
  if (!first)
    throw new InputError('--after needs a failure, and the scenario has none. Give --fail-link or --fail-node.');
  return Math.max(first.atNs + reactionTimeNs(scenario, first), answeredAtNs(scenario, events, first));
}
