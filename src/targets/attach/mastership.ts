// Becoming a switch's primary controller (P4Runtime 5.3), without pushing aside one that outranks us.
import { setTimeout as sleep } from 'node:timers/promises';
import { RunError } from '../../common/errors.js';
import { P4RuntimeClient, P4RuntimeError, type ConnectOptions } from '../../p4runtime/index.js';

/** A switch may take a moment to see that the last run's session has ended. */
const RETRY_PAUSES_MS = [0, 0, 50, 200, 500];

export class OutrankedError extends RunError {}

/** Starts from `electionId`, and goes higher only if the switch says that it has no primary. */
export async function connectAsPrimary(
  options: ConnectOptions & { readonly electionId: bigint },
): Promise<{ client: P4RuntimeClient; electionId: bigint }> {
  let { electionId } = options;
  for (const pauseMs of RETRY_PAUSES_MS) {
    if (pauseMs > 0) await sleep(pauseMs);
    const client = await P4RuntimeClient.connect({ ...options, electionId }).catch(unlessIdIsInUse);
    if (client?.isPrimary) return { client, electionId };
    // Stratum, as the specification asks, remembers the highest ID after its holder has gone.
    const vacated = client?.vacatedElectionId;
    if (vacated !== undefined) electionId = vacated + 1n;
    client?.close();
  }
  throw new OutrankedError('another controller is its primary');
}

function unlessIdIsInUse(error: unknown): undefined {
  if (error instanceof P4RuntimeError && error.code === 'INVALID_ARGUMENT' && /election id/i.test(error.message))
    return;
  throw error;
}
