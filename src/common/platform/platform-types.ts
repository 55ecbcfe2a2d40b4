import type * as Csv from 'csv-parse/sync';
import type Dot from 'dotparser';
import type * as Xml from 'fast-xml-parser';

/** A failure throws an error with a POSIX `code`, such as `ENOENT`. */
export interface Files {
  /** Undefined when nothing can be found there, whatever the cause. A pipe or a device is `other`. */
  kind(path: string): 'file' | 'folder' | 'other' | undefined;
  /** It may stop reading once it has more than `maxBytes`. */
  read(path: string, maxBytes?: number): Buffer;
  /** The names in a folder. */
  list(folder: string): string[];
  write(path: string, bytes: Uint8Array): void;
  append(path: string, bytes: Uint8Array): void;
  makeFolder(path: string): void;
}

/** What Node and a browser each do in their own way. */
export interface Platform {
  /** Its own files, if it has any. */
  readonly files?: Files;
  /** The folder that holds the package's `p4/` and `topologies/`. */
  readonly packageRoot: string;
  /** Of the runtime, for a result's `versions`. */
  readonly versions: Readonly<Record<string, string>>;
  sha256(bytes: Uint8Array): Buffer;
  isDeepEqual(a: unknown, b: unknown): boolean;
  /** What the process may use in all, and for JavaScript's own objects. */
  memory(): { readonly bytes: number; readonly heapBytes: number };
  /** Resolves after waiting signals and messages have been heard. */
  nextTurn(): Promise<void>;
  /** These load their library on first use, because most runs read none of the formats. */
  csv(): Pick<typeof Csv, 'parse'>;
  dot(): typeof Dot;
  xml(): Pick<typeof Xml, 'XMLParser' | 'XMLValidator'>;
}
