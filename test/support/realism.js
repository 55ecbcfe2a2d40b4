import { emulate } from '#src/library/emulate.js';
import { loadScenario, scenarioFromDocument } from '#src/schemes/scenarios.js';

const QUICK = { transport: 'in-process' };

export const ringOf = (count) =>
  Array.from({ length: count }, (_, node) => ({ between: [`R${node}`, `R${(node + 1) % count}`] }));

export const run = (document, options) => emulate(scenarioFromDocument(document), { ...QUICK, ...options });

export async function runBuiltIn(name, overrides, options) {
  return emulate(await loadScenario(name, overrides), { ...QUICK, ...options });
}

/** The times of a result's timeline entries of one kind, at one switch if it is named. */
export function timesOf({ timeline }, kind, node) {
  return timeline
    .filter((entry) => entry.kind === kind && (!node || entry.nodes?.[0] === node))
    .map(({ atMs }) => atMs);
}
