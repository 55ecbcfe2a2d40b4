// Every file that `--out` writes goes through here, so that no output replaces a file of the user's.
// A hidden record in the folder holds the digest of each file written. Any other content is the user's.
import { createHash } from 'node:crypto';
import {
  closeSync,
  lstatSync,
  openSync,
  readFileSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, isAbsolute, join, normalize } from 'node:path';
import { InputError } from '../common/errors.js';
import { files as currentFiles, useFiles, type Files } from '../common/files/files.js';
import { makeFolder } from '../common/platform/platform.js';
import { unrecordedOutput } from './unrecorded-output.js';

/** By name within the folder. */
export type OutputFiles = Readonly<Record<string, string | Uint8Array>>;

/** Stands for the digest of a file that is being written, so that a killed run's files are still known. */
const UNFINISHED = 'unfinished';
const CHUNK_BYTES = 2 ** 20;

const inputs = new Set<string>();

/** For a process that does one run: from now on, whatever it reads is an input. */
export function protectFilesRead(): void {
  const inner = currentFiles;
  const read: Files['read'] = (path, maxBytes) => {
    protectInput(path);
    return inner.read(path, maxBytes);
  };
  useFiles({ ...inner, read });
}

/** No output of this process will replace or remove this file, even if an earlier run wrote it. */
export function protectInput(path: string): void {
  try {
    inputs.add(realpathSync(path));
  } catch {
    // A pipe has no path that an output could take.
  }
}

/**
 * One set of files in a folder, such as a bench's or a run's captures. A new set replaces the earlier one of the same
 * name. Each set has its own record, so commands and a sweep's shards may share a folder.
 */
export class OutputFolder {
  private readonly recordPath: string;
  private readonly digests: Map<string, string>;

  constructor(
    readonly folder: string,
    private readonly set: string,
  ) {
    this.recordPath = join(folder, `.switchover-${set}`);
    this.digests = readRecord(this.recordPath);
  }

  /**
   * Call before the work starts. Makes the folder, and throws if it cannot be written or a name in it is the user's.
   * A file that already holds its text in `known` is in nobody's way.
   */
  reserve(names: readonly string[], known: OutputFiles = {}): this {
    if (this.digests.size === 0) {
      for (const name of unrecordedOutput(this.folder, this.set, names)) this.digests.set(name, UNFINISHED);
    }
    for (const name of names) {
      const path = join(this.folder, name);
      const isSame = (): boolean => Object.hasOwn(known, name) && digestAt(path) === digestOf(known[name]);
      const objection = lstatOf(path) && this.objectionTo(name);
      if (objection && !isSame())
        throw new InputError(`${objection} Give --out another folder, or move the file away.`, { file: path });
    }
    proveWritable(this.folder);
    return this;
  }

  /** Writes the whole set, and removes what is left of the earlier one. */
  write(files: OutputFiles): void {
    this.add(files);
    this.removeAllBut(Object.keys(files));
  }

  /** Writes some files of the set, and leaves the others. */
  add(files: OutputFiles): void {
    this.reserve(Object.keys(files), files);
    try {
      for (const [name, content] of Object.entries(files)) {
        const path = join(this.folder, name);
        // A file that only happens to hold the same text stays the user's.
        if (lstatOf(path) && this.objectionTo(name)) continue;
        replaceFile(path, content);
        this.digests.set(name, digestOf(content));
      }
    } finally {
      this.saveRecord(true);
    }
  }

  /** For a set that `work` writes by itself, a piece at a time. If it fails at once, the earlier set stays. */
  async during<T>(names: readonly string[], work: () => Promise<T>): Promise<T> {
    this.reserve(names);
    const changedAt = (name: string): number | undefined => lstatOf(join(this.folder, name))?.mtimeMs;
    const before = names.map(changedAt);
    for (const name of names) this.digests.set(name, UNFINISHED);
    this.saveRecord();
    let hasEnded = false;
    try {
      const result = await work();
      hasEnded = true;
      return result;
    } finally {
      const hasWritten = names.some((name, index) => changedAt(name) !== before[index]);
      if (hasEnded || hasWritten) this.removeAllBut(hasWritten ? names : []);
      else this.saveRecord(true);
    }
  }

  /** Why a file that is there may not be replaced or removed. */
  private objectionTo(name: string): string | undefined {
    const path = join(this.folder, name);
    const recorded = this.digests.get(name);
    const isFile = lstatOf(path)?.isFile();
    if (isFile && inputs.has(realpathSync(path))) return 'this run reads this file, and its output would replace it.';
    if (!isFile || recorded === undefined) return 'the output would replace this, and p4-switchover did not write it.';
    if (recorded === UNFINISHED || recorded === digestAt(path)) return undefined;
    return 'the output would replace this file, which has been changed since p4-switchover wrote it.';
  }

  private removeAllBut(kept: readonly string[]): void {
    const stale = new Set(this.digests.keys());
    for (const name of kept) stale.delete(name);
    for (const name of stale) {
      if (!this.objectionTo(name)) rmSync(join(this.folder, name));
      this.digests.delete(name);
    }
    this.saveRecord(true);
  }

  private saveRecord(isFinished = false): void {
    for (const [name, digest] of this.digests) {
      if (!isFinished || digest !== UNFINISHED) continue;
      const actual = digestAt(join(this.folder, name));
      if (actual) this.digests.set(name, actual);
      else this.digests.delete(name);
    }
    const lines = [...this.digests].map(([name, digest]) => `${digest}  ${name}\n`);
    if (lines.length > 0) replaceFile(this.recordPath, lines.join(''));
    else rmSync(this.recordPath, { force: true });
  }
}

/** The record is in the format of `sha256sum`. It may have come with someone else's folder, so names stay inside. */
function readRecord(path: string): Map<string, string> {
  const text = lstatOf(path)?.isFile() ? readFileSync(path, 'utf8') : '';
  const entries = [...text.matchAll(/^(\w+) {2}(.+)$/gm)].map(([, digest, name]) => [name, digest] as const);
  const isInside = (name: string): boolean => {
    if (isAbsolute(name) || normalize(name).startsWith('..') || !lstatOf(join(dirname(path), name))) return false;
    return realpathSync(join(dirname(path), dirname(name))) === join(realpathSync(dirname(path)), dirname(name));
  };
  return new Map(entries.filter(([name]) => isInside(name)));
}

function proveWritable(folder: string): void {
  const probe = join(folder, `.switchover-probe-${process.pid}`);
  try {
    makeFolder(folder);
    writeFileSync(probe, '');
    rmSync(probe, { force: true });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'EEXIST' || code === 'ENOTDIR')
      throw new InputError('a file is in the way of this folder. Give --out another.', { file: folder });
    if (!['EACCES', 'EPERM', 'EROFS', 'ENOENT'].includes(code ?? '')) throw error;
    throw new InputError('this folder cannot be written. Give --out another.', { file: folder });
  }
}

/** By way of a temporary file, so that a full disk leaves the older one whole. */
function replaceFile(path: string, content: string | Uint8Array): void {
  const temporary = join(dirname(path), `.switchover-partial-${process.pid}`);
  makeFolder(dirname(path));
  try {
    writeFileSync(temporary, content);
    renameSync(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw Object.assign(error as Error, { path });
  }
}

function lstatOf(path: string): { isFile(): boolean; mtimeMs: number } | undefined {
  try {
    return lstatSync(path);
  } catch {
    return undefined;
  }
}

function digestOf(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}

/** In chunks, because a capture may be larger than memory. */
function digestAt(path: string): string | undefined {
  if (!lstatOf(path)?.isFile()) return undefined;
  const [hash, chunk, descriptor] = [createHash('sha256'), Buffer.allocUnsafe(CHUNK_BYTES), openSync(path, 'r')];
  try {
    for (let count; (count = readSync(descriptor, chunk)) > 0;) hash.update(chunk.subarray(0, count));
  } finally {
    closeSync(descriptor);
  }
  return hash.digest('hex');
}
