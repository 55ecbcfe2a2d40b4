// Reading a switch over P4Runtime.
import { InputError } from '../../common/errors.js';
import type { Lab } from '../../harness/lab/lab.js';
import { findSwitch } from '../../harness/lab/names.js';
import type { P4RuntimeClient } from '../../p4runtime/index.js';
import { schemaOf, type Directory, type Named, type Schema, type TableSchema } from '../../p4runtime/schema.js';
import { formatValue } from '../../p4runtime/values.js';
import { actionText, keyText } from '../../report/entries.js';
import { table } from '../../common/wording/table.js';
import { pipelineAt } from '../../targets/target.js';
import { namesOf, type Context, type ShellCommand } from '../context.js';

/** `tables SWITCH` shows this many entries of each table, and `tables SWITCH TABLE` all. */
const OVERVIEW_ENTRIES = 20;

const schemaIn = (lab: Lab, name: string): Schema =>
  schemaOf(pipelineAt(lab.network, findSwitch(lab.scenario.topology, name).id).p4info);
const shortNames = (directory: Directory<Named>): string[] => directory.all.map((item) => directory.shortName(item));

function clientOf(context: Context, name: string): P4RuntimeClient {
  return context.client(findSwitch(context.lab.scenario.topology, name).id);
}

async function tableLines(client: P4RuntimeClient, schema: TableSchema, most: number): Promise<string[]> {
  const entries = await client.readTable(schema.name);
  const rows = entries.slice(0, most).map((entry) => [keyText(schema, entry), `-> ${actionText(schema, entry)}`]);
  if (entries.length > most) rows.push([`(${entries.length - most} more: name the table to see them)`]);
  rows.push(['default', `-> ${actionText(schema, await client.readDefaultEntry(schema.name))}`]);
  return [
    `${schema.name}: ${entries.length} ${entries.length === 1 ? 'entry' : 'entries'}`,
    ...table(rows).map((row) => `  ${row}`),
  ];
}

/** Rows of a name, packets and bytes, for the cells and entries that have counted something. */
async function counterRows(client: P4RuntimeClient, { counters, tables }: Schema): Promise<string[][]> {
  const counted = [];
  for (const counter of counters.all) {
    for (const cell of await client.readCounter(counter.name))
      counted.push({ ...cell, name: `${counters.shortName(counter)}[${cell.index}]` });
  }
  for (const owner of tables.all.filter(({ hasCounter }) => hasCounter)) {
    for (const cell of await client.readDirectCounters(owner.name)) {
      counted.push({ ...cell, name: `${tables.shortName(owner)} ${keyText(owner, cell.entry)}` });
    }
  }
  return counted
    .filter(({ packets, bytes }) => packets > 0 || bytes > 0)
    .map(({ name, packets, bytes }) => [name, `${packets}`, `${bytes}`]);
}

function completeWith(second?: (schema: Schema) => Directory<Named>): ShellCommand['complete'] {
  return (lab, args) => {
    if (args.length === 0) return namesOf(lab.scenario.topology.nodes);
    return args.length === 1 && second && lab.scenario.topology.find(args[0])
      ? shortNames(second(schemaIn(lab, args[0])))
      : [];
  };
}

export const stateCommands: ShellCommand[] = [
  {
    name: 'tables',
    usage: 'SWITCH [TABLE]',
    summary: "show a switch's table entries and multicast groups",
    arity: [1, 2],
    async run(context, [node, name]) {
      const client = clientOf(context, node);
      const { tables } = schemaIn(context.lab, node);
      if (name !== undefined) return context.print(await tableLines(client, tables.named(name), Infinity));
      for (const each of tables.all) context.print(await tableLines(client, each, OVERVIEW_ENTRIES));
      for (const { id, replicas } of await client.readMulticastGroups()) {
        context.print(`multicast group ${id}: ports ${replicas.map(({ port }) => port).join(' ')}`);
      }
    },
    complete: completeWith((schema) => schema.tables),
  },
  {
    name: 'counters',
    usage: 'SWITCH',
    summary: "show a switch's counters that are not zero",
    arity: [1, 1],
    async run(context, [node]) {
      const schema = schemaIn(context.lab, node);
      const rows = await counterRows(clientOf(context, node), schema);
      const hasAny = schema.counters.all.length > 0 || schema.tables.all.some(({ hasCounter }) => hasCounter);
      if (rows.length === 0) return context.print(hasAny ? 'every counter is zero' : 'the program has no counters');
      context.print(table([['counter', 'packets', 'bytes'], ...rows], ['left', 'right', 'right']));
    },
    complete: completeWith(),
  },
  {
    name: 'registers',
    usage: 'SWITCH [REGISTER]',
    summary: "show a switch's register cells that are not zero",
    arity: [1, 2],
    async run(context, [node, name]) {
      const client = clientOf(context, node);
      if (context.lab.network.target === 'bmv2') throw new InputError('BMv2 does not let P4Runtime read registers.');
      const { registers } = schemaIn(context.lab, node);
      if (registers.all.length === 0) return context.print('the program has no registers');
      for (const register of name === undefined ? registers.all : [registers.named(name)]) {
        const cells = (await client.readRegister(register.name)).filter(({ value }) => value);
        const text = cells.map(({ index, value }) => `[${index}]=${formatValue(value)}`).join(' ');
        context.print(`${registers.shortName(register)}: ${text || 'all zero'}`);
      }
    },
    complete: completeWith((schema) => schema.registers),
  },
];
