import { RunError } from '../../common/errors.js';
import { basename, join } from '../../common/platform/platform.js';
import { seededRandom } from '../../common/random.js';
import type { P4Info } from '../../p4info/types.js';
import type { P4RuntimeClient } from '../../p4runtime/index.js';
import type { Device, SwitchProgram } from '../../switch/device.js';
import type { NodeId, Topology } from '../../topology/topology.js';
import type { Timer } from '../../packet/generator.js';
import { ImpairedArcs } from '../link-model.js';
import { captureFileName, PcapWriter } from '../pcap.js';
import { pathAt } from '../program.js';
import { CPU_PORT, GENERATOR_PORT } from '../target.js';
import type { Network, NetworkChange, NetworkSpec, ProbeListener, SwitchConsole, Traffic } from '../target.js';
import type { ProbeStream } from '../../packet/probe.js';
import { VirtualClock } from './clock.js';
import { ControlPort } from './control.js';
import { Generator } from './generator.js';
import { EmbeddedHost } from './host.js';
import { PacketPool } from './packet.js';
import { EmbeddedSwitch, type World } from './switch.js';
import { EmbeddedTraffic } from './traffic.js';
import { Wire } from './wire.js';

/** A program that is ready to run. */
export interface Loaded {
  readonly program: SwitchProgram;
  readonly pipeline: Network['pipeline'];
  /** What its author should know, even though it runs here. */
  readonly notices: readonly string[];
}

/** Switches in this process, on wires in virtual time. The arrays go by id. */
export class EmbeddedNetwork implements Network, World {
  readonly target = 'embedded';
  readonly versions = {};
  readonly notices: string[] = [];
  readonly topology: Topology;
  readonly pipeline: Network['pipeline'];
  readonly clock: VirtualClock;
  readonly pool = new PacketPool();
  readonly switches: EmbeddedSwitch[] = [];
  readonly hosts: EmbeddedHost[] = [];
  readonly controlPorts: ControlPort[] = [];
  private readonly transport: 'grpc' | 'in-process';
  private readonly signal: AbortSignal;
  private readonly wires: Wire[] = [];
  private readonly impairedArcs: ImpairedArcs;
  private readonly generators: Generator[] = [];
  /** Whether each port of each switch has its signal. */
  private readonly portStatus: Map<number, boolean>[] = [];
  private readonly captures: PcapWriter[] = [];
  private readonly withPacketOuts = new Set<ControlPort>();

  constructor(
    private readonly spec: NetworkSpec,
    /** By path. */
    private readonly programs: ReadonlyMap<string, Loaded>,
  ) {
    this.pipeline = programs.get(spec.program.path)!.pipeline;
    for (const { notices } of programs.values()) for (const text of notices) this.notice(text);
    this.topology = spec.topology;
    this.impairedArcs = new ImpairedArcs(spec.seed);
    this.transport = spec.transport ?? 'in-process';
    this.signal = spec.signal;
    this.clock = new VirtualClock(spec.signal, () => this.settle());

    const { topology, seed, captureDir } = spec;
    const random = seededRandom(seed);
    for (const node of topology.nodes) this.switches.push(new EmbeddedSwitch(this, node));
    for (const fed of this.switches) this.generators.push(new Generator(this.clock, fed, random()));
    for (const link of topology.links) {
      if (captureDir) this.captures.push(new PcapWriter(join(captureDir, captureFileName(link))));
      for (const arc of topology.arcsOf(link.id)) {
        this.wires[arc.id] = new Wire(this, arc, link, this.switches[arc.to], this.captures.at(link.id));
        this.switches[arc.from].attach(arc.port, this.wires[arc.id]);
      }
    }
    for (const host of topology.hosts) {
      const attachedTo = this.switches[host.node];
      this.hosts.push(new EmbeddedHost(this, host, attachedTo));
      attachedTo.attach(host.port, this.hosts[host.id]);
    }
    for (const controlled of this.switches)
      this.controlPorts.push(this.attachControl(controlled, Math.floor(random() * 2 ** 31)));
    for (const { node, port, bandwidthBps } of topology.hosts)
      if (bandwidthBps) this.switches[node].queueAt(port, bandwidthBps);
    this.signal.addEventListener('abort', this.hangUp);
  }

  private attachControl(ports: EmbeddedSwitch, seed: number): ControlPort {
    const [path, cpuPort] = [pathAt(this.spec.program, ports.node.id), this.cpuPort(ports.node.id)];
    const { program, pipeline } = this.programs.get(path)!;
    const portStatus = new Map([...this.portsOf(ports.node.id), cpuPort].map((port) => [port, true]));
    this.portStatus.push(portStatus);
    const createDevice = (p4info: P4Info): Device => {
      if (p4info === pipeline.p4info || idsOf(p4info) === idsOf(pipeline.p4info))
        return program.createDevice({ ports, cpuPort, portStatus, seed });
      throw new RunError(`this switch runs only ${basename(path)}; start it with --p4 for another program`);
    };
    const port = new ControlPort(this, ports, cpuPort, createDevice, this.withPacketOuts);
    ports.attach(cpuPort, port);
    return port;
  }

  private portsOf(node: NodeId): number[] {
    return [...this.topology.arcsFrom(node), ...this.topology.hostsAt(node)].map(({ port }) => port);
  }

  /** A controller that is busy writing entries hears of an abort through its sessions. */
  private readonly hangUp = (): void => {
    for (const port of this.controlPorts) port.hangUp();
  };

  updateCount(): number {
    return this.controlPorts.reduce((sum, { service }) => sum + service.updateCount, 0);
  }

  notice(text: string): void {
    if (!this.notices.includes(text)) this.notices.push(text);
  }

  generatorPort(): number {
    return GENERATOR_PORT;
  }

  cpuPort(node: NodeId): number {
    return this.spec.cpuPorts?.get(node) ?? CPU_PORT;
  }

  pipelineOf(node: NodeId): Network['pipeline'] {
    return this.programs.get(pathAt(this.spec.program, node))!.pipeline;
  }

  console(node: NodeId): SwitchConsole {
    return {
      connect: () => this.controlPorts[node].connectConsole(),
      setCrc: (name, parameters) => this.switches[node].device?.setCrc(name, parameters),
      modify: (entity) => this.controlPorts[node].service.modify(entity),
      setQueue: (only, settings) => {
        for (const port of this.portsOf(node))
          if (only === undefined || port === only) this.switches[node].queueAt(port).set(settings);
      },
    };
  }

  connect(node: NodeId): Promise<P4RuntimeClient> {
    return this.controlPorts[node].connect(this.transport);
  }

  startTimer(node: NodeId, timer: Timer): void {
    this.generators[node].start(timer);
  }

  async change(change: NetworkChange): Promise<number> {
    const { arcs = [], nodes = [], signals = [], bandwidths = [], impairments = [], reboots = [] } = change;
    for (const node of reboots) {
      await this.controlPorts[node].reboot();
      // It is told again which of its ports have no signal.
      for (const port of this.portsOf(node)) this.portStatus[node].set(port, true);
    }
    for (const { arc, impairment } of impairments) {
      this.wires[arc].impair(this.impairedArcs.start(arc, impairment, this.clock.now()));
    }
    for (const { arc, up } of arcs) this.wires[arc].setUp(up);
    for (const { node, up } of nodes) this.switches[node].up = up;
    for (const { link, bandwidthBps } of bandwidths) {
      for (const arc of this.topology.arcIdsOf(link)) {
        this.wires[arc].setBandwidth(bandwidthBps);
        if (bandwidthBps < Infinity) this.switches[this.topology.arcs[arc].from].hasQueues = true;
      }
    }
    for (const { node, port, up } of signals) this.portStatus[node].set(port, up);
    for (const { node, port, up } of signals) this.generators[node].signal(port, up);
    return this.clock.now();
  }

  async startTraffic(streams: readonly ProbeStream[], onProbe: ProbeListener): Promise<Traffic> {
    const traffic = new EmbeddedTraffic(this, this.topology.arcs.length, onProbe);
    for (const stream of streams) traffic.add(stream, this.hosts);
    return traffic;
  }

  async close(): Promise<void> {
    this.signal.removeEventListener('abort', this.hangUp);
    await Promise.all(this.controlPorts.map((port) => port.close()));
    for (const capture of this.captures) capture.flush();
  }

  /** Packet-outs enter in the switches' order, not in the order that sockets happened to deliver them. */
  private async settle(): Promise<void> {
    if (this.transport === 'grpc') await Promise.all(this.controlPorts.map((port) => port.flush()));
    for (const port of [...this.withPacketOuts].sort((a, b) => a.node - b.node)) port.release();
  }
}

function idsOf({ tables = [], actions = [] }: P4Info): string {
  return [...tables, ...actions]
    .map(({ preamble }) => preamble.id)
    .sort()
    .join();
}
