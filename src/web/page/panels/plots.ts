import { byId, fill, h, save } from '../dom.js';
import type { Tabs } from '../frame.js';
import type { Session } from '../session.js';

export function plotsPanel(session: Session, tabs: Tabs): void {
  const panel = byId('panel-plots');
  const draw = (): void => {
    if (!session.run) return void fill(panel, h('p', { class: 'quiet' }, "A run's plots are drawn here."));
    // The report's own markup, in which every name is escaped.
    panel.innerHTML = session.run.plots;
    for (const figure of panel.querySelectorAll('figure')) {
      const text = (): string => new XMLSerializer().serializeToString(figure.querySelector('svg')!);
      const button = figure.querySelector('button')!;
      Object.assign(button, { className: 'small', textContent: 'Save SVG' });
      button.onclick = () => save(`${figure.id}.svg`, 'image/svg+xml', text());
    }
  };
  session.on('run', tabs.lazily('plots', draw));
}
