// Runs a workspace as `emulate` does, and puts what happened into the form that the page draws.
import { toMs } from '../../common/time.js';
import { openLab, type Lab } from '../../harness/lab/lab.js';
import { emulateOn } from '../../harness/run.js';
import { colourOf } from '../../report/html/chart.js';
import { plots } from '../../report/html/flow-plots.js';
import { html } from '../../report/html/markup.js';
import { figure } from '../../report/html/page.js';
import { drawnFlows, linkLoads } from '../../report/html/result-page.js';
import { failureSentences, headline } from '../../report/headline.js';
import { causeSentences } from '../../report/loss-causes.js';
import { comparisonRows, networkPhrase, settingsPhrase } from '../../report/phrases.js';
import type { Result, TimelineEntry } from '../../results/run.js';
import type { Scenario } from '../../scenario/types.js';
import type { Topology } from '../../topology/topology.js';
import type { Condition, FlowView, Part, Progress, RunView, Span } from '../views.js';
import type { Workspace } from '../workspace.js';
import { mapOf } from './map.js';
import { scenarioIn, unmounted } from './mount.js';
import { Recorder } from './recorder.js';

const PROGRESS_EVERY_MS = 200;
const FRAMES_BETWEEN_LOOKS = 1024;
/** The palette's first colours, which show on a dark page too. */
const COLOURS = 6;

/** The kinds of timeline entry that start and end each state. */
const STATES: readonly { state: Condition['state']; starts: string[]; ends: string[] }[] = [
  { state: 'down', starts: ['failed', 'left'], ends: ['repaired', 'joined'] },
  { state: 'impaired', starts: ['degraded', 'impaired'], ends: ['repaired'] },
  { state: 'detected', starts: ['detected'], ends: ['link-up'] },
];

export function openLabOf(scenario: Scenario, { arch }: Workspace, progress?: (text: string) => void): Promise<Lab> {
  return openLab(scenario, { arch, transport: 'in-process', progress });
}

export async function run(workspace: Workspace, tell: (progress: Progress) => void): Promise<RunView> {
  const scenario = await scenarioIn(workspace);
  tell({ map: mapOf(scenario.topology) });
  const lab = await openLabOf(scenario, workspace, (text) => tell({ text }));
  try {
    let [frames, toldAt] = [0, performance.now()];
    const recorder = new Recorder(lab, (atMs) => {
      if (++frames % FRAMES_BETWEEN_LOOKS !== 0 || performance.now() - toldAt < PROGRESS_EVERY_MS) return;
      toldAt = performance.now();
      tell({ text: `Sending traffic: ${Math.floor(atMs)} of ${toMs(scenario.durationNs)} ms` });
    });
    const { result: measured, records } = await emulateOn(lab);
    const result = { ...measured, notices: measured.notices.map(unmounted) };
    const flows = flowViews(scenario, result);
    return {
      result,
      description: scenario.description,
      headline: headline(result),
      settings: `${networkPhrase(result)}; ${settingsPhrase(result)}`,
      causes: [...failureSentences(result), ...causeSentences(result)],
      flows,
      conditions: conditionsOf(scenario.topology, result.timeline),
      recording: recorder.finish(records),
      figures: comparisonRows([result]),
      plots: plotsOf(result, flows),
    };
  } finally {
    await lab.close();
  }
}

function flowViews({ flows, topology }: Scenario, result: Result): FlowView[] {
  return flows.map(({ id, name, from, to }) => {
    const receptions = result.flows.filter((flow) => flow.name === name);
    return {
      name,
      colour: colourOf(id % COLOURS),
      from: from.node,
      to: to.map(({ node }) => node),
      lost: receptions.reduce((sum, { lost }) => sum + lost, 0),
      paths: receptions.flatMap(({ paths, pathUse, intervalMs }) =>
        paths.map((path, index) => ({
          nodes: path.map((node) => topology.find(node)!.id),
          role: pathUse[index].role,
          spans: pathUse[index].spansMs.map(([first, last]): Span => [first, last + intervalMs]),
        })),
      ),
    };
  });
}

function conditionsOf(topology: Topology, timeline: readonly TimelineEntry[]): Condition[] {
  const linkIds = new Map(topology.links.map(({ name, id }) => [name, id]));
  const conditions: Condition[] = [];
  for (const { state, starts, ends } of STATES) {
    const latest = new Map<string, [number, number]>();
    for (const { kind, atMs, nodes = [], links = [] } of timeline) {
      if (!starts.includes(kind) && !ends.includes(kind)) continue;
      const nodeIds = nodes.map((name) => topology.find(name)!.id);
      const node = state === 'detected' ? nodeIds.pop() : undefined;
      const parts = [
        ...nodeIds.map((id): Part => ({ kind: 'node', id })),
        ...links.map((name): Part => ({ kind: 'link', id: linkIds.get(name)! })),
      ];
      for (const part of parts) {
        const key = `${part.kind} ${part.id} ${node}`;
        const last = latest.get(key);
        const isOpen = last?.[1] === Infinity;
        // What joins before it has left was absent from the start.
        const isLatecomer = kind === 'joined' && !last;
        if (isOpen && ends.includes(kind)) last[1] = atMs;
        else if (isLatecomer || (!isOpen && starts.includes(kind))) {
          const span: [number, number] = isLatecomer ? [0, atMs] : [atMs, Infinity];
          latest.set(key, span);
          conditions.push({ ...part, state, node, span });
        }
      }
    }
  }
  return conditions;
}

function plotsOf(result: Result, flows: readonly FlowView[]): string {
  const drawn = drawnFlows(result);
  const colours = drawn.map((flow) => flows.find(({ name }) => name === flow.name)!.colour);
  const loads = result.links.length > 0 && figure('link-loads', 'Busiest links', linkLoads([result]));
  return html`${plots(result, drawn, colours)}${loads}`.text;
}
