import type { Command } from 'commander';
import { InputError, printable } from '../../common/errors.js';
import { detectorWarnings } from '../../controller/detector-warnings.js';
import { schemeOf, type PlanQuery } from '../../controller/scheme.js';
import { announce, refuseIfTooLarge, setupCost } from '../../harness/pacing/cost-estimate.js';
import { findSwitch } from '../../harness/lab/names.js';
import { architectureOf } from '../../harness/options.js';
import { summariseTopology } from '../../harness/measure/summaries.js';
import type { OutputFolder } from '../../report/output-folder.js';
import type { NodeId, Topology } from '../../topology/topology.js';
import {
  addScenarioFlags,
  addTargetFlags,
  printJson,
  scenarioOf,
  type ScenarioFlags,
  type TargetFlags,
} from '../options.js';

interface Flags extends ScenarioFlags, TargetFlags {
  readonly node?: string;
  readonly explain?: readonly string[];
  readonly out?: string;
}

const JSON_BYTES_PER_ENTRY = 400;

export function register(program: Command): void {
  const command = program.command('plan').description('show what the controller computes, without running traffic');
  addTargetFlags(addScenarioFlags(command))
    .option('--node <switch>', "show one switch's entries")
    .option('--explain <switches...>', 'explain one repair step by step: give the repairing switch and the destination')
    .option('--out <dir>', 'also write plan.json there')
    .action(plan);
}

async function plan(name: string, flags: Flags): Promise<void> {
  const scenario = await scenarioOf(name, flags);
  const { topology, protection } = scenario;
  const query = queryOf(topology, flags);
  const folder = flags.out === undefined ? undefined : await reserve(flags.out);
  // A plan makes no entries, but spells out all that it has computed.
  const { heapBytes, seconds, entries } = setupCost(scenario);
  const bytes = heapBytes + (flags.json || folder ? JSON_BYTES_PER_ENTRY * entries : 0);
  refuseIfTooLarge(scenario, { bytes, heapBytes: bytes });
  announce(seconds, bytes, console.error);
  const computed = schemeOf(scenario).plan(scenario, architectureOf(flags));
  const notices = [
    ...scenario.notices.filter((notice) => notice !== scenario.picked),
    ...detectorWarnings(scenario, architectureOf(flags)),
    ...(computed.warnings ?? []),
  ];

  if (flags.json || flags.out !== undefined) {
    const common = { version: 1, name: scenario.name, protection, topology: summariseTopology(topology), notices };
    const document = { ...common, ...computed.toJson?.(query) };
    folder?.write({ 'plan.json': `${JSON.stringify(document)}\n` });
    if (flags.json) return printJson(document);
  }
  const title = `${scenario.name}: ${topology.nodes.length} switches, ${topology.links.length} links, protection ${protection}`;
  const notes = notices.map((notice) => `note: ${printable(notice)}`);
  const body = (await computed.toText?.(query)) ?? [];
  console.log([printable(title), '', ...body, ...(notes.length > 0 ? ['', ...notes] : [])].join('\n'));
}

async function reserve(path: string): Promise<OutputFolder> {
  const folder = new (await import('../../report/output-folder.js')).OutputFolder(path, 'plan');
  folder.reserve(['plan.json']);
  return folder;
}

function queryOf(topology: Topology, { node, explain }: Flags): PlanQuery {
  const find = (name: string): NodeId => findSwitch(topology, name).id;
  if (explain && explain.length !== 2)
    throw new InputError('--explain takes two switches: the one that repairs, and the destination.');
  return {
    node: node === undefined ? undefined : find(node),
    explain: explain && { plr: find(explain[0]), destination: find(explain[1]) },
  };
}
