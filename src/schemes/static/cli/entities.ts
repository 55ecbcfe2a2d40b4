// From what a file of commands has built to what is written to the switch, each thing after those that it names.
import type { Place } from '../../../common/errors.js';
import { encodeUpdate } from '../../../p4runtime/encode.js';
import {
  cloneSession,
  directMeterConfig,
  meterConfig,
  multicastGroup,
  profileGroup,
} from '../../../p4runtime/index.js';
import type { DirectMeterConfig, Entity, MeterConfig, MeterRates, Replica } from '../../../p4runtime/index.js';
import { toBytes } from '../../../p4runtime/values.js';
import { located, type ConsoleStep, type Installation } from '../located-entity.js';
import type { CliState, Placed } from './state.js';

export function installationOf(state: CliState): Installation {
  const { schema } = state;
  const placed = <Value>(
    items: Iterable<Placed<Value> | undefined>,
    make: (value: Value) => Entity,
  ): Placed<Entity>[] => [...items].flatMap((item) => (item ? { value: make(item.value), place: item.place } : []));
  const same = (entity: Entity): Entity => entity;
  const replicasOf = (group: number): Replica[] =>
    [...(state.multicastGroups.get(group)?.value ?? [])].flatMap(({ value }) => value);
  const [tables, profiles, meters] = [[...state.tables.values()], [...state.profiles], metersOf(state)];
  const entities = [
    ...profiles.flatMap(([, { members }]) => members.all()),
    ...profiles.flatMap(([name, { groups }]) =>
      placed(groups.all(), ({ id, members }) => profileGroup(name, id, [...members])),
    ),
    ...tables.flatMap((table) => placed([table.default, ...table.entries.all()], same)),
    ...[...state.multicastGroups].flatMap(([id, group]) => placed([group], () => multicastGroup(id, replicasOf(id)))),
    ...[...state.mirrors].flatMap(([id, to]) =>
      placed([to], (value) => cloneSession(id, 'port' in value ? [value.port] : replicasOf(value.group))),
    ),
    ...placed(meters, withWholeRates),
  ];
  return {
    entities: entities.flatMap(({ value, place }) =>
      located(
        schema,
        () => place,
        () => value,
      ),
    ),
    consoleSteps: [
      ...state.consoleSteps,
      ...meters.flatMap((meter) => refinement(state, meter)),
      ...valueSetSteps(state),
    ],
  };
}

function metersOf({ meters, tables }: CliState): Placed<MeterConfig | DirectMeterConfig>[] {
  const indexed = [...meters].flatMap(([name, cells]) =>
    [...cells].map(([index, { value, place }]) => ({ value: meterConfig(name, index, value), place })),
  );
  const direct = [...tables.values()].flatMap(({ entries, entryRates, rates: usual }) =>
    entries.all().flatMap((owner) => {
      const rates = entryRates.get(owner) ?? usual;
      return rates ? { value: directMeterConfig(owner.value, rates.value), place: rates.place } : [];
    }),
  );
  return [...indexed, ...direct];
}

function withWholeRates<Meter extends { readonly rates: MeterRates }>(meter: Meter): Meter {
  const { cir, pir } = meter.rates;
  return { ...meter, rates: { ...meter.rates, cir: Math.ceil(cir), pir: Math.ceil(pir) } };
}

/** P4Runtime's rates are whole numbers a second, and labs often want a packet every two seconds. */
function refinement(
  { schema, warn }: CliState,
  { value: meter, place }: Placed<MeterConfig | DirectMeterConfig>,
): ConsoleStep[] {
  if (Number.isInteger(meter.rates.cir) && Number.isInteger(meter.rates.pir)) return [];
  const run: ConsoleStep['run'] = (console) => {
    const entity = encodeUpdate(schema, { type: 'modify', entity: withWholeRates(meter) }).entity!;
    (entity.meterEntry ?? entity.directMeterEntry)!.config = meter.rates;
    console.modify(entity);
  };
  const otherwise = (at: Place): void =>
    warn(at, 'P4Runtime has no fractions of a rate, so these were rounded up to whole numbers a second.');
  return [{ what: 'set a meter', place, run, otherwise }];
}

/** The CLI joins a member's fields into one number. */
function valueSetSteps({ schema, valueSets }: CliState): ConsoleStep[] {
  return [...valueSets].map(([name, { value: values, place }]) => {
    const { id, keys } = schema.valueSets.named(name);
    const members = [...values].map((joined) => {
      let below = keys.all.reduce((sum, { width }) => sum + width, 0);
      const match = keys.all.map(({ id: fieldId, width }, index) => {
        const rest = joined >> BigInt((below -= width));
        // The first field keeps any excess, for the switch to refuse.
        return { fieldId, exact: { value: toBytes(index === 0 ? rest : BigInt.asUintN(width, rest)) } };
      });
      return { match };
    });
    return {
      what: 'fill a value set',
      place,
      run: (console) => console.modify({ valueSetEntry: { valueSetId: id, members } }),
    };
  });
}
