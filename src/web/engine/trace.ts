// One recorded packet's trace, taken from a replay of its run.
import { readText } from '../../common/reading/text.js';
import { packagePath } from '../../common/files/package.js';
import { Follower } from '../../harness/trace/follower.js';
import type { FieldView, Hop, Outcome, Step } from '../../harness/trace/types.js';
import { findProbe } from '../../packet/probe.js';
import { actionText, keyText } from '../../report/entries.js';
import { formatField, lastPart } from '../../report/fields.js';
import type { NodeId } from '../../topology/topology.js';
import type { SentPacket, SourceLine, StepView, TraceView } from '../views.js';
import type { Workspace } from '../workspace.js';
import { matchingEntry } from './matching-entry.js';
import { workspacePath } from './mount.js';
import { replayTo, type Replay } from './replay.js';
import { watchArrivals } from './watch.js';

/** The replay stops this long before the packet is sent. */
const LEAD_MS = 1e-3;

export async function trace(workspace: Workspace, packet: SentPacket): Promise<TraceView> {
  const replay = await replayTo(workspace, packet.sentMs - LEAD_MS);
  const { lab, network, originNs } = replay;
  const { topology, flows } = lab.scenario;
  const isWanted = (frame: Buffer): boolean => {
    const probe = findProbe(frame);
    return probe?.flow === packet.flow && probe.sequence === packet.sequence;
  };
  const follower = new Follower(network, lab.faults, originNs, topology.hosts[flows[packet.flow].from.host], isWanted);
  const entries = new Map<Step, string>();
  watchArrivals(network, (node, _port, _frame, proceed) => {
    const index = follower.hops.length;
    proceed();
    const hop = follower.hops.at(index);
    // The controller may change the tables before the packet's journey is over, so they are read at each hop.
    if (hop) network.clock.at(network.clock.now(), () => findEntries(replay, node, hop, entries));
  });
  try {
    await network.clock.runUntil(packet.sentNs);
    await follower.finish();
  } finally {
    follower.detach();
  }

  const hops = follower.hops.map((hop) => ({
    node: topology.find(hop.switch)!.id,
    name: hop.switch,
    atMs: hop.atMs,
    steps: [
      { label: 'in', text: `port ${hop.port}, from ${hop.from}: ${hop.packet.summary}` },
      ...hop.steps.flatMap((step) => stepViews(step, entries.get(step))),
    ],
  }));
  const files = new Set(hops.flatMap(({ steps }) => steps.flatMap(({ at }: StepView) => at?.file ?? [])));
  return {
    hops,
    outcomes: outcomesOf(packet, follower.outcomes),
    sources: new Map([...files].map((file) => [file, readText(packagePath(file))])),
  };
}

/** What became of the packet is the result's word. The trace adds where its copies arrived, and why a program dropped one. */
function outcomesOf({ losses }: SentPacket, seen: readonly Outcome[]): TraceView['outcomes'] {
  const told = seen.filter(({ kind }) => kind !== 'lost' || losses.length === 0);
  return [
    ...losses.map((text) => ({ text, isGood: false })),
    ...told.map(({ text, kind }) => ({ text, isGood: kind === 'delivered' })),
  ];
}

async function findEntries(replay: Replay, node: NodeId, hop: Hop, found: Map<Step, string>): Promise<void> {
  const client = await replay.reader(node);
  for (const step of hop.steps) {
    if (step.kind !== 'table' || !step.hit) continue;
    // A hidden table is not in the P4Info.
    const table = replay.schema.tables.all.find(({ name }) => name === step.table);
    const entry = table && matchingEntry(await client.readTable(table.name), step.key);
    if (entry) found.set(step, `${keyText(table, entry)} → ${actionText(table, entry)}`);
  }
}

function fieldsText(fields: readonly FieldView[]): string {
  return fields.map(({ name, width, value }) => `${name}=${formatField(name, width, value)}`).join(', ');
}

function lineOf({ file, line }: SourceLine): SourceLine {
  return { file: workspacePath(file), line };
}

function stepViews(step: Step, entry: string | undefined): StepView[] {
  const at = 'at' in step && step.at ? lineOf(step.at) : undefined;
  switch (step.kind) {
    case 'stage':
      return [];
    case 'state':
      return [{ label: 'parser', text: `state ${step.name}`, at, isMinor: true }];
    case 'extract':
    case 'emit':
      return [{ label: step.kind, text: `${step.header}: ${fieldsText(step.fields)}`, isMinor: true }];
    case 'parser-error':
      return [{ label: 'parser', text: `error.${step.error}`, tone: 'bad' }];
    case 'table': {
      const isIdle = step.action === 'NoAction';
      const key = step.key.length > 0 ? ` [${fieldsText(step.key)}]` : '';
      const label = step.hit ? 'hit' : step.key.length > 0 ? 'miss' : 'table';
      const isMinor = isIdle && !step.hit;
      const lookup: StepView = {
        label,
        text: lastPart(step.table) + key,
        entry,
        at,
        isMinor,
        tone: step.hit ? 'good' : undefined,
      };
      const call = `${lastPart(step.action)}(${entry ? '…' : fieldsText(step.params)})`;
      return isIdle
        ? [lookup]
        : [
            lookup,
            {
              label: 'action',
              text: step.params.length > 0 ? call : `${lastPart(step.action)}()`,
              at: lineOf(step.actionAt),
            },
          ];
    }
    case 'branch':
      return [{ label: String(step.taken), text: step.source, at, isMinor: !step.taken }];
    case 'mark':
      return [{ label: 'mark', text: 'marked to be dropped', at, isMinor: true }];
    case 'register':
      return [
        { label: 'register', text: `${lastPart(step.register)}[${step.index}]: ${step.before} → ${step.after}`, at },
      ];
    case 'log':
      return [{ label: 'log', text: step.message, at }];
    case 'copy': {
      const where = step.port === undefined ? 'back to the parser' : `for port ${step.port}`;
      return step.copy === 'unicast' ? [] : [{ label: 'copy', text: `${step.copy.replace('-', ' ')}, ${where}` }];
    }
    case 'drop':
      return [{ label: 'drop', text: step.reason.replaceAll('-', ' '), at, tone: 'bad' }];
    case 'transmit':
      return [{ label: 'out', text: `port ${step.port}, to ${step.to ?? 'nowhere'}: ${step.packet.summary}` }];
  }
}
