import { emulate } from '#src/library/emulate.js';
import { scenarioFromDocument } from '#src/schemes/scenarios.js';

/** Four switches, where A reaches C by B unless that fails. */
export const SQUARE = {
  protection: 'controller',
  links: [
    { between: ['A', 'B'] },
    { between: ['B', 'C'] },
    { between: ['C', 'D'], metric: 20 },
    { between: ['D', 'A'] },
  ],
  flows: [{ name: 'f', from: 'A', to: 'C', rate: '1000pps' }],
  events: [{ at: '100ms', fail: { link: ['B', 'C'] } }],
  duration: '300ms',
};

/** Runs the square with some of its keys replaced. */
export function runSquare(changes = {}, options = {}) {
  return emulate(scenarioFromDocument({ ...SQUARE, ...changes }), { transport: 'in-process', ...options });
}

export function entriesOf(result, kind) {
  return result.timeline.filter((entry) => entry.kind === kind);
}
