import { toMs } from '../common/time.js';
import { detectionTimeNs } from '../controller/common-entries.js';
import type { HostNoise } from '../targets/target.js';
import type { Lab } from './lab.js';
import type { Measurement } from './measure.js';
import type { FlowResult, Noise } from './result.js';

/** Judges whether the host, and not only the scenario, shaped a real-time run. */
export function judgeNoise(lab: Lab, { phases }: Measurement, flows: readonly FlowResult[], host: HostNoise): Noise {
  const { detection } = lab.scenario;
  const lostBeforeFailure = flows.reduce((sum, flow) => sum + flow.lostBeforeFailure, 0);
  const falseDetections = lab.journal.verdicts.filter((verdict) => !verdict.isTrue).length;
  const late = [...host.lateTicks, ...host.lateSends];
  const nearFailure = late.filter(({ atNs, lateNs }) => {
    return atNs + lateNs >= phases.disturbedNs && atNs <= phases.disturbedNs + 2 * detectionTimeNs(detection);
  });
  const reasons = [
    lostBeforeFailure > 0 && `${lostBeforeFailure} packets were lost before the failure`,
    falseDetections > 0 && `${falseDetections} working links were found down`,
    host.socketDrops > 0 && `the harness's sockets dropped ${host.socketDrops} packets`,
    nearFailure.some(({ lateNs }) => lateNs > detection.intervalNs) && 'the host stalled during the switchover',
  ].filter((reason) => reason !== false);
  return {
    spoiled: reasons.length > 0,
    reasons,
    lostBeforeFailure,
    falseDetections,
    lateTicks: host.lateTicks.length,
    lateSends: host.lateSends.length,
    worstLatenessMs: toMs(late.reduce((worst, { lateNs }) => Math.max(worst, lateNs), 0)),
    socketDrops: host.socketDrops,
  };
}
