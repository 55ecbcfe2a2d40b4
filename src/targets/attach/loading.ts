// Getting a switch to run the program with empty tables: by loading it, or by clearing the one that is there.
import { createHash } from 'node:crypto';
import { RunError } from '../../common/errors.js';
import type { P4Info } from '../../p4info/types.js';
import { P4RuntimeError, type P4RuntimeClient } from '../../p4runtime/index.js';
import type { Topology } from '../../topology/topology.js';
import { clearReplicas } from '../realtime/replicas.js';
import type { Network } from '../target.js';
import { DROP_TABLE, hasDropTable } from './faults.js';
import type { Inventory } from './inventory.js';

/** `unknown` is a program that was kept though it does not bear this one's cookie. */
export type Loading = 'loaded' | 'kept' | 'unknown';

/**
 * A switch hands this back in place of the megabytes that it stands for. It covers the links too, because a kept
 * program's registers are put right only for the links that a run has.
 */
function cookieOf({ p4info, deviceConfig }: Network['pipeline'], { links }: Topology): bigint {
  const cabling = links.map(({ ends, ports }) => [ends, ports]);
  return createHash('sha256')
    .update(JSON.stringify([p4info, cabling]))
    .update(deviceConfig)
    .digest()
    .readBigUInt64BE();
}

/** A program that is kept still has its entries, until `clearEntries`. */
export async function loadOrKeep(
  client: P4RuntimeClient,
  pipeline: Network['pipeline'],
  { load, topology }: Inventory,
): Promise<Loading> {
  const cookie = cookieOf(pipeline, topology);
  const running = await client.getP4Info();
  const isSame = running?.cookie === cookie;
  if (load === 'never' || (load === 'if-changed' && isSame)) {
    if (!running) throw new RunError('it has been sent no program over P4Runtime. Set "load" to "if-changed".');
    // A run that was killed has left its failures in place.
    if (hasDropTable(client)) await client.delete(await client.readTable(DROP_TABLE));
    return isSame ? 'kept' : 'unknown';
  }
  if (running) await clearReplicas(client).catch(ignoreRefusal);
  await client.setPipeline({ ...pipeline, cookie });
  return 'loaded';
}

export async function clearEntries(client: P4RuntimeClient): Promise<void> {
  await clearTables(client, client.p4info ?? {});
  await clearReplicas(client);
}

async function clearTables(client: P4RuntimeClient, { tables = [], actionProfiles = [] }: P4Info): Promise<void> {
  for (const { preamble, isConstTable, hasInitialEntries, constDefaultActionId, implementationId } of tables) {
    if (isConstTable) continue;
    const { name } = preamble;
    if (hasInitialEntries) {
      throw new RunError(`only loading the program brings back the entries that ${name} starts with. Remove "load".`);
    }
    await client.delete(await client.readTable(name));
    if (!constDefaultActionId && !implementationId) await client.delete([await client.readDefaultEntry(name)]);
  }
  for (const { preamble } of actionProfiles) {
    const { groups, members } = await client.readProfile(preamble.name);
    await client.delete([...groups, ...members]);
  }
}

/** Not every switch lets replicas be read. One that has gone is reported by the next call. */
function ignoreRefusal(error: unknown): void {
  if (!(error instanceof P4RuntimeError)) throw error;
}
