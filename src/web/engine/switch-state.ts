import { formatValue } from '../../p4runtime/values.js';
import { actionText, keyText } from '../../report/entries.js';
import type { NodeId } from '../../topology/topology.js';
import type { SwitchView } from '../views.js';
import type { Workspace } from '../workspace.js';
import { replayTo } from './replay.js';

const MAX_ENTRIES = 200;
const MAX_CELLS = 64;

/** A switch's tables and registers at a moment of the run, read over P4Runtime. */
export async function switchState(workspace: Workspace, node: NodeId, atMs: number): Promise<SwitchView> {
  const replay = await replayTo(workspace, atMs);
  const { schema } = replay;
  const client = await replay.reader(node);

  const tables: SwitchView['tables'][number][] = [];
  for (const table of schema.tables.all) {
    const entries = await client.readTable(table.name);
    const rows = entries
      .slice(0, MAX_ENTRIES)
      .map((entry) => [keyText(table, entry), actionText(table, entry)] as const);
    if (entries.length > MAX_ENTRIES) rows.push([`${entries.length - MAX_ENTRIES} more`, '…']);
    rows.push(['default', actionText(table, await client.readDefaultEntry(table.name))]);
    tables.push({ name: schema.tables.shortName(table), count: entries.length, rows });
  }
  const groups = (await client.readMulticastGroups()).map(
    ({ id, replicas }) => [`group ${id}`, `ports ${replicas.map(({ port }) => port).join(' ')}`] as const,
  );
  if (groups.length > 0)
    tables.push({ name: 'multicast groups', count: groups.length, rows: groups.slice(0, MAX_ENTRIES) });

  const registers = [];
  for (const register of schema.registers.all) {
    const cells = (await client.readRegister(register.name)).filter(({ value }) => value);
    const shown = cells.slice(0, MAX_CELLS).map(({ index, value }) => `[${index}]=${formatValue(value)}`);
    if (cells.length > MAX_CELLS) shown.push(`and ${cells.length - MAX_CELLS} more`);
    registers.push({ name: schema.registers.shortName(register), cells: shown.join(' ') });
  }
  return { atMs, tables, registers };
}
