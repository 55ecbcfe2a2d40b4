// When a receiver was owed nothing: it had not subscribed, or its switch or the source's was not plugged in.
import type { Scheme } from '../../controller/scheme.js';
import type { Endpoint, Flow } from '../../scenario/types.js';
import type { NodeId } from '../../topology/topology.js';
import type { Happened } from './breakages.js';

export interface Absence {
  /** The source or the receiver, by name. */
  readonly of: string;
  readonly fromNs: number;
  readonly untilNs: number;
}

interface Change {
  readonly atNs: number;
  readonly joins: boolean;
}

export function absencesOf(
  happened: readonly Happened[],
  flow: Flow,
  receiver: Endpoint,
  { membership }: Pick<Scheme, 'membership'>,
): Absence[] {
  const plugging = (node: NodeId): Change[] =>
    happened.flatMap(({ event, atNs }) =>
      (event.kind === 'join' || event.kind === 'leave') && event.subject.nodes.includes(node)
        ? [{ atNs, joins: event.kind === 'join' }]
        : [],
    );
  const subscribing = happened.flatMap(({ event, atNs }): Change[] => {
    const change = membership?.(event);
    return change?.flow === flow.id && change.receiver === receiver.node ? [{ atNs, joins: change.joins }] : [];
  });
  return [
    ...spansOf(receiver, subscribing),
    ...[receiver, flow.from].flatMap((end) => spansOf(end, plugging(end.node))),
  ];
}

/** What joins before it has left was absent from the start. */
function spansOf({ name: of }: Endpoint, changes: readonly Change[]): Absence[] {
  const absences: Absence[] = [];
  let fromNs = changes[0]?.joins ? -Infinity : undefined;
  for (const { atNs, joins } of changes) {
    if (joins && fromNs !== undefined) absences.push({ of, fromNs, untilNs: atNs });
    fromNs = joins ? undefined : (fromNs ?? atNs);
  }
  return fromNs === undefined ? absences : [...absences, { of, fromNs, untilNs: Infinity }];
}
