// Actions between the wire and the device (P4Runtime 9.1.2).
import type { ActionCall, TableAction } from '../../switch/device.js';
import type * as wire from '../messages.js';
import type { ActionSchema, Directory, TableSchema } from '../schema.js';
import { P4RuntimeError } from '../status.js';
import { toBytes, type Integer } from '../values.js';
import { fieldValue, find, invalid } from './checks.js';
import { checkWatch, watchToWire } from './watch-ports.js';

type WireParam = NonNullable<wire.Action['params']>[number];

export function checkCall(actions: Directory<ActionSchema>, call: wire.Action | undefined): ActionCall {
  if (!call) throw invalid('the action is missing');
  const action = find(actions, call.actionId);
  const fields = action.params.all;
  const given = call.params ?? [];
  if (given.length !== fields.length) {
    throw invalid(`action ${action.name} takes ${fields.length} parameters, not ${given.length}`);
  }
  const params = new Array<Integer>(fields.length);
  for (let position = 0; position < fields.length; position++) {
    const field = fields[position];
    const param = given[position].paramId === field.id ? given[position] : paramOf(given, field.id);
    if (!param) throw invalid(`action ${action.name} needs ${field.name}`);
    params[position] = fieldValue(field, param.value);
  }
  return { actionId: action.id, params };
}

function paramOf(params: readonly WireParam[], id: number): WireParam | undefined {
  return params.find(({ paramId }) => paramId === id);
}

export function checkWeight(weight = 0): number {
  if (weight < 1) throw invalid('a weight must be 1 or more');
  return weight;
}

function checkScopedCall(table: TableSchema, call: wire.Action | undefined, isDefault: boolean): ActionCall {
  const checked = checkCall(table.actions, call);
  if (!(isDefault ? table.tableOnlyActions : table.defaultOnlyActions).has(checked.actionId)) return checked;
  const { name } = find(table.actions, checked.actionId);
  throw new P4RuntimeError('PERMISSION_DENIED', `action ${name} is ${isDefault ? '@tableonly' : '@defaultonly'}`);
}

export function checkTableAction(table: TableSchema, action: wire.TableAction = {}, isDefault = false): TableAction {
  if (!table.profileId || isDefault) return checkScopedCall(table, action.action, isDefault);
  if (action.actionProfileMemberId !== undefined) return { memberId: action.actionProfileMemberId };
  if (action.actionProfileGroupId !== undefined) return { groupId: action.actionProfileGroupId };
  if (!action.actionProfileActionSet) throw invalid(`table ${table.name} needs a member, a group or a one-shot set`);
  const actionSet = (action.actionProfileActionSet.actionProfileActions ?? []).map((choice) => ({
    ...checkScopedCall(table, choice.action, false),
    weight: checkWeight(choice.weight),
    ...checkWatch(choice),
  }));
  return { actionSet };
}

export function callToWire(actions: Directory<ActionSchema>, { actionId, params }: ActionCall): wire.Action {
  const fields = actions.withId(actionId)?.params.all ?? [];
  return {
    actionId,
    params: fields.map((field, position) => ({ paramId: field.id, value: toBytes(params[position]) })),
  };
}

export function tableActionToWire(table: TableSchema, action: TableAction): wire.TableAction {
  if ('memberId' in action) return { actionProfileMemberId: action.memberId };
  if ('groupId' in action) return { actionProfileGroupId: action.groupId };
  if ('actionId' in action) return { action: callToWire(table.actions, action) };
  const choices = action.actionSet.map((choice) => ({
    action: callToWire(table.actions, choice),
    weight: choice.weight,
    ...watchToWire(choice.watch),
  }));
  return { actionProfileActionSet: { actionProfileActions: choices } };
}
