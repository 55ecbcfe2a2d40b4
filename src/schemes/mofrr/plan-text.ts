// What `plan` prints for MoFRR: each Join from the receiver back to the source, a hop to a line, as mtrace does.
import { printable } from '../../common/errors.js';
import { toMs } from '../../common/time.js';
import type { Assessment, Join, Resources, Vector } from './algorithms/index.js';
import { table } from '../../common/wording/table.js';
import type { Arc, NodeId, Topology } from '../../topology/topology.js';
import { attributeOf, pimAddress } from './addressing.js';
import type { Channel } from './channels.js';
import { skewNs, type ChannelState, type MofrrPlan } from './mofrr-plan.js';
import { silenceLimit } from './entries.js';
import { bandwidthSentence, resourceNames, statusSentence } from './channel-text.js';

const indent = (line: string): string => (line === '' ? line : `  ${line}`);

export function treeLines(plan: MofrrPlan): string[] {
  if (plan.channels.length === 0) return ['There is no multicast flow, so there is no tree.'];
  return plan.initial
    .flatMap((state, index) => [
      ...(index > 0 ? [''] : []),
      heading(plan, state.channel),
      ...state.assessments.flatMap((assessment) => ['', ...receiverLines(plan, state, assessment)]).map(indent),
      '',
      indent(`Bandwidth: ${bandwidthSentence(state)}`),
    ])
    .map(printable);
}

/** One switch's multicast routing table. */
export function switchLines({ scenario: { topology }, initial }: MofrrPlan, node: NodeId): string[] {
  const rows = initial.flatMap(({ channel, feeds }) => {
    const forwarding = feeds.switches.get(node);
    if (!forwarding) return [];
    const { primary, secondary, downstream, hasReceivers } = forwarding;
    const neighbour = (arc: Arc): string =>
      `${topology.name(arc.from)}${secondary && !feeds.takesSelected(arc) ? ' (primary feed only)' : ''}`;
    return [
      [
        channel.flow.name,
        `(${channel.source}, ${channel.group})`,
        primary ? topology.name(primary.to) : 'source',
        secondary ? topology.name(secondary.to) : '-',
        [...(hasReceivers ? ['receivers'] : []), ...downstream.map(neighbour)].join(', '),
      ],
    ];
  });
  const lines = table([['flow', '(S,G)', 'from', 'or from', 'to'], ...rows]);
  return (rows.length > 0 ? lines : [`${topology.name(node)} is on no tree.`]).map(printable);
}

function heading({ windows }: MofrrPlan, { id, flow, source, group, select, secondary, revertive }: Channel): string {
  const settings = [
    `secondary ${secondary}${flow.options.secondaryPaths?.length ? ' where no path is given' : ''}`,
    `select ${select}`,
    ...(select === 'first-copy' ? [] : [revertive ? 'revertive' : 'not revertive']),
    ...(windows[id] > 0 ? [`window ${windows[id]} packets`] : []),
  ];
  return `${flow.name} (${source}, ${group}) from ${flow.from.name}: ${settings.join(', ')}`;
}

function receiverLines({ scenario }: MofrrPlan, state: ChannelState, assessment: Assessment): string[] {
  const { topology } = scenario;
  const { receiver, primary, secondary, intended, overruled, status, shared, exposed } = assessment;
  const hops = [
    ...hopRows(topology, state.channel, 'primary', primary),
    ...hopRows(topology, state.channel, 'secondary', secondary),
  ];
  const details =
    hops.length > 0 ? table([['Join', 'hop', '', 'upstream neighbour', 'vectors'], ...hops], ['left', 'right']) : [];
  if (overruled) {
    details.push(
      `It asked for ${[receiver, ...intended.map(({ to }) => to)].map((node) => topology.name(node)).join(' ')}.`,
    );
  }
  if (status === 'protected') {
    details.push(`The feeds share ${listOf(topology, shared) ?? 'no link and no switch on the way'}.`);
    details.push(skewSentence(state.channel, skewNs(scenario, state.channel, state.feeds, receiver)));
    const fatal = listOf(topology, exposed);
    if (fatal) details.push(`It does not survive the loss of ${fatal}.`);
  }
  return [statusSentence(scenario, state, assessment), ...details.map(indent)];
}

function hopRows(topology: Topology, { flow }: Channel, title: string, joins: readonly Join[]): string[][] {
  const vectorText = (vector: Vector): string => {
    const { type, address } = attributeOf(topology, vector, flow.family);
    const meaning =
      vector.kind === 'node'
        ? topology.name(vector.node)
        : `${topology.name(vector.arc.from)} to ${topology.name(vector.arc.to)}`;
    return `type ${type} ${address} (${meaning})`;
  };
  return joins.map(({ arc, vectors }, index) => [
    index === 0 ? title : '',
    String(-1 - index),
    `${topology.name(arc.from)} -> ${topology.name(arc.to)}`,
    pimAddress(topology.reverse(arc), flow.family),
    vectors.map(vectorText).join(', ') || 'none',
  ]);
}

function skewSentence(channel: Channel, skew: number): string {
  const order = skew === 0 ? 'level with' : `${toMs(Math.abs(skew))} ms ${skew > 0 ? 'behind' : 'ahead of'}`;
  const limit = `; a feed is silent once the other has brought ${silenceLimit(channel, skew) + 1} packets in a row`;
  return `The secondary feed is ${order} the primary${channel.select === 'silence' ? limit : ''}.`;
}

function listOf(topology: Topology, resources: Resources): string | undefined {
  const { links, nodes } = resourceNames(topology, resources);
  return [...links.map((name) => `link ${name}`), ...nodes.map((name) => `switch ${name}`)].join(', ') || undefined;
}
