import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Program } from './target.js';

/** The program and the files that it includes, each once. The architecture's own headers are not among them. */
export function programFiles({ path, includePaths }: Program): string[] {
  const files = new Set([resolve(path)]);
  for (const file of files) {
    for (const [, name] of readFileSync(file, 'latin1').matchAll(/^[ \t]*#[ \t]*include[ \t]*["<]([^">\n]+)[">]/gm)) {
      const candidates = [dirname(file), ...includePaths].map((folder) => resolve(folder, name));
      const found = candidates.find((candidate) => statSync(candidate, { throwIfNoEntry: false })?.isFile());
      if (found) files.add(found);
    }
  }
  return [...files];
}

/** SHA-256 over the text of `programFiles`: the same wherever they are kept, and whatever their line ends. */
export function programHash(program: Program): string {
  const hash = createHash('sha256');
  for (const file of programFiles(program))
    hash.update(readFileSync(file, 'latin1').replaceAll('\r\n', '\n'), 'latin1');
  return hash.digest('hex');
}
