import type { Result } from '../../results/run.js';
import { discover } from './algorithms/discovery.js';
import { Layout } from './algorithms/layout.js';
import { Wiring } from './algorithms/provisioning.js';
import { MAX_RING_NODES, opposite, type Ring } from './algorithms/ring.js';
import type { Flow, ScenarioEvent } from '../../scenario/types.js';
import type { Arc, LinkId } from '../../topology/topology.js';
import type { ControlContext, Controller, PacketIn } from '../../controller/scheme.js';
import { describePath, flowFindings } from './findings.js';
import { Installer, type LspFault } from './installer.js';
import { LinkLearning } from './link-learning.js';
import { RING_REASON } from './numbers.js';
import { ringsJson } from './plan-json.js';
import { ringSentence } from './plan-text.js';
import type { RingSettings } from './settings.js';

/** Stands in for the IGP, LDP and RSVP-TE. Protection does not need it: it acts only when the ring itself changes. */
export class RingController implements Controller {
  private readonly learning: LinkLearning;
  private readonly installer: Installer;
  /** Each that has been installed, the first first. */
  private readonly layouts: Layout[] = [];
  private silentLinks: LinkId[] = [];

  /** `planned` is what the scenario's topology promises. The controller believes only the links that answer. */
  constructor(
    private readonly context: ControlContext,
    settings: RingSettings,
    private readonly planned: Layout,
  ) {
    this.learning = new LinkLearning(context);
    this.installer = new Installer(context, settings, planned);
    context.watch((packet) => packet.reason === RING_REASON.lspBroken && this.noteBrokenLsp(packet));
  }

  async start(): Promise<void> {
    const links = this.context.links.present();
    await this.learning.learn(links);
    this.silentLinks = links.filter((link) => !this.learning.knows(link));
    const wiring = this.wiringOf(links);
    this.installer.layout = new Layout(wiring, discover(wiring).rings);
    this.layouts.push(this.installer.layout);
    await this.installer.install();
  }

  async onPortChange(arc: Arc, up: boolean): Promise<void> {
    const { reconvergeNs } = this.context.scenario;
    const isNew = up && !this.installer.layout.wiring.links.has(arc.link);
    if (reconvergeNs !== undefined) this.context.after(reconvergeNs, () => this.rediscover());
    else if (isNew) await this.rediscover();
  }

  async onEvent(event: ScenarioEvent): Promise<void> {
    if (event.kind === 'join' || event.kind === 'leave') {
      const { links, scenario } = this.context;
      for (const { id } of scenario.topology.links) if (!links.isPresent(id)) this.learning.forget(id);
      return this.rediscover();
    }
    if (event.kind !== 'scheme') return;
    const { breakLsp, mendLsp, indications } = event.options;
    if (breakLsp) await this.setFault(breakLsp, true);
    if (mendLsp) await this.setFault(mendLsp, false);
    if (indications) {
      await this.installer.setIndicationsPass(indications === 'pass');
      this.context.note('ring', `switches now ${indications === 'pass' ? 'heed' : 'lose'} steering indications`);
    }
  }

  describePath(flow: Flow, path: readonly Arc[]): string | undefined {
    return describePath(this.layouts, flow, path);
  }

  async report({ flows }: Pick<Result, 'flows'>): Promise<{ details: Record<string, unknown>; lines: string[] }> {
    const { layout } = this.installer;
    const silent = this.silentLinks.map((link) => this.context.scenario.topology.links[link].name);
    const { protection, lines } = flowFindings(flows);
    return {
      details: { ...ringsJson(layout), protection },
      lines: [...silent.map((name) => `Link ${name} did not answer at the start, so discovery left it out.`), ...lines],
    };
  }

  private async setFault(fault: LspFault, isPresent: boolean): Promise<void> {
    await this.installer.setFault(fault, isPresent);
    const { topology } = this.context.scenario;
    const lsp = `the ${fault.direction} LSP of ${topology.name(fault.anchor)}`;
    const text = `${topology.name(fault.node)} now swaps ${lsp} to ${isPresent ? 'a wrong' : 'the right'} label`;
    this.context.note('ring', text, fault.node);
  }

  /** RMR 4.5. */
  private async rediscover(): Promise<void> {
    await this.learning.learn(this.usableLinks());
    const wiring = this.wiringOf(this.usableLinks());
    const current = this.installer.layout;
    if ([...wiring.links].join() === [...current.wiring.links].join()) return;

    const { rings } = discover(wiring, this.layouts[0].rings);
    if (rings.some((ring) => ring.nodes.length > MAX_RING_NODES)) {
      return this.context.note('ring', 'the ring would now be too large for the TTL, so it stays as it is');
    }
    const layout = new Layout(wiring, rings, current);
    this.layouts.push(layout);
    await this.installer.changeTo(layout);
    this.noteChanges(current.rings, layout);
  }

  /** Unless the scenario asks to reconverge, a link in use that fails is left to the switches. */
  private usableLinks(): LinkId[] {
    const keepsFailed = this.context.scenario.reconvergeNs === undefined;
    const { links } = this.context;
    const { links: inUse } = this.installer.layout.wiring;
    return links.present().filter((link) => !links.isDown(link) || (keepsFailed && inUse.has(link)));
  }

  private wiringOf(links: readonly LinkId[]): Wiring {
    const { topology, provisioning } = this.planned.wiring;
    return new Wiring(topology, provisioning, new Set(links.filter((link) => this.learning.knows(link))));
  }

  private noteChanges(before: readonly Ring[], { rings, wiring }: Layout): void {
    const sentences = (some: readonly Ring[]): string[] => some.map((ring) => ringSentence(wiring.topology, ring));
    const changed = sentences(rings).filter((sentence) => !sentences(before).includes(sentence));
    for (const sentence of changed) this.context.note('ring', `now ${sentence}`);
    if (changed.length === 0) this.context.note('ring', `the controller now uses ${wiring.links.size} links`);
  }

  /** The report names the way of the check that carries the verdict, which is the one that still works. */
  private noteBrokenLsp({ node, port }: PacketIn): void {
    const { ringId, direction } = this.installer.ways.meaning(node, port);
    const name = this.context.scenario.topology.name(node);
    this.context.note('detected', `${name} finds its ${opposite(direction)} LSP on ring ${ringId} broken`, node);
  }
}
