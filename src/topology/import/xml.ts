// An XML file as a tree of elements with their places.
import { InputError, messageOf, printable } from '../../common/errors.js';
import { platform } from '../../common/platform/platform.js';
import { placeAt } from '../../common/reading/text.js';
import { decodeEntities } from './entities.js';
import type { Input, Where } from './graph.js';
import { refuseExcessMatches } from './limits.js';

/** Names are in lower case and without their namespace. */
export interface Element {
  readonly name: string;
  readonly attributes: ReadonlyMap<string, string>;
  readonly children: readonly Element[];
  readonly text: string;
  readonly where: Where;
}

/** The library's form of an element: `{ NAME: children, ':@': attributes }`, or `{ '#text': text }`. */
type Parsed = Record<string | symbol, unknown>;

export const XML_OPENING = /^\s*</;
const BARE_AMPERSAND = /<!\[CDATA\[.*?(?:\]\]>|$)|&(?!#?\w+;)/gs;

/** The root element. Entities that the file declares are not expanded, so nothing is fetched and nothing grows. */
export function parseXml(input: Input): Element {
  const { file, text: written } = input;
  refuseExcessMatches(/<(\w+:)?node[\s>]/gi, 'nodes', input);
  refuseExcessMatches(/<(\w+:)?(edge|link)[\s>]/gi, 'links', input);
  refuseExcessMatches(/<(\w+:)?demand[\s>]/gi, 'demands', input);
  const { XMLParser, XMLValidator } = platform.xml();
  const mended = written.replace(BARE_AMPERSAND, (match) => (match === '&' ? '&amp;' : match));
  // XML allows nothing before its declaration, which has served its purpose once the file is decoded.
  const text = mended.replace(/<\?xml[^>]*>/i, (declaration) => declaration.replace(/./g, ' '));
  const verdict = XMLValidator.validate(text);
  if (verdict !== true) {
    const { msg, line, col } = verdict.err;
    if (msg.startsWith("Invalid '["))
      throw new InputError('the XML ends with elements still open. Is the file cut short?', { file });
    throw new InputError(`not valid XML: ${printable(msg)}`, { file, line, column: col });
  }

  const metadata = XMLParser.getMetaDataSymbol() as symbol;
  const elementsOf = (items: Parsed[]): Element[] =>
    items
      .filter((item) => !('#text' in item))
      .map((item) => {
        const name = Object.keys(item).find((key) => key !== ':@')!;
        const contents = item[name] as Parsed[];
        const attributes = Object.entries((item[':@'] ?? {}) as Record<string, string>);
        return {
          name: name.toLowerCase(),
          attributes: new Map(attributes.map(([key, value]) => [key.slice(1).toLowerCase(), decodeEntities(value)])),
          children: elementsOf(contents),
          text: decodeEntities(contents.map((part) => part['#text'] ?? '').join('')),
          where: () => placeAt(file, text, (item[metadata] as { startIndex?: number })?.startIndex ?? 0),
        };
      });
  const parser = new XMLParser({
    preserveOrder: true,
    captureMetaData: true,
    ignoreAttributes: false,
    attributeNamePrefix: '@',
    ignorePiTags: true,
    removeNSPrefix: true,
    parseTagValue: false,
    processEntities: false,
  });
  try {
    return elementsOf(parser.parse(text) as Parsed[])[0];
  } catch (error) {
    throw new InputError(`the XML cannot be read: ${printable(messageOf(error))}`, { file });
  }
}

export function childrenNamed(parent: Element, name: string): Element[] {
  return parent.children.filter((child) => child.name === name);
}

/** At any depth, in the file's order. */
export function descendantsNamed(parent: Element, name: string): Element[] {
  return parent.children.flatMap((child) => [
    ...(child.name === name ? [child] : []),
    ...descendantsNamed(child, name),
  ]);
}

export function requiredAttribute(element: Element, name: string): string {
  const value = element.attributes.get(name);
  if (!value) throw new InputError(`this ${element.name} has no "${name}".`, element.where());
  return value;
}
