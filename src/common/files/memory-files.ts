import { Buffer, resolve } from '../platform/platform.js';
import type { Files } from '../platform/platform-types.js';

/** Files in memory. A folder exists while there is a file in it. */
export class MemoryFiles implements Files {
  private readonly contents = new Map<string, Buffer>();

  constructor(initial: Iterable<readonly [path: string, content: string | Uint8Array]> = []) {
    for (const [path, content] of initial) this.write(path, content);
  }

  kind(path: string): 'file' | 'folder' | undefined {
    if (this.contents.has(resolve(path))) return 'file';
    return this.list(path).length > 0 ? 'folder' : undefined;
  }

  read(path: string): Buffer {
    const bytes = this.contents.get(resolve(path));
    if (bytes) return bytes;
    throw Object.assign(new Error(`cannot read ${path}`), { code: this.kind(path) ? 'EISDIR' : 'ENOENT' });
  }

  list(folder: string): string[] {
    const prefix = resolve(folder).replace(/[\\/]?$/, '/');
    const inside = [...this.contents.keys()].filter((path) => path.startsWith(prefix));
    return [...new Set(inside.map((path) => path.slice(prefix.length).split('/')[0]))];
  }

  write(path: string, content: string | Uint8Array): void {
    this.contents.set(resolve(path), Buffer.from(content));
  }

  append(path: string, bytes: Uint8Array): void {
    this.write(path, Buffer.concat([this.contents.get(resolve(path)) ?? Buffer.alloc(0), Buffer.from(bytes)]));
  }

  makeFolder(): void {}
}
