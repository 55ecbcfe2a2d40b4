// The switches and links, as buttons that show their state at the moment on show.
import type { NetworkMap, Part } from '../../views.js';
import { fill, set, shortened, svg } from '../dom.js';
import type { Session } from '../session.js';
import { moveTo, type Geometry } from './geometry.js';
import { cross } from './shapes.js';

const LINE_HEIGHT = 15;
const MAX_NAME_LENGTH = 18;
const MAX_FLOWS_NAMED = 2;

export class Parts {
  readonly links = svg('g');
  readonly switches = svg('g');
  readonly notes = svg('g', { 'aria-hidden': 'true', class: 'inert' });
  private readonly captions = svg('g');
  private readonly verdicts = svg('g');
  private geometry!: Geometry;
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
      map.links.map(({ name, about }, id) => button({ kind: 'link', id }, `Link ${name}: ${about}`)),
    );
    const switches = map.nodes.map(({ name }, id) => {
      const oncontextmenu = (event: Event): void => {
        event.preventDefault();
        session.selectSwitch(id);
      };
      return set(button({ kind: 'node', id }, `Switch ${name}`), { oncontextmenu });
    });
    fill(this.switches, switches);
    fill(this.notes, this.captions, this.verdicts);
  }

  place(geometry: Geometry): void {
    this.geometry = geometry;
    const { radius, detail, names } = geometry;
    this.map.links.forEach(({ ends: [from] }, id) => {
      const d = geometry.path(id, from);
      const middle = geometry.along(id, from, 0.5);
      fill(
        this.links.children[id].lastElementChild!,
        svg('path', { class: 'reach', d, 'stroke-width': 18 * detail }),
        svg('circle', { class: 'reach', r: 6 * detail, transform: moveTo(middle) }),
        svg('path', { class: 'wire', d, 'stroke-width': 3 * detail }),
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
    fill(this.captions, names !== 'hidden' && this.captionsOf(geometry));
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

    map.links.forEach(({ name, ends }, id) => {
      const isImpaired = conditions.some((each) => each.state === 'impaired' && each.kind === 'link' && each.id === id);
      const isDark = ends.some((end) => downNodes[end]);
      const condition = downLinks[id] ? 'down' : isDark ? 'dark' : isImpaired ? 'impaired' : 'up';
      set(this.links.children[id], {
        'data-state': condition,
        'aria-label': `${downLinks[id] ? 'Restore' : 'Fail'} link ${name}`,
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

  /** Beside each switch: its name if that is not within it, and the flows that start and end there. */
  private captionsOf(geometry: Geometry): SVGElement[] {
    const flows = this.session.run?.flows ?? [];
    const listed = (verb: string, names: string[]): string[] => {
      if (names.length === 0) return [];
      const short = names.map((name) => shortened(name, 14)).join(', ');
      return [
        `${verb} ${names.length > MAX_FLOWS_NAMED || (short.length > 14 && names.length > 1) ? `${names.length} flows` : short}`,
      ];
    };
    return geometry.openSides().map(([dx, dy], id) => {
      const name = geometry.names === 'beside' ? [shortened(this.map.nodes[id].name, MAX_NAME_LENGTH)] : [];
      const lines = [
        ...name,
        ...listed(
          'sends',
          flows.filter(({ from }) => from === id).map((flow) => flow.name),
        ),
        ...listed(
          'gets',
          flows.filter(({ to }) => to.includes(id)).map((flow) => flow.name),
        ),
      ];
      const [x, y] = geometry.nodes[id];
      const reach = geometry.radius + 8;
      // Text that would leave the picture goes above or below instead.
      const width = 7 * Math.max(0, ...lines.map((line) => line.length));
      const isSideways = Math.abs(dx) > 0.6 && (dx < 0 ? x - reach > width : x + reach + width < geometry.width);
      const height = LINE_HEIGHT * lines.length;
      const left = isSideways ? x + Math.sign(dx) * reach : x;
      const top = isSideways ? y + dy * reach - height / 2 : dy > 0 ? y + reach - 2 : y - reach - height + 2;
      const texts = lines.map((line, row) =>
        svg('text', { x: left, y: top + LINE_HEIGHT * (row + 0.5), class: row < name.length ? 'name' : 'role' }, line),
      );
      return svg('g', { class: 'caption', 'text-anchor': !isSideways ? 'middle' : dx > 0 ? 'start' : 'end' }, texts);
    });
  }
}
