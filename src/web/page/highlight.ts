// Colours for code, in the editor and in the lessons' text.
import { yamlLanguage } from '@codemirror/lang-yaml';
import { highlightCode as eachToken, tagHighlighter, tags } from '@lezer/highlight';
import { fill, h, type Child } from './dom.js';
import { p4Language } from './p4-language.js';

/** Each is also the name of a colour in the style sheet: `--code-keyword` and so on. */
export const TOKEN_KINDS = [
  { class: 'keyword', tag: [tags.keyword, tags.definition(tags.propertyName)] },
  { class: 'type', tag: [tags.typeName, tags.meta] },
  { class: 'value', tag: [tags.number, tags.atom, tags.bool, tags.string] },
  { class: 'comment', tag: [tags.comment] },
];

export function highlightCode(code: HTMLElement, language: string): void {
  const parser = language === 'p4' ? p4Language.parser : language === 'yaml' ? yamlLanguage.parser : undefined;
  if (!parser) return;
  const text = code.textContent ?? '';
  const pieces: Child[] = [];
  const add = (piece: string, kind = ''): void => void pieces.push(kind ? h('span', { class: kind }, piece) : piece);
  eachToken(text, parser.parse(text), tagHighlighter(TOKEN_KINDS), add, () => add('\n'));
  fill(code, pieces);
}
