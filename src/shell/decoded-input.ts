import { Transform, type Readable } from 'node:stream';
import { utf16Of } from '../common/reading/text.js';

/** The input as UTF-8, though PowerShell and Notepad save a script in UTF-16. Lines still pass as they come. */
export function inUtf8(input: Readable): Readable {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  const decoded = new Transform({
    transform(chunk: Buffer, _encoding, done) {
      decoder ??= new TextDecoder(utf16Of(chunk) ?? 'utf-8');
      done(null, decoder.decode(chunk, { stream: true }));
    },
  });
  return input.on('error', (error) => decoded.destroy(error)).pipe(decoded);
}
