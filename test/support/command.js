import { execa } from 'execa';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Runs the `switchover` command. A failure is a result, not an exception. */
export function switchover(args, options = {}) {
  return execa(process.execPath, [join(ROOT, 'bin/switchover.js'), ...args], {
    reject: false,
    ...options,
    env: { NO_COLOR: '1', ...options.env },
  });
}

const folders = [];
process.on('exit', () => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** A new folder that is removed when the tests end. */
export function scratchFolder() {
  folders.push(mkdtempSync(join(tmpdir(), 'switchover-test-')));
  return folders.at(-1);
}

/** Writes a file in a new scratch folder, and gives its path. */
export function scratchFile(name, content) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}
