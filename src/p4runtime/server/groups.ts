// Entities known by a number: action profile members and groups (P4Runtime 9.2), multicast groups and clone
// sessions (9.5).
import type { ProfileGroup, Replica, Store } from '../../switch/device.js';
import { decodeReplica } from '../decode.js';
import type * as wire from '../messages.js';
import { P4RuntimeError } from '../status.js';
import { toBytes } from '../values.js';
import { callToWire, checkCall, checkWeight } from './actions.js';
import { find, findOrAll, invalid, type Handler } from './checks.js';
import { checkWatch, watchToWire } from './watch-ports.js';

/** `mcast_grp` and `egress_rid` have 16 bits in v1model and TNA, and a port has 9. */
const MAX_GROUP_ID = 0xffff;
const MAX_INSTANCE = 0xffff;
const MAX_PORT = 511;

/** A delete ignores all but the ID, so the value is checked only when it is needed. */
function writeStore<Value>(
  store: Store<Value>,
  type: wire.UpdateType,
  id: number | undefined,
  check: () => Value,
): void {
  if (!id) throw invalid('the ID must be 1 or more');
  if (type === 'INSERT') store.insert(id, check());
  else if (type === 'MODIFY') store.modify(id, check());
  else store.delete(id);
}

function readStore<Value>(store: Store<Value>, id: number | undefined): [id: number, value: Value][] {
  if (!id) return [...store.entries()];
  const value = store.get(id);
  if (value === undefined) throw new P4RuntimeError('NOT_FOUND', `nothing has ID ${id}`);
  return [[id, value]];
}

export const profileMembers: Handler<wire.ActionProfileMember> = {
  write({ schema, device }, type, { actionProfileId, memberId, action }) {
    const profile = find(schema.profiles, actionProfileId);
    writeStore(device.actionProfile(profile.id).members, type, memberId, () => checkCall(profile.actions, action));
  },
  read: ({ schema, device }, filter) =>
    findOrAll(schema.profiles, filter.actionProfileId).flatMap(({ id, actions }) =>
      readStore(device.actionProfile(id).members, filter.memberId).map(([memberId, call]) => ({
        actionProfileId: id,
        memberId,
        action: callToWire(actions, call),
      })),
    ),
};

function checkGroup(
  { members = [], maxSize = 0 }: wire.ActionProfileGroup,
  before: ProfileGroup | undefined,
): ProfileGroup {
  if (maxSize < 0) throw invalid('max_size cannot be negative');
  if (before && (before.maxSize ?? 0) !== maxSize) throw invalid('max_size cannot change');
  const checked = members.map((member) => ({
    memberId: member.memberId ?? 0,
    weight: checkWeight(member.weight),
    ...checkWatch(member),
  }));
  if (new Set(checked.map(({ memberId }) => memberId)).size < checked.length) throw invalid('a member is given twice');
  if (maxSize > 0 && checked.reduce((sum, { weight }) => sum + weight, 0) > maxSize) {
    throw new P4RuntimeError('RESOURCE_EXHAUSTED', `the weights add up to more than max_size, ${maxSize}`);
  }
  return { members: checked, maxSize };
}

export const profileGroups: Handler<wire.ActionProfileGroup> = {
  write({ schema, device }, type, group) {
    const profile = find(schema.profiles, group.actionProfileId);
    if (!profile.hasSelector) throw invalid(`action profile ${profile.name} has no selector, and so no groups`);
    const { groups } = device.actionProfile(profile.id);
    const before = type === 'MODIFY' ? groups.get(group.groupId ?? 0) : undefined;
    writeStore(groups, type, group.groupId, () => checkGroup(group, before));
  },
  read: ({ schema, device }, filter) =>
    findOrAll(schema.profiles, filter.actionProfileId).flatMap(({ id }) =>
      readStore(device.actionProfile(id).groups, filter.groupId).map(([groupId, { members, maxSize }]) => ({
        actionProfileId: id,
        groupId,
        members: members.map(({ watch, ...member }) => ({ ...member, ...watchToWire(watch) })),
        maxSize,
      })),
    ),
};

/** What a list of replicas came with, and the device has no use for. Few have anything. */
const asWritten = new WeakMap<readonly Replica[], { readonly hasBytes: boolean[]; readonly metadata?: Uint8Array }>();

function checkReplicas(given: readonly wire.Replica[] = [], metadata?: Uint8Array): Replica[] {
  if (given.some(({ port }) => port?.length === 0)) throw invalid("a replica's port is an empty byte string");
  const replicas = given.map(decodeReplica);
  const hasBytes = given.map(({ port }) => port !== undefined);
  if (metadata || hasBytes.includes(true))
    asWritten.set(replicas, { hasBytes, metadata: metadata && new Uint8Array(metadata) });
  for (const { port, instance } of replicas) {
    if (port > MAX_PORT) throw invalid(`port ${port} is above ${MAX_PORT}`);
    if (instance > MAX_INSTANCE) throw invalid(`instance ${instance} is above ${MAX_INSTANCE}`);
  }
  const distinct = new Set(replicas.map(({ port, instance }) => instance * (MAX_PORT + 1) + port));
  if (distinct.size < replicas.length) throw invalid('two replicas have the same port and instance');
  return replicas;
}

function replicasToWire(replicas: readonly Replica[]): wire.Replica[] {
  const hasBytes = asWritten.get(replicas)?.hasBytes;
  return replicas.map(({ port, instance }, at) =>
    hasBytes?.[at] ? { port: toBytes(port), instance } : { egressPort: port, instance },
  );
}

function neitherKind(): Error {
  return invalid('the replication entry is neither a multicast group nor a clone session');
}

export const replication: Handler<wire.ReplicationEntry> = {
  write({ device }, type, { multicastGroupEntry: group, cloneSessionEntry: session }) {
    if (group) {
      if ((group.multicastGroupId ?? 0) > MAX_GROUP_ID)
        throw invalid(`a multicast group ID is at most ${MAX_GROUP_ID}`);
      return writeStore(device.multicastGroups, type, group.multicastGroupId, () =>
        checkReplicas(group.replicas, group.metadata),
      );
    }
    if (!session) throw neitherKind();
    const { classOfService = 0, packetLengthBytes = 0 } = session;
    writeStore(device.cloneSessions, type, session.sessionId, () => {
      if (packetLengthBytes < 0) throw invalid('packet_length_bytes cannot be negative');
      return { replicas: checkReplicas(session.replicas), classOfService, packetLengthBytes };
    });
  },
  read({ device }, { multicastGroupEntry: group, cloneSessionEntry: session }) {
    if (group) {
      return readStore(device.multicastGroups, group.multicastGroupId).map(([multicastGroupId, replicas]) => ({
        multicastGroupEntry: {
          multicastGroupId,
          replicas: replicasToWire(replicas),
          metadata: asWritten.get(replicas)?.metadata,
        },
      }));
    }
    if (!session) throw neitherKind();
    return readStore(device.cloneSessions, session.sessionId).map(([sessionId, stored]) => ({
      cloneSessionEntry: { sessionId, ...stored, replicas: replicasToWire(stored.replicas) },
    }));
  },
};
