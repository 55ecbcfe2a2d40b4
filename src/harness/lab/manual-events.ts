// Failures and times that a user asks for outside the scenario's own events.
import { InputError } from '../../common/errors.js';
import { longestDelayNs, MS, SECOND } from '../../common/time.js';
import { parseDuration } from '../../common/units.js';
import { detectionTimeNs, holdTicks } from '../../controller/common-entries.js';
import { arcsOf } from '../../scenario/events.js';
import type { Scenario, ScenarioEvent, Subject } from '../../scenario/types.js';
import type { Link, Node } from '../../topology/topology.js';
import { reactionOf, schemeOf } from '../../controller/scheme.js';
import { portWritesNs } from './writes.js';

const BY_HAND = { atNs: 0, index: -1 };

const MAX_NS = 3600 * SECOND;

export function timeFromText(text: string): number {
  const ns = parseDuration(text);
  if (ns !== undefined && ns <= MAX_NS) return ns;
  throw new InputError(`${JSON.stringify(text)} is not a time of at most an hour with its unit, such as 50ms.`);
}

export function linkSubject(links: readonly Link[]): Subject {
  return { links: links.map(({ id }) => id), nodes: [], label: `link ${links.map(({ name }) => name).join(' and ')}` };
}

export function switchSubject(node: Node): Subject {
  return { links: [], nodes: [node.id], label: `switch ${node.name}` };
}

/** In both directions, and silent unless the switches detect only loss of signal. */
export function failure({ topology, detection }: Scenario, subject: Subject): ScenarioEvent {
  return {
    ...BY_HAND,
    kind: 'fail',
    subject,
    arcs: arcsOf(topology, subject),
    portDown: detection.mode === 'port-down',
  };
}

export function repair(subject: Subject): ScenarioEvent {
  return { ...BY_HAND, kind: 'restore', subject };
}

/** How long after a failure or a repair the scheme's first answer to it is in place. */
export function reactionTimeNs(scenario: Scenario, event: ScenarioEvent): number {
  const { detection, topology, controllerDelayNs, reconvergeNs = 0 } = scenario;
  const scheme = schemeOf(scenario);
  const ownNs = (scheme.settleNs?.(scenario) ?? 0) + portWritesNs(scenario);
  if (scheme.standalone) return ownNs;
  const longestNs = longestDelayNs(topology.links);
  const holdNs = event.kind === 'restore' ? holdTicks(detection) * detection.intervalNs + longestNs : 0;
  const controllerNs =
    reactionOf(scenario) === 'controller' ? controllerDelayNs + reconvergeNs + scenario.controllerSpreadNs : 0;
  return detectionTimeNs(detection) + longestNs + holdNs + controllerNs + ownNs + MS;
}
