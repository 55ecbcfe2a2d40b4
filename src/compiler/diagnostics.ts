import { InputError } from '../common/errors.js';
import type { Position } from './ir.js';

/** Ends the compilation. The source line is added on the way out, by `compileSource`. */
export function fail(at: Position, reason: string): never {
  throw new InputError(reason, at);
}
