// Which of a device's controllers is the primary (P4Runtime 5.3 and 5.4).
import { fromUint128, toUint128, type Arbitration, type Sender } from '../messages.js';
import { codeNumber, P4RuntimeError, type Status } from '../status.js';
import type { StreamListener } from '../transport.js';
import { invalid } from './checks.js';

const MAX_CONTROLLERS = 64;

export class Election {
  /** Each controller that has arbitrated, with its election ID. One that gave none is never the primary. */
  private readonly controllers = new Map<StreamListener, bigint | undefined>();
  /** It outlives its controller, so that a backup never becomes the primary without asking again. */
  private highestId: bigint | undefined;
  private current: StreamListener | undefined;

  constructor(private readonly deviceId: string) {}

  get primary(): StreamListener | undefined {
    return this.current;
  }

  checkDevice(deviceId: Sender['deviceId'] = 0): void {
    if (String(deviceId) !== this.deviceId) {
      throw new P4RuntimeError('NOT_FOUND', `this is device ${this.deviceId}, not ${deviceId}`);
    }
  }

  checkReader({ deviceId, role, roleId = 0 }: Sender): void {
    this.checkDevice(deviceId);
    if (role || Number(roleId) !== 0) throw new P4RuntimeError('NOT_FOUND', 'this switch has only the default role');
  }

  checkPrimary(sender: Sender): void {
    const { electionId } = sender;
    this.checkReader(sender);
    if (!this.current || !electionId || fromUint128(electionId) !== this.highestId) {
      throw new P4RuntimeError('PERMISSION_DENIED', 'only the primary controller may do that');
    }
  }

  /** Throws the error with which the controller's stream must end. */
  arbitrate(controller: StreamListener, update: Arbitration): void {
    const id = update.electionId && fromUint128(update.electionId);
    this.checkUpdate(controller, update, id);
    const wasPrimary = controller === this.current;
    const wins = id !== undefined && id >= (this.highestId ?? 0n);
    // A backup that repeats itself gets no answer.
    if (!wins && this.controllers.has(controller) && this.controllers.get(controller) === id) return;
    this.controllers.set(controller, id);
    if (wins) [this.current, this.highestId] = [controller, id];
    else if (wasPrimary) this.current = undefined;
    this.notify(wins || wasPrimary ? [...this.controllers.keys()] : [controller]);
  }

  leave(controller: StreamListener): void {
    this.controllers.delete(controller);
    if (controller !== this.current) return;
    this.current = undefined;
    this.notify([...this.controllers.keys()]);
  }

  private checkUpdate(controller: StreamListener, { deviceId = 0, role }: Arbitration, id: bigint | undefined): void {
    const hasRole = Boolean(role?.name) || Number(role?.id ?? 0) !== 0;
    if (role?.config) throw new P4RuntimeError('UNIMPLEMENTED', 'this switch takes no config for a role');
    if (!this.controllers.has(controller)) {
      this.checkDevice(deviceId);
      if (hasRole) throw new P4RuntimeError('UNIMPLEMENTED', 'this switch has only the default role');
      if (this.controllers.size >= MAX_CONTROLLERS) {
        throw new P4RuntimeError('RESOURCE_EXHAUSTED', `${MAX_CONTROLLERS} controllers are already connected`);
      }
    } else if (hasRole || String(deviceId) !== this.deviceId) {
      throw new P4RuntimeError('FAILED_PRECONDITION', 'a stream cannot change its device or role');
    }
    if (id !== undefined && [...this.controllers].some(([other, otherId]) => other !== controller && otherId === id)) {
      throw invalid(`another controller has election ID ${id}`);
    }
  }

  private statusFor(controller: StreamListener): Status {
    if (controller === this.current) return { code: 'OK', message: 'you are the primary' };
    if (this.current) return { code: 'ALREADY_EXISTS', message: 'another controller is the primary' };
    return { code: 'NOT_FOUND', message: 'there is no primary' };
  }

  private notify(controllers: readonly StreamListener[]): void {
    const electionId = this.highestId === undefined ? undefined : toUint128(this.highestId);
    for (const controller of controllers) {
      const { code, message } = this.statusFor(controller);
      controller.message({
        arbitration: { deviceId: this.deviceId, electionId, status: { code: codeNumber(code), message } },
      });
    }
  }
}
