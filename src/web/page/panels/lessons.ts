// The lessons and the rest of the manual, and the check of the lesson that is open.
import type { Catalog, LessonView } from '../../views.js';
import { textOf } from '../../workspace.js';
import { byId, fill, h } from '../dom.js';
import { EngineClient, Stopped } from '../engine-client.js';
import type { Tabs } from '../frame.js';
import { highlightCode } from '../highlight.js';
import type { Opener } from '../opener.js';
import type { Session } from '../session.js';
import { problemIn, problemText, reported } from '../toast.js';
import type { Reveal } from './files.js';

const INDEX = 'docs/lessons/README.md';

interface Context {
  readonly catalog: Catalog;
  readonly opener: Opener;
  readonly reveal: Reveal;
}

export function lessonsPanel(session: Session, tabs: Tabs, context: Context): void {
  const { lessons } = context.catalog;
  const current = (): LessonView | undefined => lessons.find(({ name }) => name === session.workspace.lesson);
  const options = lessons.map(({ page, title }) => h('option', { value: page }, title));
  const list = h(
    'select',
    { 'aria-label': 'Lesson', class: 'grows' },
    h('option', { value: INDEX }, 'All lessons'),
    options,
    h('option', { value: '', hidden: true }, 'The manual'),
  );
  const back = h('button', { class: 'small' }, 'Back');
  const start = h('button', { class: 'small primary' }, 'Start the exercise');
  const article = h('article', { class: 'scrolls prose', tabindex: 0, 'aria-label': 'Text' });
  fill(byId('panel-lessons'), h('div', { class: 'bar' }, back, list, start), article);

  /** The pages that were read, the one on show last. */
  const trail = [{ page: INDEX, scrollTop: 0 }];
  const shownLesson = (): LessonView | undefined => lessons.find(({ page }) => page === trail.at(-1)!.page);
  const draw = async (anchor?: string): Promise<void> => {
    const visit = trail.at(-1)!;
    list.value = shownLesson() || visit.page === INDEX ? visit.page : '';
    back.disabled = trail.length < 2;
    start.hidden = !shownLesson() || shownLesson() === current();
    const markup = await session.desk.call('manualPage', visit.page);
    if (visit !== trail.at(-1)) return;
    // The package's own Markdown: no file or link of a user's can supply a page.
    article.innerHTML = markup;
    for (const code of article.querySelectorAll<HTMLElement>('code[data-language]'))
      highlightCode(code, code.dataset.language!);
    const heading = [...article.querySelectorAll<HTMLElement>('[data-anchor]')].find(
      ({ dataset }) => dataset.anchor === anchor,
    );
    article.scrollTop = heading ? heading.offsetTop - article.offsetTop : visit.scrollTop;
  };
  const refresh = tabs.lazily('lessons', () => reported(draw()));
  const go = (page: string, anchor?: string): void => {
    if (page !== trail.at(-1)!.page) trail.push({ page, scrollTop: 0 });
    reported(draw(anchor));
  };

  article.onscroll = () => (trail.at(-1)!.scrollTop = article.scrollTop);
  article.onclick = (event) => {
    const link = (event.target as Element).closest<HTMLElement>('[data-page]');
    if (!link) return;
    event.preventDefault();
    go(link.dataset.page!, link.dataset.to);
    article.focus();
  };
  list.onchange = () => go(list.value);
  back.onclick = () => {
    trail.pop();
    refresh();
  };
  start.onclick = () => reported(context.opener.open(`lesson:${shownLesson()!.name}`));
  session.on('opened', () => {
    const lesson = current();
    if (!lesson) return refresh();
    tabs.show('lessons');
    go(lesson.page);
  });
  exerciseBar(session, current, context.reveal);
}

/** Below every tab while a lesson is open, so that the check is at hand beside the editor. */
function exerciseBar(session: Session, current: () => LessonView | undefined, reveal: Reveal): void {
  const checker = new EngineClient();
  const results = h('ul', { class: 'checks' });
  const bar = h('section', { id: 'exercise', 'aria-label': 'Exercise', hidden: true });
  byId('side').append(bar);
  const say = (...lines: (readonly [text: string, tone?: 'good' | 'bad'])[]): void =>
    void fill(
      results,
      lines.map(([text, tone]) => h('li', { 'data-tone': tone }, text)),
    );

  const check = async (): Promise<void> => {
    const { workspace } = session;
    checker.makeWay();
    say(['Checking…']);
    void session.start();
    const lines = await checker.call('checkLessonIn', workspace).then(
      (checks) => [
        ...checks.map(
          ({ claim, holds }) => [`${holds ? '✓ Passed' : '✗ Failed'}: ${claim}`, holds ? 'good' : 'bad'] as const,
        ),
        ...(checks.every(({ holds }) => holds) ? [['Every check passes.', 'good'] as const] : []),
      ],
      (error) => (error instanceof Stopped ? [] : [[problemText(problemIn(error)), 'bad'] as const]),
    );
    if (workspace === session.workspace) say(...lines);
  };
  session.on('edited', () => say());
  session.on('status', () => session.status.kind === 'stopped' && checker.makeWay());
  session.on('opened', () => {
    const lesson = current();
    checker.stop();
    say();
    bar.hidden = !lesson;
    if (!lesson) return;
    const blanks = lesson.toEdit.map((path) => {
      const line = (): number =>
        1 +
        Math.max(
          0,
          (textOf(session.workspace, path) ?? '').split('\n').findIndex((text) => text.includes('TODO')),
        );
      return h('button', { class: 'small', onclick: () => reveal(path, line()) }, `Edit ${path.replace(/^.*\//, '')}`);
    });
    const checkButton = h('button', { class: 'small primary', onclick: () => reported(check()) }, 'Check');
    fill(
      bar,
      h(
        'p',
        { class: 'buttons' },
        h('span', { class: 'grows' }, h('b', {}, 'Exercise: '), lesson.task),
        blanks,
        checkButton,
      ),
      h('div', { role: 'status' }, results),
    );
  });
}
