import { files, isFile } from '../common/files/files.js';
import { Buffer, dirname, platform, resolve } from '../common/platform/platform.js';
import type { NodeId } from '../topology/topology.js';
import type { Program } from './target.js';

/** The program and the files that it includes, each once. The architecture's own headers are not among them. */
export function programFiles({ path, includePaths, bySwitch }: Program): string[] {
  const found = new Set([path, ...(bySwitch?.values() ?? [])].map((each) => resolve(each)));
  for (const file of found) {
    for (const [, name] of files
      .read(file)
      .toString('latin1')
      .matchAll(/^[ \t]*#[ \t]*include[ \t]*["<]([^">\n]+)[">]/gm)) {
      const candidates = [dirname(file), ...includePaths].map((folder) => resolve(folder, name));
      const included = candidates.find((candidate) => isFile(candidate));
      if (included) found.add(included);
    }
  }
  return [...found];
}

/** The usual program, and then each that only some do. */
export function separatePrograms({ bySwitch, ...usual }: Program): Program[] {
  return [...new Set([usual.path, ...(bySwitch?.values() ?? [])])].map((path) => ({ ...usual, path }));
}

export function pathAt({ path, bySwitch }: Program, node: NodeId): string {
  return bySwitch?.get(node) ?? path;
}

/** SHA-256 over the text of `programFiles`: the same wherever they are kept, and whatever their line ends. */
export function programHash(program: Program): string {
  const texts = programFiles(program).map((file) => files.read(file).toString('latin1').replaceAll('\r\n', '\n'));
  return platform.sha256(Buffer.from(texts.join(''), 'latin1')).toString('hex');
}
