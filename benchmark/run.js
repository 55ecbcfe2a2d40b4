// Runs the usual benchmarks, which take a few minutes, or those named: `npm run benchmark -- signals large`.
import { execaNode } from 'execa';
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';

const USUAL = ['release', 'packets'];

const folder = new URL('.', import.meta.url);
const known = readdirSync(folder)
  .filter((file) => file.endsWith('.js') && file !== 'run.js')
  .map((file) => file.slice(0, -'.js'.length));
const asked = process.argv.length > 2 ? process.argv.slice(2) : USUAL;

const unknown = asked.find((name) => !known.includes(name));
if (unknown !== undefined) {
  console.error(`There is no benchmark "${unknown}". There are: ${known.join(', ')}.`);
  process.exit(2);
}

console.log(`${cpus().length} x ${cpus()[0]?.model}, Node ${process.versions.node}`);
for (const name of asked) {
  console.log(`\n== ${name}`);
  const { failed } = await execaNode(new URL(`${name}.js`, folder), {
    stdio: 'inherit',
    reject: false,
    nodeOptions: [],
    ipc: false,
  });
  if (failed) process.exitCode = 1;
}
if (asked === USUAL)
  console.log(`\nThese run when named: ${known.filter((name) => !USUAL.includes(name)).join(', ')}.`);
