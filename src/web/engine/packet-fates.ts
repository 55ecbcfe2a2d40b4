// The drawn packets' fates, from the same record as the result.
import { MS } from '../../common/time.js';
import type { Fate } from '../../harness/measure/fates.js';
import type { FlowRecord } from '../../harness/measure/flow-result.js';
import { lossPhrase } from '../../report/loss-causes.js';
import type { SentPacket } from '../views.js';

/** One in `stride` of each flow's packets that were sent before a time, in order of sending. */
export function packetsOf(
  records: readonly FlowRecord[],
  stride: number,
  untilMs: number,
  wasDuplicated: (key: string) => boolean,
): SentPacket[] {
  const losses = new Map<string, string[]>();
  for (const {
    reception,
    losses: { fates },
  } of records) {
    const { flow, receiver } = reception;
    const whose = flow.to.length > 1 ? `on its way to ${receiver.name}, ` : '';
    for (const { runs } of fates.gaps()) {
      for (const { first, lost, fate } of runs) {
        for (let sequence = stride * Math.ceil(first / stride); sequence < first + lost; sequence += stride) {
          const key = packetKey(flow.id, sequence);
          losses.set(key, [...(losses.get(key) ?? []), whose + fateText(fate)]);
        }
      }
    }
  }

  const firsts = records.filter(({ reception }) => reception.receiver === reception.flow.to[0]);
  const packets = firsts.flatMap(({ reception: { flow, counter } }) =>
    Array.from({ length: Math.ceil(counter.schedule.count / stride) }, (_, nth): SentPacket => {
      const sequence = nth * stride;
      const [key, sentNs] = [packetKey(flow.id, sequence), counter.schedule.dueNs(sequence)];
      const fate = losses.has(key) ? 'lost' : wasDuplicated(key) ? 'duplicated' : 'delivered';
      const sentMs = (sentNs - counter.phases.originNs) / MS;
      return { flow: flow.id, sequence, sentNs, sentMs, fate, losses: losses.get(key) ?? [] };
    }),
  );
  return packets.filter(({ sentMs }) => sentMs < untilMs).sort((a, b) => a.sentMs - b.sentMs);
}

function fateText(fate: Fate): string {
  return fate.cause === 'failure' ? `lost on ${fate.place}, which is down` : lossPhrase(fate, 'it');
}

export function packetKey(flow: number, sequence: number): string {
  return `${flow} ${sequence}`;
}
