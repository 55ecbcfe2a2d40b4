// A whole run of the bmv2 target in a container.
import type Docker from 'dockerode';
import { mkdirSync } from 'node:fs';
import { InputError } from '../common/errors.js';
import { architectureOf, type RunOptions } from '../harness/options.js';
import type { Result } from '../results/run.js';
import { schemeOf } from '../controller/scheme.js';
import type { Scenario } from '../scenario/types.js';
import { unmet, type Check } from '../targets/realtime/tools.js';
import { packArchive, unpackCaptures } from './archives.js';
import { containerOptions, runContainer } from './container.js';
import { asking, connectEngine, removeAbandonedContainers, removeContainer } from './engine.js';
import { baseImages, Images } from './image.js';
import { CAPTURE_FOLDER, jobFiles } from './job.js';

export async function emulateInDocker(scenario: Scenario, options: RunOptions): Promise<Result> {
  const { captureDir, observePaths = true, progress = () => {}, signal = new AbortController().signal } = options;
  if (architectureOf(options) !== 'v1model')
    throw new InputError('the docker target runs BMv2, so only v1model programs.');
  // A scenario that cannot run should be refused before any download, and at its place in the file.
  schemeOf(scenario).plan(scenario, 'v1model');
  const files = jobFiles(scenario, { observePaths, captures: captureDir !== undefined });
  if (captureDir !== undefined) mkdirSync(captureDir, { recursive: true });

  const engine = await connectEngine();
  if (!('docker' in engine)) throw unmet('docker', [engine]);
  const { docker, version } = engine;
  await removeAbandonedContainers(docker);
  const image = await new Images(docker, progress, signal).ensure().finally(() => signal.throwIfAborted());

  const container = await asking('create the container', docker.createContainer(containerOptions(image)));
  try {
    await asking('copy the scenario in', container.putArchive(packArchive(files), { path: '/' }));
    const result = await runContainer(container, progress, signal);
    if (captureDir !== undefined) await asking('copy the captures out', fetchCaptures(container, captureDir));
    const versions = { ...result.versions, docker: version, image: baseImages().BASE_IMAGE };
    return { ...result, target: 'docker', scenario: scenario.document, versions };
  } finally {
    await removeContainer(container);
  }
}

export async function checks(): Promise<Check[]> {
  const engine = await connectEngine();
  if (!('docker' in engine)) return [engine];
  const images = new Images(engine.docker, () => {}, new AbortController().signal);
  const imageCheck = async (name: string): Promise<Check> => {
    const ok = (await images.inspect(name)) !== undefined;
    return {
      name: `image ${name}`,
      ok,
      optional: true,
      detail: ok ? 'present' : 'not here yet',
      remedy: 'The first run pulls it.',
    };
  };
  const imageChecks = await Promise.all([...new Set(Object.values(baseImages()))].map(imageCheck));
  return [{ name: 'Docker engine', ok: true, detail: engine.version }, ...imageChecks];
}

async function fetchCaptures(container: Docker.Container, folder: string): Promise<void> {
  await unpackCaptures(await container.getArchive({ path: CAPTURE_FOLDER }), folder);
}
