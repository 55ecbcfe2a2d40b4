// What a lesson is made of, and the claims that its checks make.
import type { Scheme } from '../controller/scheme.js';
import type { FlowResult, Result } from '../results/run.js';
import type { Document } from '../scenario/source.js';

export interface Lesson {
  readonly name: string;
  readonly task: string;
  /** A built-in scenario's name with changes to it, or a whole scenario. The student gets a copy. */
  readonly scenario: string | Document;
  readonly overrides?: Document;
  /** Under p4/v1model. */
  readonly program: string;
  readonly blanks: readonly Blank[];
  readonly trials: readonly Trial[];
}

/** Lines that the student has to write. */
export interface Blank {
  readonly file: string;
  /** Matches whole lines, once. */
  readonly solution: RegExp;
  readonly starter: readonly string[];
}

/** One run of the student's program. Those after the first change the scenario, to catch an answer that only seems right. */
export interface Trial {
  readonly overrides?: Document;
  readonly scheme?: Scheme;
  checks(result: Result): Check[];
}

export interface Check {
  readonly claim: string;
  readonly holds: boolean;
}

/** The longest that the default detector takes, and a little for the way round. */
const FAST_MS = 15;

export function bodyOf(action: string): RegExp {
  return new RegExp(`(?<=action ${action}\\([^)]*\\) \\{\\n)[^]*?;\\n(?= {4}\\})`);
}

export function flowNamed({ flows }: Result, name: string): FlowResult {
  const flow = flows.find((candidate) => candidate.name === name);
  if (!flow) throw new Error(`the lesson's scenario has no flow "${name}"`);
  return flow;
}

export function arrivesWhole({ name, lost }: FlowResult): Check {
  return { claim: `every packet of ${name} arrives`, holds: lost === 0 };
}

export function recoversFast({ name, recovered, outageMs }: FlowResult): Check {
  return { claim: `${name} is back within ${FAST_MS} ms`, holds: recovered && outageMs <= FAST_MS };
}

export function takes({ name, paths }: FlowResult, ...expected: string[]): Check {
  const taken = paths.map((path) => path.join(' '));
  return { claim: `${name} takes ${expected.join(', then ')}`, holds: taken.join() === expected.join() };
}

/** Whether the last packet to arrive came by the path that the first took. */
export function endsOnFirstPath({ pathUse, recovered }: FlowResult): boolean {
  const lastMs = pathUse.map(({ spansMs }) => spansMs.at(-1)![1]);
  return recovered && pathUse.length > 1 && lastMs[0] === Math.max(...lastMs);
}

export function detections({ timeline }: Result): number {
  return timeline.filter(({ kind }) => kind === 'detected').length;
}
