// P4Runtime 8.4 asks for the shortest byte string, and lets a sender add leading zeros. Servers from before that rule,
// such as the one in Tofino's SDE, take nothing but a field's whole width.
import { known } from './decode.js';
import type * as wire from './messages.js';
import type { ActionSchema, Directory, Field, Schema } from './schema.js';

function widened({ width }: Field, bytes: Uint8Array = new Uint8Array()): Uint8Array {
  const whole = new Uint8Array(Math.ceil(width / 8));
  whole.set(bytes, whole.length - bytes.length);
  return whole;
}

function widenAction(actions: Directory<ActionSchema>, call: wire.Action | undefined): void {
  if (!call) return;
  const { params } = known(actions, call.actionId);
  for (const param of call.params ?? []) param.value = widened(known(params, param.paramId), param.value);
}

function widenEntry(schema: Schema, { tableId, match = [], action = {} }: wire.TableEntry): void {
  const { keys, actions } = known(schema.tables, tableId);
  for (const { fieldId, exact, optional, lpm, ternary, range } of match) {
    const key = known(keys, fieldId);
    const valued = exact ?? optional ?? lpm ?? ternary;
    if (valued) valued.value = widened(key, valued.value);
    if (ternary) ternary.mask = widened(key, ternary.mask);
    if (range) [range.low, range.high] = [widened(key, range.low), widened(key, range.high)];
  }
  for (const choice of [action, ...(action.actionProfileActionSet?.actionProfileActions ?? [])]) {
    widenAction(actions, choice.action);
  }
}

/** Changes an update that has just been encoded. */
export function widenUpdate(schema: Schema, { entity = {} }: wire.Update): void {
  const entry = entity.tableEntry ?? (entity.directMeterEntry ?? entity.directCounterEntry)?.tableEntry;
  if (entry) widenEntry(schema, entry);
  const member = entity.actionProfileMember;
  if (member) widenAction(known(schema.profiles, member.actionProfileId).actions, member.action);
}

/** Changes a packet-out that has just been encoded. */
export function widenPacketOut(schema: Schema, { metadata = [] }: wire.Packet): void {
  for (const item of metadata) item.value = widened(known(schema.packetOut, item.metadataId), item.value);
}
