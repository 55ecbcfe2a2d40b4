// A user's copy of an older program lacks what was added since, so a controller asks before it writes entries.
import type { Preamble } from '../p4info/types.js';
import type { ControlContext } from './scheme.js';

/** Whether the program that the switches run has this table. */
export function hasTable(context: ControlContext, name: string): boolean {
  return isAmong(context.client(0).p4info?.tables, name);
}

export function hasAction(context: ControlContext, name: string): boolean {
  return isAmong(context.client(0).p4info?.actions, name);
}

function isAmong(items: readonly { preamble: Preamble }[] = [], name: string): boolean {
  return items.some(({ preamble }) => preamble.name.split('.').at(-1) === name);
}
