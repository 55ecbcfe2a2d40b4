// Table entries, their direct counters and meters, and value sets (P4Runtime 9.1, 9.3.1, 9.4.1 and 9.6).
import { derived } from '../../common/memo.js';
import { Buffer, platform } from '../../common/platform/platform.js';
import type { Table, TableEntry, TableKey } from '../../switch/device.js';
import type * as wire from '../messages.js';
import type { TableSchema } from '../schema.js';
import { P4RuntimeError } from '../status.js';
import { checkTableAction, tableActionToWire } from './actions.js';
import { checkCounts, checkRates, countsToWire, refuseColourCounts } from './cells.js';
import { find, findOrAll, invalid, requireModify, type Handler, type Target } from './checks.js';
import { checkMatches, matchToWire } from './matches.js';

/** What a controller stores with an entry for its own use, and the entry's idle timeout. */
export interface Attachment extends Pick<wire.TableEntry, 'metadata' | 'controllerMetadata'> {
  readonly idle?: { readonly timeoutNs: number; readonly writtenNs: number; reportedNs: number };
}
type Resource = 'hasCounter' | 'hasMeter';

function checkKey(table: TableSchema, { match, priority = 0 }: wire.TableEntry): TableKey {
  if (table.keys.all.length === 0) throw invalid(`table ${table.name} has no key, and so only a default entry`);
  if (table.needsPriority && priority < 1) throw invalid(`entries of table ${table.name} need a priority of 1 or more`);
  if (!table.needsPriority && priority !== 0) throw invalid(`entries of table ${table.name} take no priority`);
  return { match: checkMatches(table.keys, match), priority };
}

function requireResource(table: TableSchema, resource: Resource): void {
  if (!table[resource])
    throw invalid(`table ${table.name} has no direct ${resource === 'hasMeter' ? 'meter' : 'counter'}`);
}

/** The bytes are copied, or the entry would keep the whole request's buffer alive. */
function attachmentOf({ metadata, controllerMetadata }: wire.TableEntry): Attachment | undefined {
  if ((metadata ?? controllerMetadata) === undefined) return undefined;
  return { metadata: metadata && new Uint8Array(metadata), controllerMetadata };
}

function checkEntry(table: TableSchema, entry: wire.TableEntry): TableEntry {
  const { counterData, meterConfig } = entry;
  if (counterData) requireResource(table, 'hasCounter');
  if (meterConfig) requireResource(table, 'hasMeter');
  const { match, priority } = checkKey(table, entry);
  return {
    match,
    priority,
    action: checkTableAction(table, entry.action),
    counter: counterData && checkCounts(counterData),
    meter: checkRates(meterConfig),
    attachment: attachmentOf(entry),
  };
}

function checkIdleEntry({ idleTimeouts }: Target, table: TableSchema, entry: wire.TableEntry): TableEntry {
  const timeoutNs = Number(entry.idleTimeoutNs ?? 0);
  if (timeoutNs === 0) return derived(checkEntry, table, entry);
  if (timeoutNs < 0) throw invalid('an idle timeout cannot be negative');
  if (!table.hasIdleTimeout || !idleTimeouts) throw invalid(`table ${table.name} has no idle timeouts`);
  const checked = checkEntry(table, entry);
  idleTimeouts.watch();
  const idle = { timeoutNs, writtenNs: idleTimeouts.now(), reportedNs: 0 };
  return { ...checked, attachment: { ...(checked.attachment as Attachment | undefined), idle } };
}

/** P4Runtime 9.1.3. */
function writeDefault(table: TableSchema, store: Table, type: wire.UpdateType, entry: wire.TableEntry): void {
  requireModify(type, 'a default entry');
  checkDefault(entry);
  if (entry.counterData) requireResource(table, 'hasCounter');
  if (entry.meterConfig) requireResource(table, 'hasMeter');
  if (entry.counterData || entry.meterConfig) refuseDefault(entry);
  if (entry.action) store.setDefaultAction(checkTableAction(table, entry.action, true), attachmentOf(entry));
  else store.setDefaultAction(undefined);
}

function readDefault({ device }: Target, table: TableSchema, filter: wire.TableEntry): wire.TableEntry[] {
  checkDefault(filter);
  if ((filter.counterData && table.hasCounter) || (filter.meterConfig && table.hasMeter)) refuseDefault(filter);
  const store = device.table(table.id);
  const [action, attachment] = [store.defaultAction(), store.defaultAttachment() as Attachment | undefined];
  if (!passesFilter({ match: [], action, attachment }, filter)) return [];
  return [{ tableId: table.id, isDefaultAction: true, action: tableActionToWire(table, action), ...attachment }];
}

function checkDefault({ match, priority, idleTimeoutNs = 0, timeSinceLastHit }: wire.TableEntry): void {
  if (match?.length || priority) throw invalid('a default entry has no match and no priority');
  if (Number(idleTimeoutNs) !== 0 || timeSinceLastHit) throw invalid('a default entry has no idle timeout');
}

/** P4Runtime 9.1.6 has no other filter on actions than a direct action's ID. */
function checkFilter({ schema }: Target, filter: wire.TableEntry): void {
  const { action = {}, tableId, timeSinceLastHit, meterCounterData } = filter;
  refuseColourCounts(meterCounterData);
  if (
    !filter.match?.length &&
    (action.actionProfileMemberId ||
      action.actionProfileGroupId ||
      action.actionProfileActionSet ||
      action.action?.params?.length)
  )
    throw new P4RuntimeError('UNIMPLEMENTED', "entries can be filtered by an action's ID, and by nothing else of it");
  const table = timeSinceLastHit && schema.tables.withId(tableId);
  if (table && !table.hasIdleTimeout) throw invalid(`table ${table.name} has no idle timeouts`);
}

function keyToWire(table: TableSchema, { match, priority }: TableKey): wire.TableEntry {
  return { tableId: table.id, match: match.map(matchToWire), priority };
}

/** Direct resources are read only when the filter mentions them (P4Runtime 9.1.7). */
export function entryToWire(
  table: TableSchema,
  entry: TableEntry,
  filter: wire.TableEntry,
  nowNs = 0,
): wire.TableEntry {
  const { idle, ...stored } = (entry.attachment ?? {}) as Attachment;
  const elapsedNs = Math.round(nowNs - Math.max(entry.lastHitNs ?? 0, idle?.writtenNs ?? 0));
  return {
    ...keyToWire(table, entry),
    ...stored,
    ...(idle && { idleTimeoutNs: idle.timeoutNs }),
    ...(filter.timeSinceLastHit && table.hasIdleTimeout && { timeSinceLastHit: { elapsedNs } }),
    action: tableActionToWire(table, entry.action),
    isConst: entry.isConst,
    counterData: filter.counterData && table.hasCounter ? countsToWire(entry.counter) : undefined,
    meterConfig: filter.meterConfig && entry.meter,
  };
}

function passesFilter({ priority, action, attachment }: TableEntry, filter: wire.TableEntry): boolean {
  const { metadata = [], controllerMetadata = 0 } = (attachment ?? {}) as Attachment;
  const actionId = filter.action?.action?.actionId;
  if (filter.priority && filter.priority !== priority) return false;
  if (actionId && !('actionId' in action && action.actionId === actionId)) return false;
  if (filter.metadata?.length && !Buffer.from(metadata).equals(filter.metadata)) return false;
  return !Number(filter.controllerMetadata ?? 0) || String(filter.controllerMetadata) === String(controllerMetadata);
}

/** P4Runtime 9.1.6. */
function selectEntries({ device }: Target, table: TableSchema, filter: wire.TableEntry): TableEntry[] {
  const store = device.table(table.id);
  if (!filter.match?.length) return [...store.entries()].filter((entry) => passesFilter(entry, filter));
  if (!filter.tableId) throw invalid('a match needs a table ID');
  const entry = store.get(checkKey(table, filter));
  return entry ? [entry] : [];
}

export const tableEntries: Handler<wire.TableEntry> = {
  write(target, type, entry) {
    const table = find(target.schema.tables, entry.tableId);
    const store = target.device.table(table.id);
    // A delete ignores all but the key.
    if (type !== 'DELETE') {
      if (entry.isConst || entry.timeSinceLastHit)
        throw invalid('is_const and time_since_last_hit are for reading only');
      refuseColourCounts(entry.meterCounterData);
    }
    if (entry.isDefaultAction) writeDefault(table, store, type, entry);
    else if (type === 'DELETE') store.delete(checkKey(table, entry));
    else if (type === 'MODIFY') store.modify(checkIdleEntry(target, table, entry));
    else store.insert(checkIdleEntry(target, table, entry));
  },
  read(target, filter) {
    checkFilter(target, filter);
    const nowNs = target.idleTimeouts?.now();
    return findOrAll(target.schema.tables, filter.tableId).flatMap((table) =>
      filter.isDefaultAction
        ? readDefault(target, table, filter)
        : selectEntries(target, table, filter).map((entry) => entryToWire(table, entry, filter, nowNs)),
    );
  },
};

function refuseDefault(entry: wire.TableEntry): void {
  if (entry.isDefaultAction) throw new P4RuntimeError('UNIMPLEMENTED', 'a default entry has no direct resources here');
}

function ownerOf({ schema, device }: Target, resource: Resource, entry: wire.TableEntry = {}): [Table, TableKey] {
  const table = find(schema.tables, entry.tableId);
  requireResource(table, resource);
  refuseDefault(entry);
  return [device.table(table.id), checkKey(table, entry)];
}

function ownersOf(target: Target, resource: Resource, filter: wire.TableEntry = {}): [wire.TableEntry, TableEntry][] {
  refuseDefault(filter);
  if (filter.tableId) requireResource(find(target.schema.tables, filter.tableId), resource);
  const tables = findOrAll(target.schema.tables, filter.tableId).filter((table) => table[resource]);
  const owners = tables.flatMap((table) =>
    selectEntries(target, table, filter).map((entry): [wire.TableEntry, TableEntry] => [
      keyToWire(table, entry),
      entry,
    ]),
  );
  if (filter.match?.length && owners.length === 0) throw new P4RuntimeError('NOT_FOUND', 'there is no such entry');
  return owners;
}

export const directCounters: Handler<wire.DirectCounterEntry> = {
  write(target, type, { tableEntry, data = {} }) {
    requireModify(type, 'a direct counter');
    const [store, key] = ownerOf(target, 'hasCounter', tableEntry);
    store.setCounter(key, checkCounts(data));
  },
  read: (target, filter) =>
    ownersOf(target, 'hasCounter', filter.tableEntry).map(([tableEntry, { counter }]) => ({
      tableEntry,
      data: countsToWire(counter),
    })),
};

export const directMeters: Handler<wire.DirectMeterEntry> = {
  write(target, type, { tableEntry, config, counterData }) {
    requireModify(type, 'a direct meter');
    refuseColourCounts(counterData);
    const [store, key] = ownerOf(target, 'hasMeter', tableEntry);
    store.setMeter(key, checkRates(config));
  },
  read(target, filter) {
    refuseColourCounts(filter.counterData);
    return ownersOf(target, 'hasMeter', filter.tableEntry).map(([tableEntry, { meter }]) => ({
      tableEntry,
      config: meter,
    }));
  },
};

export const valueSets: Handler<wire.ValueSetEntry> = {
  write({ schema, device }, type, { valueSetId, members = [] }) {
    requireModify(type, 'a value set');
    const set = find(schema.valueSets, valueSetId);
    const checked = members.map(({ match }) => checkMatches(set.keys, match).sort((a, b) => a.fieldId - b.fieldId));
    if (checked.some((member, at) => checked.findIndex((other) => platform.isDeepEqual(member, other)) < at)) {
      throw new P4RuntimeError('ALREADY_EXISTS', `value set ${set.name} is given a member twice`);
    }
    device.valueSet(set.id).write(checked);
  },
  read: ({ schema, device }, filter) =>
    findOrAll(schema.valueSets, filter.valueSetId).map(({ id }) => ({
      valueSetId: id,
      members: device
        .valueSet(id)
        .read()
        .map((member) => ({ match: member.map(matchToWire) })),
    })),
};
