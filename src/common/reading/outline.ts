// What a quick look at YAML or JSON text shows. The parser takes seconds for a megabyte, and recurses.

export const MAX_NESTING = 64;

const FLOW_TOKENS = /"(?:[^"\\\n]|\\.)*"|#.*|[[\]{},]/g;

/** The offset at which brackets, indentation or dashes first nest deeper than `most`. */
export function tooDeepAt(text: string, most: number): number | undefined {
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(/"[^"\n]*"|#.*|[[\]{}]/g)) {
    if (token === '[' || token === '{') depth++;
    else if (token === ']' || token === '}') depth = Math.max(0, depth - 1);
    if (depth > most) return index;
  }
  const columns: number[] = [];
  for (const { 1: indent, 2: indicators, index } of text.matchAll(/^( *)([-?: ]*)[^\s#]/gm)) {
    while (columns.length > 0 && columns.at(-1)! >= indent.length) columns.pop();
    columns.push(indent.length);
    for (const indicator of indicators.matchAll(/[-?:] +/g)) {
      if (columns.push(indent.length + indicator.index + indicator[0].length) > most) break;
    }
    if (columns.length > most) return index + indent.length;
  }
  return undefined;
}

/** Where the first list under this key starts, and its length. Anchors, merges and the like may hide items from it. */
export function listUnder(text: string, key: string): { offset: number; length: number } | undefined {
  const bracketed = new RegExp(`(?<![\\w-])["']?${key}["']?[ \\t]*:\\s*\\[`).exec(text);
  const block = new RegExp(`^["']?${key}["']?[ \\t]*:[ \\t]*(?:#.*)?$`, 'm').exec(text);
  const lists = [
    bracketed && {
      offset: bracketed.index,
      length: itemsInBrackets(text.slice(bracketed.index + bracketed[0].length)),
    },
    block && { offset: block.index, length: itemsInBlock(text.slice(block.index + block[0].length)) },
  ];
  return lists.filter((list) => list !== null).sort((a, b) => b.length - a.length)[0];
}

function itemsInBrackets(text: string): number {
  let [depth, items, itemAt] = [1, 0, 0];
  for (const { 0: token, index } of text.matchAll(FLOW_TOKENS)) {
    if (token === '[' || token === '{') depth++;
    else if (token === ',' && depth === 1) [items, itemAt] = [items + 1, index + 1];
    else if ((token === ']' || token === '}') && --depth === 0) {
      return items + Number(text.slice(itemAt, index).replace(/#.*/g, '').trim() !== '');
    }
  }
  return items;
}

function itemsInBlock(text: string): number {
  const block = text.slice(0, /^[^\s#-]/m.exec(text)?.index);
  const indent = /^( *)-\s/m.exec(block)?.[1];
  return indent === undefined ? 0 : (block.match(new RegExp(`^${indent}-\\s`, 'gm'))?.length ?? 0);
}
