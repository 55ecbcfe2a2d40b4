// Listens to what the switches report, for the timeline and to name paths. Nothing here affects forwarding.
import type { Routing } from '../algorithms/index.js';
import type { Flow } from '../../../scenario/types.js';
import type { Arc, NodeId } from '../../../topology/topology.js';
import { REASON as COMMON_REASON } from '../../../controller/common-entries.js';
import type { ControlContext, PacketIn } from '../../../controller/scheme.js';
import type { SrPlan } from '../planning/sr-plan.js';
import { arcOfResource, REASON, SEVERITY_FAILED } from '../entries/notifications.js';

/** After the Ethernet, IPv4 and UDP headers. */
const NOTIFICATION_OFFSET = 42;

/** Congestion changes the severity on every tick. The timeline shows steps of a tenth or more. */
const NOTEWORTHY_STEP = SEVERITY_FAILED / 10;

export class Observer {
  private readonly detectors = new Set<NodeId>();
  private readonly notified = new Set<NodeId>();
  private readonly reconverged: Routing[] = [];
  /** The last notice that was noted, by switch and slot. */
  private readonly notices = new Map<string, { resource: Arc; severity: number }>();

  constructor(
    private readonly plan: SrPlan,
    private readonly context: ControlContext,
  ) {
    context.watch((packet) => {
      if (packet.reason === COMMON_REASON.portDown) this.detectors.add(packet.node);
      // Under MoFRR the same numbers are reasons of its own.
      if (plan.scheme !== 'erp') return;
      if (packet.reason === REASON.notified) this.noteNotice(packet);
      else if (packet.reason === REASON.expired) this.noteExpiry(packet);
    });
  }

  reconverging(routing: Routing): void {
    // Paths are named after one run, so a long session need not keep every state.
    if (this.reconverged.push(routing) > 8) this.reconverged.shift();
  }

  /** Names a path after the switch where it leaves the shortest paths. A hairpin keeps that name. */
  describe(flow: Flow, path: readonly Arc[]): string | undefined {
    const destination = flow.to[0].node;
    const departure = (routing: Routing): Arc | undefined =>
      path.find((arc) => !routing.crosses(arc.from, arc, destination));
    const isHairpin = new Set([flow.from.node, ...path.map((arc) => arc.to)]).size <= path.length;
    const turn = departure(this.plan.intact.fib.routing);
    if (!turn || isHairpin || flow.options.segments) return undefined;
    if (this.notified.has(turn.from)) return 'remote repair';
    if (this.detectors.has(turn.from)) return 'local repair';
    return this.reconverged.some((routing) => !departure(routing)) ? 'reconverged' : undefined;
  }

  private noteNotice({ node, port, frame }: PacketIn): void {
    if (frame.length < NOTIFICATION_OFFSET + 4) return;
    const { topology } = this.plan.scenario;
    const fields = new DataView(frame.buffer, frame.byteOffset + NOTIFICATION_OFFSET);
    const [severity, resource] = [fields.getUint16(0), arcOfResource(topology, fields.getUint16(2))];
    if (!resource) return;
    const last = this.notices.get(`${node} ${port}`);
    const isFailure = severity === SEVERITY_FAILED;
    const isNews = last?.resource !== resource || isFailure || Math.abs(severity - last.severity) >= NOTEWORTHY_STEP;
    if (!isNews) return;
    this.notices.set(`${node} ${port}`, { resource, severity });
    this.notified.add(node);
    const share = isFailure ? 'all' : `${Math.round((100 * severity) / SEVERITY_FAILED)}% of`;
    const [prr, plr, link] = [topology.name(node), topology.name(resource.from), topology.links[resource.link].name];
    this.context.note('notified', `${plr} tells ${prr} to move ${share} its flows off link ${link}`, node);
  }

  private noteExpiry({ node, port }: PacketIn): void {
    const { topology } = this.plan.scenario;
    const last = this.notices.get(`${node} ${port}`);
    if (!last) return;
    this.notices.delete(`${node} ${port}`);
    const link = topology.links[last.resource.link].name;
    this.context.note(
      'expired',
      `${topology.name(node)} hears no more about link ${link}, and its notice expires`,
      node,
    );
  }
}
