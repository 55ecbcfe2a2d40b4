// The one place where users' text files are read, however their editor or spreadsheet saved them.
import { InputError, messageOf, type Place } from '../errors.js';
import { files } from '../files/files.js';

export interface ReadOptions {
  /** By default 32 MiB. */
  readonly maxBytes?: number;
  /** Told when the encoding had to be assumed. */
  readonly notice?: (message: string) => void;
}

const MIB = 2 ** 20;

/** A file's text, with no byte-order mark and with "\n" line ends. Throws an InputError that names the file. */
export function readText(path: string, { maxBytes = 32 * MIB, notice }: ReadOptions = {}): string {
  const bytes = readBytes(path, maxBytes);
  const text = decode(bytes, path, notice);
  if (text.includes('\0')) throw new InputError(`this is ${binaryKind(bytes)}, not text.`, { file: path });
  // Ctrl-Z is the end-of-file mark of DOS tools.
  const whole = text.endsWith('\x1a') ? text.slice(0, -1) : text;
  return whole.replace(/^\uFEFF+/, '').replace(/\r+\n|\r/g, '\n');
}

/** The line and column of an offset into a file's text. */
export function placeAt(file: string, text: string, offset: number): Place {
  const lines = text.slice(0, offset).split('\n');
  return { file, line: lines.length, column: lines[lines.length - 1].length + 1 };
}

/** Without a mark, UTF-16 shows in the zero bytes of its first two characters. */
export function utf16Of(bytes: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  const start = bytes.subarray(0, 4).toString('hex');
  if (/^fffe|^..00..00/.test(start)) return 'utf-16le';
  return /^feff|^00..00../.test(start) ? 'utf-16be' : undefined;
}

function readBytes(file: string, maxBytes: number): Buffer {
  let bytes: Buffer;
  try {
    bytes = files.read(file, maxBytes);
  } catch (error) {
    throw new InputError(whyUnreadable(error), { file });
  }
  const limit = maxBytes >= MIB ? `${maxBytes / MIB} MiB` : `${maxBytes} bytes`;
  if (bytes.length > maxBytes) throw new InputError(`the file is larger than the limit of ${limit}.`, { file });
  return bytes;
}

function whyUnreadable(error: unknown): string {
  const { code } = error as { code?: string };
  if (code === 'ENOENT' || code === 'ENOTDIR') return 'there is no such file.';
  if (code === 'EISDIR') return 'this is a folder, not a file.';
  if (code === 'EACCES') return 'permission to read this file is denied.';
  return `the file cannot be read: ${messageOf(error)}`;
}

function decode(bytes: Buffer, file: string, notice: ReadOptions['notice']): string {
  const start = bytes.subarray(0, 4).toString('hex');
  if (start === 'fffe0000' || start === '0000feff') {
    throw new InputError('the file is in UTF-32. Save it as UTF-8.', { file });
  }
  const utf16 = utf16Of(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return decodeDamaged(bytes, file, notice) ?? decodeLegacy(bytes, file, notice);
  }
}

/** A file with more good UTF-8 characters than bad bytes is UTF-8 with a blemish, not a legacy code page. */
function decodeDamaged(bytes: Buffer, file: string, notice: ReadOptions['notice']): string | undefined {
  const text = bytes.toString('utf8');
  const bad = text.replace(/[^\uFFFD]+/g, '').length;
  if (text.replace(/\p{ASCII}+/gu, '').length < 2 * bad) return undefined;
  notice?.(`${file} has a byte that is not UTF-8 on line ${placeAt(file, text, text.indexOf('\uFFFD')).line}.`);
  return text;
}

function decodeLegacy(bytes: Buffer, file: string, notice: ReadOptions['notice']): string {
  const declared = /^\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)/i.exec(bytes.toString('latin1', 0, 200))?.[1];
  if (!declared)
    notice?.(`${file} is not UTF-8, so it was read as Windows-1252. If names look wrong, save it as UTF-8.`);
  try {
    // Streaming avoids a shortcut in some Node versions that reads Windows-1252 as Latin-1.
    return new TextDecoder(declared ?? 'windows-1252').decode(bytes, { stream: true });
  } catch {
    throw new InputError(`the encoding "${declared}" is not supported. Save the file as UTF-8.`, { file, line: 1 });
  }
}

function binaryKind(bytes: Buffer): string {
  const start = bytes.subarray(0, 4).toString('hex');
  if (start.startsWith('1f8b')) return 'a gzip archive';
  return start === '504b0304' ? 'a zip archive or a spreadsheet' : 'binary data';
}
