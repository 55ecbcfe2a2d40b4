import { toMs } from '../../common/time.js';
import type { ScenarioEvent } from '../../scenario/types.js';
import type { Impairment } from '../../topology/impairment.js';
import type { Topology } from '../../topology/topology.js';

/** What an `impair` event does to its subject: "loses 10% of its frames from R0 to R1". */
export function impairmentText(topology: Topology, event: ScenarioEvent & { kind: 'impair' }): string {
  const effects = [...event.impairments].map(([arc, impairment]) => ({ arc, text: effectOf(impairment) }));
  const isBothWays = effects.length === 2 * event.subject.links.length;
  if (isBothWays && effects.every(({ text }) => text === effects[0].text)) return effects[0].text;
  const directed = effects.map(({ arc, text }) => {
    const { from, to } = topology.arcs[arc];
    return `${text} from ${topology.name(from)} to ${topology.name(to)}`;
  });
  return [...new Set(directed)].join(', and ');
}

function effectOf(impairment: Impairment | undefined): string {
  if (!impairment) return 'loses nothing';
  const { loss, burst, jitterNs } = impairment;
  const length = burst && ('ns' in burst.length ? `${toMs(burst.length.ns)} ms` : `${burst.length.frames} frames`);
  const effects = [
    loss > 0 && `loses ${Number((100 * loss).toPrecision(6))}% of its frames${length ? ` in bursts of ${length}` : ''}`,
    jitterNs > 0 && `has up to ${toMs(jitterNs)} ms of jitter`,
  ];
  return effects.filter(Boolean).join(' and ');
}
