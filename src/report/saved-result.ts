// Opens what emulate, bench, sweep and compare wrote, with this or any earlier release.
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../common/errors.js';
import { readText, type ReadOptions } from '../common/reading/text.js';
import { isRecord, parseJson } from '../common/reading/yaml.js';
import type { BenchResult } from '../results/bench.js';
import { benchSchema } from '../results/bench.js';
import type { ComparedResult } from '../results/run.js';
import { checkSaved, MAX_SAVED_BYTES } from '../results/common.js';
import { comparisonSchema, type Comparison } from '../results/comparison.js';
import type { SweepResult } from '../results/sweep.js';
import { sweepSchema } from '../results/sweep.js';
import { emulateSchema } from '../results/run.js';
import { schemeNamed } from '../scenario/scheme.js';
import { BUILT_IN } from '../schemes/index.js';

export type Saved =
  | { readonly command: 'emulate'; readonly result: ComparedResult }
  | { readonly command: 'bench'; readonly result: BenchResult }
  | { readonly command: 'sweep'; readonly result: SweepResult }
  | { readonly command: 'compare'; readonly result: Comparison };

const FILE_NAMES = ['result.json', 'bench.json', 'sweep.json', 'compare.json'];
const MERGE_FIRST = "A sweep's shards and checkpoints are joined with `switchover sweep merge`.";

/** Takes a result's file, or the folder that `--out` named. */
export function readResult(path: string, notice?: ReadOptions['notice']): Saved {
  const file = statSync(path, { throwIfNoEntry: false })?.isDirectory() ? resultIn(path) : path;
  if (file.endsWith('.jsonl')) throw new InputError(`this is not a whole result. ${MERGE_FIRST}`, { file });
  const text = readText(file, { maxBytes: MAX_SAVED_BYTES, notice });
  if (text.trim() === '') throw new InputError('the file is empty.', { file });
  const document = parseJson(file, text);
  const kind = isRecord(document.value) ? document.value.kind : undefined;
  if (kind === 'bench') return { command: kind, result: checkSaved(benchSchema, kind, document) };
  if (kind === 'compare') return { command: kind, result: checkSaved(comparisonSchema, kind, document) };
  if (kind === 'sweep') return { command: kind, result: withStandalone(checkSaved(sweepSchema, kind, document)) };
  return { command: 'emulate', result: withStandalone(checkSaved(emulateSchema, 'emulate', document)) };
}

/** The first release did not write this key. */
function withStandalone<Run extends Pick<ComparedResult, 'protection'>>(result: Run): Run {
  return schemeNamed(BUILT_IN, result.protection)?.standalone ? { ...result, standalone: true } : result;
}

function resultIn(folder: string): string {
  const found = FILE_NAMES.filter((name) => existsSync(join(folder, name)));
  if (found.length === 1) return join(folder, found[0]);
  const reason =
    found.length === 0
      ? `this folder holds none of ${FILE_NAMES.join(', ')}. ${MERGE_FIRST}`
      : `this folder holds ${found.join(' and ')}. Name one of them.`;
  throw new InputError(reason, { file: folder });
}
