import { actionText, keyText } from '../../report/entries.js';
import type { Cells } from '../../switch/device.js';
import type { NodeId } from '../../topology/topology.js';
import type { SwitchView } from '../views.js';
import type { Workspace } from '../workspace.js';
import { replayTo } from './replay.js';

const MAX_ENTRIES = 200;
const MAX_CELLS = 64;

/** A switch's tables and registers at a moment of the run. */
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

  // A register may have tens of thousands of cells, which the device gives far sooner than P4Runtime would.
  const device = replay.network.switches[node].device!;
  const registers = schema.registers.all.map((register) => ({
    name: schema.registers.shortName(register),
    cells: cellsText(device.register(register.id)),
  }));
  return { atMs, tables, registers };
}

/** Those that are not zero. */
function cellsText(cells: Cells<readonly bigint[]>): string {
  const shown: string[] = [];
  let count = 0;
  for (let index = 0; index < cells.size; index++) {
    const fields = cells.read(index);
    if (fields.some((field) => field !== 0n) && ++count <= MAX_CELLS) shown.push(`[${index}]=${fields.join(',')}`);
  }
  return shown.join(' ') + (count > MAX_CELLS ? ` and ${count - MAX_CELLS} more` : '');
}
