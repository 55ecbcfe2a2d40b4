import type { Endpoint, Flow, Scenario, ScenarioEvent } from '../../scenario/types.js';
import type { Observations, Traffic } from '../../targets/target.js';
import type { ProbeStream } from '../../packet/probe.js';
import type { Verdict } from '../lab/event-log.js';
import type { Lab } from '../lab/lab.js';
import { breakagesOf, type Breakage, type Happened } from './breakages.js';
import { FlowCounter, type Phases } from './flow-counter.js';
import { Schedule, streamsOf } from './streams.js';

/** What to send and what to break. Times count from the start of the measurement. */
export type Trial = Pick<Scenario, 'flows' | 'events' | 'durationNs'>;

/** One receiver of one flow. */
export interface Reception {
  readonly flow: Flow;
  readonly receiver: Endpoint;
  readonly counter: FlowCounter;
}

export interface Measurement {
  readonly phases: Phases;
  readonly receptions: readonly Reception[];
  readonly observations: Observations;
  readonly happened: readonly Happened[];
  readonly breakages: readonly Breakage[];
  /** The times that switches found a port down. */
  readonly verdicts: readonly Verdict[];
}

/** Sends the flows, makes the events happen, and counts what arrives. The lab's event log then holds this trial alone. */
export async function measure(lab: Lab, trial: Trial): Promise<Measurement> {
  const { phases, receptions, traffic } = await startTrial(lab, trial);
  await lab.network.clock.runUntil(phases.originNs + trial.durationNs);
  const observations = await traffic.finish();
  const happened = [...lab.eventLog.events];
  const breakages = breakagesOf(happened, lab.scenario, lab.scheme);
  return { phases, receptions, observations, happened, breakages, verdicts: [...lab.eventLog.verdicts] };
}

/** Schedules the flows and the events. They happen as the caller runs the clock. */
export async function startTrial(
  lab: Lab,
  { flows, events, durationNs }: Trial,
): Promise<Pick<Measurement, 'phases' | 'receptions'> & { traffic: Traffic }> {
  const { network, plan, scenario } = lab;
  const streamsFrom = (startNs: number, flow: Flow): ProbeStream[] =>
    plan.refusedFlows?.has(flow.id) ? [] : streamsOf(flow, events, startNs, scenario.seed);
  await network.prepareTraffic?.(flows.flatMap((flow) => streamsFrom(0, flow)));
  const originNs = lab.nextOriginNs();
  const phases = phasesOf(events, originNs, durationNs);

  const sent = flows.map((flow) => {
    const streams = streamsFrom(originNs, flow);
    const schedule = new Schedule(streams);
    return {
      flow,
      streams,
      receptions: flow.to.map((receiver) => ({
        flow,
        receiver,
        counter: new FlowCounter(schedule, phases, flow.playoutNs),
      })),
    };
  });
  const byFlow = new Map(sent.map(({ flow, receptions }) => [flow.id, receptions]));

  lab.eventLog.clear();
  for (const event of events) lab.schedule(event, originNs + event.atNs);
  const traffic = await network.startTraffic(
    sent.flatMap(({ streams }) => streams),
    (flow, host, sequence, sentNs, arrivedNs) => {
      for (const { receiver, counter } of byFlow.get(flow) ?? []) {
        if (receiver.host === host) counter.record(sequence, sentNs, arrivedNs);
      }
    },
  );
  return { phases, receptions: [...byFlow.values()].flat(), traffic };
}

/** Events that act on a source or on the controller leave the paths alone. */
export function disturbs(event: ScenarioEvent): boolean {
  return 'subject' in event || event.kind === 'scheme';
}

function phasesOf(events: readonly ScenarioEvent[], originNs: number, durationNs: number): Phases {
  const first = events.find((event) => ['fail', 'degrade', 'impair'].includes(event.kind)) ?? events.find(disturbs);
  const disturbedNs = originNs + (first?.atNs ?? Infinity);
  const restoration = events.find((event) => event.kind === 'restore' && originNs + event.atNs > disturbedNs);
  return { originNs, durationNs, disturbedNs, restoredNs: originNs + (restoration?.atNs ?? Infinity) };
}
