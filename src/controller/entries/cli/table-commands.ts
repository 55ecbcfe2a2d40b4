// The commands for tables and action profiles.
import { InputError } from '../../../common/errors.js';
import { MS } from '../../../common/time.js';
import { defaultEntry, entry, profileGroup, profileMember, type ProfileGroup } from '../../../p4runtime/index.js';
import type { SwitchModel } from '../model.js';
import { expectCount, keyAndValues, paramsOf, taking, whole, type Command } from './words.js';

function profileOfTable({ schema }: SwitchModel, name: string): string {
  const table = schema.tables.named(name);
  const profile = schema.profiles.withId(table.profileId);
  if (profile) return profile.name;
  throw new InputError(`table ${table.name} has no action profile`);
}

function addIndirect(kind: 'member' | 'group'): Command {
  return ([name = '', ...rest], model) => {
    const table = model.table(name);
    const { match, values, priority } = keyAndValues(table.schema, rest, 1);
    expectCount(values, 1, `${kind}'s handle`);
    const { id } = model.profile(profileOfTable(model, name))[`${kind}s`].get(whole(values[0]));
    const choice = kind === 'member' ? { member: id } : { group: id };
    table.add(entry(table.schema.name, match, choice, {}, { priority }), 'keep');
  };
}

/** P4Runtime's default entry has an action, and never a member, so it gets the member's. */
function setDefaultMember(model: SwitchModel, name: string, handle: number): void {
  const table = model.table(name);
  const { action, params } = model.profile(profileOfTable(model, name)).members.get(handle);
  table.setDefault(defaultEntry(table.schema.name, action, params), handle);
}

function setMembers(model: SwitchModel, group: ProfileGroup, members: ProfileGroup['members']): void {
  model.put(model.profile(group.profile).groups, group.id - 1, { ...group, members });
}

function changeGroup(isAdded: boolean): Command {
  return taking('PROFILE MEMBER GROUP', ([name, memberHandle, groupHandle], model) => {
    const { members, groups } = model.profile(name);
    const [group, { id }] = [groups.get(whole(groupHandle)), members.get(whole(memberHandle))];
    const others = group.members.filter(({ member }) => member !== id);
    // BMv2 keeps a group's members in the order of their handles, and the hash picks by that order.
    setMembers(
      model,
      group,
      isAdded ? [...others, { member: id, weight: 1 }].sort((a, b) => a.member - b.member) : others,
    );
  });
}

const deleteEntry = taking('TABLE HANDLE', ([name, handle], model) => model.table(name).delete(whole(handle)));
const resetDefault = taking('TABLE', ([name], model) => {
  if (model.table(name).hasDefault || !model.occasion.isFirst) model.table(name).setDefault(undefined);
});

/** Each is also spelled `table_indirect_...`, with a table in place of the profile. */
const PROFILE_COMMANDS: Record<string, Command> = {
  create_member([name = '', actionName = '', ...values], model) {
    const [profile, { members }] = [model.schema.profiles.named(name), model.profile(name)];
    const [action, handle] = [profile.actions.named(actionName), members.next()];
    model.put(members, handle, profileMember(profile.name, handle + 1, action.name, paramsOf(action, values)));
  },
  modify_member([name = '', actionName = '', word, ...values], model) {
    const [profile, { members }] = [model.schema.profiles.named(name), model.profile(name)];
    const [action, handle] = [profile.actions.named(actionName), whole(word)];
    const params = paramsOf(action, values);
    model.put(members, handle, { ...members.get(handle), action: action.name, params });
    for (const { schema, defaultMember } of model.tables.values())
      if (schema.profileId === profile.id && defaultMember === handle) setDefaultMember(model, schema.name, handle);
  },
  delete_member: taking('PROFILE MEMBER', ([name, handle], model) => {
    const { members, groups } = model.profile(name);
    const { id } = members.get(whole(handle));
    for (const [, group] of groups.all()) {
      const others = group.members.filter(({ member }) => member !== id);
      if (others.length < group.members.length) setMembers(model, group, others);
    }
    model.put(members, whole(handle), undefined);
  }),
  create_group: taking('PROFILE', ([name], model) => {
    const { groups } = model.profile(name);
    model.put(groups, groups.next(), profileGroup(model.schema.profiles.named(name).name, groups.next() + 1, []));
  }),
  delete_group: taking('PROFILE GROUP', ([name, handle], model) =>
    model.put(model.profile(name).groups, whole(handle), undefined),
  ),
  add_member_to_group: changeGroup(true),
  remove_member_from_group: changeGroup(false),
};

export const TABLE_COMMANDS: Record<string, Command> = {
  table_add([name = '', actionName = '', ...rest], model) {
    const table = model.schema.tables.named(name);
    const action = table.actions.named(actionName);
    const { match, values, priority } = keyAndValues(table, rest, action.params.all.length);
    model.table(name).add(entry(table.name, match, action.name, paramsOf(action, values), { priority }), 'keep');
  },
  table_modify([name = '', actionName = '', handle, ...values], model) {
    const action = model.schema.tables.named(name).actions.named(actionName);
    model.table(name).modify(whole(handle), { action: action.name, params: paramsOf(action, values) });
  },
  table_set_timeout: taking('TABLE HANDLE MILLISECONDS', ([name, handle, ms], model) => {
    const table = model.table(name);
    if (!table.schema.hasIdleTimeout)
      throw new InputError(`table ${table.schema.name} has no "support_timeout = true"`);
    table.modify(whole(handle), { idleTimeoutNs: whole(ms) * MS });
  }),
  table_delete: deleteEntry,
  table_clear: taking('TABLE', ([name], model) => model.table(name).clear()),
  table_set_default([name = '', actionName = '', ...values], model) {
    const table = model.schema.tables.named(name);
    const action = table.actions.named(actionName);
    model.table(name).setDefault(defaultEntry(table.name, action.name, paramsOf(action, values)));
  },
  table_reset_default: resetDefault,
  table_indirect_add: addIndirect('member'),
  table_indirect_add_with_group: addIndirect('group'),
  table_indirect_delete: deleteEntry,
  table_indirect_set_default: taking('TABLE MEMBER', ([name, handle], model) =>
    setDefaultMember(model, name, whole(handle)),
  ),
  table_indirect_reset_default: resetDefault,
  ...Object.fromEntries(
    Object.entries(PROFILE_COMMANDS).flatMap(([name, command]): [string, Command][] => [
      [`act_prof_${name}`, command],
      [
        `table_indirect_${name}`,
        ([table = '', ...rest], model) => command([profileOfTable(model, table), ...rest], model),
      ],
    ]),
  ),
};
