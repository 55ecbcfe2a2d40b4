// The commands for meters, registers, counters, value sets, hashes and queues, and the one that resets a switch.
import { InputError } from '../../../common/errors.js';
import { made } from '../../../common/maps.js';
import { fieldsToData } from '../../../p4runtime/data-types.js';
import { encodeIndex } from '../../../p4runtime/encode.js';
import { meterConfig, type Entity, type Update } from '../../../p4runtime/index.js';
import type * as wire from '../../../p4runtime/messages.js';
import { Directory, type Named, type TypedSchema } from '../../../p4runtime/schema.js';
import { toBytes, toField, toInteger } from '../../../p4runtime/values.js';
import { setMeter } from '../meters.js';
import type { SwitchModel } from '../model.js';
import { flag, ratesOf, taking, whole, type Command } from './words.js';

const NO_COUNTS = { packets: 0, bytes: 0 };
const NO_RATES = { cir: 0, cburst: 0, pir: 0, pburst: 0 };
const NOT_IN_P4RUNTIME = 'which has no such request';

const deleting = (entity: Entity): Update => ({ type: 'delete', entity });

/** With no index, every cell. A direct meter's index is the handle of an entry. */
function setRates(model: SwitchModel, name: string, index: number | undefined, words: readonly string[]): void {
  const rates = ratesOf(words);
  const meter = model.schema.anyMeters.named(name);
  if (meter.table !== undefined) {
    const table = model.table(meter.table);
    return index === undefined ? table.setAllRates(rates) : table.setRates(index, rates);
  }
  for (const cell of index === undefined ? Array(meter.size).keys() : [index])
    setMeter(model, meterConfig(meter.name, cell, rates));
  model.written.add(meter.id);
}

/** Registers and counters start at zero, so resetting one takes nothing until a command or a packet has changed it. */
function isZero({ occasion, written }: SwitchModel, { id }: Named): boolean {
  return occasion.isFirst && !written.has(id);
}

function writeRegister(model: SwitchModel, registerEntry: wire.RegisterEntry): void {
  model.written.add(registerEntry.registerId!);
  model.add({
    what: 'write a register',
    cause: 'and BMv2 does not let that write registers. Keep the value in a table',
    run: (console) => console.modify({ registerEntry }),
  });
}

function resetRegister(model: SwitchModel, register: TypedSchema): void {
  if (!isZero(model, register))
    writeRegister(model, { registerId: register.id, data: fieldsToData(register.type, []) });
}

function counterNamed({ p4info, schema }: SwitchModel, name: string): Named & { table?: string } {
  const direct = (p4info.directCounters ?? []).map(({ preamble, directTableId }) => ({
    ...preamble,
    table: schema.tables.withId(directTableId)?.name,
  }));
  return new Directory('counter', 'the program', [...schema.counters.all, ...direct]).named(name);
}

function resetCounter(model: SwitchModel, counter: Named & { table?: string }): void {
  const { name, table } = counter;
  if (isZero(model, counter)) return;
  if (table === undefined) {
    return model.add({
      shortcut: (console) => console.modify({ counterEntry: { counterId: counter.id } }),
      // BMv2 takes no write to every cell at once.
      updatesAfterReading: async (client) =>
        (await client.readCounter(name))
          .filter(({ packets, bytes }) => packets > 0 || bytes > 0)
          .map(({ index }) => ({
            type: 'modify',
            entity: { kind: 'counter', counter: name, index, counts: NO_COUNTS },
          })),
    });
  }
  model.add({
    updatesAfterReading: async (client) =>
      (await client.readTable(table)).map((entry) => ({
        type: 'modify',
        entity: { kind: 'direct-counter', entry, counts: NO_COUNTS },
      })),
  });
}

/** The CLI joins a member's fields into one number. */
function changeValueSet(model: SwitchModel, name: string, change: (values: Set<bigint>) => unknown): void {
  const { id, name: fullName, keys } = model.schema.valueSets.named(name);
  const values = new Set(made(model.valueSets, fullName, () => new Set<bigint>()));
  const size = model.p4info.valueSets!.find(({ preamble }) => preamble.id === id)!.size ?? 0;
  change(values);
  if (values.size > size) throw new InputError(`value set ${fullName} is full: its size is ${size}`);
  const memberOf = (joined: bigint): { match: wire.FieldMatch[] } => {
    let below = keys.all.reduce((sum, { width }) => sum + width, 0);
    const match = keys.all.map(({ id: fieldId, width }, index) => {
      const rest = joined >> BigInt((below -= width));
      // The first field keeps any excess, for the switch to refuse.
      return { fieldId, exact: { value: toBytes(index === 0 ? rest : BigInt.asUintN(width, rest)) } };
    });
    return { match };
  };
  model.add({
    what: 'fill a value set',
    cause: 'and BMv2 does not let that write value sets',
    run: (console) => console.modify({ valueSetEntry: { valueSetId: id, members: [...values].map(memberOf) } }),
  });
  model.valueSets.set(fullName, values);
}

function setCrc(width: number): Command {
  return taking('NAME POLYNOMIAL INITIAL FINAL_XOR REFLECT_DATA REFLECT_REMAINDER', ([name, ...words], model) => {
    const [polynomial, initial, finalXor] = words.slice(0, 3).map((word) => Number(toField(word, width)));
    const [reflected, isResultReflected] = words.slice(3).map(flag);
    model.add({
      what: "set a CRC's parameters",
      cause: NOT_IN_P4RUNTIME,
      run: (console) => console.setCrc(name, { width, polynomial, initial, finalXor, reflected, isResultReflected }),
    });
  });
}

function setQueue(key: 'ratePps' | 'depth'): Command {
  return ([amount, port, priority = '0'], model) => {
    if (whole(priority) > 0) return model.warn('a port has one queue here, so this command is ignored.');
    const [at, settings] = [port === undefined ? undefined : whole(port), { [key]: whole(amount) }];
    model.add({ what: 'set a queue', cause: NOT_IN_P4RUNTIME, run: (console) => console.setQueue(at, settings) });
  };
}

/** As in BMv2, clone sessions, value sets, hashes and queues stay as they are. */
function resetState(model: SwitchModel): void {
  const { tables, profiles, registers, counters, anyMeters } = model.schema;
  for (const table of tables.all.map(({ name }) => model.table(name))) {
    table.clear(true);
    if (table.hasDefault) table.setDefault(undefined);
  }
  for (const { name } of profiles.all) {
    model.add({
      async updatesAfterReading(client) {
        const { groups, members } = await client.readProfile(name);
        return [...groups, ...members].map(deleting);
      },
    });
  }
  model.tables.clear();
  model.profiles.clear();
  model.replication.reset();
  for (const { id, name, size = 0 } of anyMeters.all)
    if (model.written.delete(id))
      for (let index = 0; index < size; index++) model.write('delete', meterConfig(name, index, NO_RATES));
  for (const counter of counters.all) resetCounter(model, counter);
  for (const register of registers.all) resetRegister(model, register);
}

export const SWITCH_COMMANDS: Record<string, Command> = {
  meter_array_set_rates: ([name = '', ...rates], model) => setRates(model, name, undefined, rates),
  meter_set_rates: ([name = '', index, ...rates], model) => setRates(model, name, whole(index), rates),

  register_write: taking('REGISTER INDEX VALUE', ([name, index, word], model) => {
    const { id, type } = model.schema.registers.named(name);
    const value = BigInt('width' in type ? toField(word, type.width) : toInteger(word));
    writeRegister(model, { registerId: id, index: encodeIndex(whole(index)), data: fieldsToData(type, [value]) });
  }),
  register_reset: taking('REGISTER', ([name], model) => resetRegister(model, model.schema.registers.named(name))),
  counter_write: taking('COUNTER INDEX PACKETS BYTES', ([name, ...words], model) => {
    const [counter, [index, packets, bytes]] = [counterNamed(model, name), words.map(whole)];
    const counts = { packets, bytes };
    if (counter.table === undefined) model.write('modify', { kind: 'counter', counter: counter.name, index, counts });
    else model.write('modify', { kind: 'direct-counter', entry: model.table(counter.table).entry(index), counts });
    model.written.add(counter.id);
  }),
  counter_reset: taking('COUNTER', ([name], model) => resetCounter(model, counterNamed(model, name))),

  pvs_add: taking('SET VALUE', ([name, value], model) =>
    changeValueSet(model, name, (values) => values.add(BigInt(toInteger(value)))),
  ),
  pvs_remove: taking('SET VALUE', ([name, value], model) =>
    changeValueSet(model, name, (values) => values.delete(BigInt(toInteger(value)))),
  ),
  pvs_clear: taking('SET', ([name], model) => changeValueSet(model, name, (values) => values.clear())),

  set_crc16_parameters: setCrc(16),
  set_crc32_parameters: setCrc(32),
  set_queue_rate: setQueue('ratePps'),
  set_queue_depth: setQueue('depth'),
  reset_state: taking('', (_args, model) => resetState(model)),
};
