import type { P4RuntimeClient } from '../../p4runtime/index.js';

/**
 * Loading a program does not clear BMv2's replicas, so those that were there would double every copy. Sessions go
 * first: the SDE's PI makes a multicast group for each clone session, which it lists but lets go only with the session.
 */
export async function clearReplicas(client: P4RuntimeClient): Promise<void> {
  await client.delete(await client.readCloneSessions());
  await client.delete(await client.readMulticastGroups());
}
