import { entry } from '../../../p4runtime/index.js';
import type { Flow, ScenarioEvent } from '../../../scenario/types.js';
import type { Arc, LinkId, NodeId } from '../../../topology/topology.js';
import type { ControlContext, Controller } from '../../../controller/scheme.js';
import type { Fib } from '../algorithms/index.js';
import { misledPoints } from '../algorithms/remote/index.js';
import { capacityEntries } from '../entries/capacity.js';
import { compute, type Computed, type SrPlan } from '../planning/sr-plan.js';
import { Installer } from './installer.js';
import { Observer } from './observer.js';

/** Installs paths and backups. It moves them for what joins or leaves, and after a failure only if asked to. */
export class SrController implements Controller {
  private readonly installer: Installer;
  private readonly observer: Observer;
  /** The links that the installed paths avoid, in order. */
  private avoided: LinkId[] = [];
  private readonly degraded = new Set<LinkId>();
  private isMoving = false;
  /** Whether a reconvergence fell due during the one in progress. */
  private isBehind = false;
  private isScheduled = false;

  constructor(
    private readonly plan: SrPlan,
    private readonly context: ControlContext,
  ) {
    this.installer = new Installer(plan, context, (fib) => this.misled(fib));
    this.observer = new Observer(plan, context);
  }

  async start(): Promise<void> {
    const { topology, options } = this.plan.scenario;
    this.avoided = this.linksToAvoid();
    const computed = this.computeWithout(this.avoided);
    if (computed !== this.plan.intact) this.observer.reconverging(computed.fib.routing);
    await this.installer.install(computed);
    if (this.plan.scheme !== 'erp') return;
    for (const link of topology.links) await this.setBandwidth(link.id, link.bandwidthBps);
    if (options.erp?.notifications === 'drop') await this.loseNotifications(true);
  }

  /** The delay runs from the first report, and those that come meanwhile are dealt with at the same time. */
  async onPortChange(arc: Arc, up: boolean): Promise<void> {
    const { reconvergeNs } = this.plan.scenario;
    await this.reviewRepairPoints();
    if (reconvergeNs === undefined) return up && this.avoided.includes(arc.link) ? this.reconverge() : undefined;
    if (this.isScheduled) return;
    this.isScheduled = true;
    this.context.after(reconvergeNs, () => {
      this.isScheduled = false;
      return this.reconverge();
    });
  }

  async onEvent(event: ScenarioEvent): Promise<void> {
    if (event.kind === 'join' || event.kind === 'leave') {
      return this.reconverge();
    }
    if (this.plan.scheme !== 'erp') return;
    if (event.kind === 'degrade' || event.kind === 'restore') {
      for (const link of event.subject.links) {
        const full = this.plan.scenario.topology.links[link].bandwidthBps;
        this.degraded[event.kind === 'degrade' ? 'add' : 'delete'](link);
        await this.reviewRepairPoints();
        await this.setBandwidth(link, event.kind === 'degrade' ? event.bandwidthBps : full);
      }
    } else if (event.kind === 'scheme' && event.options.notifications) {
      await this.loseNotifications(event.options.notifications === 'drop');
    }
  }

  describePath(flow: Flow, path: readonly Arc[]): string | undefined {
    return this.observer.describe(flow, path);
  }

  private async reconverge(): Promise<void> {
    this.isBehind = true;
    if (this.isMoving) return;
    this.isMoving = true;
    while (this.isBehind) {
      this.isBehind = false;
      await this.avoid(this.linksToAvoid());
    }
    this.isMoving = false;
  }

  /** A link that joins waits for both its ports. Without `reconverge`, one in use that fails is left to the switches. */
  private linksToAvoid(): LinkId[] {
    const { topology, reconvergeNs } = this.plan.scenario;
    const { links } = this.context;
    const avoided = new Set(this.avoided);
    return [...topology.links.keys()].filter((link) => {
      return !links.isPresent(link) || (links.isDown(link) && (reconvergeNs !== undefined || avoided.has(link)));
    });
  }

  private computeWithout(links: readonly LinkId[]): Computed {
    const { scenario, scheme, intact } = this.plan;
    const out = new Set(links);
    return out.size === 0 ? intact : compute(scenario, scheme, (arc) => !out.has(arc.link));
  }

  private async avoid(links: LinkId[]): Promise<void> {
    if (links.join() === this.avoided.join()) return;
    this.avoided = links;
    const computed = this.computeWithout(links);
    this.observer.reconverging(computed.fib.routing);
    const rounds = await this.installer.moveTo(computed);
    const steps = rounds === 1 ? '1 round' : `${rounds} rounds`;
    this.context.note('reconverged', `the controller has installed new paths and backups, in ${steps}`);
  }

  /** On v1model a repair point hears by an alarm that its path is broken. On TNA only the controller can stop it. */
  private async reviewRepairPoints(): Promise<void> {
    if (this.plan.arch === 'tna') await this.installer.subscribe();
  }

  private misled(fib: Fib): Set<NodeId> {
    if (this.plan.arch !== 'tna') return new Set();
    const { links } = this.context;
    return misledPoints(fib, new Set(links.present().filter((link) => links.isDown(link))), this.degraded);
  }

  /** Stands in for the port driver, which would tell a switch its line rate. */
  private async setBandwidth(link: LinkId, bandwidthBps: number): Promise<void> {
    const { scenario } = this.plan;
    for (const arc of scenario.topology.arcsOf(link)) {
      await this.context.sync(arc.from, `capacity of ${arc.port}`, capacityEntries(scenario, arc, bandwidthBps));
    }
  }

  private async loseNotifications(lose: boolean): Promise<void> {
    const { topology } = this.plan.scenario;
    for (const { id } of topology.nodes) {
      const ports = lose ? topology.arcsFrom(id) : [];
      const faults = ports.map(({ port }) => entry('notification_fault', { port }, 'lose_notification'));
      await this.context.sync(id, 'lost notifications', faults);
    }
  }
}
