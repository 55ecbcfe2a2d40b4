// What the page's controls do to the scenario. A click on the network is an event in the file, so the command repeats it.
import { InputError, printable } from '../../common/errors.js';
import { packagePath } from '../../common/files/package.js';
import { platform } from '../../common/platform/platform.js';
import { MS, US } from '../../common/time.js';
import { formatDuration, parseDuration } from '../../common/units.js';
import { sourceNamed } from '../../scenario/index.js';
import type { Document } from '../../scenario/source.js';
import type { Scenario } from '../../scenario/types.js';
import type { NamedPart } from '../views.js';
import { withFile, type Workspace } from '../workspace.js';
import { mount, scenarioIn } from './mount.js';
import { withKey } from './yaml-edits.js';

/** A run goes on for at least this long after a click, so that the recovery is seen. */
const AFTERMATH_NS = 100 * MS;

export function withKeys(workspace: Workspace, keys: Document): Workspace {
  mount(workspace.files);
  // Text that is no mapping gets the command's own error.
  sourceNamed(packagePath(workspace.scenario));
  const text = Object.entries(keys).reduce(
    (edited, [key, value]) => withKey(edited, key, value),
    workspace.files[workspace.scenario],
  );
  return withFile(workspace, workspace.scenario, text);
}

/** Adds an event that fails or restores a part. If it only undoes an event of the same moment, it removes that one. */
export async function withEvent(
  workspace: Workspace,
  action: 'fail' | 'restore',
  part: NamedPart,
  atMs: number,
): Promise<Workspace> {
  const scenario = await scenarioIn(workspace);
  const atNs = Math.round((atMs * MS) / US) * US;
  const subject = subjectOf(scenario, part);
  const events = (scenario.document.events ?? []) as Document[];
  const timeOf = ({ at }: Document): number => parseDuration(String(at)) ?? 0;
  const opposite = action === 'fail' ? 'restore' : 'fail';
  const undone = events.find((event) => timeOf(event) === atNs && platform.isDeepEqual(event[opposite], subject));
  // A later repair would have nothing to repair without its failure.
  const isNeeded = action === 'restore' && events.some((event) => platform.isDeepEqual(event.restore, subject));
  if (undone && !isNeeded)
    return withEvents(
      workspace,
      scenario,
      events.filter((event) => event !== undone),
    );

  const index = events.findLastIndex((event) => timeOf(event) <= atNs) + 1;
  const edited = withEvents(
    workspace,
    scenario,
    events.toSpliced(index, 0, { at: formatDuration(atNs), [action]: subject }),
  );
  const endNs = Math.ceil((atNs + AFTERMATH_NS) / MS) * MS;
  const isTooShort = scenario.document.duration !== undefined && scenario.durationNs < endNs;
  return isTooShort ? withKeys(edited, { duration: formatDuration(endNs) }) : edited;
}

export async function withoutEvents(workspace: Workspace): Promise<Workspace> {
  return withEvents(workspace, await scenarioIn(workspace), []);
}

/** A flow that the loader picked is written down too, since other events would make it pick another. */
function withEvents(workspace: Workspace, { picked, document }: Scenario, events: Document[]): Workspace {
  return withKeys(workspace, { ...(picked !== undefined && { flows: document.flows }), events });
}

function subjectOf({ topology }: Scenario, { kind, name }: NamedPart): Document {
  const link = topology.links.find((each) => each.name === name);
  if (kind === 'node' ? !topology.find(name) : !link)
    throw new InputError(
      `${printable(JSON.stringify(name))} is no longer in the scenario. Press Run to draw it again.`,
    );
  if (kind === 'node' || !link) return { node: name };
  return { link: topology.arcsBetween(...link.ends).length > 1 ? name : link.ends.map((end) => topology.name(end)) };
}
