// Splits a list of updates into Write requests.
import type { Entity, Update } from './entities.js';

/**
 * A failed Write reports on every update, about 200 bytes for a failure, in one HTTP/2 header. Node drops a header of
 * more than 64 KiB, and with it the reason.
 */
const MAX_UPDATES = 256;
/** At under 20 bytes each, these stay far below gRPC's 4 MiB for a message. */
const MAX_LIST_ITEMS = 100_000;

function listItems(entity: Entity): number {
  if (entity.kind === 'multicast-group' || entity.kind === 'clone-session') return entity.replicas.length;
  return entity.kind === 'profile-group' ? entity.members.length : 0;
}

function takesPartInReferences({ kind }: Entity): boolean {
  return kind === 'profile-member' || kind === 'profile-group' || kind === 'direct-meter' || kind === 'direct-counter';
}

/** A switch may reorder a batch (P4Runtime 12.1), so an entity and one that could refer to it go in separate ones. */
function mayDepend(earlier: Entity, later: Entity): boolean {
  return earlier.kind !== later.kind && (takesPartInReferences(earlier) || takesPartInReferences(later));
}

/** The end of the batch that begins at `start`. */
export function batchEnd(updates: readonly Update[], start: number): number {
  const limit = Math.min(updates.length, start + MAX_UPDATES);
  let items = listItems(updates[start].entity);
  for (let end = start + 1; end < limit; end++) {
    items += listItems(updates[end].entity);
    if (items > MAX_LIST_ITEMS || mayDepend(updates[end - 1].entity, updates[end].entity)) return end;
  }
  return limit;
}
