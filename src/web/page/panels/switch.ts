// A switch's tables and registers at the moment on show.
import { plural } from '../../../common/wording/words.js';
import type { SwitchView } from '../../views.js';
import { byId, fill, h, shortened, table, type Child } from '../dom.js';
import type { Tabs } from '../frame.js';
import type { Session } from '../session.js';
import { reported } from '../toast.js';

const REST_MS = 150;

export function switchPanel(session: Session, tabs: Tabs): void {
  const list = h('select', { 'aria-label': 'Switch', class: 'grows' });
  const moment = h('span', { class: 'quiet moment' });
  const registers = h('div');
  const tables = h('div');
  const body = h(
    'div',
    { class: 'scrolls', tabindex: 0, role: 'group', 'aria-label': 'Registers and tables' },
    registers,
    tables,
  );
  fill(byId('panel-switch'), h('div', { class: 'bar' }, list, moment), body);
  const opened = new Set<string>();
  let drawnTables = '';

  const draw = (view: SwitchView | undefined): void => {
    fill(moment, view && `at ${view.atMs.toFixed(2)} ms`);
    fill(
      registers,
      view
        ? registersOf(view)
        : h(
            'p',
            { class: 'quiet' },
            session.run ? 'Reading…' : "A switch's tables and registers are shown after a run.",
          ),
    );
    // Tables seldom change, and drawing them again would take away the focus and any selection.
    const state = JSON.stringify(view?.tables);
    if (state !== drawnTables) fill(tables, view && tablesOf(view, opened));
    drawnTables = state;
  };

  // One reading at a time: while time moves, the next starts a little after the last has come.
  let [isReading, read] = [false, ''];
  const refresh = (): void => {
    const { run, switch: node, player } = session;
    const wanted = `${node} ${player.timeMs}`;
    if (tabs.shown !== 'switch' || isReading || !run || session.status.kind === 'running' || wanted === read) return;
    [isReading, read] = [true, wanted];
    const reading = session.runner.call('switchState', run.workspace, node, player.timeMs).then((view) => {
      if (run === session.run && node === session.switch) draw(view);
    });
    const again = (): void => {
      isReading = false;
      refresh();
    };
    reported(reading.finally(() => setTimeout(again, REST_MS)));
  };

  session.on('map', () => {
    if (session.switch >= (session.map?.nodes.length ?? 0)) session.switch = 0;
    fill(
      list,
      session.map?.nodes.map(({ name }, value) => h('option', { value }, shortened(name, 40))),
    ).value = String(session.switch);
  });
  session.on('run', () => {
    read = '';
    draw(undefined);
  });
  session.on('switch', () => {
    list.value = String(session.switch);
    tabs.show('switch');
  });
  list.onchange = () => session.selectSwitch(Number(list.value));
  tabs.on('switch', refresh);
  session.player.on('time', refresh);
}

function registersOf({ registers }: SwitchView): Child {
  const rows = registers.filter(({ cells }) => cells).map(({ name, cells }) => [name, cells]);
  const zero = registers.filter(({ cells }) => !cells).map(({ name }) => name);
  return [
    registers.length > 0 && h('h2', {}, 'Registers'),
    rows.length > 0 && table(['Name', 'Cells that are not zero'], rows, 'entries'),
    zero.length > 0 && h('p', { class: 'quiet' }, `All zero: ${zero.join(', ')}.`),
  ];
}

function tablesOf({ tables }: SwitchView, opened: Set<string>): Child {
  const items = tables.map(({ name, count, rows }) => {
    const summary = h(
      'summary',
      {},
      h('code', {}, name),
      h('span', { class: 'quiet' }, plural(count, 'entry', 'entries')),
    );
    const details = h('details', { open: opened.has(name) }, summary, table(['Match', 'Action'], rows, 'entries'));
    details.ontoggle = () => (details.open ? opened.add(name) : opened.delete(name));
    return details;
  });
  return [h('h2', {}, 'Tables'), items];
}
