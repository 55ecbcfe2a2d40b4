// The commands for tables and action profiles. P4Runtime's IDs start at 1, so each is its handle plus one.
import { InputError, type Place } from '../../../common/errors.js';
import { entityKey } from '../../../p4runtime/entities.js';
import { defaultEntry, entry, profileMember, type TableEntry } from '../../../p4runtime/index.js';
import type { CliState, Command } from './state.js';
import { expectCount, keyAndValues, paramsOf, whole } from './words.js';

function add(state: CliState, added: TableEntry, place: Place): void {
  const { entries, byKey } = state.table(added.table);
  const earlier = byKey.get(entityKey(added));
  if (earlier) state.warn(place, `this entry has the key of the one on line ${earlier.place.line}, which stays.`);
  else
    byKey.set(
      entityKey(added),
      entries.add(() => added, place),
    );
}

function remove(state: CliState, name: string, handle: number): void {
  const { entries, byKey } = state.table(name);
  byKey.delete(entityKey(entries.remove(handle).value));
}

function profileOfTable({ schema }: CliState, name: string): string {
  const table = schema.tables.named(name);
  const profile = schema.profiles.withId(table.profileId);
  if (profile) return profile.name;
  throw new InputError(`table ${table.name} has no action profile`);
}

function addIndirect(kind: 'member' | 'group'): Command {
  return ([name = '', ...rest], state, place) => {
    const table = state.schema.tables.named(name);
    const { match, values, priority } = keyAndValues(table, rest, 1);
    expectCount(values, 1, `${kind}'s handle`);
    const { id } = state.profile(profileOfTable(state, name))[`${kind}s`].get(whole(values[0])).value;
    add(state, entry(table.name, match, kind === 'member' ? { member: id } : { group: id }, {}, { priority }), place);
  };
}

const deleteEntry: Command = ([name = '', handle], state) => remove(state, name, whole(handle));

/** Each is also spelled `table_indirect_...`, with a table in place of the profile. */
const PROFILE_COMMANDS: Record<string, Command> = {
  create_member([name = '', actionName = '', ...values], state, place) {
    const profile = state.schema.profiles.named(name);
    const action = profile.actions.named(actionName);
    const params = paramsOf(action, values);
    state.profile(name).members.add((handle) => profileMember(profile.name, handle + 1, action.name, params), place);
  },
  modify_member([name = '', actionName = '', handle, ...values], state) {
    const action = state.schema.profiles.named(name).actions.named(actionName);
    const member = state.profile(name).members.get(whole(handle));
    member.value = { ...member.value, action: action.name, params: paramsOf(action, values) };
  },
  delete_member([name = '', handle], state) {
    const { members, groups } = state.profile(name);
    const { id } = members.remove(whole(handle)).value;
    for (const group of groups.all()) group.value.members.delete(id);
  },
  create_group([name = ''], state, place) {
    state.profile(name).groups.add((handle) => ({ id: handle + 1, members: new Set() }), place);
  },
  delete_group: ([name = '', handle], state) => void state.profile(name).groups.remove(whole(handle)),
  add_member_to_group([name = '', member, group], state) {
    const { members, groups } = state.profile(name);
    groups.get(whole(group)).value.members.add(members.get(whole(member)).value.id);
  },
  remove_member_from_group([name = '', member, group], state) {
    const { members, groups } = state.profile(name);
    groups.get(whole(group)).value.members.delete(members.get(whole(member)).value.id);
  },
};

export const TABLE_COMMANDS: Record<string, Command> = {
  table_add([name = '', actionName = '', ...rest], state, place) {
    const table = state.schema.tables.named(name);
    const action = table.actions.named(actionName);
    const { match, values, priority } = keyAndValues(table, rest, action.params.all.length);
    add(state, entry(table.name, match, action.name, paramsOf(action, values), { priority }), place);
  },
  table_modify([name = '', actionName = '', handle, ...values], state) {
    const action = state.schema.tables.named(name).actions.named(actionName);
    const placed = state.table(name).entries.get(whole(handle));
    placed.value = { ...placed.value, action: action.name, params: paramsOf(action, values) };
  },
  table_delete: deleteEntry,
  table_clear([name = ''], state) {
    const { default: kept, rates } = state.table(name);
    state.tables.delete(state.schema.tables.named(name).name);
    Object.assign(state.table(name), { default: kept, rates });
  },
  table_set_default([name = '', actionName = '', ...values], state, place) {
    const table = state.schema.tables.named(name);
    const action = table.actions.named(actionName);
    state.table(name).default = { value: defaultEntry(table.name, action.name, paramsOf(action, values)), place };
  },
  table_reset_default: ([name = ''], state) => void (state.table(name).default = undefined),
  table_indirect_add: addIndirect('member'),
  table_indirect_add_with_group: addIndirect('group'),
  table_indirect_delete: deleteEntry,
  /** P4Runtime's default entry has an action, and never a member, so it gets the member's. */
  table_indirect_set_default([name = '', handle], state, place) {
    const { action, params } = state.profile(profileOfTable(state, name)).members.get(whole(handle)).value;
    state.table(name).default = { value: defaultEntry(state.schema.tables.named(name).name, action, params), place };
  },
  table_indirect_reset_default: ([name = ''], state) => void (state.table(name).default = undefined),
  ...Object.fromEntries(
    Object.entries(PROFILE_COMMANDS).flatMap(([name, command]): [string, Command][] => [
      [`act_prof_${name}`, command],
      [
        `table_indirect_${name}`,
        ([table = '', ...rest], state, place) => command([profileOfTable(state, table), ...rest], state, place),
      ],
    ]),
  ),
};
