// Files of `simple_switch_CLI` commands, which older labs and those of p4-utils use in place of JSON.
import { didYouMean, InputError } from '../../common/errors.js';
import { cloneSession, defaultEntry, entry, multicastGroup } from '../../p4runtime/index.js';
import type { Entity, Match, Params, Replica } from '../../p4runtime/index.js';
import type { ActionSchema, KeyField, Schema } from '../../p4runtime/schema.js';
import { toField, toInteger } from '../../p4runtime/values.js';
import { located, type EntriesFile, type PlacedEntity } from './located-entity.js';

/** The lowest number wins in the CLI, and the highest in P4Runtime. */
const MAX_PRIORITY = 2 ** 31 - 1;

/** Multicast is built up over several commands. Nodes get handles from 0, in the order that they are made. */
interface Multicast {
  readonly nodes: Replica[][];
  readonly groups: Map<number, Replica[]>;
}

type Command = (args: string[], schema: Schema, multicast: Multicast) => Entity | undefined;

const whole = (word: string): number => Number(toInteger(word));

function expectCount(words: readonly string[], count: number, what: string): void {
  if (words.length !== count) throw new InputError(`expected ${count} ${what}, and found ${words.length}`);
}

/** The CLI ignores the bits of a value that its prefix or mask does not cover. */
function matchOf({ kind, width }: KeyField, word: string): Match {
  const [first, second] = word.split(kind === 'lpm' ? '/' : kind === 'range' ? '->' : '&&&');
  if (second === undefined) return first;
  if (kind === 'range') return { low: first, high: second };
  const value = BigInt(toField(first, width));
  if (kind !== 'lpm') return { value: value & BigInt(toInteger(second)), mask: second };
  const hostBits = BigInt(Math.max(0, width - whole(second)));
  return { value: (value >> hostBits) << hostBits, prefixLength: whole(second) };
}

function paramsOf(action: ActionSchema, words: readonly string[]): Params {
  expectCount(words, action.params.all.length, `parameters for ${action.name}`);
  return Object.fromEntries(action.params.all.map(({ name }, index) => [name, words[index]]));
}

const COMMANDS: Record<string, Command> = {
  table_add([tableName = '', actionName = '', ...rest], schema) {
    const table = schema.tables.named(tableName);
    const action = table.actions.named(actionName);
    const arrow = rest.includes('=>') ? rest.indexOf('=>') : rest.length;
    const [keys, values] = [rest.slice(0, arrow), rest.slice(arrow + 1)];
    expectCount(keys, table.keys.all.length, `keys for ${table.name}`);
    const match = Object.fromEntries(table.keys.all.map((key, index) => [key.name, matchOf(key, keys[index])]));
    if (table.needsPriority) expectCount(values, action.params.all.length + 1, 'values, the parameters and a priority');
    const priority = table.needsPriority ? MAX_PRIORITY - whole(values.pop() ?? '') : undefined;
    return entry(table.name, match, action.name, paramsOf(action, values), { priority });
  },
  table_set_default([tableName = '', actionName = '', ...values], schema) {
    const table = schema.tables.named(tableName);
    const action = table.actions.named(actionName);
    return defaultEntry(table.name, action.name, paramsOf(action, values));
  },
  mirroring_add(args) {
    expectCount(args, 2, 'numbers, a session and a port');
    return cloneSession(whole(args[0]), [whole(args[1])]);
  },
  mc_mgrp_create(args, _schema, { groups }) {
    expectCount(args, 1, 'group');
    const group = { ...multicastGroup(whole(args[0]), []), replicas: [] };
    groups.set(group.id, group.replicas);
    return group;
  },
  mc_node_create([instance = '', ...ports], _schema, { nodes }) {
    nodes.push(ports.map((port) => ({ port: whole(port), instance: whole(instance) })));
    return undefined;
  },
  mc_node_associate(args, _schema, { nodes, groups }) {
    expectCount(args, 2, 'numbers, a group and a node');
    const [replicas, node] = [groups.get(whole(args[0])), nodes.at(whole(args[1]))];
    if (!replicas || !node)
      throw new InputError(`${replicas ? `node ${args[1]}` : `group ${args[0]}`} has not been created`);
    replicas.push(...node);
    return undefined;
  },
};

export function parseCommandsFile(file: string, text: string): EntriesFile {
  const lines = text.split('\n').flatMap((sourceLine, index) => {
    const [name, ...args] = sourceLine
      .replace(/(#|\/\/).*/, '')
      .replace('=>', ' => ')
      .trim()
      .split(/\s+/);
    const place = { file, line: index + 1 };
    if (name === '') return [];
    if (Object.hasOwn(COMMANDS, name)) return [{ name, args, place }];
    const hint = didYouMean(name, Object.keys(COMMANDS)) || ` Those that are: ${Object.keys(COMMANDS).join(', ')}.`;
    throw new InputError(`the command ${JSON.stringify(name.slice(0, 80))} is not supported.${hint}`, place);
  });
  const count = (...names: string[]): number => lines.filter(({ name }) => names.includes(name)).length;
  return {
    counts: {
      tableEntries: count('table_add', 'table_set_default'),
      multicastGroups: count('mc_mgrp_create'),
      cloneSessions: count('mirroring_add'),
    },
    entities(schema): PlacedEntity[] {
      const multicast: Multicast = { nodes: [], groups: new Map() };
      return lines.flatMap(({ name, args, place }) =>
        located(
          schema,
          () => place,
          () => COMMANDS[name](args, schema, multicast),
        ),
      );
    },
  };
}
