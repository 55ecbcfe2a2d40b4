// The page's frame: its tabs, the bar between its halves, and its theme.
import { byId, clamp, fill, h, set } from './dom.js';
import { Emitter } from './emitter.js';
import { recall, remember } from './saved-work.js';

export type TabName = 'timeline' | 'plots' | 'scenario' | 'p4' | 'packet' | 'switch' | 'lessons';

const TEXT_TABS: readonly TabName[] = ['scenario', 'p4', 'lessons'];
const PANEL_PERCENT = { text: 50, data: 40 };

/** Emits a tab's name when it is shown, so that a hidden panel need do no work. */
export class Tabs extends Emitter<TabName> {
  shown: TabName = 'timeline';
  readonly names: TabName[] = [];

  constructor() {
    super();
    const buttons = [...document.querySelectorAll<HTMLElement>('[data-tab]')].map((panel) => {
      const name = panel.id.replace('panel-', '') as TabName;
      this.names.push(name);
      set(panel, { role: 'tabpanel', 'aria-labelledby': `tab-${name}` });
      return h(
        'button',
        { id: `tab-${name}`, role: 'tab', 'aria-controls': panel.id, onclick: () => this.show(name) },
        panel.dataset.tab,
      );
    });
    fill(byId('tabs'), buttons).onkeydown = (event) => {
      const index = indexAfterKey(event, this.names.indexOf(this.shown), this.names.length);
      if (index === undefined) return;
      this.show(this.names[index]);
      buttons[index].focus();
    };
    this.show(this.shown);
  }

  show(shown: TabName): void {
    this.shown = shown;
    for (const name of this.names) {
      set(byId(`tab-${name}`), { 'aria-selected': String(name === shown), tabindex: name === shown ? 0 : -1 });
      byId(`panel-${name}`).hidden = name !== shown;
    }
    this.emit(shown);
  }

  /** Gives a function that draws a panel now if it is on show, and otherwise when it next is. */
  lazily(name: TabName, draw: () => void): () => void {
    let isStale = false;
    const refresh = (): void => {
      isStale = this.shown !== name;
      if (!isStale) draw();
    };
    this.on(name, () => isStale && refresh());
    return refresh;
  }
}

/** Where an arrow key, Home or End goes in a list that wraps round. Undefined for any other key. */
export function indexAfterKey(event: KeyboardEvent, index: number, length: number): number | undefined {
  const moves = {
    ArrowLeft: index - 1,
    ArrowUp: index - 1,
    ArrowRight: index + 1,
    ArrowDown: index + 1,
    Home: 0,
    End: -1,
  };
  if (!Object.hasOwn(moves, event.key) || event.altKey || length === 0) return undefined;
  event.preventDefault();
  return (moves[event.key as keyof typeof moves] + length) % length;
}

/** Code and lessons get a wider panel than the other tabs. Each of the two widths is the user's to change. */
export function splitter(tabs: Tabs): void {
  const bar = byId('splitter');
  const kind = (): 'text' | 'data' => (TEXT_TABS.includes(tabs.shown) ? 'text' : 'data');
  const resize = (wanted: number): void => {
    const percent = Math.round(10 * clamp(wanted, Number(bar.ariaValueMin), Number(bar.ariaValueMax))) / 10;
    bar.ariaValueNow = String(percent);
    document.body.style.setProperty('--side', `${percent}%`);
    remember(`width ${kind()}`, bar.ariaValueNow);
  };
  const restore = (): void => resize(Number(recall(`width ${kind()}`)) || PANEL_PERCENT[kind()]);
  tabs.on(tabs.names, restore);
  restore();
  bar.onpointerdown = (event) => {
    event.preventDefault();
    bar.setPointerCapture(event.pointerId);
  };
  bar.onpointermove = ({ pointerId, clientX }) =>
    bar.hasPointerCapture(pointerId) && resize(100 - (100 * clientX) / innerWidth);
  bar.onkeydown = ({ key }) =>
    resize(Number(bar.ariaValueNow) + (key === 'ArrowLeft' ? 5 : key === 'ArrowRight' ? -5 : 0));
}

/** The system's theme, until the user picks one. */
export function theme(): void {
  const system = matchMedia('(prefers-color-scheme: dark)');
  const isDark = (): boolean => (recall('theme') ?? (system.matches ? 'dark' : 'light')) === 'dark';
  const apply = (): void => {
    document.documentElement.style.colorScheme = isDark() ? 'dark' : 'light';
    byId('theme').ariaPressed = String(isDark());
  };
  byId('theme').onclick = () => {
    remember('theme', isDark() ? 'light' : 'dark');
    apply();
  };
  system.onchange = apply;
  apply();
}
