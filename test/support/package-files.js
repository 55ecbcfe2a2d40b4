import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '#src/common/files/package.js';

/** The text of the package's files that a run in a browser reads, by path within the package. */
export function packageFiles() {
  const inFolders = ['p4', 'include', 'topologies', 'docs'].flatMap((folder) =>
    readdirSync(packagePath(folder), { recursive: true }).map((file) => join(folder, file)),
  );
  return [...inFolders, 'package.json', 'dist/report/html/browser.js']
    .filter((file) => !file.endsWith('.png') && statSync(packagePath(file)).isFile())
    .map((file) => [file, readFileSync(packagePath(file), 'utf8')]);
}
