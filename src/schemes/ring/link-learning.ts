// The controller stands in for the IGP: it sends LLDP out of each port and sees where the frame comes in.
import { RunError } from '../../common/errors.js';
import { Buffer } from '../../common/platform/platform.js';
import { longestDelayNs, MS } from '../../common/time.js';
import { macBytes } from '../../packet/frames.js';
import { switchMac } from '../../topology/addresses.js';
import type { Arc, ArcId, LinkId } from '../../topology/topology.js';
import type { ControlContext, PacketIn } from '../../controller/scheme.js';
import { RING_REASON } from './numbers.js';

const LLDP_GROUP = '01:80:c2:00:00:0e';
const ETHERTYPE_LLDP = Buffer.of(0x88, 0xcc);
const TLV = { end: 0, chassisId: 1, portId: 2, timeToLive: 3 } as const;
const CHASSIS_IS_MAC = 4;
const PORT_IS_LOCAL = 7;
const SECONDS_TO_LIVE = 120;

/** Beyond the links' own delay. A real switch may be slow to answer, or lose a frame. */
const PATIENCE_NS = [1, 4, 16, 64, 256, 1024].map((ms) => ms * MS);

function tlv(type: number, ...value: Buffer[]): Buffer {
  const bytes = Buffer.concat(value);
  return Buffer.concat([Buffer.of(type << 1, bytes.length), bytes]);
}

function lldpFrame({ from, port }: Arc): Buffer {
  const mac = macBytes(switchMac(from));
  return Buffer.concat([
    macBytes(LLDP_GROUP),
    mac,
    ETHERTYPE_LLDP,
    tlv(TLV.chassisId, Buffer.of(CHASSIS_IS_MAC), mac),
    tlv(TLV.portId, Buffer.of(PORT_IS_LOCAL), Buffer.from(String(port))),
    tlv(TLV.timeToLive, Buffer.of(0, SECONDS_TO_LIVE)),
    tlv(TLV.end),
  ]);
}

export class LinkLearning {
  private readonly sent = new Map<ArcId, Buffer>();
  private readonly heard = new Set<ArcId>();
  private miswiring: string | undefined;

  constructor(private readonly context: ControlContext) {
    context.watch((packet) => packet.reason === RING_REASON.neighbour && this.hear(packet));
  }

  /** Whether a frame has crossed the link each way. */
  knows(link: LinkId): boolean {
    return this.context.scenario.topology.arcIdsOf(link).every((arc) => this.heard.has(arc));
  }

  forget(link: LinkId): void {
    for (const arc of this.context.scenario.topology.arcIdsOf(link)) this.heard.delete(arc);
  }

  /** Tries the ports of these links until all have answered, or patience runs out. */
  async learn(links: readonly LinkId[]): Promise<void> {
    const { topology } = this.context.scenario;
    for (const patienceNs of PATIENCE_NS) {
      const arcs = links.flatMap((link) => topology.arcIdsOf(link)).filter((arc) => !this.heard.has(arc));
      if (arcs.length === 0) return;
      for (const arc of arcs) this.probe(topology.arcs[arc]);
      const delayNs = longestDelayNs(arcs.map((arc) => topology.linkOf(arc)));
      await this.context.wait(delayNs + patienceNs);
      if (this.miswiring) throw new RunError(this.miswiring);
    }
  }

  private probe(arc: Arc): void {
    const frame = lldpFrame(arc);
    this.sent.set(arc.id, frame);
    this.context.send(arc.from, arc.port, frame);
  }

  /** Padding may follow the frame. One that we did not send is some other device's, and says nothing of our links. */
  private hear({ node, port, frame }: PacketIn): void {
    const { topology } = this.context.scenario;
    const isFrom = (arc: ArcId): boolean => {
      const sent = this.sent.get(arc);
      return sent?.equals(frame.subarray(0, sent.length)) ?? false;
    };
    const outward = topology.arcAt(node, port);
    const expected = outward && topology.reverse(outward).id;
    if (expected !== undefined && isFrom(expected)) return void this.heard.add(expected);

    const sender = topology.arcs.find((arc) => isFrom(arc.id));
    if (!sender) return;
    this.miswiring =
      `port ${sender.port} of ${topology.name(sender.from)} is wired to port ${port} of ${topology.name(node)}, ` +
      `but link ${topology.links[sender.link].name} should lead to port ${sender.peerPort} of ${topology.name(sender.to)}.`;
  }
}
