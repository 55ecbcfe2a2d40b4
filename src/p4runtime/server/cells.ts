// Indexed counters, meters and registers (P4Runtime 9.3, 9.4 and 9.7).
import type { Cells, CounterData, MeterConfig } from '../../switch/device.js';
import { dataToFields, fieldsToData } from '../data-types.js';
import { decodeCounts, decodeRates } from '../decode.js';
import type * as wire from '../messages.js';
import { P4RuntimeError } from '../status.js';
import { find, findOrAll, invalid, requireModify, type Handler } from './checks.js';

export function checkCounts(data: wire.CounterData): CounterData {
  const counts = decodeCounts(data);
  if (counts.packets < 0 || counts.bytes < 0) throw invalid('a count cannot be negative');
  return counts;
}

export function countsToWire(counts: CounterData | undefined): wire.CounterData {
  return { packetCount: counts?.packets ?? 0, byteCount: counts?.bytes ?? 0 };
}

/** P4Runtime 9.4.3. */
export function refuseColourCounts(counts: object | undefined): void {
  if (counts) throw new P4RuntimeError('UNIMPLEMENTED', 'meters here do not count the packets of each colour');
}

/** No config at all resets a meter, which then marks everything green. */
export function checkRates(config: wire.MeterConfig | undefined): MeterConfig | undefined {
  if (!config) return undefined;
  if (Number(config.eburst ?? 0) !== 0) throw invalid('meters here have two rates, and so no eburst');
  const rates = decodeRates(config);
  if (Object.values(rates).some((rate) => rate < 0)) throw invalid('a rate or burst cannot be negative');
  if (rates.cir > rates.pir) throw invalid('the committed rate exceeds the peak rate');
  return rates;
}

/** The cells that a request names: one, or all when it has no index. */
function indices({ size }: Cells<unknown>, given: wire.Index | undefined): number[] {
  if (!given) return Array.from({ length: size }, (_, index) => index);
  const index = Number(given.index ?? 0);
  if (index < 0) throw invalid(`index ${index} is negative`);
  if (index >= size) throw new P4RuntimeError('OUT_OF_RANGE', `index ${index} is past the last cell, ${size - 1}`);
  return [index];
}

function writeCells<Value>(cells: Cells<Value>, given: wire.Index | undefined, value: Value): void {
  if (!given && cells.resetTo?.(value)) return;
  for (const index of indices(cells, given)) cells.write(index, value);
}

function readCells<Value, Message>(
  cells: Cells<Value>,
  given: wire.Index | undefined,
  toWire: (index: wire.Index, value: Value) => Message,
): Message[] {
  return indices(cells, given).map((index) => toWire({ index }, cells.read(index)));
}

export const counters: Handler<wire.CounterEntry> = {
  write({ schema, device }, type, { counterId, index, data = {} }) {
    requireModify(type, 'a counter');
    writeCells(device.counter(find(schema.counters, counterId).id), index, checkCounts(data));
  },
  read: ({ schema, device }, filter) =>
    findOrAll(schema.counters, filter.counterId).flatMap(({ id }) =>
      readCells(device.counter(id), filter.index, (index, counts) => ({
        counterId: id,
        index,
        data: countsToWire(counts),
      })),
    ),
};

export const meters: Handler<wire.MeterEntry> = {
  write({ schema, device }, type, { meterId, index, config, counterData }) {
    requireModify(type, 'a meter');
    refuseColourCounts(counterData);
    writeCells(device.meter(find(schema.meters, meterId).id), index, checkRates(config));
  },
  read({ schema, device }, filter) {
    refuseColourCounts(filter.counterData);
    return findOrAll(schema.meters, filter.meterId).flatMap(({ id }) =>
      readCells(device.meter(id), filter.index, (index, config) => ({ meterId: id, index, config })),
    );
  },
};

export const registers: Handler<wire.RegisterEntry> = {
  write({ schema, device }, type, { registerId, index, data = {} }) {
    requireModify(type, 'a register');
    const register = find(schema.registers, registerId);
    writeCells(device.register(register.id), index, dataToFields(register.type, data));
  },
  read: ({ schema, device }, filter) =>
    findOrAll(schema.registers, filter.registerId).flatMap(({ id, type }) =>
      readCells(device.register(id), filter.index, (index, fields) => ({
        registerId: id,
        index,
        data: fieldsToData(type, [...fields]),
      })),
    ),
};
