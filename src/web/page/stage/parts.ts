// The switches and links, as buttons that show their state at the moment on show.
import type { NetworkMap, Part } from '../../views.js';
import { fill, set, svg } from '../dom.js';
import type { Session } from '../session.js';
import { captions } from './captions.js';
import { moveTo, type Geometry } from './geometry.js';
import { cross, MAX_FLOWS_IN_FULL } from './shapes.js';

export class Parts {
  readonly links = svg('g');
  readonly switches = svg('g');
  readonly notes = svg('g', { 'aria-hidden': 'true', class: 'inert' });
  private readonly captions = svg('g');
  private readonly verdicts = svg('g');
  private geometry!: Geometry;
  private showsMetrics = false;
  /** What was last drawn, so that a frame in which nothing changed costs nothing. */
  private drawn = '';

  constructor(
    private readonly session: Session,
    private readonly map: NetworkMap,
  ) {
    const button = (part: Part, tooltip: string): SVGGElement =>
      svg(
        'g',
        {
          class: part.kind === 'link' ? 'link' : 'switch',
          role: 'button',
          tabindex: -1,
          onclick: () => session.toggle(part),
        },
        svg('title', {}, tooltip),
        svg('g'),
      );
    fill(
      this.links,
      map.links.map(({ name, metric, delayMs }, id) =>
        button({ kind: 'link', id }, `Link ${name}: metric ${metric}, delay ${delayMs} ms`),
      ),
    );
    const switches = map.nodes.map(({ name }, id) => {
      const oncontextmenu = (event: Event): void => {
        event.preventDefault();
        session.selectSwitch(id);
      };
      return set(button({ kind: 'node', id }, `Switch ${name}. Right-click for its tables.`), { oncontextmenu });
    });
    fill(this.switches, switches);
    fill(this.notes, this.captions, this.verdicts);
  }

  place(geometry: Geometry): void {
    this.geometry = geometry;
    const { radius, detail, names } = geometry;
    // Metrics explain the paths, unless they are all alike or there is no room for them.
    this.showsMetrics = names === 'inside' && new Set(this.map.links.map(({ metric }) => metric)).size > 1;
    this.map.links.forEach(({ ends: [from], metric }, id) => {
      const d = geometry.path(id, from);
      const middle = geometry.along(id, from, 0.5);
      fill(
        this.links.children[id].lastElementChild!,
        svg('path', { class: 'reach', d, 'stroke-width': 18 * detail }),
        svg('circle', { class: 'reach', r: 6 * detail, transform: moveTo(middle) }),
        svg('path', { class: 'wire', d, 'stroke-width': 3 * detail }),
        this.showsMetrics && svg('text', { class: 'metric', transform: moveTo(middle), 'aria-hidden': 'true' }, metric),
        svg('path', { class: 'failure', d: cross(10 * detail, ...middle) }),
      );
    });
    this.map.nodes.forEach(({ name }, id) => {
      fill(
        set(this.switches.children[id].lastElementChild!, { transform: moveTo(geometry.nodes[id]) }),
        svg('circle', { class: 'halo', r: radius + 5 }),
        svg('circle', { class: 'body', r: radius, 'stroke-width': 2.5 * detail }),
        svg('path', { class: 'failure', d: cross(0.9 * radius + 2) }),
        names === 'inside' && svg('text', { 'font-size': 0.8 * radius }, name),
      );
    });
    const flows = this.session.run?.flows ?? [];
    fill(this.captions, captions(geometry, flows.length > MAX_FLOWS_IN_FULL ? [] : flows));
    this.drawn = '';
  }

  show(): void {
    const { session, map, geometry } = this;
    const conditions = session.conditionsNow();
    const downLinks = map.links.map((_, id) => session.isDown({ kind: 'link', id }, conditions));
    const downNodes = map.nodes.map((_, id) => session.isDown({ kind: 'node', id }, conditions));
    const state = JSON.stringify([conditions, downLinks, downNodes, session.switch]);
    if (state === this.drawn) return;
    this.drawn = state;

    map.links.forEach(({ name, ends, metric }, id) => {
      const isImpaired = conditions.some((each) => each.state === 'impaired' && each.kind === 'link' && each.id === id);
      const isDark = ends.some((end) => downNodes[end]);
      const condition = downLinks[id] ? 'down' : isDark ? 'dark' : isImpaired ? 'impaired' : 'up';
      set(this.links.children[id], {
        'data-state': condition,
        'aria-label': `${downLinks[id] ? 'Restore' : 'Fail'} link ${name}${this.showsMetrics ? `, metric ${metric}` : ''}`,
      });
    });
    map.nodes.forEach(({ name }, id) => {
      set(this.switches.children[id], {
        'data-state': downNodes[id] ? 'down' : 'up',
        'data-selected': id === session.switch,
        'aria-label': `${downNodes[id] ? 'Restore' : 'Fail'} switch ${name}`,
      });
    });
    const verdicts = conditions.flatMap(({ state: kind, id, node }) => {
      if (kind !== 'detected' || node === undefined) return [];
      const transform = `${moveTo(geometry.along(id, node, 0.1))} scale(${geometry.detail})`;
      return svg('g', { class: 'verdict', transform }, svg('circle', { r: 9 }), svg('text', {}, '!'));
    });
    fill(this.verdicts, verdicts);
  }
}
