import { InputError } from '../../common/errors.js';
import { toMs } from '../../common/time.js';
import type { Flow, ScenarioEvent } from '../../scenario/types.js';
import { EmbeddedNetwork } from '../../targets/embedded/index.js';
import { findProbe } from '../../packet/probe.js';
import type { Host } from '../../topology/topology.js';
import type { Lab } from '../lab/lab.js';
import { measure } from '../measure/measure.js';
import { Follower } from './follower.js';
import { titleOf, type HandMade } from './packets.js';
import type { Trace } from './types.js';

interface Journey {
  readonly title: string;
  readonly sender: Host;
  /** Time 0 of the trace, on the network's clock. */
  readonly originNs: number;
  isWanted(frame: Buffer): boolean;
  /** Has the packet sent. */
  send(network: EmbeddedNetwork): void | Promise<unknown>;
}

async function follow(lab: Lab, { title, sender, originNs, isWanted, send }: Journey): Promise<Trace> {
  const { network, eventLog } = lab;
  if (!(network instanceof EmbeddedNetwork)) throw new InputError('only the embedded target can trace a packet.');
  const follower = new Follower(network, lab.faults, originNs, sender, isWanted);
  try {
    await send(network);
    await follower.finish();
  } finally {
    follower.detach();
  }
  const { hops, outcomes } = follower;
  if (hops.length === 0) {
    const why = network.switches[sender.node].up
      ? 'its source sends nothing at that time'
      : `${sender.name}'s switch is down`;
    throw new InputError(`there is nothing to trace for ${title}: ${why}.`);
  }
  const timeline = eventLog.entries
    .map(({ atNs, text }) => ({ atMs: toMs(atNs - originNs), text }))
    .filter(({ atMs }) => atMs >= 0 && atMs <= hops[hops.length - 1].atMs);
  const about = { name: lab.scenario.name, title, sentMs: hops[0].atMs };
  return { version: 1, target: 'embedded', clock: 'virtual', ...about, timeline, hops, outcomes };
}

/** Sends a packet now, on a network as it stands. Times count from `originNs`. */
export function traceNow(lab: Lab, { title, sender, frame }: HandMade, originNs: number): Promise<Trace> {
  return follow(lab, {
    title,
    sender,
    originNs,
    isWanted: (seen) => seen.equals(frame),
    send: (network) => network.hosts[sender.id].inject(frame),
  });
}

/**
 * Runs the scenario's flows and these events from time 0, as `emulate` does, and follows the first probe that a flow
 * sends at or after `atNs`, or a packet made by hand and sent then.
 */
export function traceDuring(
  lab: Lab,
  packet: Flow | HandMade,
  events: readonly ScenarioEvent[],
  atNs: number,
): Promise<Trace> {
  const { scenario, network } = lab;
  const originNs = network.clock.now();
  const endNs = 'frame' in packet ? atNs : Math.max(atNs, packet.startNs) + packet.intervalNs;
  // A flow that lasts to the scenario's end lasts to the trace's, be that sooner or later.
  const flows = scenario.flows.map((flow) => ({
    ...flow,
    stopNs: flow.stopNs >= scenario.durationNs ? endNs : Math.min(flow.stopNs, endNs),
  }));
  const run = (): Promise<unknown> => measure(lab, { flows, events, durationNs: endNs });

  if ('frame' in packet) {
    const send = (embedded: EmbeddedNetwork): Promise<unknown> => {
      embedded.clock.at(originNs + atNs, () => embedded.hosts[packet.sender.id].inject(packet.frame));
      return run();
    };
    return follow(lab, { ...packet, originNs, isWanted: (seen) => seen.equals(packet.frame), send });
  }
  const refusal = lab.plan.refusedFlows?.get(packet.id);
  if (refusal) throw new InputError(`flow ${packet.name} is not admitted, so it sends nothing: ${refusal}`);
  return follow(lab, {
    title: titleOf(packet),
    sender: scenario.topology.hosts[packet.from.host],
    originNs,
    isWanted: (seen) => network.clock.now() >= originNs + atNs && findProbe(seen)?.flow === packet.id,
    send: run,
  });
}
