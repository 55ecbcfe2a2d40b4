import { Buffer } from '../../common/platform/platform.js';
import type { P4Info } from '../../p4info/types.js';
import { P4RuntimeClient } from '../../p4runtime/index.js';
import { consoleTransport, inProcessTransport, P4RuntimeService, serveGrpc } from '../../p4runtime/server/index.js';
import type { Device } from '../../switch/device.js';
import type { NodeId } from '../../topology/topology.js';
import type { Packet } from './packet.js';
import type { Attachment, EmbeddedSwitch, World } from './switch.js';

type GrpcServer = Awaited<ReturnType<typeof serveGrpc>>;

/** A switch's CPU port: its P4Runtime service, and the sessions that virtual time must wait for. */
export class ControlPort implements Attachment {
  deviceId: number;
  service: P4RuntimeService;
  private server: Promise<GrpcServer> | undefined;
  private readonly clients = new Set<P4RuntimeClient>();
  private readonly grpcClients = new Set<P4RuntimeClient>();
  private packetOuts: Uint8Array[] = [];

  constructor(
    private readonly world: World,
    private readonly controlled: EmbeddedSwitch,
    private readonly port: number,
    private readonly createDevice: (p4info: P4Info) => Device,
    /** Where it asks to have `release` called. */
    private readonly waiting: Set<ControlPort>,
  ) {
    this.deviceId = controlled.node.id + 1;
    this.service = this.newService();
  }

  get node(): NodeId {
    return this.controlled.node.id;
  }

  /** Call while no client is connected. */
  renumber(deviceId: number): void {
    this.service.renumber((this.deviceId = deviceId));
  }

  /** Serves P4Runtime on loopback, and gives the address. Port 0 is any free one. */
  async listen(port = 0): Promise<string> {
    return (await (this.server ??= serveGrpc(this.service, port))).address;
  }

  async connect(transport: 'grpc' | 'in-process'): Promise<P4RuntimeClient> {
    const { deviceId } = this;
    const client = await P4RuntimeClient.connect(
      transport === 'grpc'
        ? { address: await this.listen(), deviceId }
        : { transport: inProcessTransport(this.service), deviceId },
    );
    this.clients.add(client);
    if (transport === 'grpc') this.grpcClients.add(client);
    client.onClose(() => this.grpcClients.delete(client));
    return client;
  }

  async connectConsole(): Promise<P4RuntimeClient> {
    const client = await P4RuntimeClient.connect({
      transport: consoleTransport(this.service),
      deviceId: this.deviceId,
    });
    await client.getP4Info();
    return client;
  }

  /** A packet-in. */
  send(packet: Packet): void {
    const frame = Buffer.from(packet.bytes.subarray(0, packet.length));
    this.world.pool.give(packet);
    this.world.clock.at(this.world.clock.now(), () => this.service.packetIn(frame));
  }

  /** Resolves when every stream message sent so far, either way, has arrived. */
  async flush(): Promise<void> {
    for (const client of this.grpcClients) await client.flush();
  }

  /** Feeds the switch the packet-outs that have come. */
  release(): void {
    const frames = this.packetOuts;
    this.packetOuts = [];
    this.waiting.delete(this);
    for (const frame of frames) this.controlled.receiveFrame(this.port, frame, frame.length);
  }

  hangUp(): void {
    for (const client of this.clients) client.close();
  }

  async close(): Promise<void> {
    this.hangUp();
    const server = await this.server?.catch(() => undefined);
    await server?.close();
    this.server = undefined;
  }

  /** The switch is left as at its start: with no program, and no session. */
  async reboot(): Promise<void> {
    this.controlled.device = undefined;
    this.packetOuts = [];
    await this.close();
    this.clients.clear();
    this.service = this.newService();
  }

  private newService(): P4RuntimeService {
    return new P4RuntimeService({
      deviceId: this.deviceId,
      clock: this.world.clock,
      install: ({ p4info }) => (this.controlled.device = this.createDevice(p4info)),
      packetOut: (frame) => {
        this.packetOuts.push(frame);
        this.waiting.add(this);
      },
    });
  }
}
