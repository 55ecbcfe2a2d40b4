// The extern instances that P4Info describes (P4Runtime 6.4.3 to 6.4.5, 6.4.8).
import type { ActionProfile, CounterSpec, Indexed, MeterSpec, P4Info, Preamble } from '../../p4info/types.js';
import { noteOf } from '../check/annotations.js';
import type { InstanceRecord, TableRecord } from '../check/catalog.js';
import { fail } from '../diagnostics.js';
import type * as ir from '../ir.js';
import type { SymbolKind } from './symbols.js';
import type { Types } from './type-info.js';

/** By the names that v1model and TNA give them. */
export const EXTERN_KINDS = new Map<string, SymbolKind>([
  ['action_profile', 'action profile'],
  ['action_selector', 'action profile'],
  ['ActionProfile', 'action profile'],
  ['ActionSelector', 'action profile'],
  ['counter', 'counter'],
  ['Counter', 'counter'],
  ['direct_counter', 'direct counter'],
  ['DirectCounter', 'direct counter'],
  ['meter', 'meter'],
  ['Meter', 'meter'],
  ['direct_meter', 'direct meter'],
  ['DirectMeter', 'direct meter'],
  ['register', 'register'],
  ['Register', 'register'],
  ['Digest', 'digest'],
]);

function argumentOf({ arguments: given }: ir.Instance, name: string): ir.Constant | undefined {
  const value = given.find((argument) => argument.name === name)?.value;
  return value?.kind === 'constant' ? value : undefined;
}

function specOf(instance: ir.Instance): CounterSpec {
  const argument = argumentOf(instance, 'type');
  const unit = argument?.type.kind === 'enum' ? argument.type.members[Number(argument.value)].toUpperCase() : '';
  return { unit: unit === 'BYTES' || unit === 'PACKETS' ? unit : 'BOTH' };
}

function sizeOf(instance: ir.Instance): string | undefined {
  const size = argumentOf(instance, 'size')?.value;
  return size ? String(size) : undefined;
}

function indexed({ instance, type }: InstanceRecord, preamble: Preamble, types: Types): Indexed {
  const index = type.arguments[type.declaration.typeParameters.findIndex(({ name }) => name === 'I')];
  return {
    preamble,
    size: sizeOf(instance),
    indexTypeName: index?.kind === 'newType' ? types.describe(index).newType : undefined,
  };
}

function actionProfile({ instance, notes }: InstanceRecord, preamble: Preamble, users: TableRecord[]): ActionProfile {
  const numberNoted = (name: string): number | undefined =>
    notes.all.has(name) ? Number(noteOf(notes, name)) : undefined;
  const withSelector = /selector$/i.test(instance.extern);
  const semantics = withSelector ? noteOf(notes, 'selector_size_semantics') : undefined;
  const annotations = preamble.annotations?.filter(
    (text) => !/^@(max_group_size|selector_size_semantics|max_member_weight)\b/.test(text),
  );
  return {
    preamble: { ...preamble, annotations },
    tableIds: users.flatMap(({ table }) => table.id ?? []),
    withSelector,
    size: sizeOf(instance),
    maxGroupSize: withSelector ? numberNoted('max_group_size') : undefined,
    sumOfWeights: semantics === 'sum_of_weights' ? {} : undefined,
    sumOfMembers: semantics === 'sum_of_members' ? { maxMemberWeight: numberNoted('max_member_weight') } : undefined,
  };
}

/** Adds one instance to `info`. `users` are the tables that name it in a property. */
export function describeInstance(
  info: P4Info,
  record: InstanceRecord,
  preamble: Preamble,
  users: TableRecord[],
  types: Types,
): void {
  const { instance } = record;
  const kind = EXTERN_KINDS.get(instance.extern);
  if (kind?.startsWith('direct') && users.length > 1)
    fail(instance.position, `${instance.name} can belong to only one table.`);
  const direct = { preamble, spec: specOf(instance) as MeterSpec, directTableId: users[0]?.table.id };
  switch (kind) {
    case 'action profile':
      return void (info.actionProfiles ??= []).push(actionProfile(record, preamble, users));
    case 'counter':
      return void (info.counters ??= []).push({ ...indexed(record, preamble, types), spec: specOf(instance) });
    case 'meter':
      return void (info.meters ??= []).push({ ...indexed(record, preamble, types), spec: direct.spec });
    case 'register':
      return void (info.registers ??= []).push({
        ...indexed(record, preamble, types),
        size: Number(sizeOf(instance)),
        typeSpec: types.describe(record.type.arguments[0]),
      });
    case 'digest':
      return void (info.digests ??= []).push({ preamble, typeSpec: types.describe(record.type.arguments[0]) });
    case 'direct counter':
      return void (info.directCounters ??= []).push(direct);
    case 'direct meter':
      return void (info.directMeters ??= []).push(direct);
  }
}
