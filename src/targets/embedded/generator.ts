import { ViewedBytes } from '../../common/bytes.js';
import { generatorFrame } from '../../packet/frames.js';
import { APP, type Timer } from '../../packet/generator.js';
import { GENERATOR_PORT } from '../target.js';
import type { VirtualClock } from './clock.js';
import type { EmbeddedSwitch } from './switch.js';

/** By application and packet id. A switch never changes the frame that it is given. */
const sharedFrames: Uint8Array[][] = [];

function sharedFrame(app: number, packetId: number): Uint8Array {
  return ((sharedFrames[app] ??= [])[packetId] ??= new ViewedBytes(generatorFrame(app, packetId)));
}

/** One switch's packet generator. */
export class Generator {
  private readonly timers = new Map<number, Timer>();

  constructor(
    private readonly clock: VirtualClock,
    private readonly fed: EmbeddedSwitch,
    /** How far into an interval its timers fire, from 0 to 1: real switches do not tick together. */
    private readonly phase: number,
  ) {}

  start(timer: Timer): void {
    const running = { ...timer };
    this.timers.set(timer.app, running);
    if (timer.packets === 0) return;
    const frames = Array.from({ length: timer.packets }, (_, packetId) => sharedFrame(timer.app, packetId));
    const batch = {
      happen: (): void => {
        if (this.timers.get(timer.app) !== running) return;
        this.clock.schedule(this.clock.now() + timer.intervalNs, batch);
        for (const frame of frames) this.fed.receiveFrame(GENERATOR_PORT, frame, frame.length);
      },
    };
    this.clock.schedule(this.clock.now() + Math.round(this.phase * timer.intervalNs), batch);
  }

  signal(port: number, up: boolean): void {
    const frame = generatorFrame(up ? APP.portUp : APP.portDown, 0, port);
    this.fed.receiveFrame(GENERATOR_PORT, frame, frame.length);
  }
}
