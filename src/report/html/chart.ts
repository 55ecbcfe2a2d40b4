// Plots as plain SVG with their legend and caption inside, so that a downloaded one stands alone in a paper.
import { scaleLinear, scaleSymlog } from 'd3-scale';
import { curveLinear, curveStepAfter, line } from 'd3-shape';
import { html, type Content, type Markup } from './markup.js';

/** Okabe and Ito's palette, which readers with colour blindness can tell apart. */
const PALETTE = ['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#56b4e9', '#d55e00', '#000000', '#999999'];
export const FAILURE_COLOUR = '#c00000';

export function colourOf(index: number): string {
  return PALETTE[index % PALETTE.length];
}

export type Point = readonly [x: number, y: number];

export interface Series {
  readonly label: string;
  readonly colour: string;
  readonly points: readonly Point[];
}

export interface Chart {
  readonly caption: string;
  readonly xLabel: string;
  readonly yLabel: string;
  readonly series: readonly Series[];
  readonly style: 'dots' | 'line' | 'steps';
  /** Vertical lines. */
  readonly marks?: readonly { readonly x: number; readonly label: string }[];
  readonly logarithmic?: boolean;
}

const WIDTH = 560;
const PLOT = { left: 58, right: WIDTH - 18, top: 40, bottom: 256 };
const DASH = 6;
const CHARACTER_WIDTH = 6;
const MAX_BAR_LABEL = 48;
const MAX_BAR_LINES = 4;
const LEGEND = { top: PLOT.bottom + 54, rowHeight: 16, longestLabel: 80 };

export function svg(width: number, height: number, caption: string, body: Content): Markup {
  return html`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" role="img" aria-label="${caption}" font-family="Helvetica, Arial, sans-serif" font-size="11">
    <rect width="${width}" height="${height}" fill="#fff" />
    <text x="8" y="15" fill="#555">${caption}</text>
    ${body}
  </svg>`;
}

export function chart({ caption, xLabel, yLabel, series, style, marks = [], logarithmic }: Chart): Markup {
  const points = series.flatMap((one) => one.points);
  const [least, most] = extent([...points.map(([x]) => x), ...marks.map((mark) => mark.x)]);
  const x = (logarithmic ? scaleSymlog() : scaleLinear()).domain([least, most]).range([PLOT.left, PLOT.right]);
  const headroom = style === 'dots' ? 1.05 : 1;
  const y = scaleLinear([0, headroom * extent(points.map((point) => point[1]))[1]], [PLOT.bottom, PLOT.top]).nice();
  const xTicks = logarithmic
    ? [0, 1, 3, 10, 30, 100, 300, 1e3, 3e3, 1e4, 1e5].filter((tick) => tick >= least && tick <= most)
    : x.ticks(8);
  const path = line<Point>(
    (point) => x(point[0]),
    (point) => y(point[1]),
  )
    .curve(style === 'steps' ? curveStepAfter : curveLinear)
    .digits(1);

  // Later dots are smaller, so that flows with equal values all show.
  const radius = (index: number): number => 2.8 - (1.6 * index) / Math.max(1, series.length - 1);
  const shapes = series.map((one) => path(one.points) ?? '');
  const draw = ({ colour, points }: Series, index: number): Content =>
    style === 'dots'
      ? html`<g fill="${colour}">${points.map((point) => html`<circle cx="${x(point[0])}" cy="${y(point[1])}" r="${radius(index)}" />`)}</g>`
      : html`<path class="curve" d="${shapes[index]}" fill="none" stroke="${colour}" stroke-width="2" ${dashes(shapes, index)} />`;
  const rule = (mark: { x: number; label: string }, index: number): Markup =>
    html`<path d="M${x(mark.x)} ${PLOT.top - 4}V${PLOT.bottom}" stroke="${FAILURE_COLOUR}" stroke-dasharray="3 3" />
      <text x="${x(mark.x)}" y="${PLOT.top - 6}" dx="${index % 2 ? 2 : -2}" text-anchor="${index % 2 ? 'start' : 'end'}" fill="${FAILURE_COLOUR}">${mark.label}</text>`;
  const keys = legend(series, PLOT.left, LEGEND.top, WIDTH);

  return svg(WIDTH, LEGEND.top + keys.height, caption, [
    y
      .ticks(6)
      .map(
        (tick) =>
          html`<path d="M${PLOT.left} ${y(tick)}H${PLOT.right}" stroke="#e4e4e4" /><text x="${PLOT.left - 6}" y="${y(tick) + 4}" text-anchor="end">${tick}</text>`,
      ),
    xTicks.map(
      (tick) =>
        html`<path d="M${x(tick)} ${PLOT.bottom}v4" stroke="#333" /><text x="${x(tick)}" y="${PLOT.bottom + 16}" text-anchor="middle">${tick}</text>`,
    ),
    html`<path d="M${PLOT.left} ${PLOT.top}V${PLOT.bottom}H${PLOT.right}" fill="none" stroke="#333" />
      <text x="${(PLOT.left + PLOT.right) / 2}" y="${PLOT.bottom + 33}" text-anchor="middle">${xLabel}</text>
      <text transform="translate(14 ${(PLOT.top + PLOT.bottom) / 2}) rotate(-90)" text-anchor="middle">${yLabel}</text>`,
    marks.map(rule),
    series.map(draw),
    keys.markup,
  ]);
}

/** Curves that coincide take turns along the line, so that none hides another. */
function dashes(shapes: readonly string[], index: number): Content {
  const alike = shapes.flatMap((shape, other) => (shape === shapes[index] ? [other] : []));
  if (alike.length === 1) return undefined;
  return html`stroke-dasharray="${DASH} ${DASH * (alike.length - 1)}" stroke-dashoffset="${DASH * alike.indexOf(index)}"`;
}

/** Coloured keys, in as many rows as they need. */
export function legend(
  keys: readonly Pick<Series, 'label' | 'colour'>[],
  left: number,
  top: number,
  width: number,
): { markup: Markup[]; height: number } {
  let [x, y] = [left, top];
  const markup = keys.map(({ label, colour }) => {
    const text = shortened(label, LEGEND.longestLabel);
    const keyWidth = 30 + CHARACTER_WIDTH * text.length;
    if (x > left && x + keyWidth > width) [x, y] = [left, y + LEGEND.rowHeight];
    x += keyWidth;
    return html`<rect x="${x - keyWidth}" y="${y - 8}" width="12" height="8" fill="${colour}" /><text x="${x - keyWidth + 16}" y="${y}">${text}</text>`;
  });
  return { markup, height: y - top + LEGEND.rowHeight };
}

export interface Bar {
  readonly label: string;
  /** One for each of the chart's keys. */
  readonly values: readonly number[];
}

/** Horizontal bars, in groups. */
export function barChart(caption: string, unit: string, keys: readonly string[], bars: readonly Bar[]): Markup {
  const labels = bars.map(({ label }) => linesOf(label));
  const longest = Math.max(0, ...labels.flat().map(({ length }) => length));
  const [left, thickness] = [40 + CHARACTER_WIDTH * longest, 11];
  const pitch = Math.max(keys.length, ...labels.map(({ length }) => length)) * thickness + 5;
  const x = scaleLinear([0, extent(bars.flatMap((bar) => bar.values))[1]], [0, WIDTH - left - 90]);
  const rows = bars.map(({ values }, row) => {
    const top = 26 + row * pitch;
    const lengths = values.map(
      (
        value,
        key,
      ) => html`<rect x="${left}" y="${top + key * thickness}" width="${x(value)}" height="${thickness - 1}" fill="${colourOf(key)}" />
      <text x="${left + x(value) + 4}" y="${top + key * thickness + 9}" font-size="10">${Number(value.toPrecision(3))} ${unit}</text>`,
    );
    const firstY = top + (pitch + 3 - (labels[row].length - 1) * thickness) / 2;
    const lines = labels[row].map(
      (text, index) => html`<text x="${left - 6}" y="${firstY + index * thickness}" text-anchor="end">${text}</text>`,
    );
    return [lines, lengths];
  });
  const legendTop = 44 + bars.length * pitch;
  const { markup, height } = legend(
    keys.map((label, key) => ({ label, colour: colourOf(key) })),
    left,
    legendTop,
    WIDTH,
  );
  return svg(WIDTH, legendTop + height, caption, [rows, markup]);
}

/** A bench's series may differ only in their last setting, so a long label breaks between its settings. */
function linesOf(label: string): string[] {
  const lines: string[] = [];
  for (const part of label.split(/(?<=,) /)) {
    const fits = lines.length > 0 && lines.at(-1)!.length + part.length < MAX_BAR_LABEL;
    lines.push(fits || lines.length === MAX_BAR_LINES ? `${lines.pop()} ${part}` : part);
  }
  return lines.map((text) => shortened(text, MAX_BAR_LABEL));
}

export function shortened(text: string, longest: number): string {
  const characters = [...text];
  return characters.length > longest ? `${characters.slice(0, longest - 1).join('')}…` : text;
}

/** The least and greatest, never equal. */
export function extent(values: readonly number[]): [number, number] {
  if (values.length === 0) return [0, 1];
  const [least, most] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  return [least, most > least ? most : least + 1];
}
