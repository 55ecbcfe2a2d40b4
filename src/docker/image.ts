// The image is built on first use, and again when this package or one of the two images under it has changed.
import type Docker from 'dockerode';
import { createHash } from 'node:crypto';
import { createInterface } from 'node:readline';
import { messageOf, printable, RunError } from '../common/errors.js';
import { tail } from '../targets/realtime/tools.js';
import { packArchive } from './archives.js';
import { buildContext } from './context.js';
import { asking, LABEL } from './engine.js';

const REPOSITORY = 'p4-switchover';
const OWN_TAG = /^p4-switchover:[\da-f]{12}$/;
const PROGRESS_INTERVAL_MS = 2000;

/** The build arguments, with the same defaults as docker/Dockerfile. */
export function baseImages(): { BASE_IMAGE: string; NODE_IMAGE: string } {
  return {
    BASE_IMAGE: process.env.SWITCHOVER_BASE_IMAGE || 'p4lang/p4c:latest',
    NODE_IMAGE: process.env.SWITCHOVER_NODE_IMAGE || 'node:20-bullseye-slim',
  };
}

/** One line of the engine's account of a pull or a build. */
interface Report {
  readonly id?: string;
  readonly status?: string;
  readonly progressDetail?: { readonly current?: number; readonly total?: number };
  readonly stream?: string;
  readonly error?: string;
}

export class Images {
  constructor(
    private readonly docker: Docker,
    private readonly progress: (message: string) => void,
    private readonly signal: AbortSignal,
  ) {}

  /** The tag of an image with this package in it. */
  async ensure(): Promise<string> {
    const { BASE_IMAGE, NODE_IMAGE } = baseImages();
    const base = await this.present(BASE_IMAGE);
    // p4lang/p4c is for amd64 only, and Node must be for the same machine, also where Docker emulates it.
    const node = await this.present(NODE_IMAGE, base.Architecture);
    const context = buildContext();
    const hash = createHash('sha256').update([base.Id, node.Id, context.hash].join()).digest('hex');
    const tag = `${REPOSITORY}:${hash.slice(0, 12)}`;
    if (await this.inspect(tag)) return tag;
    await asking('build the image', this.build(tag, context.files(), base.Architecture));
    await this.removeAllBut(tag);
    return tag;
  }

  async inspect(name: string): Promise<Docker.ImageInspectInfo | undefined> {
    const inspection = this.docker
      .getImage(name)
      .inspect()
      .catch((error: { statusCode?: number }) => {
        if (error.statusCode === 404) return undefined;
        throw error;
      });
    return asking(`look for the image ${name}`, inspection);
  }

  private async present(name: string, architecture?: string): Promise<Docker.ImageInspectInfo> {
    const known = await this.inspect(name);
    if (known && (architecture ?? known.Architecture) === known.Architecture) return known;
    const platform = architecture ?? (name.startsWith('p4lang/') ? 'amd64' : undefined);
    await asking(`pull ${name}`, this.pull(name, platform));
    const pulled = await this.inspect(name);
    if (!pulled) throw new RunError(`Docker pulled ${name}, but does not have it.`);
    return pulled;
  }

  private async pull(name: string, architecture: string | undefined): Promise<void> {
    this.progress(`Pulling ${name}`);
    const platform = architecture && { platform: `linux/${architecture}` };
    const layers = new Map<string, { current: number; total: number }>();
    let toldAt = -Infinity;
    for await (const { id, status, progressDetail } of reports(
      await this.docker.pull(name, { ...platform, abortSignal: this.signal }),
    )) {
      if (id === undefined || status !== 'Downloading') continue;
      layers.set(id, { current: progressDetail?.current ?? 0, total: progressDetail?.total ?? 0 });
      if (performance.now() - toldAt < PROGRESS_INTERVAL_MS) continue;
      toldAt = performance.now();
      const megabytes = (key: 'current' | 'total'): number =>
        Math.round([...layers.values()].reduce((sum, layer) => sum + layer[key], 0) / 1e6);
      this.progress(`Pulling ${name}: ${megabytes('current')} of ${megabytes('total')} MB`);
    }
  }

  private async build(tag: string, files: Map<string, string>, architecture: string): Promise<void> {
    this.progress(`Building the image ${tag}`);
    const options = {
      t: tag,
      dockerfile: 'docker/Dockerfile',
      buildargs: baseImages(),
      labels: { [LABEL]: 'image' },
      platform: `linux/${architecture}`,
      networkmode: process.env.SWITCHOVER_BUILD_NETWORK || 'default',
      forcerm: true,
      abortSignal: this.signal,
    };
    let log = '';
    try {
      for await (const { stream = '' } of reports(await this.docker.buildImage(packArchive(files), options))) {
        log += stream;
        if (stream.startsWith('Step ')) this.progress(`  ${printable(stream.trim().slice(0, 76))}`);
      }
    } catch (error) {
      throw new Error(`${messageOf(error)}\n${tail(log)}`);
    }
  }

  /** An image that a container still uses stays, as does one that someone has given a tag of their own. */
  private async removeAllBut(tag: string): Promise<void> {
    const ours = await asking('list images', this.docker.listImages({ filters: { label: [LABEL] } }));
    const older = ours.flatMap(({ RepoTags }) => RepoTags ?? []).filter((name) => OWN_TAG.test(name) && name !== tag);
    await Promise.allSettled(older.map((name) => this.docker.getImage(name).remove()));
  }
}

async function* reports(stream: NodeJS.ReadableStream): AsyncGenerator<Report> {
  for await (const line of createInterface({ input: stream })) {
    const report: Report = line.trim() ? JSON.parse(line) : {};
    if (report.error) throw new Error(report.error);
    yield report;
  }
}
