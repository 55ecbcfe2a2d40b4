// What `plan` and `emulate` say about a channel, in words.
import { SECOND } from '../../common/time.js';
import { formatBandwidth } from '../../common/units.js';
import {
  extraArcs,
  type Assessment,
  type Idleness,
  type Lack,
  type Overruling,
  type Resources,
} from './algorithms/index.js';
import type { Scenario } from '../../scenario/types.js';
import type { Topology } from '../../topology/topology.js';
import type { Channel } from './channels.js';
import type { ChannelState } from './mofrr-plan.js';

const OVERRULED: Record<Overruling['cause'], string> = {
  'plain-join': 'a Join without vectors wins over its own',
  conflict: 'its vectors lose a conflict with those of a neighbour with a lower address',
  unsupported: 'its vectors are not supported, and are discarded',
  unstable: 'Joins kept overruling each other, so vectors are ignored',
};

const IDLE: Record<Idleness, string> = {
  'only-feed': 'its primary Join has not reached the source, so the secondary feed is its only one',
  'turns-back': 'its secondary Join is routed back through it',
  unanswered: 'its Joins have not reached the source',
};

/** Why a receiver has no protection, or has it by another path than the one that it asked for. */
export function reasonOf({ topology }: Scenario, channel: Channel, assessment: Assessment): string | undefined {
  const { lack, overruled, idle } = assessment;
  if (lack) return lackReason(lack, channel);
  if (overruled && idle !== 'only-feed') return `at ${topology.name(overruled.node)} ${OVERRULED[overruled.cause]}`;
  return idle && IDLE[idle];
}

function lackReason(lack: Lack, { secondary }: Channel): string {
  switch (lack) {
    case 'local':
      return "it is on the source's own switch";
    case 'unreachable':
      return 'it has no path to the source';
    case 'cut-off':
      return 'there is no way round its upstream link';
    case 'disabled':
      return 'the flow has "secondary: none"';
    case 'no-alternate':
      return secondary === 'ecmp'
        ? 'it has no second equal-cost next hop'
        : 'no neighbour is a loop-free alternate, so it needs RPF Vectors';
  }
}

export function statusSentence(scenario: Scenario, { channel }: ChannelState, assessment: Assessment): string {
  const { topology } = scenario;
  const subject = `${channel.flow.name} to ${topology.name(assessment.receiver)}`;
  const reason = reasonOf(scenario, channel, assessment);
  if (assessment.status === 'unprotected') return `${subject} is unprotected: ${reason}.`;
  if (assessment.status === 'inactive') return `The protection of ${subject} is inactive: ${reason}.`;
  const { link, to } = assessment.primary[0].arc;
  const linkName = `link ${topology.links[link].name}`;
  const lost = { link: linkName, node: `switch ${topology.name(to)}`, srlg: `${linkName} and its shared-risk groups` };
  return `${subject} is protected against the loss of ${lost[assessment.protects!]}${reason ? `, although ${reason}` : ''}.`;
}

/** Of Ethernet frames without their check sequence. */
export function bandwidthOf({ flow }: Channel): number {
  return Math.round((8 * flow.bytes * SECOND) / flow.intervalNs);
}

export function bandwidthSentence({ channel, feeds }: ChannelState): string {
  const links = extraArcs(feeds).length;
  if (links === 0) return 'no link carries it only for protection.';
  const [each, total] = [1, links].map((count) => formatBandwidth(count * bandwidthOf(channel)));
  return `the second feed costs ${each} on ${links === 1 ? '1 more link' : `each of ${links} more links, ${total} in all`}.`;
}

export function resourceNames(topology: Topology, { links, nodes }: Resources): { links: string[]; nodes: string[] } {
  return { links: links.map((link) => topology.links[link].name), nodes: nodes.map((node) => topology.name(node)) };
}
