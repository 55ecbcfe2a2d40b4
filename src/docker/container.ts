// One container with a job, from its making to its removal.
import type Docker from 'dockerode';
import { mkdirSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { InputError, RunError } from '../common/errors.js';
import type { RunOptions } from '../harness/options.js';
import { placeIn, type Scenario } from '../scenario/types.js';
import { PRIORITY_SETTING } from '../targets/realtime/system/priority.js';
import { tail, unmet } from '../targets/realtime/system/tools.js';
import { packArchive, unpackCaptures } from './archives.js';
import { exitStatusOf, startAttached, type Attachment } from './attachment.js';
import { asking, connectEngine, createContainer, removeAbandonedContainers, removeContainer } from './engine.js';
import { baseImage, Images } from './image.js';
import { withOwnPaths, type PackedJob } from './job.js';
import { CACHE_FOLDER, CAPTURE_FOLDER, markedLine, splitLine, type Message, type Request } from './protocol.js';

/** Compiled programs and the shell's history, kept from run to run as on the native target. */
const CACHE_VOLUME = 'p4-switchover-cache';

/** In turn for: namespaces, veths and `tc`, the switches' ports, real-time priority, and flows on UDP ports below 1024. */
const CAPABILITIES = ['SYS_ADMIN', 'NET_ADMIN', 'NET_RAW', 'SYS_NICE', 'NET_BIND_SERVICE'];

/** Some engines allow a container no real-time priority. It then has this weight, against 1024 for any other. */
const CPU_SHARES = 65_536;

const KEPT_LOG_CHARACTERS = 8192;

/** Not privileged, on no network, and with no folder of the host's. */
function containerOptions(program: string): Docker.ContainerCreateOptions {
  const priority = `${PRIORITY_SETTING}=${process.env[PRIORITY_SETTING] ?? ''}`;
  return {
    Entrypoint: ['node', program],
    Cmd: [],
    Env: ['TMPDIR=/tmp', `XDG_STATE_HOME=${CACHE_FOLDER}`, priority],
    ...{ OpenStdin: true, StdinOnce: true, AttachStdin: true, AttachStdout: true, AttachStderr: true },
    HostConfig: {
      CapDrop: ['ALL'],
      CapAdd: CAPABILITIES,
      SecurityOpt: ['no-new-privileges'],
      NetworkMode: 'none',
      CpuShares: CPU_SHARES,
      Tmpfs: { '/tmp': '' },
      Binds: [`${CACHE_VOLUME}:${CACHE_FOLDER}`],
      LogConfig: { Type: 'none', Config: {} },
    },
  };
}

export interface ContainerOptions extends Pick<RunOptions, 'progress' | 'signal'> {
  /** Whether what the container prints is printed here too. Otherwise it is kept, in case the container dies. */
  readonly showsOutput?: boolean;
}

export class JobContainer {
  private readonly lines: AsyncIterator<string>;
  private log = '';

  private constructor(
    private readonly container: Docker.Container,
    private readonly attachment: Attachment,
    /** What a result says of where it ran. */
    readonly versions: Readonly<Record<string, string>>,
    private readonly options: ContainerOptions,
  ) {
    this.lines = createInterface({ input: attachment.stderr })[Symbol.asyncIterator]();
    attachment.stdout.setEncoding('utf8').on('data', (text: string) => this.show(process.stdout, text));
  }

  /** Makes the image if need be. It leaves no container behind if it fails; otherwise the caller calls `remove`. */
  static async start({ program, files }: PackedJob, options: ContainerOptions): Promise<JobContainer> {
    const { progress = () => {}, signal = new AbortController().signal } = options;
    const engine = await connectEngine();
    if (!('docker' in engine)) throw unmet('docker', [engine]);
    const { docker, version } = engine;
    await removeAbandonedContainers(docker);
    const image = await new Images(docker, progress, signal).ensure().finally(() => signal.throwIfAborted());
    const container = await createContainer(docker, image, containerOptions(program));
    try {
      await asking('copy the scenario in', container.putArchive(packArchive(files), { path: '/' }));
      const attachment = await startAttached(container, signal);
      return new JobContainer(container, attachment, { docker: version, image: baseImage() }, options);
    } catch (error) {
      await removeContainer(container);
      throw error;
    }
  }

  send(request: Request): void {
    this.attachment.stdin.write(markedLine(request));
  }

  /** Passes on progress until the next result comes, and throws the container's error if that comes instead. */
  async result<Result>(scenario?: Scenario): Promise<Result> {
    for (let line; !(line = await this.lines.next()).done;) {
      const [printed, message] = splitLine<Message>(line.value);
      if (!message || printed) this.show(process.stderr, `${withOwnPaths(printed)}\n`);
      if (!message) continue;
      if ('result' in message) return message.result as Result;
      if ('progress' in message) this.options.progress?.(withOwnPaths(message.progress));
      else if (!message.isBadInput) throw new RunError(withOwnPaths(message.error));
      else
        throw new InputError(withOwnPaths(message.error), scenario ? placeIn(scenario, message.place) : message.place);
    }
    this.options.signal?.throwIfAborted();
    const status = await exitStatusOf(this.container);
    throw new RunError(`the container ended with status ${status} and no result.\n${tail(this.log)}`.trimEnd());
  }

  /** Waits until all that the container prints has come. */
  async drain(): Promise<void> {
    while (!(await this.lines.next()).done);
  }

  async fetchCaptures(folder: string): Promise<void> {
    mkdirSync(folder, { recursive: true });
    const copy = this.container.getArchive({ path: CAPTURE_FOLDER }).then((archive) => unpackCaptures(archive, folder));
    await asking('copy the captures out', copy);
  }

  remove(): Promise<void> {
    this.attachment.close();
    return removeContainer(this.container);
  }

  private show(stream: NodeJS.WriteStream, text: string): void {
    if (this.options.showsOutput) stream.write(text);
    else this.log = (this.log + text).slice(-KEPT_LOG_CHARACTERS);
  }
}
