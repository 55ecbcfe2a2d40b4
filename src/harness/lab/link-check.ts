// Waiting for links that someone else has cabled. A chip's ports can take many seconds to come up after a load.
import { RunError } from '../../common/errors.js';
import { MS, SECOND } from '../../common/time.js';
import { plural } from '../../common/wording/words.js';
import { commonEntries, detectionTimeNs, holdTicks, REASON } from '../../controller/common-entries.js';
import type { Entity } from '../../p4runtime/index.js';
import { APP } from '../../packet/generator.js';
import type { Detection } from '../../scenario/types.js';
import type { Cabling } from '../../targets/target.js';
import type { Arc, Link, NodeId } from '../../topology/topology.js';
import type { Lab } from './lab.js';

const POLL_NS = 5 * MS;
/** What a busy host may add to the time that a switch takes to report. */
const SLACK_NS = 500 * MS;
const MAX_NAMED_LINKS = 20;

/**
 * Shows that every link carries hellos both ways, before the scheme has any entries, and takes its own out again.
 * A switch reports only changes, so its ports are first kept from sending hellos until all are down. Each that then
 * comes up has heard its neighbour. That also ends any wait-to-restore that a kept program has from an earlier run.
 */
export async function checkLinks(lab: Lab, cabling: Cabling, progress: (message: string) => void): Promise<void> {
  // Such a scheme's program may have no hellos.
  if (lab.scheme.standalone) return cabling.onceUp();
  const check = new LinkCheck(lab);
  progress(`Waiting for ${plural(lab.scenario.topology.links.length, 'link')}`);
  try {
    const down = await check.run(cabling);
    if (down.length > 0) throw new RunError(complaint(lab, down, cabling));
  } finally {
    check.stopListening();
  }
  await cabling.onceUp();
}

/** Switches that tick for themselves do not start together, and the first finds its neighbours dead for a while. */
export async function outwaitFalseStart(lab: Lab): Promise<void> {
  const { scenario, control, faults } = lab;
  const { detection, topology } = scenario;
  const holdNs = holdTicks(detection) * detection.intervalNs;
  const isHeld = (arc: Arc): boolean => control.links.isPortDown(arc) && !faults.isBroken(arc.link);
  if (lab.eventLog.verdicts.every(({ isTrue }) => isTrue)) return;
  await lab.wait(scenario.controllerDelayNs + POLL_NS);
  await waitUntil(lab, () => !topology.arcs.some(isHeld), holdNs + SLACK_NS);
}

class LinkCheck {
  /** The last report of each port that has made one: true for up. */
  private readonly reports = new Map<Arc, boolean>();
  private readonly unsubscribers: (() => void)[];
  private readonly detection: Detection;

  constructor(private readonly lab: Lab) {
    const { topology, detection } = lab.scenario;
    this.detection = { ...detection, mode: 'hello', waitToRestoreNs: 0 };
    this.unsubscribers = topology.nodes.map(({ id }) =>
      lab.control.client(id).onPacketIn(({ metadata: { reason, port } }) => {
        const arc = topology.arcAt(id, port);
        const isReport = reason === REASON.portUp || reason === REASON.portDown;
        if (arc && isReport) this.reports.set(arc, reason === REASON.portUp);
      }),
    );
  }

  /** Gives the links that stay down. */
  async run({ timeoutNs, kept }: Cabling): Promise<Link[]> {
    const { lab, detection, reports } = this;
    const { topology } = lab.scenario;
    const verdictNs = 2 * detectionTimeNs(detection);
    await Promise.all([...kept].map((node) => this.makeRoom(node)));
    await this.write('insert', (node) => this.entries(node).filter((entity) => !isIn('hello', entity)));
    this.tick(true);
    // A port that is down already says nothing.
    await waitUntil(lab, () => topology.arcs.every((arc) => reports.has(arc)), verdictNs + SLACK_NS);

    await this.write('insert', (node) => this.entries(node).filter((entity) => isIn('hello', entity)));
    const heard = new Set<Arc>();
    const haveAllHeard = (): boolean => {
      for (const [arc, up] of reports) if (up) heard.add(arc);
      return heard.size === topology.arcs.length;
    };
    await waitUntil(lab, haveAllHeard, verdictNs + timeoutNs / (lab.network.clock.scale ?? 1));
    const down = topology.links.filter(({ id }) => topology.arcsOf(id).some((arc) => !heard.has(arc)));

    if (down.length === 0 && lab.scenario.detection.mode === 'port-down') await this.forgetMisses(verdictNs);
    this.tick(false);
    await this.write('delete', (node) => this.entries(node).reverse());
    return down;
  }

  stopListening(): void {
    for (const unsubscribe of this.unsubscribers) unsubscribe();
  }

  /** A program that was kept has an earlier run's entries in the same tables. */
  private async makeRoom(node: NodeId): Promise<void> {
    const client = this.lab.control.client(node);
    const tables = this.entries(node).flatMap((entity) => (entity.kind === 'entry' ? [entity.table] : []));
    for (const table of new Set(tables)) await client.delete(await client.readTable(table));
    await client.delete(await client.readCloneSessions());
  }

  /** Without hellos, a port that had missed one would be taken to have lost its signal. */
  private async forgetMisses(verdictNs: number): Promise<void> {
    const { lab } = this;
    const { arcs } = lab.scenario.topology;
    await this.write('modify', (node) => this.entries(node, 'port-down').filter((entity) => isIn('session', entity)));
    await lab.network.change({ signals: arcs.map(({ from, port }) => ({ node: from, port, up: true })) });
    await lab.wait(verdictNs);
    await waitUntil(lab, () => arcs.every((arc) => this.reports.get(arc)), SLACK_NS);
  }

  private entries(node: NodeId, mode = this.detection.mode): Entity[] {
    const { scenario, network } = this.lab;
    const ports = { cpu: network.cpuPort(node), generator: network.generatorPort(node) };
    return commonEntries({ ...scenario, detection: { ...this.detection, mode } }, node, ports);
  }

  private async write(type: 'insert' | 'modify' | 'delete', entitiesOf: (node: NodeId) => Entity[]): Promise<void> {
    const { scenario, control } = this.lab;
    await Promise.all(scenario.topology.nodes.map(({ id }) => control.client(id)[type](entitiesOf(id))));
  }

  private tick(isOn: boolean): void {
    const { scenario, network } = this.lab;
    for (const { id } of scenario.topology.nodes) {
      const packets = isOn ? scenario.topology.arcsFrom(id).length : 0;
      network.startTimer(id, { app: APP.tick, intervalNs: this.detection.intervalNs, packets });
    }
  }
}

function isIn(table: string, entity: Entity): boolean {
  return entity.kind === 'entry' && entity.table === table;
}

/** The ticks that a stall has missed are never made up, so its time does not count towards the limit. */
async function waitUntil(lab: Lab, isDone: () => boolean, limitNs: number): Promise<void> {
  const { clock } = lab.network;
  for (let waitedNs = 0; !isDone() && waitedNs < limitNs;) {
    const startNs = clock.now();
    await lab.wait(POLL_NS);
    waitedNs += Math.min(clock.now() - startNs, 2 * POLL_NS);
  }
}

function complaint({ scenario: { topology } }: Lab, down: readonly Link[], { timeoutNs, advice }: Cabling): string {
  const lines = down.slice(0, MAX_NAMED_LINKS).map(({ name, ends, ports }) => {
    const [near, far] = ends.map((node, side) => `port ${ports[side]} of ${topology.name(node)}`);
    return `  ${name}: ${near} to ${far}`;
  });
  const more = down.length > lines.length ? [`  and ${down.length - lines.length} more`] : [];
  return [`${plural(down.length, 'link')} did not come up in ${timeoutNs / SECOND} s:`, ...lines, ...more, advice].join(
    '\n',
  );
}
