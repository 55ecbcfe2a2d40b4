import { InputError } from '../common/errors.js';
import type { Position } from './ir.js';

/** Ends the compilation. The source line is added on the way out, by `compileSource`. */
export function fail(at: Position, reason: string): never {
  throw new InputError(reason, at);
}

/** `1 argument`, `2 arguments`. */
export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
