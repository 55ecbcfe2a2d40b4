// Warns of flows that a link's MTU would drop. Hellos are small, so nothing else shows it before a failure does.
import { plural } from '../common/wording/words.js';
import { ETHERNET_BYTES } from '../packet/frames.js';
import type { Flow, Scenario } from '../scenario/types.js';
import type { Arc } from '../topology/topology.js';

export const LABEL_BYTES = 4;

const MAX_WARNINGS = 5;

/** An arc that a flow may cross, and the bytes of labels or segments that it then carries. */
export interface Crossing {
  readonly arc: Arc;
  readonly addedBytes: number;
}

export interface Way {
  /** As in "R0's repair of link R0-R1". */
  readonly name: string;
  readonly crossings: readonly Crossing[];
}

/** `waysOf` gives a flow's primary path, and then its repairs. */
export function mtuWarnings({ topology, flows }: Scenario, waysOf: (flow: Flow) => readonly Way[]): string[] {
  if (topology.links.every(({ mtu }) => mtu === undefined)) return [];
  const mtuOf = ({ arc }: Crossing): number => topology.links[arc.link].mtu ?? Infinity;
  const warnings = flows.flatMap((flow) => {
    const sizeOf = ({ addedBytes }: Crossing): number => flow.bytes - ETHERNET_BYTES + addedBytes;
    const excessOf = (crossing: Crossing): number => sizeOf(crossing) - mtuOf(crossing);
    const misfits = waysOf(flow).flatMap(({ name, crossings }, index) =>
      crossings
        .filter((crossing) => excessOf(crossing) > 0)
        .map((crossing) => ({ name, crossing, isPrimary: index === 0 })),
    );
    if (misfits.length === 0) return [];
    const { isPrimary } = misfits[0];
    const { name, crossing } = misfits
      .filter((misfit) => misfit.isPrimary === isPrimary)
      .reduce((worst, misfit) => (excessOf(misfit.crossing) > excessOf(worst.crossing) ? misfit : worst));
    const verdict = isPrimary ? `does not fit ${name}` : `fits its primary path, but not ${name}`;
    const added = crossing.addedBytes > 0 ? `, with ${crossing.addedBytes} of labels or segments,` : '';
    const link = `link ${topology.links[crossing.arc.link].name}, whose MTU is ${mtuOf(crossing)}`;
    return `flow "${flow.name}" ${verdict}: its packets would be ${sizeOf(crossing)} bytes${added} on ${link}.`;
  });
  const more = warnings.length - MAX_WARNINGS;
  return more > 0
    ? [...warnings.slice(0, MAX_WARNINGS), `${plural(more, 'more flow')} would outgrow an MTU.`]
    : warnings;
}
