// The work that is open and its latest run. The parts of the page listen to this, and not to each other.
import type { Condition, NetworkMap, Outline, Part, Problem, RunView, SentPacket, Span } from '../views.js';
import { isSameWork, type Workspace } from '../workspace.js';
import { Emitter } from './emitter.js';
import { EngineClient, Stopped } from './engine-client.js';
import { Player } from './player.js';
import { remember, saveWork, forgetWork, type Work } from './saved-work.js';
import { problemIn, reported, toast } from './toast.js';

export type Status =
  | { readonly kind: 'running'; readonly text: string }
  | { readonly kind: 'stopped'; readonly text: string }
  | { readonly kind: 'failed'; readonly problem: Problem; readonly workspace: Workspace }
  | { readonly kind: 'done' };

export interface Run extends RunView {
  readonly workspace: Workspace;
}

type Change = 'opened' | 'edited' | 'outline' | 'status' | 'map' | 'run' | 'packet' | 'switch';

const CHECK_AFTER_MS = 400;

export const isDuring = ([from, to]: Span, timeMs: number): boolean => from <= timeMs && timeMs < to;

export class Session extends Emitter<Change> {
  readonly player = new Player();
  /** Runs and replays have a worker of their own, so that the editor's checks go on during a long one. */
  readonly runner = new EngineClient((progress) => {
    if ('text' in progress) return this.setStatus({ kind: 'running', text: progress.text });
    if (JSON.stringify(progress.map) === JSON.stringify(this.map)) return;
    this.forgetRun();
    this.map = progress.map;
    this.emit('map');
  });
  readonly desk = new EngineClient();

  work!: Work;
  outline: Outline = { program: [] };
  status: Status = { kind: 'running', text: '' };
  map: NetworkMap | undefined;
  run: Run | undefined;
  /** The two latest runs of this work, kept even while `run` is not. */
  private finished: Run[] = [];
  packet: SentPacket | undefined;
  switch = 0;

  /** Parts that were clicked, and whose run has not ended yet. */
  private readonly toggled = new Set<string>();
  private amendments: Promise<unknown> = Promise.resolve();
  private checkTimer: ReturnType<typeof setTimeout> | undefined;
  private latestStart: object | undefined;
  private resumes = false;
  private hasWarnedOfStorage = false;

  get workspace(): Workspace {
    return this.work.workspace;
  }

  get lastRun(): Run | undefined {
    return this.finished.at(-2);
  }

  get isEdited(): boolean {
    return !isSameWork(this.work.original, this.workspace);
  }

  open(work: Work): void {
    this.runner.makeWay();
    this.work = work;
    [this.outline, this.map, this.finished, this.switch] = [{ program: [] }, undefined, [], 0];
    this.forgetRun();
    this.player.unload();
    this.save();
    remember('open', work.id);
    this.emit('opened');
    this.emit('map');
    this.check(0);
  }

  edit(workspace: Workspace): void {
    this.work = { ...this.work, workspace };
    this.save();
    this.emit('edited');
    this.check(CHECK_AFTER_MS);
  }

  /** Lets the engine edit the work, and runs it. With `atMs`, playing goes on from there. */
  amend(change: (workspace: Workspace) => Promise<Workspace>, atMs?: number): void {
    const { id } = this.work;
    const amended = this.amendments.then(async () => {
      const workspace = await change(this.workspace);
      if (id !== this.work.id) return;
      this.edit(workspace);
      this.check(0);
      void this.start(atMs);
    });
    reported(amended);
    this.amendments = amended.catch(() => {
      this.toggled.clear();
      this.emit('outline');
      this.player.seek(this.player.timeMs);
    });
  }

  async start(atMs?: number): Promise<void> {
    const { workspace, player } = this;
    const start = (this.latestStart = {});
    this.runner.makeWay();
    player.pause();
    this.setStatus({ kind: 'running', text: 'Compiling and starting the switches' });
    try {
      const run = { ...(await this.runner.call('run', workspace)), workspace };
      if (start !== this.latestStart) return;
      this.forgetRun();
      this.run = run;
      this.finished = [...this.finished.slice(-1), run];
      this.emit('run');
      this.setStatus({ kind: 'done' });
      player.load(run, atMs);
      if (atMs === undefined ? !matchMedia('(prefers-reduced-motion)').matches : this.resumes) player.play();
      this.resumes = false;
    } catch (error) {
      if (error instanceof Stopped) return;
      this.forgetRun();
      this.setStatus({ kind: 'failed', problem: problemIn(error), workspace });
    }
  }

  stop(text = 'Press Run to start again.'): void {
    this.runner.makeWay();
    this.desk.makeWay();
    this.forgetRun();
    this.setStatus({ kind: 'stopped', text });
  }

  conditionsNow(): Condition[] {
    return this.run?.conditions.filter(({ span }) => isDuring(span, this.player.timeMs)) ?? [];
  }

  isDown({ kind, id }: Part, conditions = this.conditionsNow()): boolean {
    const wasDown = conditions.some((each) => each.state === 'down' && each.kind === kind && each.id === id);
    return wasDown !== this.toggled.has(`${kind} ${id}`);
  }

  /** Fails a part at the moment shown, or restores it. */
  toggle(part: Part): void {
    const { player, map } = this;
    if (!map) return;
    const action = this.isDown(part) ? 'restore' : 'fail';
    const key = `${part.kind} ${part.id}`;
    if (!this.toggled.delete(key)) this.toggled.add(key);
    // A time that people can read, and never before an event that is already on show.
    const atMs = Math.ceil(player.timeMs * 100 - 1e-6) / 100;
    const { name } = (part.kind === 'link' ? map.links : map.nodes)[part.id];
    this.holdAt(atMs);
    this.amend((workspace) => this.desk.call('withEvent', workspace, action, { kind: part.kind, name }, atMs), atMs);
  }

  clearEvents(): void {
    this.holdAt(this.player.timeMs);
    this.amend((workspace) => this.desk.call('withoutEvents', workspace), this.player.timeMs);
  }

  selectPacket(packet: SentPacket): void {
    this.packet = packet;
    this.player.pause();
    this.emit('packet');
  }

  selectSwitch(node: number): void {
    this.switch = node;
    this.emit('switch');
  }

  private holdAt(atMs: number): void {
    this.resumes ||= this.player.isPlaying;
    this.player.pauseAt(atMs);
  }

  private forgetRun(): void {
    this.run = this.packet = undefined;
    this.toggled.clear();
    this.emit('run');
  }

  private setStatus(status: Status): void {
    this.status = status;
    this.emit('status');
  }

  private check(afterMs: number): void {
    clearTimeout(this.checkTimer);
    const check = async (): Promise<void> => {
      const { workspace } = this;
      const outline = await this.desk.call('outline', workspace);
      if (workspace !== this.workspace) return;
      // A slip in the scenario does not take the P4 files out of the editor.
      this.outline = outline.program.length > 0 ? outline : { ...this.outline, problem: outline.problem };
      this.emit('outline');
    };
    this.checkTimer = setTimeout(() => reported(check()), afterMs);
  }

  /** A built-in scenario or lesson that is unchanged is not kept, so that a newer site can change it. */
  private save(): void {
    if (!this.work.id.startsWith('own:') && !this.isEdited) return forgetWork(this.work.id);
    if (saveWork(this.work) || this.hasWarnedOfStorage) return;
    this.hasWarnedOfStorage = true;
    toast(
      "The browser's storage is full or turned off, so this work will not survive a reload. Download it to keep it.",
    );
  }
}
