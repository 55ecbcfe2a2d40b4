// The same run again, held at a moment. Virtual time makes it the same, so traces and tables need not be recorded.
import { MS } from '../../common/time.js';
import type { Lab } from '../../harness/lab/lab.js';
import { startTrial } from '../../harness/measure/measure.js';
import { P4RuntimeClient } from '../../p4runtime/index.js';
import { schemaOf, type Schema } from '../../p4runtime/schema.js';
import { inProcessTransport } from '../../p4runtime/server/index.js';
import type { EmbeddedNetwork } from '../../targets/embedded/index.js';
import type { NodeId } from '../../topology/topology.js';
import { isSameWork, type Workspace } from '../workspace.js';
import { mount, scenarioIn } from './mount.js';
import { openLabOf } from './run.js';

export class Replay {
  readonly network: EmbeddedNetwork;
  readonly schema: Schema;
  private readonly readers = new Map<NodeId, P4RuntimeClient>();

  constructor(
    readonly workspace: Workspace,
    readonly lab: Lab,
    readonly originNs: number,
  ) {
    this.network = lab.network as EmbeddedNetwork;
    this.schema = schemaOf(lab.network.pipeline.p4info);
  }

  /** A backup session, which can read even when the scenario has disconnected the controller. */
  async reader(node: NodeId): Promise<P4RuntimeClient> {
    if (!this.readers.has(node)) {
      const { service, deviceId } = this.network.controlPorts[node];
      const client = await P4RuntimeClient.connect({ transport: inProcessTransport(service), deviceId, electionId: 0 });
      await client.getPipeline();
      this.readers.set(node, client);
    }
    return this.readers.get(node)!;
  }

  async close(): Promise<void> {
    for (const client of this.readers.values()) client.close();
    await this.lab.close();
  }
}

let held: Replay | undefined;

/** Goes on from the last moment asked for if it can, and otherwise starts again. */
export async function replayTo(workspace: Workspace, atMs: number): Promise<Replay> {
  const isBehind = held && held.network.clock.now() <= held.originNs + atMs * MS;
  if (!held || !isBehind || !isSameWork(held.workspace, workspace)) {
    await dropReplay();
    const lab = await openLabOf(await scenarioIn(workspace), workspace);
    held = new Replay(workspace, lab, (await startTrial(lab, lab.scenario)).phases.originNs);
  } else mount(workspace.files);
  await held.network.clock.runUntil(held.originNs + atMs * MS);
  return held;
}

export async function dropReplay(): Promise<void> {
  const dropped = held;
  held = undefined;
  await dropped?.close();
}
