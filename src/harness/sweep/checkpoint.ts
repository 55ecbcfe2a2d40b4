// Finished work on disk: a header line, and then a line for each failure as it ends.
import { createHash } from 'node:crypto';
import { appendFileSync, existsSync, mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../../common/errors.js';
import { readText } from '../../common/reading/text.js';
import { isRecord, parseJson } from '../../common/reading/yaml.js';
import { RESULT_VERSION } from '../../results/terms.js';
import { checkSaved, MAX_SAVED_BYTES } from '../../results/common.js';
import type { FailureResult, Shard, SweepHeader } from '../../results/sweep.js';
import { failureSchema, headerSchema, sweepSchema } from '../../results/sweep.js';

const FILE_NAME = /^sweep-([\da-f]+)-\d+of\d+\.jsonl$/;

/** Some of one sweep's failures. */
export interface Work {
  readonly file: string;
  readonly header: SweepHeader;
  readonly failures: readonly FailureResult[];
}

/** Each shard has a file of its own, so shards may share a folder, even on a network file system. */
export class Checkpoint {
  private readonly file: string;
  private isStarted = false;

  constructor(
    folder: string,
    private readonly header: SweepHeader,
    { index, count }: Shard,
  ) {
    this.file = join(folder, `sweep-${header.fingerprint}-${index}of${count}.jsonl`);
    mkdirSync(folder, { recursive: true });
  }

  /** What any run of this same sweep has left in the folder. */
  finished(): FailureResult[] {
    const files = checkpointsIn(dirname(this.file)).filter((file) => file.includes(this.header.fingerprint));
    return files.flatMap((file) => workInLines(file, readText(file, { maxBytes: MAX_SAVED_BYTES }))?.failures ?? []);
  }

  /** A run starts on a new line with the header, since the one before it may have been killed in mid-line. */
  add(failure: FailureResult): void {
    const start = this.isStarted ? '' : `${existsSync(this.file) ? '\n' : ''}${JSON.stringify(this.header)}\n`;
    appendFileSync(this.file, `${start}${JSON.stringify({ ...failure, digest: digestOf(failure) })}\n`);
    this.isStarted = true;
  }

  remove(): void {
    rmSync(this.file, { force: true });
  }
}

/** The work in a checkpoint, in a result that `--json` printed, or in a folder's checkpoints. */
export function workAt(path: string): Work[] {
  const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
  const files = isFolder ? checkpointsIn(path) : [path];
  const work = files.flatMap((file) => {
    const text = readText(file, { maxBytes: MAX_SAVED_BYTES });
    return (file.endsWith('.jsonl') ? workInLines(file, text) : workInResult(file, text)) ?? [];
  });
  if (work.length > 0) return work;
  throw new InputError(
    isFolder
      ? 'this folder holds no sweep-*.jsonl file.'
      : `this is not a sweep's checkpoint of version ${RESULT_VERSION}.`,
    { file: path },
  );
}

function checkpointsIn(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => FILE_NAME.test(name))
    .sort()
    .map((name) => join(folder, name));
}

function workInResult(file: string, text: string): Work {
  const { failures, shard, ...header } = checkSaved(sweepSchema, 'sweep', parseJson(file, text));
  return { file, header, failures };
}

/** A line that is not whole, or has been damaged, is work that has to be done again. */
function workInLines(file: string, text: string): Work | undefined {
  const lines = text.split('\n').map(parsed);
  const header = lines.find(isHeader);
  return header && { file, header, failures: lines.filter(isFailure).flatMap(ifIntact) };
}

/** The format allows a line with no digest. */
function ifIntact({ digest, ...failure }: FailureResult & { readonly digest?: unknown }): FailureResult[] {
  return digest === undefined || digest === digestOf(failure) ? [failure] : [];
}

function digestOf(failure: FailureResult): string {
  return createHash('sha256').update(JSON.stringify(failure)).digest('hex').slice(0, 16);
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function isHeader(value: unknown): value is SweepHeader {
  return isRecord(value) && value.kind === 'sweep' && headerSchema.safeParse(value).success;
}

function isFailure(value: unknown): value is FailureResult {
  return failureSchema.safeParse(value).success;
}
