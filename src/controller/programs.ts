import { packagePath } from '../common/files/package.js';
import type { Architecture } from '../targets/target.js';

/** The folder of our programs for an architecture. */
export function programFolder(arch: Architecture): string {
  return packagePath('p4', arch);
}

/** One of our programs, such as `ownProgram('ring', 'v1model')`. */
export function ownProgram(name: string, arch: Architecture): string {
  return packagePath('p4', arch, `${name}.p4`);
}
