// Joins the modules of dist/ into dist/command/bundle.cjs, from which the command runs. Finding and linking four
// hundred modules takes longer than emulating a small network. In CommonJS, each is still run only when it is needed.
import { build } from 'esbuild';
import { join } from 'node:path';
import { licencesOf } from './licences.js';

/** What a scheme file may import. It must get the very classes that the command has, so these lead into the bundle. */
const LIBRARY = ['index.js', 'p4runtime/public.js'];
/** Large and seldom needed. */
const EXTERNAL = ['@grpc/grpc-js', 'protobufjs', 'dockerode', 'tar-stream'];

const COMMON = { bundle: true, platform: 'node', metafile: true, write: false, logLevel: 'silent' };

async function leadIn(dist, entry, index) {
  const { metafile } = await build({
    ...COMMON,
    entryPoints: [join(dist, entry)],
    format: 'esm',
    packages: 'external',
  });
  const bundle = `${'../'.repeat(entry.split('/').length)}command/bundle.cjs`;
  const [{ exports }] = Object.values(metafile.outputs);
  return `import { createRequire } from 'node:module';
export const { ${exports.join(', ')} } = await createRequire(import.meta.url)('${bundle}').library[${index}]();\n`;
}

/** Gives the files of dist/command by name. */
export async function bundleCommand(dist) {
  const library = LIBRARY.map((entry) => `() => import('./${entry}')`);
  const [{ outputFiles, metafile }, ...leads] = await Promise.all([
    build({
      ...COMMON,
      absWorkingDir: join(dist, '..'),
      stdin: { contents: `import './cli/worker.js'; export const library = [${library}];`, resolveDir: dist },
      format: 'cjs',
      target: 'node20',
      external: EXTERNAL,
      // Only common/build.js asks for its address, which it is given as if it lay under this folder.
      define: { 'import.meta.url': 'addressOfBuild' },
      banner: { js: "'use strict'; const addressOfBuild = require('node:url').pathToFileURL(`${__dirname}/common/`);" },
      // Node reads all of it at every start. Methods keep their names, for the stack trace of a bug.
      minify: true,
      lineLimit: 200,
      legalComments: 'none',
    }),
    ...LIBRARY.map((entry, index) => leadIn(dist, entry, index)),
  ]);
  return {
    ...Object.fromEntries(LIBRARY.map((entry, index) => [entry, leads[index]])),
    'LICENSES.txt': licencesOf(metafile),
    'bundle.cjs': outputFiles[0].text,
  };
}
