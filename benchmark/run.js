// Runs every benchmark in this folder, or those named: `npm run benchmark -- switch startup`.
import { execaNode } from 'execa';
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';

const folder = new URL('.', import.meta.url);
const known = readdirSync(folder)
  .filter((file) => file.endsWith('.js') && file !== 'run.js')
  .map((file) => file.slice(0, -'.js'.length));
const asked = process.argv.length > 2 ? process.argv.slice(2) : known;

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
