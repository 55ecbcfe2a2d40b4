import { files } from '../common/files/files.js';
import { packagePath } from '../common/files/package.js';
import { programFiles } from '../targets/program.js';
import type { Architecture } from '../targets/target.js';
import type { Scheme } from './scheme.js';

/** The folder of our programs for an architecture. */
export function programFolder(arch: Architecture): string {
  return packagePath('p4', arch);
}

/** One of our programs, such as `ownProgram('ring', 'v1model')`. */
export function ownProgram(name: string, arch: Architecture): string {
  return packagePath('p4', arch, `${name}.p4`);
}

/** Whether a program, with what it includes, declares the common controls' table and the scheme's own. */
export function isProgramFor({ standalone, knownByTable: table }: Scheme, path: string): boolean {
  const text = programFiles({ path, arch: 'v1model', includePaths: [programFolder('v1model')] })
    .map((file) => files.read(file).toString('latin1'))
    .join('\n');
  const declared = new Set(Array.from(text.matchAll(/\btable\s+(\w+)/g), ([, name]) => name));
  return (standalone || declared.has('port_role')) && (table === undefined || declared.has(table));
}
