// A switch's own clock cannot be slowed, which matters to a program that reads it.
import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { P4Info } from '../../../p4info/types.js';
import { P4RuntimeClient, type Entity } from '../../../p4runtime/index.js';
import { programFiles } from '../../program.js';
import type { Program } from '../../target.js';
import type { Timebase } from './time.js';

const COMMENT = /\/\/.*|\/\*[^]*?\*\//g;
/** The fields of v1model and of TNA that hold a time. */
const TIMESTAMP = /\.\s*((?:in|e)gress_global_timestamp|enq_timestamp|deq_timedelta|\w+_tstamp)\b/g;

const METERS =
  "The program's meters run on the switch's own clock, which is not slowed. " +
  'The rates that the controller sets are divided by the time scale, to the nearest whole number above 0.';

/** What a slowed run must say of its program. */
export function unslowedNotices(program: Program, { meters = [], directMeters = [] }: P4Info): string[] {
  const code = programFiles(program).map((file) => readFileSync(file, 'latin1').replace(COMMENT, ''));
  const fields = new Set(code.flatMap((text) => [...text.matchAll(TIMESTAMP)].map(([, name]) => name)));
  const timestamps =
    `The program reads timestamps (${[...fields].join(', ')}) from the switch's own clock, which is not slowed. ` +
    "It sees every interval as longer than the scenario's, by the time scale.";
  // Our own programs' meter does nothing until a scheme gives it a rate.
  const isOurs = program.includePaths.includes(dirname(program.path));
  return [
    ...(fields.size > 0 ? [timestamps] : []),
    ...(!isOurs && meters.length + directMeters.length > 0 ? [METERS] : []),
  ];
}

/** A client that slows the rates of the meters that it sets, so that they mark the same packets as at full speed. */
export function slowMeters(
  { session }: P4RuntimeClient,
  time: Timebase,
  notice: (text: string) => void,
): P4RuntimeClient {
  const slow = (rate: number): number => (rate > 0 ? Math.max(1, Math.round(rate / time.toReal(1))) : rate);
  const slowed = (entity: Entity): Entity => {
    if (entity.kind !== 'meter' && entity.kind !== 'direct-meter') return entity;
    notice(METERS);
    return { ...entity, rates: { ...entity.rates, cir: slow(entity.rates.cir), pir: slow(entity.rates.pir) } };
  };
  return new P4RuntimeClient({
    connection: session.connection,
    write: (updates) => session.write(updates.map((update) => ({ ...update, entity: slowed(update.entity) }))),
  });
}
