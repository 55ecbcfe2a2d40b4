// Puts a drop into words. It says what was seen at the hop, and does not guess at the program's intent.
import type { DropReason, SourceLine, TraceEvent } from '../../switch/trace.js';
import type { Hop, Step } from './types.js';

type Drop = Extract<TraceEvent, { kind: 'drop' }>;
type TableStep = Extract<Step, { kind: 'table' }>;

const REASONS: Record<DropReason, string> = {
  'marked-in-ingress': 'marked to be dropped in ingress',
  'marked-in-egress': 'marked to be dropped in egress',
  'empty-multicast-group': 'its multicast group is missing or has no replicas',
  'no-destination': 'ingress chose neither a port nor a multicast group',
  'parser-error': 'the parser rejected it',
};

/** The table whose action marked the packet last. An action's body lies between its own declaration and its table's. */
function markingTable(steps: readonly Step[]): TableStep | undefined {
  const index = steps.findLastIndex(({ kind }) => kind === 'mark');
  const mark = steps[index];
  const table = steps.slice(0, index).findLast((step) => step.kind === 'table');
  if (mark?.kind !== 'mark' || !table) return undefined;
  const isAfter = (place: SourceLine): boolean => place.file === mark.at.file && place.line <= mark.at.line;
  return isAfter(table.actionAt) && !isAfter(table.at) ? table : undefined;
}

/** A program that drops by default marks the packet first, so the mark's own line says little. */
function tablesFollowMark(steps: readonly Step[]): boolean {
  return steps.findLast(({ kind }) => kind === 'mark' || kind === 'table')?.kind === 'table';
}

export function explainDrop({ steps, packet }: Hop, { reason }: Drop): string {
  const table = reason.startsWith('marked') && markingTable(steps);
  const parserError = steps.find((step) => step.kind === 'parser-error');
  const facts = [
    table && `by ${table.action}, after a ${table.hit ? 'hit' : 'miss'} in ${table.table}`,
    !table && reason === 'marked-in-ingress' && tablesFollowMark(steps) && 'and no later table gave it a port',
    parserError && `after the parser's error.${parserError.error}`,
    packet.ttl !== undefined && packet.ttl <= 1 && `having come with a TTL of ${packet.ttl}`,
  ];
  return [REASONS[reason], ...facts.filter(Boolean)].join(', ');
}
