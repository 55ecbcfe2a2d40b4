// Breaking links that the harness cannot reach.
import { messageOf, RunError } from '../../common/errors.js';
import { entry, type P4RuntimeClient } from '../../p4runtime/index.js';
import type { Arc, ArcId, LinkId, Topology } from '../../topology/topology.js';
import type { Inventory } from './inventory.js';
import type { Sessions } from './sessions.js';
import { runUserCommand } from './user-commands.js';

/** The table in p4/v1model/common/ports.p4 and p4/tna/common/ports.p4. */
export const DROP_TABLE = 'port_fault';

export function hasDropTable({ p4info }: P4RuntimeClient): boolean {
  return p4info?.tables?.some(({ preamble }) => preamble.name.split('.').at(-1) === DROP_TABLE) ?? false;
}

/** Stops or restarts one direction of a link. */
export type Breaker = (arc: Arc, up: boolean) => Promise<void>;

/** The far switch drops whatever comes in by that port, before any other table sees it. */
export function dropTableBreaker(sessions: Sessions): Breaker {
  return async ({ to, peerPort }, up) => {
    const client = await sessions.ready(to);
    if (!hasDropTable(client)) {
      throw new RunError(`the program has no table ${DROP_TABLE}, so the inventory needs "faults" to break a link.`);
    }
    await client.write([{ type: up ? 'delete' : 'insert', entity: entry(DROP_TABLE, { port: peerPort }, 'lose') }]);
  };
}

export function commandBreaker(
  commands: NonNullable<Inventory['faults']>,
  topology: Topology,
  timeoutNs: number,
): Breaker {
  return async (arc, up) => {
    const env = {
      SWITCHOVER_LINK: topology.links[arc.link].name,
      SWITCHOVER_SWITCH: topology.name(arc.from),
      SWITCHOVER_PORT: String(arc.port),
      SWITCHOVER_PEER: topology.name(arc.to),
      SWITCHOVER_PEER_PORT: String(arc.peerPort),
    };
    const key = up ? 'restore' : 'fail';
    const subject = `port ${arc.port} of ${env.SWITCHOVER_SWITCH}`;
    await runUserCommand({ key, subject, text: commands[key], env, timeoutNs });
  };
}

/** Keeps track of what is broken, since the switches outlive the run and must be left whole. */
export class Faults {
  private readonly broken = new Set<ArcId>();
  private readonly lastChange = new Map<ArcId, Promise<unknown>>();

  constructor(
    private readonly topology: Topology,
    private readonly breaker: Breaker,
  ) {}

  isWhole(link: LinkId): boolean {
    return this.topology.arcIdsOf(link).every((arc) => !this.broken.has(arc));
  }

  /** Changes to one arc are made in order. */
  set(arc: ArcId, up: boolean): Promise<void> {
    const change = async (): Promise<void> => {
      if (up && !this.broken.has(arc)) return;
      await this.breaker(this.topology.arcs[arc], up);
      if (up) this.broken.delete(arc);
      else this.broken.add(arc);
    };
    const done = this.lastChange.get(arc)?.then(change) ?? change();
    this.lastChange.set(
      arc,
      done.catch(() => {}),
    );
    return done;
  }

  /** Gives a sentence for each direction that could not be mended. */
  async mendAll(): Promise<string[]> {
    const arcs = [...this.lastChange.keys()];
    const outcomes = await Promise.allSettled(arcs.map((arc) => this.set(arc, true)));
    return outcomes.flatMap((outcome, index) => {
      const { name } = this.topology.links[this.topology.arcs[arcs[index]].link];
      return outcome.status === 'rejected' ? [`Link ${name} may still be broken: ${messageOf(outcome.reason)}`] : [];
    });
  }
}
