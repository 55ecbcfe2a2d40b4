// Files go into and out of the engine as tar archives, so no folder is shared and the engine may be on another machine.
import { createWriteStream, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { pipeline } from 'node:stream/promises';
import tar from 'tar-stream';

/** From names in the archive to contents, or to the paths of files here. */
export function packArchive(files: ReadonlyMap<string, string | Buffer>): tar.Pack {
  const archive = tar.pack();
  for (const [name, source] of files) {
    archive.entry({ name, mtime: new Date(0) }, typeof source === 'string' ? readFileSync(source) : source);
  }
  archive.finalize();
  return archive;
}

/** Writes the archive's captures straight into `folder`, whatever folders it names. */
export async function unpackCaptures(archive: NodeJS.ReadableStream, folder: string): Promise<void> {
  const entries = tar.extract();
  entries.on('entry', (header, content, next) => {
    const name = posix.basename(header.name);
    if (header.type !== 'file' || !/^[\w-]+\.pcap$/.test(name)) return void content.on('end', next).resume();
    pipeline(content, createWriteStream(join(folder, name))).then(
      () => next(),
      (error) => entries.destroy(error),
    );
  });
  await pipeline(archive, entries);
}
