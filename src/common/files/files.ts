// How everything between a scenario's text and its result reaches files: the disk under Node, and memory in a browser.
import { MemoryFiles } from './memory-files.js';
import { platform } from '../platform/platform.js';
import type { Files } from '../platform/platform-types.js';

export type { Files };

export let files: Files = platform.files ?? new MemoryFiles();

/** Gives every later run these files. */
export function useFiles(given: Files): void {
  files = given;
}

export function exists(path: string): boolean {
  return files.kind(path) !== undefined;
}

export function isFile(path: string): boolean {
  return files.kind(path) === 'file';
}
