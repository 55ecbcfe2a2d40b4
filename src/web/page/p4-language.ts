// P4_16 for the editor: a C-like language with the keywords of the specification's appendix.
import { StreamLanguage } from '@codemirror/language';
import { clike } from '@codemirror/legacy-modes/mode/clike';

const words = (text: string): Record<string, true> => Object.fromEntries(text.split(/\s+/).map((word) => [word, true]));

export const p4Language = StreamLanguage.define(
  clike({
    name: 'p4',
    keywords: words(`abstract action actions apply break const continue control default default_action else entries enum
      exit extern for header header_union if in inout key out package parser priority return select size state struct
      switch table this transition type typedef value_set verify`),
    types: words('bit bool error int list match_kind string tuple varbit void  register counter meter'),
    atoms: words('true false accept reject exact lpm ternary range optional selector NoAction'),
    blockKeywords: words('else for if switch'),
    // A width may come first, as in 16w0x8847.
    number: /^(?:\d+[ws])?(?:0x[\da-f_]+|0b[01_]+|0o[0-7_]+|(?:0d)?[\d_]+)/i,
    hooks: {
      '#': (stream: { skipToEnd(): void }) => (stream.skipToEnd(), 'meta'),
      '@': (stream: { eatWhile(pattern: RegExp): void }) => (stream.eatWhile(/\w/), 'meta'),
    },
  } as Parameters<typeof clike>[0]),
);
