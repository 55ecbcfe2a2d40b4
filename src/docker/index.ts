// The bmv2 target in a container: a whole run, or a sweep's failures. shell.ts has the shell.
import type { RunOptions } from '../harness/options.js';
import { sweptScenario, type Job as SweepJob, type Runner } from '../harness/sweep/job.js';
import type { Result } from '../results/run.js';
import type { Scenario } from '../scenario/types.js';
import type { Check } from '../targets/realtime/system/tools.js';
import { JobContainer, type ContainerOptions } from './container.js';
import { connectEngine } from './engine.js';
import { baseImage, Images, nodeImage } from './image.js';
import { checkPlan, optionsInside, packJob } from './job.js';

export async function emulateInDocker(scenario: Scenario, options: RunOptions): Promise<Result> {
  checkPlan(scenario, options);
  const container = await JobContainer.start(packJob('emulate', scenario, optionsInside(options)), options);
  try {
    const result = await container.result<Result>(scenario);
    if (options.captureDir !== undefined) await container.fetchCaptures(options.captureDir);
    const versions = { ...result.versions, ...container.versions };
    return { ...result, target: 'docker', scenario: scenario.document, versions };
  } finally {
    await container.remove();
  }
}

/** One container examines every failure. The sweep's checkpoint stays on this machine. */
export function runnerInDocker(scenario: Scenario, job: SweepJob, options: ContainerOptions): Runner {
  checkPlan(sweptScenario(scenario), job.options);
  const packed = packJob('sweep', scenario, { ...job, options: optionsInside(job.options) });
  let container: JobContainer | undefined;
  return {
    async run(failure) {
      container ??= await JobContainer.start(packed, options);
      container.send({ failure });
      return container.result(scenario);
    },
    close: async () => container?.remove(),
  };
}

export async function checks(): Promise<Check[]> {
  const engine = await connectEngine();
  if (!('docker' in engine)) return [engine];
  const images = new Images(engine.docker, () => {}, new AbortController().signal);
  const architecture = (await images.inspect(baseImage()))?.Architecture ?? 'amd64';
  const imageCheck = async (name: string): Promise<Check> => {
    const ok = (await images.inspect(name)) !== undefined;
    const detail = ok ? 'present' : 'not here yet';
    return { name: `image ${name}`, ok, optional: true, detail, remedy: 'The first run pulls it.' };
  };
  const isNative = engine.architecture === architecture;
  return [
    { name: 'Docker engine', ok: true, detail: `${engine.version}, from ${engine.origin}` },
    ...(await Promise.all([...new Set([baseImage(), nodeImage(architecture)])].map(imageCheck))),
    {
      name: 'processor',
      ok: isNative,
      optional: true,
      detail: isNative ? architecture : `${engine.architecture}, so the ${architecture} image is emulated`,
      remedy: 'Runs take longer, at a larger time scale. SWITCHOVER_BASE_IMAGE can name a native image.',
    },
  ];
}
