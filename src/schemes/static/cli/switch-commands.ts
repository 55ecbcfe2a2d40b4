// The commands for all but tables: replication, meters, registers, counters, value sets and queues.
import { InputError, type Place } from '../../../common/errors.js';
import { fieldsToData } from '../../../p4runtime/data-types.js';
import { encodeIndex } from '../../../p4runtime/encode.js';
import type { Replica } from '../../../p4runtime/index.js';
import type * as wire from '../../../p4runtime/messages.js';
import { toField, toInteger } from '../../../p4runtime/values.js';
import { made, type CliState, type Command, type Placed } from './state.js';
import { expectCount, ratesOf, whole } from './words.js';

function groupAt({ multicastGroups }: CliState, word: string): Set<Placed<Replica[]>> {
  const group = multicastGroups.get(whole(word));
  if (group) return group.value;
  throw new InputError(`group ${word} has not been created`);
}

function replicasOf(instance: number, ports: readonly string[]): Replica[] {
  const bar = ports.includes('|') ? ports.indexOf('|') : ports.length;
  if (bar < ports.length - 1) throw new InputError('link aggregation groups are not supported');
  return [...new Set(ports.slice(0, bar).map(whole))].map((port) => ({ port, instance }));
}

function mirror(key: 'port' | 'group'): Command {
  return (args, { mirrors }, place) => {
    expectCount(args, 2, `numbers, a session and a ${key}`);
    mirrors.set(whole(args[0]), {
      value: key === 'port' ? { port: whole(args[1]) } : { group: whole(args[1]) },
      place,
    });
  };
}

/** With no index, every cell. A direct meter's index is the handle of an entry. */
function setRates(
  state: CliState,
  name: string,
  index: number | undefined,
  words: readonly string[],
  place: Place,
): void {
  const rates = { value: ratesOf(words), place };
  const meter = state.schema.anyMeters.named(name);
  if (meter.table !== undefined) {
    const table = state.table(meter.table);
    if (index !== undefined) return void table.entryRates.set(table.entries.get(index), rates);
    table.entryRates.clear();
    table.rates = rates;
    return;
  }
  const cells = made(state.meters, meter.name, () => new Map());
  for (const cell of index === undefined ? Array(meter.size).keys() : [index]) cells.set(cell, rates);
}

function modify({ consoleSteps }: CliState, what: string, entity: wire.Entity, place: Place): void {
  consoleSteps.push({ what, place, run: (console) => console.modify(entity) });
}

function setQueue(key: 'ratePps' | 'depth'): Command {
  return ([amount, port, priority = '0'], { consoleSteps, warn }, place) => {
    if (whole(priority) > 0) return warn(place, 'a port has one queue here, so this command is ignored.');
    const [at, settings] = [port === undefined ? undefined : whole(port), { [key]: whole(amount) }];
    consoleSteps.push({ what: 'set a queue', place, run: (console) => console.setQueue(at, settings) });
  };
}

function valueSetAt({ schema, valueSets }: CliState, name: string, place: Place): Set<bigint> {
  return made(valueSets, schema.valueSets.named(name).name, () => ({ value: new Set<bigint>(), place })).value;
}

export const SWITCH_COMMANDS: Record<string, Command> = {
  mc_mgrp_create(args, { multicastGroups, warn }, place) {
    expectCount(args, 1, 'group');
    if (multicastGroups.has(whole(args[0]))) return warn(place, `group ${args[0]} has been created already.`);
    multicastGroups.set(whole(args[0]), { value: new Set(), place });
  },
  mc_mgrp_destroy: ([group], { multicastGroups }) => void multicastGroups.delete(whole(group)),
  mc_node_create([instance, ...ports], { multicastNodes }, place) {
    multicastNodes.add(() => replicasOf(whole(instance), ports), place);
  },
  mc_node_update([handle, ...ports], { multicastNodes }) {
    const node = multicastNodes.get(whole(handle));
    node.value = replicasOf(node.value[0]?.instance ?? 0, ports);
  },
  mc_node_destroy: ([handle], { multicastNodes }) => void (multicastNodes.remove(whole(handle)).value = []),
  mc_node_associate(args, state) {
    expectCount(args, 2, 'numbers, a group and a node');
    groupAt(state, args[0]).add(state.multicastNodes.get(whole(args[1])));
  },
  mc_node_dissociate: ([group, node], state) =>
    void groupAt(state, group).delete(state.multicastNodes.get(whole(node))),
  mirroring_add: mirror('port'),
  mirroring_add_mc: mirror('group'),
  mirroring_delete: ([session], { mirrors }) => void mirrors.delete(whole(session)),

  meter_array_set_rates: ([name = '', ...rates], state, place) => setRates(state, name, undefined, rates, place),
  meter_set_rates: ([name = '', index, ...rates], state, place) => setRates(state, name, whole(index), rates, place),

  register_write(args, state, place) {
    expectCount(args, 3, 'arguments, a register, an index and a value');
    const { id, type } = state.schema.registers.named(args[0]);
    const value = BigInt('width' in type ? toField(args[2], type.width) : toInteger(args[2]));
    const registerEntry = { registerId: id, index: encodeIndex(whole(args[1])), data: fieldsToData(type, [value]) };
    modify(state, 'write a register', { registerEntry }, place);
  },
  register_reset([name = ''], state, place) {
    const { id, type } = state.schema.registers.named(name);
    // Registers start at zero, so this needs no console unless an earlier command did.
    if (state.consoleSteps.length > 0)
      modify(state, 'write a register', { registerEntry: { registerId: id, data: fieldsToData(type, []) } }, place);
  },
  counter_write(args, state, place) {
    expectCount(args, 4, 'arguments, a counter, an index, packets and bytes');
    const [index, packetCount, byteCount] = args.slice(1).map(whole);
    const counterId = state.schema.counters.named(args[0]).id;
    modify(
      state,
      'write a counter',
      { counterEntry: { counterId, index: encodeIndex(index), data: { packetCount, byteCount } } },
      place,
    );
  },
  counter_reset([name = ''], state, place) {
    if (state.consoleSteps.some(({ what }) => what === 'write a counter'))
      modify(state, 'write a counter', { counterEntry: { counterId: state.schema.counters.named(name).id } }, place);
  },

  pvs_add: ([name = '', value = ''], state, place) => void valueSetAt(state, name, place).add(BigInt(toInteger(value))),
  pvs_remove: ([name = '', value = ''], state, place) =>
    void valueSetAt(state, name, place).delete(BigInt(toInteger(value))),
  pvs_clear: ([name = ''], state, place) => valueSetAt(state, name, place).clear(),

  set_queue_rate: setQueue('ratePps'),
  set_queue_depth: setQueue('depth'),
};
