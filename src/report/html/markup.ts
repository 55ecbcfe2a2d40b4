/** Markup that is safe to put in a page. Only the `html` tag and `trusted` make it. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

/** A template whose strings are escaped, so that a name from a file stays text in an element or a quoted attribute. */
export function html(strings: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(strings.reduce((text, string, index) => text + render(values[index - 1]) + string));
}

/** For our own script and style sheet only. */
export function trusted(text: string): Markup {
  return new Markup(text);
}

function render(content: Content): string {
  if (content === undefined || content === false) return '';
  if (content instanceof Markup) return content.text;
  if (typeof content === 'number') return String(Number(content.toFixed(3)));
  if (typeof content !== 'string') return content.map(render).join('');
  // A downloaded SVG is XML, which allows no control characters at all.
  return content.replace(/[^\P{Cc}\n]/gu, '\uFFFD').replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
