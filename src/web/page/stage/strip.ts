// Each flow's packets around the moment on show, by time of sending. An outage is a run of crosses.
import type { SentPacket } from '../../views.js';
import { byId, fill, set, shortened, svg } from '../dom.js';
import { isDuring, type Run, type Session } from '../session.js';
import { between, cross, flowShape } from './shapes.js';

const MAX_ROWS = 4;
const ROW_HEIGHT = 19;
const LEFT = 204;
/** Pixels between the packets of the busiest flow. */
const PITCH = 9;

interface Row {
  readonly flow: number;
  readonly packets: readonly SentPacket[];
  readonly role: SVGTSpanElement;
  readonly delivered: SVGPathElement;
  readonly lost: SVGPathElement;
}

const sentAt = ({ sentMs }: SentPacket): number => sentMs;

export function packetStrip(session: Session): void {
  const strip = byId<SVGSVGElement>('strip');
  const future = svg('rect', { class: 'future', height: '100%', width: '100%' });
  const now = svg('path', { class: 'now' });
  let rows: Row[] = [];
  let [width, pixelsPerMs] = [0, 1];
  const middle = (): number => LEFT + 0.7 * (width - LEFT);

  const show = (): void => {
    const { timeMs } = session.player;
    const xOf = ({ sentMs }: SentPacket): number => Math.round(10 * (middle() + (sentMs - timeMs) * pixelsPerMs)) / 10;
    rows.forEach(({ flow, packets, role, delivered, lost }, row) => {
      const y = ROW_HEIGHT * (row + 0.5);
      const seen = between(
        packets,
        timeMs - (middle() - LEFT) / pixelsPerMs,
        timeMs + (width - middle()) / pixelsPerMs,
        sentAt,
      );
      const bar = (packet: SentPacket): string =>
        `M${xOf(packet)} ${y - 6}${packet.fate === 'duplicated' ? 'v5m0 2v5' : 'v12'}`;
      set(delivered, {
        d: seen
          .filter(({ fate }) => fate !== 'lost')
          .map(bar)
          .join(''),
      });
      set(lost, {
        d: seen
          .filter(({ fate }) => fate === 'lost')
          .map((packet) => cross(3.2, xOf(packet), y))
          .join(''),
      });
      const inUse = session.run?.flows[flow].paths.filter(({ spans }) => spans.some((span) => isDuring(span, timeMs)));
      const text = shortened(inUse?.at(-1)?.role ?? 'not arriving', 13);
      if (role.textContent !== text) set(fill(role, text), { class: inUse?.length ? 'role' : 'silent' });
    });
    set(future, { x: middle() });
    set(now, { d: `M${middle()} 0v${ROW_HEIGHT * rows.length}` });
  };

  session.on('run', () => {
    const { run } = session;
    // The strip keeps its height between runs, so that the network does not jump.
    if (run) set(strip, { height: ROW_HEIGHT * Math.min(MAX_ROWS, run.flows.length) });
    rows = run ? rowsOf(run) : [];
    pixelsPerMs = PITCH / (run?.recording.gapMs ?? 1);
    const keys = rows.map(({ flow, role }, row) =>
      svg(
        'g',
        { transform: `translate(8 ${ROW_HEIGHT * (row + 0.5)})` },
        set(flowShape(run!.flows, flow), { transform: 'scale(0.85)' }),
        svg('text', { x: 14 }, shortened(run!.flows[flow].name, 12), set(role, { dx: 7 })),
      ),
    );
    fill(
      strip,
      keys,
      rows.map(({ delivered, lost }) => [delivered, lost]),
      future,
      now,
    );
    show();
  });
  session.player.on('time', show);
  new ResizeObserver(([{ contentRect }]) => {
    width = contentRect.width;
    show();
  }).observe(byId('narration'));

  strip.onclick = ({ clientX, clientY }) => {
    const { left, top } = strip.getBoundingClientRect();
    const atMs = session.player.timeMs + (clientX - left - middle()) / pixelsPerMs;
    const near = between(
      rows[Math.floor((clientY - top) / ROW_HEIGHT)]?.packets ?? [],
      atMs - PITCH / pixelsPerMs,
      atMs + PITCH / pixelsPerMs,
      sentAt,
    );
    const [packet] = near.sort((a, b) => Math.abs(a.sentMs - atMs) - Math.abs(b.sentMs - atMs));
    if (packet && clientX - left >= LEFT) session.selectPacket(packet);
  };
}

/** The flows that lost most, in the scenario's order. */
function rowsOf({ flows, recording }: Run): Row[] {
  const worst = [...flows.keys()].sort((a, b) => flows[b].lost - flows[a].lost).slice(0, MAX_ROWS);
  return worst
    .sort((a, b) => a - b)
    .map((flow) => ({
      flow,
      packets: recording.packets.filter((packet) => packet.flow === flow),
      role: svg('tspan'),
      delivered: svg('path', { class: 'delivered', stroke: flows[flow].colour }),
      lost: svg('path', { class: 'loss' }),
    }));
}
