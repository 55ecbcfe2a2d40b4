// What a plan promises each receiver. One receiver's Join can undo another's protection, so every state counts.
import type { Failure } from '../../topology/paths.js';
import type { NodeId } from '../../topology/topology.js';
import type { Assessment } from './algorithms/index.js';
import { statusSentence } from './channel-text.js';
import { membershipsOf } from './channels.js';
import type { ChannelState, MofrrPlan } from './mofrr-plan.js';

/** The rest are counted, and `plan` lists them all. */
const MAX_RECEIVERS_NAMED = 8;

/** Whether a receiver is there at the start, and survives the failure whichever others have come or gone since. */
export function channelSurvives(history: readonly ChannelState[], receiver: NodeId, failure: Failure): boolean {
  const hasIt = ({ assessments }: ChannelState): boolean => assessments.some((one) => one.receiver === receiver);
  return (
    hasIt(history[0]) &&
    history.filter(hasIt).every(({ channel, feeds }) => feeds.survives(receiver, failure, channel.select))
  );
}

export function receiverWarnings(plan: MofrrPlan): string[] {
  const sentences = plan.histories.flatMap((history) => historyWarnings(plan, history));
  const more = sentences.length - MAX_RECEIVERS_NAMED;
  if (more <= 1) return sentences;
  return [...sentences.slice(0, MAX_RECEIVERS_NAMED), `${more} more receivers have no active protection.`];
}

/** Those that have no protection at the start, and then those that a later Join or Prune leaves with less. */
function historyWarnings({ scenario }: MofrrPlan, history: readonly ChannelState[]): string[] {
  const changes = membershipsOf(scenario, history[0].channel);
  return history.flatMap((state, step) => {
    const earlier = step > 0 ? history[step - 1].assessments : [];
    const change = step > 0 ? changes[step - 1] : undefined;
    const when = change ? `Once ${scenario.topology.name(change.receiver)} ${change.joins ? 'joins' : 'leaves'}: ` : '';
    return state.assessments
      .filter((now) =>
        isWorse(
          now,
          earlier.find(({ receiver }) => receiver === now.receiver),
        ),
      )
      .map((assessment) => when + statusSentence(scenario, state, assessment));
  });
}

function isWorse(now: Assessment, before: Assessment | undefined): boolean {
  if (now.status !== 'protected') return now.lack !== 'local' && (before?.status ?? 'protected') === 'protected';
  return now.protects === 'link' && (before?.protects ?? 'link') !== 'link';
}
