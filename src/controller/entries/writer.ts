// Writes files of entries and commands to switches. A refusal is reported at the line that asked for it.
import { InputError } from '../../common/errors.js';
import { made } from '../../common/maps.js';
import { P4RuntimeError, WriteError, type Entity, type P4RuntimeClient } from '../../p4runtime/index.js';
import type { Network } from '../../targets/target.js';
import type { NodeId } from '../../topology/topology.js';
import type { ControlContext } from '../scheme.js';
import type { EntriesFile } from './file.js';
import { NotCreated } from './handles.js';
import { SwitchModel, type Occasion } from './model.js';
import type { ConsoleStep, Locate, Step, UpdateStep, Warn } from './steps.js';

type Located<Kind> = Kind & { readonly locate: Locate };

export class EntryWriter {
  private readonly models = new Map<NodeId, SwitchModel>();
  private last: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly context: Pick<ControlContext, 'client' | 'connected'>,
    private readonly network: Pick<Network, 'console' | 'target'>,
  ) {}

  /** Finds now what it can of the faults that writing the file later would meet. */
  check(node: NodeId, file: EntriesFile): void {
    for (const step of trialSteps(file, this.context.client(node))) this.checkTarget(step);
  }

  /** Files are written one at a time, in the order in which they were given. False if the switch missed this one. */
  write(node: NodeId, file: EntriesFile, occasion: Occasion): Promise<boolean> {
    const written = this.last.then(() => this.writeNow(node, file, occasion));
    this.last = written.catch(() => undefined);
    return written;
  }

  private async writeNow(node: NodeId, file: EntriesFile, occasion: Occasion): Promise<boolean> {
    const client = await this.clientOf(node);
    const { p4info } = client;
    if (!p4info) {
      occasion.warn(undefined, 'the switch has no program, and misses the write');
      return false;
    }
    if (occasion.isRepeat) {
      for (const step of trialSteps(file, client)) if ('run' in step) this.runOnConsole(node, step, () => {});
      return true;
    }
    const model = made(this.models, node, () => new SwitchModel(p4info));
    model.occasion = occasion;
    try {
      file.applyTo(model);
    } finally {
      // As with the CLI, the lines before a bad one take effect.
      await this.take(model.takeSteps(), node, client, occasion.warn);
    }
    return true;
  }

  private async clientOf(node: NodeId): Promise<P4RuntimeClient> {
    const { context, network } = this;
    if (context.connected) return context.client(node);
    if (network.console) return network.console(node).connect();
    throw new InputError(`the controller is disconnected, and the ${network.target} target has no other way to write.`);
  }

  private checkTarget(step: Step): void {
    const { network } = this;
    if ('what' in step && !network.console) {
      const reason = `only the embedded target can ${step.what}: the others are reached by P4Runtime alone, ${step.cause}.`;
      throw new InputError(reason, step.locate());
    }
    if ('update' in step && network.target === 'bmv2' && watchesPorts(step.update.entity)) {
      const reason =
        "BMv2 watches its ports' interfaces, and here a link fails with those still up, so watch_port would do nothing.";
      throw new InputError(`${reason} Use the embedded target, or "onPortDown".`, step.locate());
    }
  }

  private async take(steps: readonly Step[], node: NodeId, client: P4RuntimeClient, warn: Warn): Promise<void> {
    const untaken = new Set(steps);
    try {
      for (const step of steps) this.checkTarget(step);
      for (let at = 0; at < steps.length;) {
        const step = steps[at];
        const batch = batchAt(steps, at);
        at += Math.max(1, batch.length);
        if ('update' in step) await send(client, batch, warn, untaken);
        else if ('run' in step) this.runOnConsole(node, step, warn);
        else if (step.shortcut && this.network.console) step.shortcut(this.network.console(node));
        else {
          const updates = await step.updatesAfterReading(client);
          await send(
            client,
            updates.map((update) => ({ ...step, update, key: '' })),
            warn,
            untaken,
          );
        }
      }
    } finally {
      for (const step of [...untaken].reverse()) if ('update' in step) step.undo?.();
    }
  }

  private runOnConsole(node: NodeId, step: Located<ConsoleStep>, warn: Warn): void {
    const console = this.network.console?.(node);
    try {
      if (console) step.run(console);
      else if ('otherwise' in step) warn(step.locate(), step.otherwise);
    } catch (error) {
      if (error instanceof InputError) throw new InputError(error.reason, step.locate());
      throw error instanceof P4RuntimeError ? refusal('command', error, step.locate) : error;
    }
  }
}

/** The steps that a file takes by itself, without those that name what other files made. */
function trialSteps(file: EntriesFile, { p4info }: P4RuntimeClient): Step[] {
  const model = new SwitchModel(p4info ?? {}, (error) => error instanceof NotCreated);
  model.occasion = { isFirst: false, warn: () => {} };
  file.applyTo(model);
  return model.takeSteps();
}

function watchesPorts(entity: Entity): boolean {
  return entity.kind === 'profile-group' && entity.members.some(({ watchPort }) => watchPort !== undefined);
}

/** The updates from `start` on that can be sent together. */
function batchAt(steps: readonly Step[], start: number): Located<UpdateStep>[] {
  const batch = new Map<string, Located<UpdateStep>>();
  for (let at = start; at < steps.length; at++) {
    const step = steps[at];
    if (!('update' in step) || batch.has(step.key)) break;
    batch.set(step.key, step);
  }
  return [...batch.values()];
}

/** Removes from `untaken` the steps that the switch takes. */
async function send(
  client: P4RuntimeClient,
  batch: readonly Located<UpdateStep>[],
  warn: Warn,
  untaken: Set<Step>,
): Promise<void> {
  for (let left = batch; left.length > 0;) {
    const error = await client.write(left.map(({ update }) => update)).catch((thrown: unknown) => {
      if (thrown instanceof WriteError) return thrown;
      throw thrown;
    });
    const sent = left.slice(0, left.length - (error?.unsent.length ?? 0));
    const failures = new Map(error?.failures.map((failure) => [failure.entity, failure]));
    for (const step of sent) if (!failures.has(step.update.entity)) untaken.delete(step);
    for (const step of sent) {
      const { update, onRepeat, locate, isOptional } = step;
      const failure = failures.get(update.entity);
      if (!failure || isOptional) continue;
      if (failure.code !== 'ALREADY_EXISTS' || (onRepeat ?? 'refuse') === 'refuse')
        throw refusal('entry', failure, locate);
      if (onRepeat === 'keep') warn(locate(), 'the switch has this entry already, and the earlier one stays.');
      else {
        await send(client, [{ ...step, update: { ...update, type: 'modify' } }], warn, untaken);
        untaken.delete(step);
      }
    }
    left = left.slice(sent.length);
  }
}

function refusal(what: string, { code, message }: { code: string; message: string }, locate: Locate): InputError {
  return new InputError(`the switch refuses this ${what}: ${code}${message && ` (${message})`}.`, locate());
}
