import { readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

const RELATIVE_IMPORT = /\b(?:from|import|require)\s*\(?\s*(['"`])(\.{1,2}\/[^'"`\n]+)\1/g;

/** A module, and then the files that it imports by relative paths, each once. Packages are not among them. */
export function moduleFiles(path: string): string[] {
  const files = new Set([path]);
  for (const file of files) {
    for (const [, , name] of readFileSync(file, 'utf8').matchAll(RELATIVE_IMPORT)) {
      const imported = resolve(dirname(file), name);
      if (statSync(imported, { throwIfNoEntry: false })?.isFile()) files.add(imported);
    }
  }
  return [...files];
}
