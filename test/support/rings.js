import { ringScheme } from '#src/schemes/ring/index.js';
import { emulate } from '#src/library/emulate.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';

/** R0 to R(count - 1). */
export const names = (count) => Array.from({ length: count }, (_, index) => `R${index}`);

/** Links from text such as 'A-B B-C'. */
export const links = (text) => text.split(' ').map((pair) => ({ between: pair.split('-') }));

/** The links of a cycle, each from a node to the next. */
export const cycle = (nodes) => nodes.map((node, index) => ({ between: [node, nodes[(index + 1) % nodes.length]] }));

/** A ring of `size` switches with nothing to do, and whatever `document` adds or replaces. */
export function ringScenario(size, document = {}) {
  const flows = [{ from: 'R0', to: 'R1' }];
  return scenarioFromDocument({ protection: 'ring', links: cycle(names(size)), flows, duration: '100ms', ...document });
}

export const planOf = (scenario) => ringScheme.plan(scenario, 'v1model');

/** Runs a scenario, and adds its flows by name. */
export async function run(scenario, options = {}) {
  const result = await emulate(scenario, { transport: 'in-process', ...options });
  return { ...result, flow: Object.fromEntries(result.flows.map((flow) => [flow.name, flow])) };
}

/** A flow's observed paths, each as 'role: A B C'. */
export const story = (flow) => flow.paths.map((path, index) => `${flow.pathUse[index].role}: ${path.join(' ')}`);

/** The path that a flow's last packet took. */
export function lastPath(flow) {
  const lastSeen = flow.pathUse.map((use) => use.spansMs.at(-1)[1]);
  return flow.paths[lastSeen.indexOf(Math.max(...lastSeen))].join(' ');
}

/** How many times probes crossed a link. */
export const crossings = (result) => result.links.reduce((sum, link) => sum + link.packets, 0);
