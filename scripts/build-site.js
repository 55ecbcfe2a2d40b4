// Bundles the browser lab into dist/site, if anything that goes into it has changed.
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import './build.js';
import { licencesOf } from './licences.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const site = join(root, 'dist/site');

const read = (file) => readFileSync(join(root, file), 'utf8');
const modified = (file) => statSync(join(root, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
const filesIn = (folders, pattern) =>
  folders
    .flatMap((folder) =>
      readdirSync(join(root, folder), { recursive: true }).map((file) => `${folder}/${file.replaceAll(sep, '/')}`),
    )
    .filter((file) => pattern.test(file))
    .sort();

/** What the worker reads as if from the installed package. */
const shipped = [
  ...filesIn(['p4', 'include', 'topologies', 'docs'], /\.(p4|yaml|md)$/),
  'package.json',
  'dist/report/html/browser.js',
];
const drawings = filesIn(['docs'], /\.svg$/);
const sources = [...shipped, ...drawings, ...filesIn(['src'], /\.\w+$/), 'scripts/build-site.js'];

async function buildSite() {
  const { build } = await import('esbuild');
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: [
      { out: 'lab', in: 'src/web/page/main.ts' },
      { out: 'lab', in: 'src/web/page/styles/lab.css' },
      { out: 'worker', in: 'src/web/engine/worker.ts' },
    ],
    define: { PACKAGE_FILES: JSON.stringify(Object.fromEntries(shipped.map((file) => [file, read(file)]))) },
    outdir: site,
    bundle: true,
    minify: true,
    target: 'es2023',
    legalComments: 'none',
    metafile: true,
    write: false,
  });
  const files = [
    ...outputFiles.map(({ path, contents }) => [relative(site, path), contents]),
    ...drawings.map((file) => [file, read(file)]),
    ['licenses.txt', licencesOf(metafile)],
    ['icon.svg', read('src/web/page/icon.svg')],
    ['index.html', read('src/web/page/index.html')],
  ];
  // Each is renamed into place, so that a second command running at the same time never reads half a file.
  const partial = `${site}.${process.pid}`;
  for (const [name, content] of files) {
    mkdirSync(dirname(join(site, name)), { recursive: true });
    writeFileSync(partial, content);
    renameSync(partial, join(site, name));
  }
  for (const old of filesIn(['dist/site'], /\.\w+$/)) {
    if (!files.some(([name]) => old === `dist/site/${name}`)) rmSync(join(root, old), { force: true });
  }
}

const builtAt = modified('dist/site/index.html');
if (sources.some((file) => modified(file) >= builtAt)) await buildSite();
