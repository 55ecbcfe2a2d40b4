// The lab as static files: what the build made, and the work that it opens on.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { RunError } from '../common/errors.js';
import { packagePath } from '../common/files/package.js';
import type { Workspace } from './workspace.js';

/** Contents by path. */
export type Site = ReadonlyMap<string, Buffer>;

/** What `opening.json` holds: a built-in scenario's name, or files. */
export type Opening = { readonly builtIn: string } | { readonly workspace: Workspace };

export async function siteOf(opening: Opening): Promise<Site> {
  // An installed package has its site already. A checkout has the script that keeps it up to date.
  const script = packagePath('scripts/build-site.js');
  if (existsSync(script)) await import(pathToFileURL(script).href);
  const folder = packagePath('dist/site');
  if (!existsSync(folder))
    throw new RunError('this copy of p4-switchover was built without its site. Install it again.');
  const built = (readdirSync(folder, { recursive: true }) as string[])
    .filter((name) => statSync(join(folder, name)).isFile())
    .map((name) => [name.replaceAll(sep, '/'), readFileSync(join(folder, name))] as const);
  return new Map([...built, ['opening.json', Buffer.from(`${JSON.stringify(opening)}\n`)]]);
}
