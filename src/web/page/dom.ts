/// <reference lib="dom" />
/// <reference lib="dom.iterable" />
// Elements are built from nodes and text, so a name from a file or a link is never read as markup.

export type Child = Node | string | false | undefined | readonly Child[];
type Attributes = Readonly<Record<string, string | number | boolean | undefined | ((event: never) => void)>>;

export function byId<Kind extends Element = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Element as Kind;
}

/** `onclick` and the like are listeners. An attribute that is false or undefined is left out. */
export function set<Kind extends Element>(element: Kind, attributes: Attributes): Kind {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name.slice(2), value as EventListener);
    else if (value === false || value === undefined) element.removeAttribute(name);
    else {
      const text = value === true ? '' : String(value);
      if (element.getAttribute(name) !== text) element.setAttribute(name, text);
    }
  }
  return element;
}

export function fill<Kind extends Element>(element: Kind, ...children: Child[]): Kind {
  const fragment = document.createDocumentFragment();
  const add = (child: Child): void => {
    if (typeof child === 'string' || child instanceof Node) fragment.append(child);
    else if (child) child.forEach(add);
  };
  add(children);
  element.replaceChildren(fragment);
  return element;
}

export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(set(document.createElement(tag), attributes), children);
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): SVGElementTagNameMap[Tag] {
  return fill(set(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes), children);
}

export function table(
  heading: readonly string[],
  rows: readonly (readonly Child[])[],
  kind?: string,
): HTMLTableElement {
  return h(
    'table',
    { class: kind },
    h(
      'thead',
      {},
      h(
        'tr',
        {},
        heading.map((title) => h('th', { scope: 'col' }, title)),
      ),
    ),
    h(
      'tbody',
      {},
      rows.map((cells) =>
        h(
          'tr',
          {},
          cells.map((cell) => h('td', {}, cell)),
        ),
      ),
    ),
  );
}

export function save(name: string, type: string, content: string | Uint8Array): void {
  const href = URL.createObjectURL(new Blob([content as BlobPart], { type }));
  h('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}

/** Scrolls only the list, where `scrollIntoView` would move the page too. */
export function keepInView(list: HTMLElement, item: HTMLElement): void {
  const [outer, inner] = [list.getBoundingClientRect(), item.getBoundingClientRect()];
  if (inner.top < outer.top) list.scrollTop += inner.top - outer.top;
  else if (inner.bottom > outer.bottom) list.scrollTop += inner.bottom - outer.bottom;
}

export const clamp = (value: number, least: number, most: number): number => Math.max(least, Math.min(most, value));

export function shortened(text: string, longest: number): string {
  return [...text].length > longest ? `${[...text].slice(0, longest - 1).join('')}…` : text;
}
