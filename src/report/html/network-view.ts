// The network with its traffic. Whatever has `data-spans` is shown only while the slider is within one of them.
import type { FlowResult, Result } from '../../results/run.js';
import { targetPhrase } from '../phrases.js';
import { colourOf, FAILURE_COLOUR, legend, shortened, svg, type Point } from './chart.js';
import { layout } from './layout.js';
import { html, type Content, type Markup } from './markup.js';

const VIEW = { width: 560, height: 340, margin: 46 };
const MAX_LABELS = 60;

type Span = readonly [from: number, to: number];
type Place = (node: string) => Point;

export function flowLabel({ name, from, to, demand }: FlowResult): string {
  // A matrix's flows are named by their ends.
  return demand ? name : `${name} (${from} → ${to})`;
}

export function networkView(result: Result, flows: readonly FlowResult[]): Markup {
  const { width, height, margin } = VIEW;
  const points = layout(result.topology, width - 2 * margin, height - 2 * margin);
  const place: Place = (node) => {
    const [x, y] = points.get(node) ?? [0, 0];
    return [x + margin, y + margin + 6];
  };
  const keys = legend(
    flows.map((flow, index) => ({ label: flowLabel(flow), colour: colourOf(index) })),
    12,
    height + 10,
    width,
  );
  const picture = svg(width, height + 10 + keys.height, `${result.name}: ${targetPhrase(result)}`, [
    html`<text id="picture-time" x="${width - 8}" y="15" text-anchor="end" fill="#555"></text>`,
    links(result, place),
    flows.map((flow, index) => traffic(flow, index, place)),
    nodes(result, place),
    failures(result, place),
    keys.markup,
  ]);
  return html`${picture}
    <div class="player">
      <button id="previous" aria-label="previous change">◀</button>
      <button id="next" aria-label="next change">▶</button>
      <input id="time" type="range" min="0" max="${result.durationMs}" step="0.001" value="0" aria-label="time" />
      <output id="clock"></output>
    </div>
    <p id="doing" class="quiet"></p>`;
}

function links(result: Result, place: Place): Content {
  return result.topology.links.map(({ name, between }) => {
    const [[x1, y1], [x2, y2]] = between.map(place);
    return html`<path d="M${x1} ${y1}L${x2} ${y2}" stroke="#b5b5b5" stroke-width="2"><title>${name}</title></path>`;
  });
}

function nodes(result: Result, place: Place): Content {
  const few = result.topology.nodes.length <= MAX_LABELS;
  return result.topology.nodes.map((name) => {
    const [x, y] = place(name);
    const fits = name.length <= 3 && result.topology.nodes.length <= 24;
    const label = html`<text x="${x}" y="${fits ? y + 4 : y - 8}" text-anchor="middle" font-size="${fits ? 11 : 9}" stroke="#fff" stroke-width="2" paint-order="stroke">${shortened(name, 16)}</text>`;
    return html`<circle cx="${x}" cy="${y}" r="${fits ? 14 : few ? 4 : 2}" fill="#fff" stroke="#333"><title>${name}</title></circle>
      ${few && label}`;
  });
}

/** Drawn last, so that nothing covers them on a crowded map. */
function failures(result: Result, place: Place): Content {
  const onLinks = result.topology.links.map(({ name, between }) => {
    const [[x1, y1], [x2, y2]] = between.map(place);
    return cross(outOfService(result, 'links', name), [(x1 + x2) / 2, (y1 + y2) / 2]);
  });
  return [onLinks, result.topology.nodes.map((name) => cross(outOfService(result, 'nodes', name), place(name)))];
}

function cross(spans: readonly Span[], [x, y]: Point): Content {
  if (spans.length === 0) return undefined;
  return html`<path class="failure" data-spans="${JSON.stringify(spans)}" d="M${x - 8} ${y - 8}l16 16m0 -16l-16 16" stroke="${FAILURE_COLOUR}" stroke-width="3.5" />`;
}

function outOfService({ timeline, durationMs }: Result, key: 'links' | 'nodes', name: string): Span[] {
  const spans: Span[] = [];
  const changes = timeline.filter(
    (entry) => ['failed', 'repaired', 'left', 'joined'].includes(entry.kind) && entry[key]?.includes(name),
  );
  let since = changes.at(0)?.kind === 'joined' ? 0 : undefined;
  for (const { kind, atMs } of changes) {
    if (kind === 'failed' || kind === 'left') since ??= atMs;
    else if (since !== undefined) {
      spans.push([since, atMs]);
      since = undefined;
    }
  }
  return since === undefined ? spans : [...spans, [since, durationMs + 1]];
}

/** Each flow keeps to its own lane on the right of the link, so a path that turns back shows both ways. */
function traffic(flow: FlowResult, lane: number, place: Place): Content {
  const offset = 4 + 3 * lane;
  return flow.paths.map((path, index) => {
    const { spansMs, role } = flow.pathUse[index];
    const spans = spansMs.map(([first, last]) => [first, Number((last + flow.intervalMs).toFixed(3))]);
    const hops = path.slice(1).map((node, hop) => arrow(place(path[hop]), place(node), offset));
    return html`<path class="traffic" data-spans="${JSON.stringify(spans)}" data-doing="${flow.name} to ${flow.to}: ${role}"
      d="${hops.join('')}" fill="none" stroke="${colourOf(lane)}" stroke-width="2" stroke-linecap="round" />`;
  });
}

function arrow([x1, y1]: Point, [x2, y2]: Point, offset: number): string {
  const length = Math.hypot(x2 - x1, y2 - y1) || 1;
  const [dx, dy] = [(x2 - x1) / length, (y2 - y1) / length];
  const at = (along: number, aside: number): string =>
    `${(x1 + along * dx - aside * dy).toFixed(1)} ${(y1 + along * dy + aside * dx).toFixed(1)}`;
  const tip = 0.65 * length;
  const head = length > 24 ? `M${at(tip - 6, offset - 3)}L${at(tip, offset)}L${at(tip - 6, offset + 3)}` : '';
  return `M${at(0, offset)}L${at(length, offset)}${head}`;
}
