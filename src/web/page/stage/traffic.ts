// The recorded packets at the moment on show, and the paths that their flows are taking.
import type { Crossing, Ending, PacketCrossing } from '../../views.js';
import { byId, fill, set, svg } from '../dom.js';
import { isDuring, type Run, type Session } from '../session.js';
import { distance, moveTo, type Geometry, type Point } from './geometry.js';
import { between, cross, flowShape, MAX_FLOWS_IN_FULL } from './shapes.js';

const MAX_PACKETS_DRAWN = 400;
const MAX_SIGNALS_DRAWN = 2000;
const MAX_STACKS_DRAWN = 24;
const MAX_LABELS_IN_STACK = 6;
const LANES = 4;
const LABEL = { height: 17, characterWidth: 7.4, padding: 9 };

interface Sprite {
  readonly element: SVGGElement;
  readonly stack: SVGGElement;
  readonly size: Point;
}

const startOf = ({ startMs }: Crossing): number => startMs;
const longest = (crossings: readonly Crossing[]): number =>
  crossings.reduce((most, { startMs, endMs }) => Math.max(most, endMs - startMs), 0);

export class Traffic {
  readonly paths = svg('g', { 'aria-hidden': 'true', class: 'inert' });
  readonly marks = svg('g', { 'aria-hidden': 'true', class: 'inert' });
  readonly packets = svg('g');
  private readonly sprites = new Map<PacketCrossing, Sprite>();
  private geometry!: Geometry;
  private run: Run | undefined;
  private longestMs = 0;
  /** Where a link holds several packets of a flow at once, they are smaller, and one in so many shows its labels. */
  private size = 1;
  private labelEveryMs = 0;
  private drawnPaths = '';

  constructor(private readonly session: Session) {}

  place(geometry: Geometry): void {
    this.geometry = geometry;
    this.run = this.session.run;
    const { crossings = [], signals = [], hopMs = 0, gapMs = 1 } = this.run?.recording ?? {};
    const isDense = hopMs > 2 * gapMs;
    this.size = geometry.detail * (isDense ? 0.7 : 1.1);
    this.labelEveryMs = isDense ? 2.5 * hopMs : 0;
    this.longestMs = Math.max(longest(crossings), longest(signals));
    this.sprites.clear();
    for (const layer of [this.paths, this.marks, this.packets]) layer.replaceChildren();
    this.drawnPaths = '';
  }

  show(): void {
    const { run, session } = this;
    if (!run) return;
    const { timeMs, showsPackets } = session.player;
    const { crossings, signals, endings, hopMs, gapMs } = run.recording;
    const lingersMs = Math.min(hopMs, 1.5 * gapMs);
    const recent = <Kind extends Crossing>(all: readonly Kind[]): Kind[] =>
      showsPackets ? between(all, timeMs - this.longestMs - hopMs, timeMs, startOf) : [];
    const shareOf = ({ startMs, endMs }: Crossing): number => (timeMs - startMs) / (endMs - startMs);
    // Where on the link a frame was lost is not known, so it is drawn as getting half way.
    const isMoving = (crossing: Crossing): boolean => shareOf(crossing) < (crossing.hasArrived ? 1 : 0.5);
    const lostAgeOf = ({ startMs, endMs }: Crossing): number => (timeMs - (startMs + endMs) / 2) / lingersMs;

    this.showPaths(run, timeMs);
    const onLinks = recent(crossings);
    this.showPackets(run, onLinks.filter(isMoving).slice(-MAX_PACKETS_DRAWN), shareOf);
    const dots = (byId<HTMLInputElement>('show-signals').checked ? recent(signals) : [])
      .filter(isMoving)
      .slice(0, MAX_SIGNALS_DRAWN)
      .map((signal) => `M${this.pointOf(signal, shareOf(signal), 0)}h0`);
    const losses = onLinks
      .filter((crossing) => !crossing.hasArrived && lostAgeOf(crossing) >= 0 && lostAgeOf(crossing) < 1)
      .slice(-MAX_PACKETS_DRAWN)
      .map((crossing) => this.loss(this.pointOf(crossing, 0.5, this.laneOf(run, crossing)), lostAgeOf(crossing)));
    const ended = (showsPackets ? between(endings, timeMs - lingersMs, timeMs, ({ atMs }) => atMs) : [])
      .slice(-MAX_PACKETS_DRAWN)
      .map((ending) => this.ending(run, ending, (timeMs - ending.atMs) / lingersMs));
    fill(this.marks, svg('path', { class: 'signals', d: dots.join(''), 'stroke-width': 7 * this.size }), losses, ended);
  }

  private pointOf({ arc }: Crossing, share: number, aside: number): Point {
    const { link, from } = this.geometry.map.arcs[arc];
    return this.geometry.along(link, from, share, aside);
  }

  /** Each flow keeps to a lane on the right of the link, so a packet that turns back is seen to pass the others. */
  private lane(flow: number): number {
    return this.geometry.detail * (11 + 6 * (flow % LANES));
  }

  private laneOf({ recording }: Run, { packet }: PacketCrossing): number {
    return this.lane(recording.packets[packet].flow);
  }

  private showPaths({ flows }: Run, timeMs: number): void {
    const isDrawn = (flow: number): boolean =>
      flows.length <= MAX_FLOWS_IN_FULL || flow === (this.session.packet?.flow ?? 0);
    const inUse = flows.map(({ paths }, flow) =>
      paths
        .filter(({ spans }) => isDrawn(flow) && spans.some((span) => isDuring(span, timeMs)))
        .map(({ nodes }) => nodes),
    );
    const state = JSON.stringify(inUse);
    if (state === this.drawnPaths) return;
    this.drawnPaths = state;
    const { geometry } = this;
    const lanes = inUse.map((paths, flow) =>
      svg('path', {
        class: 'lane',
        d: paths.map((nodes) => this.laneThrough(nodes, this.lane(flow))).join(''),
        stroke: flows[flow].colour,
        'stroke-width': 3.5 * geometry.detail,
      }),
    );
    fill(this.paths, lanes);
  }

  /** One line with an arrowhead on each hop. It is rounded at each switch, so that a turn back shows as a U. */
  private laneThrough(nodes: readonly number[], aside: number): string {
    const { geometry } = this;
    let [line, heads, isJoined] = ['', '', false];
    nodes.slice(1).forEach((to, hop) => {
      const from = nodes[hop];
      // A path names switches, so between parallel links only the packets themselves show which is taken.
      const [arc, parallel] = geometry.map.arcs.filter((each) => each.from === from && each.to === to);
      if (!arc || parallel) return void (isJoined = false);
      const at = (share: number, wider = 0): Point => geometry.along(arc.link, from, share, aside + wider);
      const [length, head] = [distance(at(0), at(1)) || 1, 4.5 * geometry.detail];
      const inset = Math.min(0.25, (0.5 * aside) / length);
      const turnsBack = nodes[hop - 1] === to;
      const corner = turnsBack ? geometry.nodes[from] : at(-inset);
      line += `${isJoined ? `Q${corner} ` : 'M'}${at(inset)}L${at(1 - inset)}`;
      if (length > 40)
        heads += `M${at(0.55 - (1.4 * head) / length, -head)}L${at(0.55)}L${at(0.55 - (1.4 * head) / length, head)}`;
      isJoined = true;
    });
    return line + heads;
  }

  private showPackets(run: Run, moving: readonly PacketCrossing[], shareOf: (crossing: Crossing) => number): void {
    const wanted = new Set(moving);
    for (const [crossing, { element }] of this.sprites) {
      if (wanted.has(crossing)) continue;
      element.remove();
      this.sprites.delete(crossing);
    }
    const isSelected = ({ packet }: PacketCrossing): boolean => run.recording.packets[packet] === this.session.packet;
    const showsLabels = byId<HTMLInputElement>('show-labels').checked;
    const stacks: { centre: Point; size: Point }[] = [];
    for (const crossing of [...moving.filter(isSelected), ...moving.filter((each) => !isSelected(each))]) {
      const { element, stack, size } = this.sprites.get(crossing) ?? this.addSprite(run, crossing);
      const [share, lane] = [shareOf(crossing), this.laneOf(run, crossing)];
      const [point, further] = [lane, lane + 1].map((aside) => this.pointOf(crossing, share, aside));
      set(element, { transform: moveTo(point), 'data-selected': isSelected(crossing) });

      // The stack is beyond the packet, seen from the link, and is left out where it would cover another.
      const outward = [0, 1].map((axis) => (further[axis] - point[axis]) / distance(point, further));
      const reach = 11 * this.size + (Math.abs(outward[0]) * size[0] + Math.abs(outward[1]) * size[1]) / 2;
      const offset: Point = [outward[0] * reach, outward[1] * reach];
      const centre: Point = [point[0] + offset[0], point[1] + offset[1]];
      const covers = stacks.some((other) =>
        [0, 1].every((axis) => 2 * Math.abs(other.centre[axis] - centre[axis]) < other.size[axis] + size[axis]),
      );
      const { sentMs } = run.recording.packets[crossing.packet];
      const isItsTurn = this.labelEveryMs === 0 || sentMs % this.labelEveryMs < run.recording.gapMs;
      const isShown = isSelected(crossing) || (showsLabels && isItsTurn && !covers && stacks.length < MAX_STACKS_DRAWN);
      if (isShown) stacks.push({ centre, size });
      set(stack, { transform: moveTo(offset), display: isShown ? undefined : 'none' });
    }
  }

  private addSprite({ recording, flows }: Run, crossing: PacketCrossing): Sprite {
    const packet = recording.packets[crossing.packet];
    const labels =
      crossing.stack.length > MAX_LABELS_IN_STACK
        ? [...crossing.stack.slice(0, MAX_LABELS_IN_STACK - 1), '…']
        : crossing.stack;
    const width = LABEL.padding + LABEL.characterWidth * Math.max(0, ...labels.map(({ length }) => length));
    const height = LABEL.height * labels.length;
    const rows = labels.map((label, row) => [
      svg('rect', {
        x: -width / 2,
        y: LABEL.height * row - height / 2,
        width,
        height: LABEL.height,
        rx: 3,
        stroke: flows[packet.flow].colour,
      }),
      svg('text', { y: LABEL.height * (row + 0.5) - height / 2 }, label),
    ]);
    const stack = svg('g', { class: 'stack' }, rows);
    const name = `packet ${packet.sequence} of ${flows[packet.flow].name}`;
    const select = (): void => this.session.selectPacket(packet);
    const button = svg(
      'g',
      { class: 'packet', role: 'button', tabindex: -1, 'aria-label': `Trace ${name}` },
      svg('circle', { class: 'halo', r: 12 * this.size }),
      set(flowShape(flows, packet.flow), { transform: `scale(${this.size})` }),
    );
    // A pointer selects on the press, since a moving packet may be gone from under it before the click is over.
    button.onclick = ({ detail: presses }) => presses === 0 && select();
    const element = svg('g', { class: 'sprite', onpointerdown: select }, button, stack);
    // Older packets are on top, as it is their labels that are shown where there is no room for all.
    this.packets.prepend(element);
    const sprite: Sprite = { element, stack, size: labels.length > 0 ? [width, height] : [0, 0] };
    this.sprites.set(crossing, sprite);
    return sprite;
  }

  private loss([x, y]: Point, age: number, kind = 'loss'): SVGElement {
    return svg('path', { class: kind, d: cross((5 + 3 * age) * this.geometry.detail, x, y), opacity: 1 - age ** 2 });
  }

  private ending({ recording, flows }: Run, { node, kind, packet }: Ending, age: number): SVGElement {
    const { radius, nodes } = this.geometry;
    const [x, y] = nodes[node];
    const { flow, fate } = recording.packets[packet];
    // A spare copy that a switch drops is no loss.
    if (kind === 'dropped') return this.loss([x + radius + 4, y - radius - 4], age, fate === 'lost' ? 'loss' : 'spare');
    return svg(
      'g',
      { transform: moveTo([x, y]), opacity: 1 - age ** 2 },
      svg('circle', { class: 'arrival', r: radius + 2 + 9 * age, stroke: flows[flow].colour }),
      kind === 'duplicate' && svg('text', { class: 'twice', x: radius + 6, y: -radius - 6 * age }, 'twice'),
    );
  }
}
