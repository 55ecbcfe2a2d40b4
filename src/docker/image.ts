// Makes the image by filling containers and committing them. The Engine API's own builder cannot build for amd64 on
// an ARM machine with the containerd image store, which is Docker Desktop's default (moby/moby#47823).
import type Docker from 'dockerode';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { RunError } from '../common/errors.js';
import { packagePath } from '../common/files/package.js';
import { tail } from '../targets/realtime/system/tools.js';
import { packArchive } from './archives.js';
import { exitStatusOf, startAttached } from './attachment.js';
import { packageContents } from './context.js';
import { asking, createContainer, LABEL, removeContainer, type Image } from './engine.js';
import { CACHE_FOLDER, PACKAGE_FOLDER } from './protocol.js';
import { pull } from './pull.js';

const REPOSITORY = 'p4-switchover';
const OWN_TAG = /^p4-switchover:(tools-)?[\da-f]{12}$/;
const NODE_FOLDER = '/usr/local/bin';

/** As docker/Dockerfile has them. */
const SETTINGS = [
  `LABEL ${LABEL}=image`,
  `ENV SWITCHOVER_CACHE=${CACHE_FOLDER}`,
  'WORKDIR /',
  `ENTRYPOINT ["node", "${PACKAGE_FOLDER}/bin/switchover.js"]`,
  'CMD ["doctor", "--target", "bmv2"]',
];

export function baseImage(): string {
  return process.env.SWITCHOVER_BASE_IMAGE || 'p4lang/p4c:1.2.5.16';
}

/** Pulling the plain name for amd64 on an ARM machine would replace, or hide behind, the user's own copy of it. */
export function nodeImage(architecture = 'amd64'): string {
  return process.env.SWITCHOVER_NODE_IMAGE || `${architecture === 'amd64' ? 'amd64/' : ''}node:24-bookworm-slim`;
}

export class Images {
  constructor(
    private readonly docker: Docker,
    private readonly progress: (message: string) => void,
    private readonly signal: AbortSignal,
  ) {}

  /** An image with this package in it. The tools are in one below it, so that a new package needs no download. */
  async ensure(): Promise<Image> {
    const base = await this.present(baseImage());
    // Node must be for the base's processor, also where Docker emulates that.
    const { architecture } = base;
    const node = await this.present(nodeImage(architecture), architecture);
    const script = readFileSync(packagePath('docker', 'install-tools.sh'), 'utf8').replaceAll('\r', '');
    const contents = packageContents();
    const tools = { name: `${REPOSITORY}:tools-${shortHash(base.id, node.id, script)}`, architecture };
    const whole = { name: `${REPOSITORY}:${shortHash(tools.name, contents.hash)}`, architecture };
    if (await this.inspect(whole.name)) return whole;

    if (!(await this.inspect(tools.name))) {
      await this.derive(tools, base, script, (container) => this.addTools(container, node));
    }
    const files = new Map([...contents.files()].map(([name, path]) => [`${PACKAGE_FOLDER}/${name}`, path]));
    await this.derive(whole, tools, 'true', (container) =>
      asking('copy the package in', container.putArchive(packArchive(files), { path: '/' })),
    );
    await this.removeAllBut([tools.name, whole.name]);
    return whole;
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

  private async present(name: string, wanted?: string): Promise<Image & { readonly id: string }> {
    let found = await this.inspect(name);
    if (!found || (wanted ?? found.Architecture) !== found.Architecture) {
      // p4lang's images are for amd64 only.
      const architecture = wanted ?? (name.startsWith('p4lang/') ? 'amd64' : undefined);
      await asking(`pull ${name}`, pull(this.docker, { name, architecture }, this.progress, this.signal));
      found = await this.inspect(name);
    }
    if (!found) throw new RunError(`Docker pulled ${name}, but does not have it.`);
    return { name, id: found.Id, architecture: wanted ?? found.Architecture };
  }

  /** `script` is what the container runs, if `fill` starts it. */
  private async derive(
    made: Image,
    parent: Image,
    script: string,
    fill: (container: Docker.Container) => Promise<unknown>,
  ): Promise<void> {
    this.signal.throwIfAborted();
    this.progress(`Making the image ${made.name}`);
    const HostConfig = { NetworkMode: process.env.SWITCHOVER_BUILD_NETWORK || 'default' };
    const options = { Entrypoint: ['/bin/sh', '-c'], Cmd: [script], HostConfig };
    const container = await createContainer(this.docker, parent, options);
    try {
      await fill(container);
      const [repo, tag] = made.name.split(':');
      await asking(`make the image ${made.name}`, container.commit({ repo, tag, changes: SETTINGS.join('\n') }));
    } finally {
      await removeContainer(container);
    }
  }

  private async addTools(container: Docker.Container, node: Image): Promise<void> {
    const source = await createContainer(this.docker, node, { Cmd: ['node'] });
    try {
      const archive = await asking(`find Node in ${node.name}`, source.getArchive({ path: `${NODE_FOLDER}/node` }));
      await asking('copy Node in', container.putArchive(archive, { path: NODE_FOLDER }));
    } finally {
      await removeContainer(source);
    }
    this.progress('  Installing the network tools');
    const { stdout, stderr } = await startAttached(container, this.signal);
    const logs = await Promise.all([text(stdout), text(stderr)]);
    this.signal.throwIfAborted();
    const status = await exitStatusOf(container);
    if (status !== 0) throw new RunError(`installing the tools failed with status ${status}.\n${tail(logs.join(''))}`);
  }

  /** An image that a container still uses stays, as does one that someone has given a tag of their own. */
  private async removeAllBut(kept: readonly string[]): Promise<void> {
    const ours = await asking('list images', this.docker.listImages({ filters: { label: [LABEL] } }));
    const older = ours.flatMap(({ RepoTags }) => RepoTags ?? []).filter((name) => OWN_TAG.test(name));
    for (const name of older.filter((name) => !kept.includes(name))) {
      await Promise.allSettled([this.docker.getImage(name).remove()]);
    }
  }
}

function shortHash(...parts: string[]): string {
  return createHash('sha256').update(parts.join()).digest('hex').slice(0, 12);
}
