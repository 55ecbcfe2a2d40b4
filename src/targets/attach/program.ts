// A compiled program that the inventory names, in place of one that the target compiles.
import { readFileSync, statSync } from 'node:fs';
import { InputError } from '../../common/errors.js';
import { readText } from '../../common/reading/text.js';
import { isRecord, parseJson } from '../../common/reading/yaml.js';
import type { P4Info } from '../../p4info/types.js';
import { decodeP4Info } from '../../p4runtime/grpc/codec.js';
import type { Network } from '../target.js';
import type { Inventory } from './inventory.js';

const MAX_BYTES = 256 << 20;

export function readPipeline({ p4info, deviceConfig }: NonNullable<Inventory['program']>): Network['pipeline'] {
  return { p4info: readP4Info(p4info), deviceConfig: readBinary(deviceConfig) };
}

/** p4c chooses a P4Info's format by the file's ending, and so does this. */
function readP4Info(file: string): P4Info {
  const refusal = new InputError('this is not a P4Info. Give the .json or .bin form that p4c writes.', { file });
  if (/\.json$/i.test(file)) {
    const { value } = parseJson(file, readText(file));
    if (!isRecord(value) || !Array.isArray(value.tables)) throw refusal;
    return value as P4Info;
  }
  const bytes = readBinary(file);
  let p4info: P4Info;
  try {
    p4info = decodeP4Info(bytes);
  } catch {
    throw refusal;
  }
  if (!p4info.tables) throw refusal;
  return p4info;
}

function readBinary(file: string): Buffer {
  const status = statSync(file, { throwIfNoEntry: false });
  if (!status?.isFile()) throw new InputError('there is no such file.', { file });
  if (status.size > MAX_BYTES)
    throw new InputError(`the file is larger than the limit of ${MAX_BYTES >> 20} MiB.`, { file });
  return readFileSync(file);
}
