// The picture of the network: its layers, its zoom, and the keys that move about in it.
import { byId, clamp, fill, set, svg } from '../dom.js';
import { indexAfterKey } from '../frame.js';
import type { Session } from '../session.js';
import { Geometry, type Point, type Zoom } from './geometry.js';
import { Parts } from './parts.js';
import { Traffic } from './traffic.js';

const FITTED: Zoom = { scale: 1, x: 0, y: 0 };
const MAX_SCALE = 40;
const DRAG_PIXELS = 4;

export function networkView(session: Session): void {
  const picture = byId<SVGSVGElement>('network');
  let zoom = FITTED;
  let layers: { parts: Parts; traffic: Traffic } | undefined;

  const show = (): void => {
    layers?.parts.show();
    layers?.traffic.show();
  };
  const place = (): void => {
    if (!session.map || !layers) return;
    const { width, height } = picture.getBoundingClientRect();
    const geometry = new Geometry(session.map, width, height, zoom);
    layers.parts.place(geometry);
    layers.traffic.place(geometry);
    show();
  };
  session.on('map', () => {
    zoom = FITTED;
    layers = session.map && { parts: new Parts(session, session.map), traffic: new Traffic(session) };
    const { parts, traffic } = layers ?? {};
    fill(
      picture,
      svg('g', {}, traffic?.paths, parts?.links, parts?.switches, traffic?.marks, traffic?.packets, parts?.notes),
    );
    set(picture.querySelector('.switch') ?? svg('g'), { tabindex: 0 });
    place();
  });
  session.on('run', place);
  session.on(['packet', 'switch'], show);
  session.player.on(['time', 'state'], show);
  for (const id of ['show-labels', 'show-signals']) byId(id).onchange = show;
  new ResizeObserver(place).observe(byId('canvas'));

  const zoomTo = (wanted: Zoom): void => {
    const { width, height } = picture.getBoundingClientRect();
    const { scale } = wanted;
    zoom = { scale, x: clamp(wanted.x, width * (1 - scale), 0), y: clamp(wanted.y, height * (1 - scale), 0) };
    place();
  };
  zoomControls(picture, () => zoom, zoomTo);
  arrowKeys(picture);
}

function zoomControls(picture: SVGSVGElement, current: () => Zoom, zoomTo: (zoom: Zoom) => void): void {
  const zoomBy = (factor: number, about?: Point): void => {
    const { left, top, width, height } = picture.getBoundingClientRect();
    const [x, y] = about ? [about[0] - left, about[1] - top] : [width / 2, height / 2];
    const zoom = current();
    const scale = clamp(zoom.scale * factor, 1, MAX_SCALE);
    zoomTo({ scale, x: x - ((x - zoom.x) * scale) / zoom.scale, y: y - ((y - zoom.y) * scale) / zoom.scale });
  };
  byId('zoom-in').onclick = () => zoomBy(1.5);
  byId('zoom-out').onclick = () => zoomBy(1 / 1.5);
  const onWheel = (event: WheelEvent): void => {
    event.preventDefault();
    zoomBy(2 ** (-clamp(event.deltaY, -100, 100) / 300), [event.clientX, event.clientY]);
  };
  picture.addEventListener('wheel', onWheel, { passive: false });

  let grip: { x: number; y: number; zoom: Zoom } | undefined;
  picture.onpointerdown = ({ clientX: x, clientY: y }) => (grip = { x, y, zoom: current() });
  picture.onpointermove = ({ buttons, clientX, clientY, pointerId }) => {
    if (buttons !== 1 || !grip || grip.zoom.scale === 1) return;
    const [dx, dy] = [clientX - grip.x, clientY - grip.y];
    if (Math.hypot(dx, dy) < DRAG_PIXELS) return;
    // The capture also keeps the end of a drag from being a click on a link.
    picture.setPointerCapture(pointerId);
    zoomTo({ ...grip.zoom, x: grip.zoom.x + dx, y: grip.zoom.y + dy });
  };
  picture.addEventListener('focusin', ({ target }) => {
    const [outer, inner] = [picture, target as Element].map((element) => element.getBoundingClientRect());
    const isOutside =
      inner.right < outer.left || inner.left > outer.right || inner.bottom < outer.top || inner.top > outer.bottom;
    const zoom = current();
    if (isOutside)
      zoomTo({
        ...zoom,
        x: zoom.x + outer.x + outer.width / 2 - inner.x,
        y: zoom.y + outer.y + outer.height / 2 - inner.y,
      });
  });
}

/** The picture is one stop for Tab. The arrows go through its switches, links and packets. */
function arrowKeys(picture: SVGSVGElement): void {
  picture.onkeydown = (event) => {
    const target = event.target as SVGElement;
    if (event.key === 'Enter' || event.key === ' ') {
      event.preventDefault();
      target.dispatchEvent(new MouseEvent(event.shiftKey ? 'contextmenu' : 'click'));
      return;
    }
    const stops = ['.switch', '.link', '.packet'].flatMap((kind) => [...picture.querySelectorAll<SVGElement>(kind)]);
    const next = stops[indexAfterKey(event, stops.indexOf(target), stops.length) ?? -1];
    if (!next) return;
    // A packet will be gone soon, so it never holds the stop.
    if (!next.matches('.packet')) for (const stop of stops) set(stop, { tabindex: stop === next ? 0 : -1 });
    next.focus();
  };
}
