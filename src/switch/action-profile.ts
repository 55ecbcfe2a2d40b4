import type { ActionWidths } from '../compiler/backend/resources.js';
import { wordCount } from '../compiler/backend/words.js';
import {
  type ActionCall,
  type ActionProfile,
  type Choice,
  DeviceError,
  type ProfileGroup,
  type TableAction,
} from './device.js';
import { putWords } from './pattern.js';
import { MapStore } from './store.js';

/** An action's id and then its parameters' words, as generated code runs it. */
export type PackedCall = readonly number[];

/** What an entry of a table with an action profile points at. */
export type IndirectAction = Exclude<TableAction, ActionCall>;

export function packCall({ actionId, params }: ActionCall, actions: ActionWidths): PackedCall {
  const widths = actions.get(actionId);
  if (widths?.length !== params.length) {
    throw new DeviceError('INVALID_ARGUMENT', `there is no action ${actionId} with ${params.length} parameters`);
  }
  let length = 1;
  for (let index = 0; index < widths.length; index++) length += wordCount(widths[index]);
  const call = new Array<number>(length);
  call[0] = actionId;
  for (let index = 0, at = 1; index < widths.length; index++) at = putWords(call, at, params[index], widths[index]);
  return call;
}

function addUse(uses: Map<number, number>, id: number, change: number): void {
  uses.set(id, (uses.get(id) ?? 0) + change);
}

/** An action profile or selector (P4Runtime 9.2). */
export class ActionProfileState implements ActionProfile {
  readonly members = new MapStore<ActionCall>('member', (id, before, after) => this.changeMember(id, before, after));
  readonly groups = new MapStore<ProfileGroup>('group', (id, before, after) => this.changeGroup(id, before, after));
  private readonly packed = new WeakMap<ActionCall, PackedCall>();
  private readonly memberUses = new Map<number, number>();
  private readonly groupUses = new Map<number, number>();

  constructor(
    private readonly size: number,
    private readonly actions: ActionWidths,
    private readonly portStatus?: ReadonlyMap<number, boolean>,
  ) {}

  /** The packet path. A group that is empty, or whose watched ports are all down, has nothing to run. */
  select(action: IndirectAction, hash: number): PackedCall | undefined {
    if ('actionSet' in action) return this.packedOf(this.pick(action.actionSet, hash));
    const member = 'memberId' in action ? action : this.pick(this.groups.require(action.groupId).members, hash);
    return member && this.packedOf(this.members.get(member.memberId));
  }

  /** Notes that an entry now points at `action`, which must exist. */
  acquire(action: IndirectAction): void {
    if ('memberId' in action) this.members.require(action.memberId);
    else if ('groupId' in action) this.groups.require(action.groupId);
    else for (const call of this.checkWatches(action.actionSet)) this.packed.set(call, packCall(call, this.actions));
    this.countUse(action, 1);
  }

  release(action: IndirectAction): void {
    this.countUse(action, -1);
  }

  /** The choice that owns `hash` modulo the total weight of those that are in use. */
  private pick<Picked extends Choice>(choices: readonly Picked[], hash: number): Picked | undefined {
    let total = 0;
    for (const choice of choices) total += this.weightOf(choice);
    let rest = (hash >>> 0) % total;
    for (const choice of choices) {
      rest -= this.weightOf(choice);
      if (rest < 0) return choice;
    }
    return undefined;
  }

  private weightOf({ weight, watch }: Choice): number {
    return watch !== undefined && this.portStatus?.get(watch.port) === false ? 0 : weight;
  }

  private checkWatches<Checked extends Choice>(choices: readonly Checked[]): readonly Checked[] {
    for (const { watch } of choices) {
      if (watch && this.portStatus?.has(watch.port) === false)
        throw new DeviceError('INVALID_ARGUMENT', `there is no port ${watch.port} to watch`);
    }
    return choices;
  }

  private countUse(action: IndirectAction, change: number): void {
    if ('memberId' in action) addUse(this.memberUses, action.memberId, change);
    else if ('groupId' in action) addUse(this.groupUses, action.groupId, change);
  }

  private packedOf(call: ActionCall | undefined): PackedCall | undefined {
    return call && this.packed.get(call);
  }

  private changeMember(id: number, before: ActionCall | undefined, after: ActionCall | undefined): void {
    if (before === undefined && this.members.size >= this.size) {
      throw new DeviceError('RESOURCE_EXHAUSTED', `the action profile is full: its size is ${this.size}`);
    }
    if (after !== undefined) this.packed.set(after, packCall(after, this.actions));
    else if (this.memberUses.get(id)) throw new DeviceError('FAILED_PRECONDITION', `member ${id} is in use`);
  }

  private changeGroup(id: number, before: ProfileGroup | undefined, after: ProfileGroup | undefined): void {
    if (after === undefined && this.groupUses.get(id)) {
      throw new DeviceError('FAILED_PRECONDITION', `group ${id} is in use`);
    }
    for (const { memberId } of this.checkWatches(after?.members ?? [])) this.members.require(memberId);
    for (const member of after?.members ?? []) this.countUse(member, 1);
    for (const member of before?.members ?? []) this.countUse(member, -1);
  }
}
