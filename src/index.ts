// The library interface, described in docs/reference/library.md. Whatever is exported here must keep working.
export { InputError, RunError } from './common/errors.js';

export { loadScenario, scenarioFromDocument } from './schemes/scenarios.js';
export { loadScheme } from './schemes/scheme-file.js';
export type { Flow, Scenario } from './scenario/types.js';

export { emulate } from './library/emulate.js';
export { bench } from './library/bench.js';
export { sweep } from './library/sweep.js';
export type { BenchOptions } from './harness/bench/index.js';
export type { SweepOptions } from './harness/sweep/index.js';
export type { BenchResult } from './results/bench.js';
export type { SweepResult } from './results/sweep.js';
export { resultText, writeReport } from './report/index.js';
export type { RunOptions } from './harness/options.js';
export type { FlowResult, Result } from './results/run.js';

export { ownProgram as builtInProgram } from './controller/programs.js';
export type { ControlContext, Controller, Plan, Scheme } from './controller/scheme.js';
export { shortestPath } from './topology/paths.js';
export type { Arc, Topology } from './topology/topology.js';

export * from './p4runtime/public.js';
