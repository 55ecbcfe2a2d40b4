import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './command.js';

const filesUnder = (folder, ending) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .filter((file) => file.endsWith(ending))
    .map((file) => join(folder, file));

export const PAGES = ['README.md', ...filesUnder('docs', '.md')];

export const textOf = (path) => readFileSync(join(ROOT, path), 'utf8');

/**
 * A page's fenced blocks, in order. One is `adjoining` if no prose parts it from the block before. Its `source` is the
 * file that a comment `<!-- from FILE -->` names just above it.
 */
export function blocksOf(page) {
  const blocks = textOf(page).matchAll(/(?<=(```\n\n)?)(?<=(?:<!-- from (\S+) -->\n+)?)^```(\w*)\n(.*?)^```/gms);
  return [...blocks].map(([, fence, source, language, text]) => ({
    language,
    source,
    adjoining: fence !== undefined,
    lines: text.trimEnd().split('\n'),
  }));
}

const squeezed = (line) => line.trim().replace(/\s+/g, ' ');

/**
 * The first shown line that the real text lacks, taking them in order. Spacing does not count. A line may be cut short
 * with `...`, and whole lines may be left out.
 */
export function firstMissing(shown, real) {
  const rest = real.split('\n').map(squeezed);
  return shown.map(squeezed).find((line) => {
    if (line === '' || line === '...') return false;
    const index = rest.findIndex((other) =>
      line.endsWith('...') ? other.startsWith(line.slice(0, -3)) : other === line,
    );
    rest.splice(0, index + 1);
    return index < 0;
  });
}

const codeOf = (lines) => lines.map((line) => squeezed(line.replace(/\/\/.*/, ''))).filter((line) => line !== '');

/**
 * The first part of an excerpt that the program lacks. A line of `...` ends a part. The parts must come in order, and
 * within one no code may be left out. Comments and spacing do not count.
 */
export function firstMisquoted(excerpt, program) {
  const parts = ['', ...codeOf(excerpt), ''].join('\n').split(/(?<=\n)\.\.\.(?=\n)/);
  let rest = ['', ...codeOf(program.split('\n')), ''].join('\n');
  return parts
    .find((part) => {
      const index = rest.indexOf(part);
      rest = rest.slice(index + part.length - 1);
      return index < 0;
    })
    ?.trim();
}
