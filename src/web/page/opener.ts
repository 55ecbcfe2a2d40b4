// The ways in which work comes to be open: the site's own scenario, the last visit, a link, the list, or files.
import { InputError } from '../../common/errors.js';
import { unpackWork } from '../share-link.js';
import type { Opening } from '../site.js';
import {
  checkedWorkspace,
  isSameWork,
  MAX_FILES,
  MAX_WORKSPACE_BYTES,
  MAX_WORKSPACE_MIB,
  type Workspace,
} from '../workspace.js';
import type { Session } from './session.js';
import { ownWork, recall, remember, savedWork, type Work } from './saved-work.js';
import { complain, toast } from './toast.js';

export class Opener {
  constructor(private readonly session: Session) {
    // A run that brings the whole tab down would do so again at every reload, if a reload ran it unasked.
    session.on('status', () => remember('unfinished', session.status.kind === 'running' ? session.work.id : undefined));
    addEventListener('pagehide', () => remember('unfinished', undefined));
  }

  /** A link wins. Then comes the last visit's work, unless the site has been given another scenario since. */
  async first(): Promise<void> {
    const text = await (await fetch('opening.json')).text();
    const opening = JSON.parse(text) as Opening;
    const last = recall('opening') === fingerprint(text) ? recall('open') : undefined;
    remember('opening', fingerprint(text));
    const work =
      (await this.linked()) ??
      (last === undefined ? undefined : await this.find(last).catch(() => undefined)) ??
      ('builtIn' in opening
        ? await this.find(`scenario:${opening.builtIn}`)
        : own(checkedWorkspace(opening.workspace, 'opening.json'), 'original'));
    if (recall('unfinished') !== work.id) return this.show(work);
    this.session.open(work);
    this.session.stop('This work was still running when the page last closed. Press Run to try it again.');
  }

  async followLink(): Promise<void> {
    const work = await this.linked();
    if (work) this.show(work);
  }

  async open(id: string): Promise<void> {
    this.session.desk.makeWay();
    this.show(await this.find(id));
  }

  async openFiles(files: readonly File[]): Promise<void> {
    if (files.length === 0) return;
    if (files.length > MAX_FILES || files.reduce((sum, { size }) => sum + size, 0) > MAX_WORKSPACE_BYTES)
      throw new InputError(`the limit for what is opened is ${MAX_FILES} files and ${MAX_WORKSPACE_MIB} MiB.`);
    const read = async (file: File): Promise<{ name: string; bytes: Uint8Array }> => {
      const bytes = await file.arrayBuffer().catch(() => {
        throw new InputError('this cannot be read. A folder must be zipped first.', { file: file.name });
      });
      return { name: file.name, bytes: new Uint8Array(bytes) };
    };
    const { desk, workspace: current } = this.session;
    const { workspace, notices } = await desk.call('imported', await Promise.all(files.map(read)), current);
    this.show(own(workspace, 'workspace'));
    if (notices.length > 0) toast(notices.slice(0, 3).join(' '));
  }

  private show(work: Work): void {
    this.session.open(work);
    void this.session.start();
  }

  private async find(id: string): Promise<Work> {
    const kept = savedWork(id);
    if (kept) return kept;
    const [kind, name] = id.split(/:(.*)/s);
    const original = await this.session.desk.call(kind === 'lesson' ? 'lessonWorkspace' : 'builtIn', name);
    return { id, title: name, original, workspace: original };
  }

  /** The fragment is then taken off the address, so that a reload keeps later edits. */
  private async linked(): Promise<Work | undefined> {
    const [[kind, value] = []] = new URLSearchParams(location.hash.slice(1));
    if (!value || !['work', 'scenario', 'lesson'].includes(kind!)) return undefined;
    history.replaceState(undefined, '', location.pathname + location.search);
    try {
      return kind === 'work' ? own(await unpackWork(value), 'workspace') : await this.find(`${kind}:${value}`);
    } catch (error) {
      complain(error);
      return undefined;
    }
  }
}

/** Work from a file or a link. It never replaces other work; one whose `state` is just the same is used again. */
function own(workspace: Workspace, state: 'original' | 'workspace'): Work {
  const all = ownWork();
  const same = all.findLast((work) => isSameWork(work[state], workspace) && work[state].lesson === workspace.lesson);
  if (same) return same;
  const name = workspace.lesson ?? workspace.scenario.replace(/^.*\/|\.\w+$/g, '');
  let title = name;
  for (let copy = 2; all.some((work) => work.title === title); copy++) title = `${name} (${copy})`;
  return { id: `own:${Date.now()}`, title, original: workspace, workspace };
}

/** FNV-1a. */
function fingerprint(text: string): string {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return String(hash);
}
