// The package's Markdown, lessons included, as markup for the page.
import { Marked } from 'marked';
import { InputError, printable } from '../../common/errors.js';
import { dirname, join } from '../../common/platform/platform.js';
import { html, trusted } from '../../report/html/markup.js';
import { shippedText } from './mount.js';

/** A link to another page gets `data-page`, and one to a file that the site lacks becomes plain text. */
export function manualPage(path: string): string {
  const text = shippedText(path);
  if (text === undefined) throw new InputError(`the manual has no page ${printable(JSON.stringify(path))}.`);
  if (!path.endsWith('.md')) return html`<h2>${path}</h2><pre tabindex="0"><code>${text}</code></pre>`.text;
  const marked = new Marked({
    renderer: {
      html: ({ text: raw }) => (raw.trimStart().startsWith('<!--') ? '' : html`${raw}`.text),
      code: ({ text: code, lang = '' }) =>
        html`<pre tabindex="0"><code data-language="${lang}">${code}</code></pre>`.text,
      image: ({ href, text: alt }) =>
        href.endsWith('.svg') ? html`<img src="${join(dirname(path), href)}" alt="${alt}" />`.text : '',
      heading({ tokens, depth, text: title }) {
        const anchor = title
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-');
        // The page's own title is its h1.
        const level = Math.min(6, depth + 1);
        return html`<h${level} data-anchor="${anchor}">${trusted(this.parser.parseInline(tokens))}</h${level}>`.text;
      },
      link({ href, tokens }) {
        const words = trusted(this.parser.parseInline(tokens));
        if (/^https?:/.test(href)) return html`<a href="${href}" target="_blank" rel="noreferrer">${words}</a>`.text;
        const [file, anchor = ''] = href.split('#');
        const page = file === '' ? path : join(dirname(path), file);
        if (shippedText(page) === undefined) return words.text;
        return html`<a href="#" data-page="${page}" data-to="${anchor}">${words}</a>`.text;
      },
    },
  });
  return marked.parse(text, { async: false });
}
