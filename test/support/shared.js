import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const folder = process.env.SWITCHOVER_REFERENCE_DIR ?? fileURLToPath(new URL('../../../shared', import.meta.url));

/** The path of a file among the outside reference data. It throws when that is missing. */
export function sharedPath(...parts) {
  const path = join(folder, ...parts);
  if (!existsSync(path)) {
    throw new Error(`${path} is missing. Set SWITCHOVER_REFERENCE_DIR to the folder of reference data.`);
  }
  return path;
}
