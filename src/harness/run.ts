import { packageVersion } from '../common/files/package.js';
import { basename, platform } from '../common/platform/platform.js';
import { toMs } from '../common/time.js';
import { withScheme } from '../controller/scheme.js';
import { detectorWarnings } from '../controller/detector-warnings.js';
import type { Scenario } from '../scenario/types.js';
import { programHash } from '../targets/program.js';
import { announce, memoryOf, refuseIfTooLarge, runSeconds } from './pacing/cost-estimate.js';
import { flowResult, recordOf, type FlowRecord } from './measure/flow-result.js';
import { openLab, type Lab } from './lab/lab.js';
import { measure, type Measurement } from './measure/measure.js';
import { judgeNoise } from './pacing/noise.js';
import type { RunOptions } from './options.js';
import type { Result } from '../results/run.js';
import { RESULT_VERSION } from '../results/terms.js';
import { countDetections, summariseDetection, summariseLoads, summariseTopology } from './measure/summaries.js';
import { flowEntries, timeline } from './measure/timeline.js';
import { checkExpectations } from './measure/expectations.js';
import { showProgress, untilUnspoiled } from './pacing/time-scale.js';
import { failuresOf, switchoverMs } from './measure/switchover.js';

/** Runs a scenario once, or again more slowly if the host spoils it. Nothing is left running when it settles. */
export async function emulate(scenario: Scenario, options: RunOptions = {}): Promise<Result> {
  if (options.progress && (options.target ?? 'embedded') === 'embedded') {
    const run = withScheme(scenario, options.scheme);
    refuseIfTooLarge(run);
    announce(runSeconds(run), memoryOf(run).bytes, options.progress);
  }
  return untilUnspoiled(options, (timeScale) => runOnce(scenario, { ...options, timeScale }));
}

async function runOnce(scenario: Scenario, options: RunOptions): Promise<Result> {
  const lab = await openLab(scenario, options);
  const stopShowing = showProgress(lab.network.clock, scenario.durationNs, options.progress);
  try {
    return (await emulateOn(lab)).result;
  } finally {
    stopShowing();
    await lab.close();
  }
}

/** Runs the scenario of a lab that has just been opened. The caller closes it. */
export async function emulateOn(lab: Lab): Promise<{ result: Result; records: FlowRecord[] }> {
  const measurement = await measure(lab, lab.scenario);
  await lab.control.stop();
  const records = measurement.receptions.map((reception) => recordOf(lab, measurement, reception));
  return { result: await resultOf(lab, measurement, records), records };
}

async function resultOf(lab: Lab, measurement: Measurement, records: readonly FlowRecord[]): Promise<Result> {
  const { scenario, network, program } = lab;
  const { topology, detection } = scenario;
  const { observations, phases } = measurement;

  const flows = records.map((record) => flowResult(lab, measurement, record));
  const seen = records.flatMap((record) =>
    flowEntries(topology, record, observations.trails.get(record.reception.flow.id)),
  );
  const entries = timeline([...lab.eventLog.entries, ...seen], phases.originNs);
  const noise = observations.hostNoise && judgeNoise(lab, measurement, flows, observations.hostNoise);
  const failures = failuresOf(measurement, flows);
  const report = await lab.control.controller?.report?.({ flows, timeline: entries });

  return {
    version: RESULT_VERSION,
    target: network.target,
    clock: network.clock.kind,
    ...(network.clock.scale !== undefined && { timeScale: network.clock.scale }),
    arch: program.arch,
    name: scenario.name,
    protection: lab.scheme.name,
    ...(lab.scheme.standalone && { standalone: true }),
    detection: summariseDetection(detection),
    seed: scenario.seed,
    durationMs: toMs(scenario.durationNs),
    switchoverMs: noise?.spoiled ? null : switchoverMs(flows),
    rule: observations.trails.size > 0 || flows.every(({ sent }) => sent === 0) ? 'fates' : 'black-box',
    failures: noise?.spoiled ? failures.map((failure) => ({ ...failure, switchoverMs: null })) : failures,
    flows,
    timeline: entries,
    detections: countDetections(lab.eventLog.verdicts, phases),
    links: summariseLoads(topology, observations, phases),
    topology: summariseTopology(topology),
    ...(noise && { noise }),
    expectations: checkExpectations(scenario, flows),
    notices: [
      ...new Set([
        ...scenario.notices,
        ...detectorWarnings(scenario, program.arch),
        ...(lab.plan.warnings ?? []),
        ...network.notices,
      ]),
    ],
    details: report?.details ?? {},
    findings: report?.lines ?? [],
    scenario: scenario.document,
    versions: { 'p4-switchover': packageVersion(), ...platform.versions, ...network.versions },
    p4: { file: basename(program.path), sha256: programHash(program) },
  };
}
