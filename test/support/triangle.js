import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { stripVTControlCharacters } from 'node:util';
import { openLab } from '#src/harness/lab/lab.js';
import { loadScenario } from '#src/schemes/scenarios.js';
import { Shell } from '#src/shell/index.js';
import { scratchFolder } from './command.js';

export const DETOUR_P4 = fileURLToPath(new URL('../../examples/detour.p4', import.meta.url));

/** Switch `to`'s port at switch `from`. Hosts are on port 1. */
const portOf = (from, to) => (from === to ? 1 : [0, 1, 2].filter((other) => other !== from).indexOf(to) + 2);

export function routesOf(from) {
  return [0, 1, 2].map((to) => ({
    table: 'Route.routes',
    match: { 'hdr.ipv4.dst': [`10.0.${to}.0`, 24] },
    action_name: 'Route.forward',
    action_params: {
      mac: `02:00:00:01:00:0${to}`,
      port: portOf(from, to),
      backup: from === to ? 1 : portOf(from, 3 - from - to),
    },
  }));
}

/** Writes a scenario of s0, s1 and s2, which run detour.p4, and gives its path. `files` replaces entries, by file name. */
export function triangle(files = {}, keys = {}) {
  const folder = scratchFolder();
  const nodes = [0, 1, 2].map((id) => {
    const entries = Object.keys(files).find((name) => name.startsWith(`s${id}.`)) ?? `s${id}.json`;
    const content = files[entries] ?? { table_entries: routesOf(id) };
    writeFileSync(join(folder, entries), typeof content === 'string' ? content : JSON.stringify(content, null, 1));
    return { name: `s${id}`, entries };
  });
  const links = [
    ['s0', 's1'],
    ['s0', 's2'],
    ['s1', 's2'],
  ].map((between) => ({ between, delay: '1ms' }));
  const flows = [{ name: 'data', from: 's0', to: 's1', rate: '1000pps' }];
  const scenario = { protection: 'static', p4: DETOUR_P4, nodes, links, flows, duration: '100ms', ...keys };
  writeFileSync(join(folder, 'triangle.json'), JSON.stringify(scenario));
  return join(folder, 'triangle.json');
}

/** Runs lines in a shell, and gives what each printed. */
export async function shellOutputs(scenario, lines, overrides) {
  const lab = await openLab(await loadScenario(scenario, overrides), { transport: 'in-process' });
  const shell = new Shell(lab);
  const outputs = [];
  try {
    for (const line of lines) {
      let text = '';
      await shell.execute(line, (more) => (text += more), new AbortController().signal);
      outputs.push(stripVTControlCharacters(text).trimEnd());
    }
  } finally {
    await lab.close();
  }
  return outputs;
}
