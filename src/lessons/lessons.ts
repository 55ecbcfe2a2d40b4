// The exercises of docs/lessons. A starter is made from p4/ when it is asked for, so it cannot drift from it.
import type { FlowResult, Result } from '../results/run.js';

export interface Lesson {
  readonly name: string;
  readonly task: string;
  readonly scenario: string;
  readonly overrides: Readonly<Record<string, unknown>>;
  /** Under p4/v1model. */
  readonly program: string;
  readonly blanks: readonly Blank[];
  checks(result: Result): Check[];
}

/** Lines that the student has to write. */
export interface Blank {
  readonly file: string;
  /** Matches whole lines, once. */
  readonly solution: RegExp;
  readonly starter: readonly string[];
}

export interface Check {
  readonly claim: string;
  readonly holds: boolean;
}

const bodyOf = (action: string): RegExp => new RegExp(`(?<=action ${action}\\([^)]*\\) \\{\\n)[^}]*;\\n`);

function flowNamed({ flows }: Result, name: string): FlowResult {
  const flow = flows.find((candidate) => candidate.name === name);
  if (!flow) throw new Error(`the lesson's scenario has no flow "${name}"`);
  return flow;
}

function recoversFast({ name, recovered, outageMs }: FlowResult): Check {
  return { claim: `${name} is back within 15 ms`, holds: recovered && outageMs <= 15 };
}

function takes({ name, paths }: FlowResult, ...expected: string[]): Check {
  const taken = paths.map((path) => path.join(' '));
  return { claim: `${name} takes ${expected.join(', then ')}`, holds: taken.join() === expected.join() };
}

export const LESSONS: readonly Lesson[] = [
  {
    name: 'label-swap',
    task: 'forward a labelled packet',
    scenario: 'ring8',
    overrides: { protection: 'none', events: [] },
    program: 'baseline.p4',
    blanks: [
      {
        file: 'baseline.p4',
        solution: bodyOf('swap'),
        starter: ['// TODO: give the packet its next label, take one from its TTL, and send it out of `port`.'],
      },
    ],
    checks: ({ flows }) =>
      flows.map(({ name, lost }) => ({ claim: `every packet of ${name} arrives`, holds: lost === 0 })),
  },
  {
    name: 'wrap',
    task: 'detect a failure, and turn traffic round',
    scenario: 'ring8',
    overrides: { ring: { steering: false } },
    program: 'ring.p4',
    blanks: [
      {
        file: 'common/liveness.p4',
        solution: /^ *bool deaf = .*\n/m,
        starter: ['// TODO: true once more hellos have been missed than the multiplier allows.', 'bool deaf = false;'],
      },
      {
        file: 'ring.p4',
        solution: bodyOf('backup_swap'),
        starter: ["// TODO: use the other direction's label (meta.backup_label) and port (meta.backup.port)."],
      },
    ],
    checks: (result) => [
      {
        claim: 'both ends of the link, and no others, find it down',
        holds: result.timeline.filter(({ kind }) => kind === 'detected').length === 2,
      },
      recoversFast(flowNamed(result, 'voice')),
      takes(flowNamed(result, 'voice'), 'R0 R1 R2 R3', 'R0 R1 R0 R7 R6 R5 R4 R3'),
    ],
  },
  {
    name: 'loop-guard',
    task: 'stop traffic for a dead switch from circling',
    scenario: 'ring-node-failure',
    overrides: { ring: { steering: false } },
    program: 'ring.p4',
    blanks: [
      {
        file: 'ring/loop_guard.p4',
        solution: bodyOf('limit_ttl'),
        starter: ['// TODO: leave no more TTL than the meta.backup.hops that it takes to reach the anchor.'],
      },
    ],
    checks: (result) => [
      recoversFast(flowNamed(result, 'through')),
      // Only traffic that has been wrapped at R1 and again at R3 goes this way.
      {
        claim: 'nothing comes round for a second lap',
        holds: !result.links.some(({ from, to }) => from === 'R7' && to === 'R0'),
      },
    ],
  },
  {
    name: 'ti-lfa',
    task: 'switch to a repair list',
    scenario: 'rfc9855-fig1',
    overrides: {},
    program: 'sr.p4',
    blanks: [
      {
        file: 'sr/protection.p4',
        solution: /^ *bit<32> hold;\n[^}]*\}\n/m,
        starter: ['// TODO: read port_hold for meta.route.port. Unless that is 0, make meta.route.backup the path.'],
      },
    ],
    checks: (result) => [
      recoversFast(flowNamed(result, 'ipv4')),
      takes(flowNamed(result, 'ipv4'), 'S N1 D', 'S N2 R1 R2 R3 D'),
    ],
  },
  {
    name: 'hairpin',
    task: 'act on a notification from further on',
    scenario: 'erp-hairpin',
    overrides: {},
    program: 'sr.p4',
    blanks: [
      {
        file: 'sr/protection.p4',
        solution: /^ *notices\.read\(.*\n/m,
        starter: ['// TODO: read into `notice` what the register `notices` holds for meta.route.slot.'],
      },
    ],
    checks: (result) => [
      recoversFast(flowNamed(result, 'data')),
      takes(flowNamed(result, 'data'), 'S U R D', 'S U R U Q D', 'S U Q D'),
    ],
  },
  {
    name: 'two-feeds',
    task: 'forward one of two feeds',
    scenario: 'rfc9860-fig2',
    overrides: {},
    program: 'mofrr.p4',
    blanks: [
      {
        file: 'mofrr/selector.p4',
        solution: /^ *meta\.feed\.selected = .*on_secondary;\n/m,
        starter: [
          '// TODO: select the packet if it belongs to the feed that is in use.',
          'meta.feed.selected = !meta.feed.is_secondary;',
        ],
      },
    ],
    checks: (result) => [
      recoversFast(flowNamed(result, 'tv')),
      takes(flowNamed(result, 'tv'), 'R1 R2 R6', 'R1 R2 R3 R4 R5 R6'),
      { claim: 'the receiver gets no packet twice', holds: result.flows.every(({ duplicated }) => duplicated === 0) },
    ],
  },
];
