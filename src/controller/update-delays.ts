import { streamOf, type Random } from '../common/random.js';
import type { Scenario } from '../scenario/types.js';
import type { NodeId } from '../topology/topology.js';
import type { ControlContext } from './scheme.js';

type Write = () => Promise<void>;

/**
 * Holds each switch's writes back by a random delay of its own. Under an IGP every router hears of a change, computes
 * and updates its table in its own time, and until the last has done so they can send a packet back and forth.
 */
export class UpdateDelays {
  private readonly random: Random;
  private readonly waiting: Write[][];
  private readonly lastDueNs: number[];
  private delaysNs: number[] = [];
  private held = 0;
  private readonly whenDone: (() => void)[] = [];

  constructor(
    private readonly scenario: Scenario,
    private readonly context: Pick<ControlContext, 'after' | 'now'>,
    /** Called when a switch has applied all that was written to it. */
    private readonly caughtUp: (node: NodeId) => void,
  ) {
    this.random = streamOf(scenario.seed, 'update delays');
    this.waiting = scenario.topology.nodes.map(() => []);
    this.lastDueNs = scenario.topology.nodes.map(() => 0);
  }

  /** One switch's writes keep their order, so even one that is `isPrompt` waits for those before it. */
  async add(node: NodeId, write: Write, isPrompt: boolean): Promise<void> {
    const waiting = this.waiting[node];
    if (isPrompt && waiting.length === 0) return write();
    // The delays stand for one convergence: until every switch has caught up.
    if (this.held++ === 0) this.delaysNs = this.waiting.map(() => this.random() * this.scenario.controllerSpreadNs);
    const now = this.context.now();
    this.lastDueNs[node] = Math.max(this.lastDueNs[node], now + (isPrompt ? 0 : Math.round(this.delaysNs[node])));
    waiting.push(write);
    this.context.after(this.lastDueNs[node] - now, () => this.applyNext(node));
  }

  /** Runs a task when every switch has caught up, which may be now. */
  afterAll(task: () => void): void {
    if (this.held === 0) task();
    else this.whenDone.push(task);
  }

  private async applyNext(node: NodeId): Promise<void> {
    const waiting = this.waiting[node];
    await waiting[0]();
    waiting.shift();
    if (waiting.length === 0) this.caughtUp(node);
    if (--this.held === 0) for (const task of this.whenDone.splice(0)) task();
  }
}
