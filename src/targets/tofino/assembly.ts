// Some releases of p4c report success for a parser that has lost its `select`s (p4lang/p4c, pull request 5753).
import { RunError } from '../../common/errors.js';

/** In the assembly, two transitions of one state that both match anything. */
const TWO_DEFAULTS = /^ {6}\*:\r?\n(?: {8}.*\r?\n)* {6}\*:$/m;

/** Throws if the compiler's assembly (its .bfa file) shows that fault. */
export function checkParsers(assembly: string, version: string): void {
  if (!TWO_DEFAULTS.test(assembly)) return;
  throw new RunError(
    `the Tofino compiler (${version}) has dropped the parser's branches, so the program would not work. ` +
      'Use a p4c from before 1.2.5.11, or one that has https://github.com/p4lang/p4c/pull/5753.',
  );
}
