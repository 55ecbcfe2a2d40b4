// Joins the modules of dist/ into the few files of dist/command/, from which the command runs. Finding and linking
// four hundred modules takes longer than emulating a small network.
import { build } from 'esbuild';
import { join } from 'node:path';
import { licencesOf } from './licences.js';

/** They share their chunks, so a scheme file that imports the library gets the very classes that the command has. */
const ENTRIES = ['cli/worker.js', 'library/sweep-worker.js', 'index.js', 'p4runtime/public.js'];
/** Large and seldom needed. */
const EXTERNAL = ['@grpc/grpc-js', 'protobufjs', 'dockerode', 'tar-stream', 'execa'];

/** Gives the files of dist/command by path. */
export async function bundleCommand(dist) {
  const outdir = join(dist, 'command');
  const { outputFiles, metafile } = await build({
    absWorkingDir: join(dist, '..'),
    entryPoints: ENTRIES.map((entry) => join(dist, entry)),
    outdir,
    // One folder deep, which src/common/build.ts relies on.
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    splitting: true,
    platform: 'node',
    format: 'esm',
    target: 'node20',
    external: EXTERNAL,
    // Libraries in CommonJS ask for Node's own modules by `require`.
    banner: {
      js: "import { createRequire as requireAt } from 'node:module'; const require = requireAt(import.meta.url);",
    },
    // Names are kept, for the stack trace of a bug.
    minifyWhitespace: true,
    // A bundle's top-level constants are variables to V8, unless they are written in place.
    minifySyntax: true,
    lineLimit: 200,
    legalComments: 'none',
    metafile: true,
    write: false,
    logLevel: 'silent',
  });
  return [...outputFiles.map(({ path, text }) => [path, text]), [join(outdir, 'LICENSES.txt'), licencesOf(metafile)]];
}
