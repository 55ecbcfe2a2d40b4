// A stream carries no labels, but its second feed may cross a link with a smaller MTU than its first.
import { mtuWarnings, type Way } from '../../controller/mtu.js';
import type { MofrrPlan } from './mofrr-plan.js';

export function feedMtuWarnings({ scenario, histories }: MofrrPlan): string[] {
  return mtuWarnings(scenario, (flow): Way[] => {
    const states = histories.flat().filter(({ channel }) => channel.flow.id === flow.id);
    const feed = (which: 'primary' | 'secondary'): Way['crossings'] =>
      states.flatMap(({ assessments }) =>
        assessments.flatMap((one) => one[which].map(({ arc }) => ({ arc, addedBytes: 0 }))),
      );
    return [
      { name: 'its primary path', crossings: feed('primary') },
      { name: 'its secondary feed', crossings: feed('secondary') },
    ];
  });
}
