import { describeEntity, type Update } from './entities.js';
import { P4RuntimeError, type Status } from './status.js';

export interface FailedUpdate extends Status, Update {}

const SHOWN_FAILURES = 5;

function describeFailure({ type, entity, code, message }: FailedUpdate): string {
  return `cannot ${type} ${describeEntity(entity)}: ${code}${message && ` (${message})`}`;
}

/** Updates that a switch refused. The rest of their batch was applied, and later batches were not sent. */
export class WriteError extends P4RuntimeError {
  override readonly name: string = 'WriteError';

  constructor(
    peer: string,
    readonly failures: readonly FailedUpdate[],
    /** The updates of later batches. */
    readonly unsent: readonly Update[],
  ) {
    const lines = failures.slice(0, SHOWN_FAILURES).map(describeFailure);
    if (failures.length > SHOWN_FAILURES) lines.push(`and ${failures.length - SHOWN_FAILURES} more`);
    super(failures[0].code, `${peer}: ${lines.join('\n  ')}`);
  }
}
