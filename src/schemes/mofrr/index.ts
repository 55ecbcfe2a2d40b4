// Multicast-only fast reroute: the scheme behind `protection: mofrr`.
import { InputError } from '../../common/errors.js';
import type { Scenario } from '../../scenario/types.js';
import type { Failure } from '../../topology/paths.js';
import type { NodeId } from '../../topology/topology.js';
import { ownProgram } from '../../controller/programs.js';
import type { Plan, PlanQuery, Scheme } from '../../controller/scheme.js';
import { MofrrController } from './controller.js';
import { Design } from './design.js';
import { statesJson } from './plan-json.js';
import { statusSentence } from './channel-text.js';
import { mofrrKeys } from './keys.js';

/** The rest are counted, and `plan` lists them all. */
const MAX_RECEIVERS_NAMED = 8;

export const mofrrScheme: Scheme = {
  name: 'mofrr',
  keys: mofrrKeys,
  traffic: 'multicast',
  defaults: { protect: 'node' },
  reaction: 'signalled',
  program: (_, arch) => ownProgram('mofrr', arch),
  plan,
};

function plan(scenario: Scenario): Plan {
  const design = new Design(scenario);
  return {
    warnings: [...receiverWarnings(design), ...unicastWarnings(scenario)],
    toJson: (query) => {
      refuseExplain(query);
      return statesJson(design, design.initial);
    },
    toText: async (query) => {
      refuseExplain(query);
      const { switchLines, treeLines } = await import('./plan-text.js');
      return query.node === undefined ? treeLines(design) : switchLines(design, query.node);
    },
    protects: (from, to, failure) => protects(design, from, to, failure),
    controller: (context) => new MofrrController(design, context),
  };
}

/** The promise is about multicast: every channel from one switch to the other survives, and there is at least one. */
function protects({ initial }: Design, from: NodeId, to: NodeId, failure: Failure): boolean {
  const states = initial.filter(({ channel }) => channel.flow.from.node === from && channel.receivers.includes(to));
  return (
    states.length > 0 &&
    states.every(
      ({ channel, feeds }) => feeds.switches.get(to)?.hasReceivers && feeds.survives(to, failure, channel.select),
    )
  );
}

function receiverWarnings({ scenario, initial }: Design): string[] {
  const sentences = initial.flatMap((state) =>
    state.assessments
      .filter(({ status, lack }) => status !== 'protected' && lack !== 'local')
      .map((assessment) => statusSentence(scenario, state, assessment)),
  );
  const more = sentences.length - MAX_RECEIVERS_NAMED;
  if (more <= 1) return sentences;
  return [...sentences.slice(0, MAX_RECEIVERS_NAMED), `${more} more receivers have no active protection.`];
}

function unicastWarnings({ flows }: Scenario): string[] {
  const unicast = flows.filter(({ group }) => group === undefined);
  if (unicast.length === 0) return [];
  const which = unicast.length === 1 ? `Flow ${unicast[0].name} takes` : `${unicast.length} flows take`;
  return [`MoFRR protects only multicast. ${which} the shortest unicast path, unprotected.`];
}

function refuseExplain({ explain }: PlanQuery): void {
  if (explain)
    throw new InputError(
      '--explain is for unicast repairs. Under mofrr, plan prints every hop of both Joins without it.',
    );
}
