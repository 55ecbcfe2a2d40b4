import { files } from './files.js';
import { join, platform } from '../platform/platform.js';

/** The path of a file shipped with the package, wherever that is installed. */
export function packagePath(...parts: string[]): string {
  return join(platform.packageRoot, ...parts);
}

export function packageVersion(): string {
  return (JSON.parse(files.read(packagePath('package.json')).toString()) as { version: string }).version;
}
