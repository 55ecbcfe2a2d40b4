// Brings dist/ up to date with src/. Every npm script loads this first, so an edit is never missed; when nothing
// changed it costs a few milliseconds. It only strips types: `npm run typecheck` checks them.
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

const src = fileURLToPath(new URL('../src', import.meta.url));
const dist = fileURLToPath(new URL('../dist', import.meta.url));

const filesIn = (folder, ending) => readdirSync(folder, { recursive: true }).filter((file) => file.endsWith(ending));
const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const outputOf = (file) => join(dist, file.replace(/\.ts$/, '.js'));

/** Renames into place, so that a second command running at the same time never loads half a file. */
function writeWhole(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.${process.pid}`, text);
  renameSync(`${path}.${process.pid}`, path);
}

const stale = filesIn(src, '.ts').filter((file) => modified(join(src, file)) >= modified(outputOf(file)));
if (stale.length > 0) {
  const { transform } = await import('esbuild');
  for (const file of stale) {
    const output = outputOf(file);
    const source = readFileSync(join(src, file), 'utf8');
    try {
      const { code } = await transform(source, {
        loader: 'ts',
        target: 'node20',
        sourcefile: relative(process.cwd(), join(src, file)),
      });
      writeWhole(output, code);
    } catch (error) {
      // The error surfaces in whatever imports this file, and in `npm run typecheck`.
      writeWhole(output, `throw new SyntaxError(${JSON.stringify(error.message)});\n`);
    }
  }
}

for (const file of filesIn(dist, '.js')) {
  if (/^(site|command)[\\/]/.test(file)) continue; // bundles, which have no source of their own
  if (!existsSync(join(src, file.replace(/\.js$/, '.ts')))) rmSync(join(dist, file), { force: true });
}

const command = join(dist, 'command');
const packages = fileURLToPath(new URL('../node_modules/.package-lock.json', import.meta.url));
if (stale.length > 0 || modified(packages) >= modified(join(command, 'bundle.cjs'))) {
  const { bundleCommand } = await import('./bundle-command.js');
  // Without a bundle the command loads the modules, which say what is wrong with them.
  const files = await bundleCommand(dist).catch((error) => console.error(`Not bundled: ${error.message}`));
  rmSync(command, { recursive: true, force: true });
  for (const [name, text] of Object.entries(files ?? {})) writeWhole(join(command, name), text);
}
