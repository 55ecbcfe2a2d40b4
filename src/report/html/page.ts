import { files } from '../../common/files/files.js';
import { packagePath } from '../../common/files/package.js';
import { Buffer, platform } from '../../common/platform/platform.js';
import { html, trusted, type Content, type Markup } from './markup.js';

const STYLE = `
body { font: 15px/1.45 system-ui, sans-serif; color: #1c1c1c; background: #fff; max-width: 1180px; margin: 0 auto; padding: 20px; }
h1 { font-size: 24px; margin: 0; overflow-wrap: anywhere; }
h2 { font-size: 16px; margin: 0 0 6px; }
p { margin: 4px 0; overflow-wrap: anywhere; }
main { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 480px), 1fr)); gap: 24px 32px; margin-top: 20px; }
figure { margin: 0; }
figcaption { display: flex; justify-content: space-between; align-items: baseline; }
svg { width: 100%; }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; }
th, td { text-align: left; vertical-align: top; padding: 2px 14px 2px 0; border-bottom: 1px solid #e4e4e4; white-space: pre-line; }
section { overflow: auto; max-height: 520px; }
.wide { grid-column: 1 / -1; }
.quiet { color: #555; font-size: 13px; }
.headline { font-size: 20px; font-weight: 600; margin-top: 10px; }
.good { color: #00704f; }
.bad { color: #c00000; }
.player { display: flex; gap: 8px; align-items: center; }
.player input { flex: 1; }
.player output { min-width: 7em; text-align: right; font-variant-numeric: tabular-nums; }
[data-at] { cursor: pointer; }
[data-at] td:first-child { white-space: nowrap; }
.future { color: #999; }
@media print { button, .player { display: none; } section { max-height: none; } }
`;

/** One file that needs nothing else. Its policy lets no other script run and nothing be fetched. */
export function page(title: string, header: Content, body: Content): string {
  const script = files.read(packagePath('dist/report/html/browser.js')).toString();
  const policy = `default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${platform.sha256(Buffer.from(script)).toString('base64')}'`;
  const scriptElement = trusted(`<script type="module">${script}</script>`);
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8" />
<meta name="viewport" content="width=device-width, initial-scale=1" />
<meta http-equiv="Content-Security-Policy" content="${policy}" />
<title>${title}</title>
${trusted(`<style>${STYLE}</style>`)}
</head>
<body>
<header><h1>${title}</h1>${header}</header>
<main>${body}</main>
${scriptElement}
</body>
</html>`.text;
}

/** A plot with its download button. The id is the name of the file. */
export function figure(id: string, title: string, plot: Content): Markup {
  return html`<figure id="${id}"><figcaption><h2>${title}</h2><button class="download">Download SVG</button></figcaption>${plot}</figure>`;
}

export function section(title: string, body: Content, width: 'half' | 'wide' = 'half'): Markup {
  return html`<section class="${width}"><h2>${title}</h2>${body}</section>`;
}

/** The first row is the heading. */
export function grid([heading, ...rows]: readonly (readonly Content[])[]): Markup {
  const row = (cells: readonly Content[]): Markup => html`<tr>${cells.map((cell) => html`<td>${cell}</td>`)}</tr>`;
  return html`<table><tr>${heading.map((cell) => html`<th>${cell}</th>`)}</tr>${rows.map(row)}</table>`;
}

export function paragraphs(lines: readonly string[]): Markup[] {
  return lines.map((line) => html`<p class="quiet">${line}</p>`);
}
