import { RunError } from '../common/errors.js';

/** gRPC's status codes, in the order of their numbers. */
const CODES = [
  'OK',
  'CANCELLED',
  'UNKNOWN',
  'INVALID_ARGUMENT',
  'DEADLINE_EXCEEDED',
  'NOT_FOUND',
  'ALREADY_EXISTS',
  'PERMISSION_DENIED',
  'RESOURCE_EXHAUSTED',
  'FAILED_PRECONDITION',
  'ABORTED',
  'OUT_OF_RANGE',
  'UNIMPLEMENTED',
  'INTERNAL',
  'UNAVAILABLE',
  'DATA_LOSS',
  'UNAUTHENTICATED',
] as const;

export type StatusCode = (typeof CODES)[number];

export function codeNumber(code: StatusCode): number {
  return CODES.indexOf(code);
}

export function codeName(code = 0): StatusCode {
  return CODES[code] ?? 'UNKNOWN';
}

export interface Status {
  readonly code: StatusCode;
  readonly message: string;
}

/** A call that a switch refused or did not answer. */
export class P4RuntimeError extends RunError {
  override readonly name: string = 'P4RuntimeError';

  constructor(
    readonly code: StatusCode,
    message: string,
  ) {
    super(message);
  }
}

/** A call that failed in part, with a status for each of its updates or entities, in order (P4Runtime 12.3, 13.3). */
export class BatchError extends P4RuntimeError {
  constructor(readonly statuses: readonly Status[]) {
    super('UNKNOWN', 'one or more items of the batch failed');
  }
}

/** A switch's refusal of a call, in the same words on every transport. */
export function refusal(peer: string, method: string, { code, message }: Status): P4RuntimeError {
  return new P4RuntimeError(code, `${peer}: ${method} failed: ${code}${message ? ` (${message})` : ''}`);
}
