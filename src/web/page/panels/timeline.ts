// A run's report: its events, its flows, and its figures beside the last run's.
import type { FlowResult } from '../../../results/run.js';
import { byId, fill, h, keepInView, save, set, table, type Child } from '../dom.js';
import type { Tabs } from '../frame.js';
import type { Run, Session } from '../session.js';
import { reported } from '../toast.js';

/** The page shows this much; the downloaded result has everything. */
const MAX_ENTRIES = 500;
const MAX_FLOWS = 100;
const MAX_PATHS = 6;

export function timelinePanel(session: Session, tabs: Tabs): void {
  const { player } = session;
  const events = h('ol', { class: 'events' });
  let passed = -1;

  const showTime = (): void => {
    const count = session.run?.result.timeline.filter(({ atMs }) => atMs <= player.timeMs).length ?? 0;
    if (count === passed) return;
    passed = count;
    [...events.children].forEach((item, index) =>
      set(item, { 'data-future': index >= count, 'aria-current': index === count - 1 && 'time' }),
    );
    if (events.children[count - 1]) keepInView(events, events.children[count - 1] as HTMLElement);
  };
  const draw = (): void => {
    const { run, lastRun } = session;
    if (!run)
      return void fill(byId('panel-timeline'), h('p', { class: 'quiet' }, 'What happened in a run is listed here.'));
    const { result } = run;
    const items = result.timeline
      .slice(0, MAX_ENTRIES)
      .map(({ atMs, kind, text }) =>
        h(
          'li',
          { 'data-kind': kind },
          h(
            'button',
            { onclick: () => player.pauseAt(atMs) },
            h('b', {}, `${atMs.toFixed(2)} ms`),
            h('span', {}, text),
          ),
        ),
      );
    fill(
      byId('panel-timeline'),
      h('h2', {}, 'Events'),
      items.length > 0
        ? fill(events, items)
        : h('p', { class: 'quiet' }, 'Nothing fails in this scenario. Click a link to cut it.'),
      h('h2', {}, 'Flows'),
      flowTable(run, lastRun),
      lastRun && [h('h2', {}, 'Difference from the last run'), comparison(lastRun, run)],
      h('h2', {}, 'Notes'),
      notesOf(run).map((note) => h('p', { class: 'quiet' }, note)),
      h(
        'p',
        { class: 'buttons' },
        h(
          'button',
          { class: 'small', onclick: () => save('result.json', 'application/json', `${JSON.stringify(result)}\n`) },
          'Save result.json',
        ),
        h(
          'button',
          {
            class: 'small',
            onclick: () =>
              reported(session.desk.call('resultPage', result).then((page) => save('report.html', 'text/html', page))),
          },
          'Save report.html',
        ),
      ),
    );
    passed = -1;
    showTime();
  };
  session.on('run', tabs.lazily('timeline', draw));
  player.on('time', showTime);
}

function flowTable({ result }: Run, lastRun: Run | undefined): HTMLElement {
  const bodies = result.flows.slice(0, MAX_FLOWS).map((flow) => {
    const before = lastRun?.result.flows.find(({ name, to }) => name === flow.name && to === flow.to);
    const figure = (key: 'sent' | 'lost' | 'duplicated' | 'outageMs'): Child =>
      h('td', {}, before && before[key] !== flow[key] && h('del', {}, String(before[key])), String(flow[key]));
    return h(
      'tbody',
      {},
      h(
        'tr',
        {},
        h('th', { scope: 'row' }, flow.name, h('span', {}, ` ${flow.from} → ${flow.to}`)),
        figure('sent'),
        figure('lost'),
        figure('duplicated'),
        figure('outageMs'),
      ),
      h('tr', {}, h('td', { colspan: 5, class: 'paths' }, pathLines(flow))),
    );
  });
  const whole = table(['Flow', 'Sent', 'Lost', 'Twice', 'Outage (ms)'], [], 'flows');
  whole.tBodies[0].replaceWith(...bodies);
  return whole;
}

function pathLines({ paths, pathUse, refused }: FlowResult): Child {
  if (refused !== undefined) return refused;
  const lines = paths
    .slice(0, MAX_PATHS)
    .map((path, index) => h('div', {}, h('i', {}, pathUse[index].role), h('span', {}, path.join(' '))));
  return [lines, paths.length > MAX_PATHS && `and ${paths.length - MAX_PATHS} more`];
}

function comparison(before: Run, after: Run): HTMLElement {
  const rows = after.figures.flatMap(([label, now]) => {
    const was = before.figures.find(([other]) => other === label)?.[1] ?? '-';
    return was === now ? [] : [[label || 'scheme', was, h('b', {}, now)]];
  });
  return rows.length > 0
    ? table(['Figure', 'Last', 'Now'], rows, 'figures')
    : h('p', { class: 'quiet' }, 'No figure has changed.');
}

function notesOf({ result, settings, causes, recording }: Run): string[] {
  const missed = result.expectations.filter(({ met }) => !met);
  return [
    `${settings}.`,
    ...missed.map(
      ({ flow, measure, actual, limit }) =>
        `Expectation not met: ${flow} has ${measure} ${actual}, and the limit is ${limit}.`,
    ),
    ...causes,
    ...result.findings,
    ...result.notices,
    ...recording.caveats,
  ];
}
