// The two editors: the scenario with the files beside it, and the P4 program with its includes.
import { textOf, withFile, withoutFile, type Workspace } from '../../workspace.js';
import { byId, fill, h, set } from '../dom.js';
import { Editor } from '../editor.js';
import type { Tabs } from '../frame.js';
import type { Session } from '../session.js';
import { problemText } from '../toast.js';

/** Opens a file of the workspace in its editor. */
export type Reveal = (path: string, line?: number, column?: number) => void;

export function filePanels(session: Session, tabs: Tabs): Reveal {
  const isP4 = (path: string): boolean =>
    /\.p4$/i.test(path) || session.outline.program.some((file) => file.path === path);
  const reveal: Reveal = (...place) => void [p4, scenario].some((revealIn) => revealIn(...place));
  const scenario = filePanel(session, tabs, 'scenario', reveal, () => [
    ...new Set([session.workspace.scenario, ...Object.keys(session.workspace.files).filter((path) => !isP4(path))]),
  ]);
  const p4 = filePanel(session, tabs, 'p4', reveal, () => [
    ...new Set([
      ...session.outline.program.map(({ path }) => path),
      ...Object.keys(session.workspace.files).filter(isP4),
    ]),
  ]);
  byId('panel-p4').querySelector('.bar')!.append(architectureList(session));
  return reveal;
}

/** Gives a function that shows a place, and says whether the file is one of this panel's. */
function filePanel(
  session: Session,
  tabs: Tabs,
  tab: 'scenario' | 'p4',
  reveal: Reveal,
  paths: () => string[],
): (...place: Parameters<Reveal>) => boolean {
  const shipped = new Map<string, string>();
  const editor = new Editor((path, text) =>
    // A file that is the package's again is left out, which keeps links short.
    session.edit(
      text === shipped.get(path) ? withoutFile(session.workspace, path) : withFile(session.workspace, path, text),
    ),
  );
  const list = h('select', { 'aria-label': tab === 'p4' ? 'P4 file' : 'File', class: 'grows' });
  const footer = h('p', { class: 'footer', role: 'status' });
  fill(byId(`panel-${tab}`), h('div', { class: 'bar' }, list), editor.element, footer);
  let chosen = '';

  const showFile = (): void => {
    const { workspace, work, outline } = session;
    for (const file of outline.program) if (file.shipped !== undefined) shipped.set(file.path, file.shipped);
    const all = paths();
    const path = all.includes(chosen) ? chosen : all[0];
    const label = (each: string): string =>
      textOf(workspace, each) === textOf(work.original, each) ? each : `${each} (edited)`;
    fill(
      list,
      all.map((value) => h('option', { value }, label(value))),
    ).value = path;
    editor.element.hidden = path === undefined;
    if (path !== undefined) editor.show(path, textOf(workspace, path) ?? shipped.get(path) ?? '');
  };
  const showProblem = (): void => {
    const { outline, status, workspace } = session;
    const problem =
      outline.problem ?? (status.kind === 'failed' && status.workspace === workspace ? status.problem : undefined);
    editor.mark(problem);
    set(footer, { 'data-tone': problem && 'bad' });
    if (!problem) return void fill(footer, 'No errors found. Ctrl+Enter runs it.');
    const { file, line, column } = problem;
    const onclick = (): void => reveal(file!, line, column);
    fill(footer, file ? h('button', { class: 'as-link', onclick }, problemText(problem)) : problemText(problem));
  };
  const refresh = tabs.lazily(tab, () => {
    showFile();
    showProblem();
  });
  list.onchange = () => {
    chosen = list.value;
    refresh();
  };
  session.on('opened', () => {
    chosen = '';
    editor.forget();
  });
  session.on(['opened', 'outline'], refresh);
  session.on('status', () => session.status.kind === 'failed' && refresh());
  session.on('edited', tabs.lazily(tab, showFile));

  return (path, line = 1, column = 1) => {
    if (!paths().includes(path)) return false;
    chosen = path;
    tabs.show(tab);
    refresh();
    editor.goTo(line, column);
    return true;
  };
}

function architectureList(session: Session): HTMLSelectElement {
  const list = h(
    'select',
    { 'aria-label': 'Architecture' },
    ['v1model', 'tna'].map((name) => h('option', {}, name)),
  );
  session.on(['opened', 'edited'], () => (list.value = session.workspace.arch));
  list.onchange = () => {
    const arch = list.value as Workspace['arch'];
    session.amend(async (workspace) => ({ ...workspace, arch }));
  };
  return list;
}
