// The switchover time of a run, or why it has none, as the terminal, the HTML page and the lab all say it.
import { plural } from '../common/wording/words.js';
import { probeFlows } from '../harness/measure/resolution.js';
import { whyUntimed } from '../harness/measure/switchover.js';
import type { FailureOutcome, FlowResult, Result } from '../results/run.js';
import type { ImpactEnd } from '../results/terms.js';
import * as older from './older-results.js';
import { targetPhrase } from './phrases.js';

/** A long flap has thousands. */
const MAX_FAILURES_SHOWN = 12;

const BLACK_BOX = "by the black-box rule, since no probe's path was seen";

const ENDS: Record<Exclude<ImpactEnd, 'reroute'>, string> = {
  repair: 'came back only with a repair',
  never: 'never came back',
  unseen: 'had a silent source or an absent receiver at one end of the outage',
};

const VERBS = { fail: ' fails', impair: ' loses everything', leave: ' leaves', event: '' };

export interface Headline {
  readonly text: string;
  readonly detail: string;
  readonly tone: 'good' | 'bad' | 'plain';
}

/** Flows that were not rerouted come first: the others' time would hide them. */
export function headline(result: Result): Headline {
  const { flows, noise, switchoverMs, failures = [] } = result;
  const sent = flows.reduce((sum, flow) => sum + flow.sent, 0);
  const lost = flows.reduce((sum, flow) => sum + flow.lost, 0);
  const detail = `${lost} of ${plural(sent, 'packet')} lost; ${targetPhrase(result)}`;
  const stranded = strandedPhrase(result);
  const after = (text: string): string => (stranded ? `${stranded}. ${text}` : text);

  if (noise?.spoiled) {
    const text = after('No switchover time: the host spoiled this run');
    return { text, detail: `${noise.reasons.join('; ')}; ${detail}`, tone: 'bad' };
  }
  if (switchoverMs === null) return { text: after(whyNoTime(result, lost)), detail, tone: lost > 0 ? 'bad' : 'plain' };

  const isPartial = failures.some((failure) => failure.flows.repair > 0);
  const where = stranded ? ' where traffic came back' : isPartial ? ' where traffic was rerouted' : '';
  const resolution = `to within ${Number(resolutionMs(probeFlows(flows), switchoverMs).toPrecision(3))} ms`;
  return {
    text: after(`Switchover time: ${switchoverMs} ms${where}`),
    detail: `${resolution}${result.rule === 'black-box' ? `, ${BLACK_BOX}` : ''}; ${detail}`,
    tone: where ? 'bad' : 'good',
  };
}

/** What each failure did, where the headline cannot say it all. */
export function failureSentences(result: Result): string[] {
  const failures = (result.failures ?? []).filter((failure) => failure.kind !== 'event' || hasTouched(failure));
  const isMixed = ({ flows }: FailureOutcome): boolean => Object.values(flows).filter((count) => count > 0).length > 1;
  if (result.noise?.spoiled || (failures.length < 2 && !failures.some(isMixed))) return [];
  const gravest = new Set(failures.toSorted((a, b) => gravity(b) - gravity(a)).slice(0, MAX_FAILURES_SHOWN));
  const sentences = failures
    .filter((failure) => gravest.has(failure))
    .map(
      (failure) => `At ${failure.atMs} ms ${failure.label}${VERBS[failure.kind]}: ${outcomePhrase(result, failure)}.`,
    );
  const hidden = failures.length - gravest.size;
  return hidden > 0 ? [...sentences, `The result's "failures" has ${hidden} more.`] : sentences;
}

function outcomePhrase(result: Result, failure: FailureOutcome): string {
  const { switchoverMs, flows } = failure;
  if (!hasTouched(failure)) return `it touched ${noFlow(result)}`;
  const rerouted = `${plural(flows.reroute, 'flow')} switched over ${switchoverMs ? `in ${flows.reroute > 1 ? 'at most ' : ''}${switchoverMs} ms` : 'without loss'}`;
  const others = (['repair', 'never', 'unseen'] as const).filter((end) => flows[end] > 0);
  const phrases = others.map((end) => `${plural(flows[end], 'flow')} ${ENDS[end]}`);
  return [...(flows.reroute > 0 ? [rerouted] : []), ...phrases].join(', and ');
}

function hasTouched({ flows }: FailureOutcome): boolean {
  return Object.values(flows).some((count) => count > 0);
}

function gravity({ flows, switchoverMs }: FailureOutcome): number {
  return flows.never > 0 ? Number.MAX_VALUE : (switchoverMs ?? 0) + Math.sign(flows.repair + flows.unseen);
}

/** A matrix's flows time nothing beside the scenario's own. */
function noFlow({ flows }: Result): string {
  return probeFlows(flows).length < flows.length ? "none of the scenario's own flows" : 'no flow';
}

/** Of the flow that gave the time. */
function resolutionMs(flows: readonly FlowResult[], switchoverMs: number): number {
  const gave = (flow: FlowResult): boolean =>
    flow.impacts?.some(({ end, outageMs }) => end === 'reroute' && outageMs === switchoverMs) ??
    older.hasOutageOf(flow, switchoverMs);
  const givers = flows.filter(gave);
  return (givers.length > 0 ? givers : flows).reduce((most, flow) => Math.max(most, flow.intervalMs), 0);
}

function strandedPhrase({ flows, timeline }: Result): string | undefined {
  const sending = flows.filter(({ sent }) => sent > 0);
  const stranded = sending.filter(
    (flow) => !flow.recovered && !(flow.lostBy ? flow.absent : older.hasLeft(flow, timeline)),
  ).length;
  if (stranded === 0) return undefined;
  return sending.length === 1 ? 'The flow never recovered' : `${stranded} of ${sending.length} flows never recovered`;
}

function whyNoTime(result: Result, lost: number): string {
  const { failures } = result;
  if (!failures) return lost > 0 ? older.whyNoTime(result) : 'No switchover: nothing was lost';
  switch (whyUntimed(failures)) {
    case 'never':
      return failures.some(({ flows }) => flows.reroute > 0) || result.timeline.some(({ kind }) => kind === 'switched')
        ? 'No switchover time: rerouting ended no outage'
        : 'No switchover: traffic was not rerouted';
    case 'repair':
      return 'No switchover time: no outage ended before the failure was repaired';
    case 'unseen':
      return 'No switchover time: the source was silent, or the receiver absent, at one end of the outage';
    case 'untouched':
      // A flow that never got through has no path to show whether the failure is to blame.
      if (strandedPhrase(result)) return 'No switchover: traffic was not rerouted';
      return `No switchover: the ${failures.length > 1 ? 'failures' : 'failure'} touched ${noFlow(result)}`;
    default:
      return lost > 0 ? 'No switchover, yet packets were lost' : 'No switchover: nothing was lost';
  }
}
