import { type Random, seededRandom } from '../common/random.js';
import type { Generated } from '../compiler/backend/context.js';
import { GENERATION, type Place } from '../compiler/backend/device-memory.js';
import type { Resource } from '../compiler/backend/resources.js';
import { type Crc, CRC16, CRC32 } from '../compiler/runtime/hash.js';
import { ActionProfileState } from './action-profile.js';
import { CachedTable } from './cached-table.js';
import { CounterArray, RegisterArray } from './cells.js';
import type { CloneSession, DeviceOptions, DigestListener, Ports, Replica } from './device.js';
import { MeterArray } from './meter.js';
import { MapStore } from './store.js';
import { TableState } from './table.js';
import type { TraceListener } from './trace.js';
import { ValueSetState } from './value-set.js';

/** All that one device has of its own. Code and per-packet storage belong to the program. */
export class DeviceState {
  readonly ports: Ports;
  /** Its small registers and its latest lookups. */
  readonly memory: Int32Array;
  readonly cpuPort: number | undefined;
  readonly random: Random;
  /** One for each of the program's resources. */
  readonly objects: object[] = [];
  readonly customCrcs: Crc[];
  readonly multicastGroups = new MapStore<readonly Replica[]>('multicast group');
  readonly cloneSessions = new MapStore<CloneSession>('clone session');
  traceListener: TraceListener | undefined = undefined;
  digestListener: DigestListener | undefined = undefined;

  constructor(
    code: Generated,
    public pipeline: Pipeline,
    { ports, cpuPort, portStatus, seed = 0 }: DeviceOptions,
  ) {
    this.ports = ports;
    this.cpuPort = cpuPort;
    this.random = seededRandom(seed);
    this.customCrcs = (code.customCrcs ?? []).map(({ width }) => (width === 16 ? CRC16 : CRC32));
    this.memory = new Int32Array(code.memory.words);
    // A slot that was never filled is of generation 0.
    this.memory[GENERATION] = 1;
    code.resources.forEach((resource, position) => {
      this.objects.push(this.create(resource, code, code.memory.places.get(position), portStatus));
    });
  }

  private create(
    resource: Resource,
    { actions }: Generated,
    place: Place | undefined,
    portStatus: DeviceOptions['portStatus'],
  ): object {
    switch (resource.kind) {
      case 'table': {
        if (place) return new CachedTable(resource, actions, this.memory);
        const profile = resource.profile === undefined ? undefined : this.objects[resource.profile];
        return new TableState(resource, actions, profile as ActionProfileState | undefined);
      }
      case 'action-profile':
        return new ActionProfileState(resource.size, actions, portStatus);
      case 'counter':
        return new CounterArray(resource.size);
      case 'meter':
        return new MeterArray(resource.size, resource.unit);
      case 'register':
        return new RegisterArray(
          resource.size,
          resource.widths,
          resource.initial,
          place && { ...place, words: this.memory },
        );
      case 'value-set':
        return new ValueSetState(resource.size, resource.keys);
    }
  }
}

/** An architecture's way of running a program's blocks. One serves all the devices of a program. */
export interface Pipeline {
  receive(
    device: DeviceState,
    port: number,
    frame: Uint8Array,
    length: number,
    nowNs: number,
    reusable?: DataView,
  ): void;
}
