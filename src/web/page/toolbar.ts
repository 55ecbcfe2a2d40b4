// The controls along the top of the page.
import { packWork } from '../share-link.js';
import type { Catalog } from '../views.js';
import { byId, fill, h, save, set, shortened } from './dom.js';
import type { Opener } from './opener.js';
import type { Session } from './session.js';
import { ownWork, saveWork, forgetWork } from './saved-work.js';
import { reported, toast } from './toast.js';

/** Mail and chat programs may cut a longer link. */
const SAFE_LINK_LENGTH = 8000;

export function toolbar(session: Session, opener: Opener, catalog: Catalog): void {
  scenarioList(session, opener, catalog);
  schemeList(session, catalog);
  set(byId('run'), { onclick: () => void session.start() });
  session.on('opened', () => ['run', 'open', 'download', 'share'].forEach((id) => set(byId(id), { disabled: false })));
  set(byId('stop'), { onclick: () => session.stop() });
  session.on('status', () => {
    const isRunning = session.status.kind === 'running';
    if (!isRunning && document.activeElement === byId('stop')) byId('run').focus();
    set(byId('stop'), { disabled: !isRunning });
  });
  resetButton(session, opener, catalog);
  fileInputs(opener);
  set(byId('download'), { onclick: () => reported(download(session)) });
  set(byId('share'), { onclick: () => reported(share(session)) });
  set(byId('sharing-close'), { onclick: () => byId<HTMLDialogElement>('sharing').close() });
}

function scenarioList(session: Session, opener: Opener, { scenarios, lessons }: Catalog): void {
  const list = byId<HTMLSelectElement>('scenario');
  const group = (label: string, options: HTMLOptionElement[]): HTMLElement | false =>
    options.length > 0 && h('optgroup', { label }, options);
  session.on('opened', () => {
    fill(
      list,
      group(
        'Your files and links',
        ownWork().map(({ id, title }) => h('option', { value: id }, shortened(title, 40))),
      ),
      group(
        'Built in',
        scenarios.map(({ name, description }) => h('option', { value: `scenario:${name}`, title: description }, name)),
      ),
      group(
        'Lessons',
        lessons.map(({ name, task }) => h('option', { value: `lesson:${name}`, title: task }, `Lesson: ${name}`)),
      ),
    );
    list.value = session.work.id;
    document.title = `${session.work.title} · Switchover lab`;
  });
  set(list, { onchange: () => reported(opener.open(list.value)) });
}

function schemeList(session: Session, { schemes }: Catalog): void {
  const list = fill(
    byId<HTMLSelectElement>('scheme'),
    schemes.map((name) => h('option', { value: name }, name)),
  );
  session.on('outline', () => (list.value = session.outline.protection ?? ''));
  list.onchange = () => {
    const protection = list.value;
    session.amend((workspace) => session.desk.call('withKeys', workspace, { protection }));
  };
}

/** Goes back to the work as it was opened. If it is that already, and came from a file or a link, it is removed. */
function resetButton(session: Session, opener: Opener, { scenarios }: Catalog): void {
  const button = byId('reset');
  const removes = (): boolean => !session.isEdited && session.work.id.startsWith('own:');
  session.on(['opened', 'edited'], () => {
    const title = removes() ? 'Take this work off the list' : 'Discard your changes to this scenario and its P4';
    set(fill(button, removes() ? 'Remove' : 'Reset'), { disabled: !session.isEdited && !removes(), title });
  });
  button.onclick = () => {
    const { work } = session;
    const act = (): void => {
      saveWork(work);
      reported(opener.open(work.id));
    };
    toast(removes() ? `${work.title} was removed.` : `${work.title} is as it was first opened.`, {
      label: 'Undo',
      act,
    });
    const next = removes() ? `scenario:${scenarios[0].name}` : work.id;
    if (session.isEdited && work.id.startsWith('own:')) saveWork({ ...work, workspace: work.original });
    else forgetWork(work.id);
    reported(opener.open(next));
  };
}

function fileInputs(opener: Opener): void {
  const input = byId<HTMLInputElement>('files');
  byId('open').onclick = () => input.click();
  input.onchange = () => {
    reported(opener.openFiles([...(input.files ?? [])]));
    input.value = '';
  };
  // In the capturing phase, or the editor would paste the file's text.
  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    const listener = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      event.stopPropagation();
      document.body.classList.toggle('dropping', type === 'dragover');
      if (type === 'drop') reported(opener.openFiles([...event.dataTransfer.files]));
    };
    addEventListener(type, listener, true);
  }
}

async function download({ desk, workspace, work }: Session): Promise<void> {
  const name = `${work.title.replace(/[^\p{L}\p{N}_-]+/gu, '-')}.zip`;
  save(name, 'application/zip', await desk.call('archive', workspace));
  const file = /^\w[\w./-]*$/.test(workspace.scenario) ? workspace.scenario : 'FILE';
  const command = work.id.startsWith('lesson:')
    ? `lesson check ${work.title} --dir .`
    : `emulate ${file}${workspace.arch === 'tna' ? ' --arch tna' : ''}`;
  toast(`Unpack ${name}, and in its folder run: switchover ${command}`);
}

async function share({ workspace }: Session): Promise<void> {
  const link = `${location.origin}${location.pathname}#work=${await packWork(workspace)}`;
  const input = Object.assign(byId<HTMLInputElement>('link'), { value: link });
  const notes = [
    'The link holds your scenario and your P4 in itself. Nothing is uploaded.',
    ['127.0.0.1', 'localhost'].includes(location.hostname) &&
      ' This lab is served only to your own computer. To hand a link to others, publish the site that “switchover web --out” writes.',
    link.length > SAFE_LINK_LENGTH &&
      ' The link is long, and some programs may cut it. Download is safer for large work.',
  ];
  fill(byId('sharing-note'), notes);
  byId<HTMLDialogElement>('sharing').showModal();
  input.select();
  try {
    await navigator.clipboard.writeText(link);
    fill(byId('sharing-note'), h('strong', {}, 'Copied. '), notes);
  } catch {
    // The link is selected, ready to be copied by hand.
  }
}
