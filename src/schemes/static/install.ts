// Writes one file of entries to one switch. A refusal is reported at the line that asked for it.
import { InputError, type Place } from '../../common/errors.js';
import type { ControlContext } from '../../controller/scheme.js';
import { P4RuntimeError, WriteError, type Update } from '../../p4runtime/index.js';
import { schemaOf } from '../../p4runtime/schema.js';
import type { SwitchConsole } from '../../targets/target.js';
import type { NodeId } from '../../topology/topology.js';
import type { ConsoleStep, EntriesFile } from './located-entity.js';

export async function install(
  context: ControlContext,
  node: NodeId,
  file: EntriesFile,
  warn: (place: Place, text: string) => void,
): Promise<void> {
  const client = context.client(node);
  const { entities, consoleSteps = [] } = file.installation(schemaOf(client.p4info ?? {}), warn);
  const places = new Map(entities.map(({ entity, place }) => [entity, place]));
  let updates: readonly Update[] = entities.map(({ entity }) => ({ type: 'insert', entity }));
  while (updates.length > 0) {
    try {
      await client.write(updates);
      updates = [];
    } catch (error) {
      if (!(error instanceof WriteError)) throw error;
      for (const { entity, code, message } of error.failures) {
        const place = places.get(entity)?.();
        if (code !== 'ALREADY_EXISTS' || !file.allowsRepeats || !place)
          throw refusal('entry', { code, message }, place);
        warn(place, 'the switch has this entry already, and the earlier one stays.');
      }
      updates = error.unsent;
    }
  }
  for (const step of consoleSteps) take(step, context.console(node));
}

function take({ what, place, run, otherwise }: ConsoleStep, console: SwitchConsole | undefined): void {
  if (!console && otherwise) return otherwise(place);
  if (!console)
    throw new InputError(`only the embedded target can ${what}: the others are reached by P4Runtime alone.`, place);
  try {
    run(console);
  } catch (error) {
    throw error instanceof P4RuntimeError ? refusal('command', error, place) : error;
  }
}

function refusal(
  what: string,
  { code, message }: { code: string; message: string },
  place: Place | undefined,
): InputError {
  return new InputError(`the switch refuses this ${what}: ${code}${message && ` (${message})`}.`, place);
}
