// Joins the command's modules into dist/command/bundle.cjs, which src/cli/start.ts runs. Finding and compiling four
// hundred modules took longer than emulating a small network.
import { build } from 'esbuild';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';

/** Large, seldom needed, and CommonJS, so the bundle can load them when it comes to them. */
const EXTERNAL = ['@grpc/grpc-js', 'protobufjs', 'dockerode', 'tar-stream'];

/** Each module keeps its own `import.meta.url`, and so still finds the worker and agent scripts beside it in dist/. */
function ownUrls(dist) {
  return {
    name: 'own-urls',
    setup({ onLoad }) {
      onLoad({ filter: /[\\/]dist[\\/].*\.js$/ }, ({ path }) => {
        if (!path.startsWith(dist)) return undefined;
        // start.ts never gives the bundle this command, which builds the site in a checkout.
        if (path === join(dist, 'cli', 'commands', 'web.js')) return { contents: '' };
        const url = `new URL(${JSON.stringify(relative(dist, path).replaceAll('\\', '/'))}, distUrl).href`;
        const code = readFileSync(path, 'utf8').replaceAll('import.meta.url', url);
        // Only from a namespace can esbuild leave out what is not used, such as zod's fifty languages.
        return { contents: code.replace('import { z } from "zod"', 'import * as z from "zod"') };
      });
    },
  };
}

/** Making a Segmenter loads Unicode's tables, which takes as long as reading a scenario, and few runs need one. */
const lateSegmenter = {
  name: 'late-segmenter',
  setup({ onLoad }) {
    const late = '{ segment(text) { return (this.made ??= new Intl.Segmenter()).segment(text); } }';
    onLoad({ filter: /string-width[\\/]index\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace('new Intl.Segmenter()', late),
    }));
  },
};

/** start.ts reads the bundle as Latin-1, which is quick. esbuild escapes strings, but not regular expressions. */
function inAscii(code) {
  return code.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** The licence of each package that has code in the bundle. */
function licencesOf(inputs, root) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const texts = [...folders].sort().flatMap((folder) =>
    readdirSync(join(root, folder))
      .filter((file) => /^licen[cs]e/i.test(file))
      .map((file) => `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(join(root, folder, file), 'utf8')}`),
  );
  return texts.join('\n\n');
}

/** Gives the files of dist/command by name. The bundle's first line holds its hash. */
export async function bundleCommand(dist) {
  const root = join(dist, '..');
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: [join(dist, 'cli', 'main.js')],
    bundle: true,
    platform: 'node',
    format: 'cjs',
    target: 'node20',
    supported: { 'dynamic-import': false },
    external: EXTERNAL,
    plugins: [ownUrls(dist), lateSegmenter],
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
  const code = `(function (module, require, distUrl) {\n'use strict';\n${inAscii(outputFiles[0].text)}})`;
  return {
    'LICENSES.txt': licencesOf(Object.keys(metafile.inputs), root),
    'bundle.cjs': `// ${createHash('sha256').update(code).digest('hex').slice(0, 16)}\n${code}\n`,
  };
}
