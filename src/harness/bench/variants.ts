// The series of a bench: each combination of a scheme, a variation and a target, as a scenario of its own.
import { InputError } from '../../common/errors.js';
import { amendScenario } from '../../scenario/resolve.js';
import { schemeNamed } from '../../scenario/scheme.js';
import { isFromFlag, mergeDocuments, type Document } from '../../scenario/source.js';
import type { Scenario } from '../../scenario/types.js';
import type { TargetName } from '../../targets/target.js';

/** One value of something that a bench varies, such as a detector. */
export interface Variation {
  readonly label: string;
  /** Part of a scenario document. */
  readonly overrides: Document;
}

export interface Choices {
  /** By default the scenario's own. */
  readonly protections?: readonly string[];
  /** Schemes to run beside those, which `expect` does not bind. */
  readonly compare?: readonly string[];
  /** Each list is one thing to vary. Every combination is run. */
  readonly vary?: readonly (readonly Variation[])[];
  readonly targets?: readonly TargetName[];
}

export interface Variant extends Variation {
  readonly scenario: Scenario;
  readonly target: TargetName;
  /** Whether it is held to the scenario's `expect`. */
  readonly isJudged: boolean;
  readonly notices: readonly string[];
}

const MAX_SERIES = 256;

export function variantsOf(base: Scenario, choices: Choices): Variant[] {
  const { protections = [base.scheme.name], compare = [], vary = [], targets = ['embedded'] } = choices;
  const schemes = [...new Set([...protections, ...compare])];
  const count = vary.reduce((product, values) => product * values.length, schemes.length * targets.length);
  if (count < 1 || count > MAX_SERIES)
    throw new InputError(`that makes ${count} series. A bench has 1 to ${MAX_SERIES}.`);
  // The limits were written for the scenario's own scheme. They bind others only where those take its place.
  const judged = protections.includes(base.scheme.name) ? [base.scheme.name] : protections;
  const isP4ForOthers = !protections.includes(base.scheme.name) && isFromFlag(base.locate('p4'));

  return schemes.flatMap((protection) => {
    const isBaseline = !protections.includes(protection);
    const { flows, notices } = flowsFor(protection, base);
    // A program of the user's own was written for the scheme that it came with.
    const p4 = isBaseline ? null : isP4ForOthers ? base.p4 : undefined;
    const own = { protection, ...(flows && { flows }), ...(base.p4 !== undefined && p4 !== undefined && { p4 }) };
    return vary.reduce(combine, [{ label: protection, overrides: own }]).flatMap(({ label, overrides }) => {
      const scenario = amendScenario(base, overrides);
      return targets.map((target) => ({
        label: targets.length > 1 ? `${label}, ${target}` : label,
        overrides,
        scenario,
        target,
        isJudged: judged.includes(protection) && scenario.expect.length > 0,
        notices,
      }));
    });
  });
}

function combine(earlier: readonly Variation[], values: readonly Variation[]): Variation[] {
  return earlier.flatMap((first) =>
    values.map((second) => ({
      label: `${first.label}, ${second.label}`,
      overrides: { ...second.overrides, ...mergeDocuments(first.overrides, second.overrides) },
    })),
  );
}

/** A scheme is for either unicast or multicast, so flows are recast to be compared. */
function flowsFor(protection: string, base: Scenario): { flows?: Document[]; notices: string[] } {
  const written = base.document.flows as Document[];
  const hasGroups = base.flows.some(({ group }) => group !== undefined);
  const isMulticast = schemeNamed(base.schemes, protection)?.traffic === 'multicast';
  if (protection === base.scheme.name || hasGroups === isMulticast) return { notices: [] };
  if (isMulticast) {
    const flows = base.flows.map(({ id, name, family }) => ({ ...written[id], name, group: groupOf(id, family) }));
    return { flows, notices: [`Under ${protection}, each flow is sent as a multicast stream with one receiver.`] };
  }
  const flows = base.flows.flatMap(({ id, name, family, to }) => {
    const { group, ...rest } = written[id];
    return to.map((receiver, nth) => ({
      ...rest,
      name: nth === 0 ? name : `${name} to ${receiver.name}`,
      to: receiver.name,
      family,
    }));
  });
  return { flows, notices: ['Under unicast schemes, each receiver of a multicast flow is sent a flow of its own.'] };
}

/** In the source-specific ranges of RFC 4607. */
function groupOf(flow: number, family: string): string {
  return family === 'ipv4' ? `232.1.${flow >> 8}.${flow & 0xff}` : `ff3e::8000:${flow.toString(16)}`;
}
