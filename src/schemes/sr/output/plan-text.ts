// What `plan` prints for the segment-routing schemes.
import { printable } from '../../../common/errors.js';
import { coverageOf, METHODS, type Coverage, type Repair } from '../algorithms/index.js';
import { table } from '../../../common/wording/table.js';
import type { NodeId } from '../../../topology/topology.js';
import type { PlanQuery } from '../../../controller/scheme.js';
import type { SrPlan } from '../planning/sr-plan.js';
import { explain, listName, methodName, reasonOf } from './explain.js';
import { listGaps } from '../planning/list-gaps.js';

const MAX_SUBSCRIPTIONS = 20;
const MAX_GAPS = 20;

export function planText(plan: SrPlan, { node, explain: asked }: PlanQuery): string[] {
  const sections = asked
    ? [explain(plan, asked.plr, asked.destination)]
    : node === undefined
      ? overview(plan)
      : [repairsAt(plan, node), remoteRepairsAt(plan, node)];
  return sections
    .filter((section) => section.length > 0)
    .flatMap((section, index) => (index > 0 ? ['', ...section] : section))
    .map(printable);
}

function overview(plan: SrPlan): string[][] {
  const coverage = coverageOf(plan.intact.fib);
  const example = tellingRepair(plan);
  return [
    byScheme(plan, coverage),
    bySegments(plan, coverage),
    subscriptions(plan),
    explicitLists(plan),
    example ? explain(plan, example.primary.from, example.destination) : [],
    ["--explain SWITCH DESTINATION explains any other repair, and --node SWITCH lists a switch's."],
  ];
}

const indented = (lines: string[]): string[] => lines.map((line) => `  ${line}`);

/** Rounded down, so that 100% means all. */
const percent = (part: number, whole: number): string =>
  whole === 0 ? '-' : `${(Math.floor((1000 * part) / whole) / 10).toFixed(1)}%`;

function byScheme({ policy }: SrPlan, { total, cutOff, schemes }: Coverage): string[] {
  const isWider = policy.protect !== 'link';
  const rows = METHODS.map((method) => {
    const { repairs, beyondLink } = schemes[method];
    const wider = isWider ? [String(beyondLink)] : [];
    return [
      methodName(method),
      String(repairs),
      percent(repairs, total),
      ...wider,
      method === policy.method ? '(in use)' : '',
    ];
  });
  const head = ['scheme', 'repairs', 'coverage', ...(isWider ? [`${policy.protect}-protecting`] : [])];
  return [
    `Coverage of ${total} primary next hops (one for each switch, destination and equal-cost path):`,
    ...indented(table([head, ...rows], ['left', 'right', 'right', 'right'])),
    ...(cutOff > 0 ? [`  ${cutOff} lead over a bridge, which no scheme can protect.`] : []),
  ];
}

function bySegments({ policy }: SrPlan, { total, cutOff, schemes, bySegments: counts }: Coverage): string[] {
  let soFar = 0;
  const rows = counts.map((repairs, sids) => [String(sids), String(repairs), percent((soFar += repairs), total)]);
  const tooDeep = total - cutOff - schemes['ti-lfa'].repairs;
  return [
    `Repairs by SID count (the stack depth is ${policy.maxSegments}):`,
    ...indented(table([['SIDs', 'repairs', 'coverage so far'], ...rows], ['right', 'right', 'right'])),
    ...(policy.method === 'ti-lfa' && tooDeep > 0 ? [`  ${tooDeep} would be deeper, and are unprotected.`] : []),
  ];
}

function subscriptions({ scheme, scenario: { topology }, intact }: SrPlan): string[] {
  if (scheme !== 'erp') return [];
  if (intact.subscriptions.length === 0)
    return ['There are no points of remote repair: no deployed switch can end a hairpin.'];
  const rows = intact.subscriptions
    .slice(0, MAX_SUBSCRIPTIONS)
    .map(({ resource, subscribers }) => [
      topology.links[resource.link].name,
      topology.name(resource.from),
      [...subscribers.keys()].map((node) => topology.name(node)).join(', '),
    ]);
  const more = intact.subscriptions.length - rows.length;
  return [
    `Remote protection, with ${intact.fib.remoteRepairs.length} remote repairs:`,
    ...indented(table([['link', 'notifier', 'points of remote repair'], ...rows])),
    ...(more > 0 ? [`  and ${more} more, which --json lists.`] : []),
  ];
}

function explicitLists(plan: SrPlan): string[] {
  const gaps = listGaps(plan);
  if (gaps.length === 0) return [];
  const rows = gaps
    .slice(0, MAX_GAPS)
    .map((gap) => [gap.flow, 'link' in gap ? `link ${gap.link}` : `switch ${gap.node}`, gap.reason]);
  return [
    'Flows with a list of their own are unprotected here:',
    ...indented(table([['flow', 'failure', 'why'], ...rows])),
    ...(gaps.length > rows.length ? [`  and ${gaps.length - rows.length} more, which --json lists.`] : []),
  ];
}

/** The repair that the scenario's first failure calls on for one of its flows or, failing that, the deepest. */
function tellingRepair({ scenario, intact: { fib } }: SrPlan): Repair | undefined {
  const trouble = scenario.events.find((event) => event.kind === 'fail' || event.kind === 'degrade');
  const { links = [], nodes = [] } = trouble?.subject ?? {};
  const arcs = scenario.topology.arcs.filter((arc) => links.includes(arc.link) || nodes.includes(arc.to));
  for (const { from, to } of scenario.flows) {
    const arc = arcs.find((each) => fib.routing.crosses(from.node, each, to[0].node));
    const hop = arc && fib.hops(arc.from, to[0].node).find(({ primary }) => primary === arc);
    if (hop?.detour) return hop;
  }
  let deepest: Repair | undefined;
  for (const hop of fib.allHops()) {
    if (hop.detour && hop.detour.segments.length > (deepest?.detour.segments.length ?? -1)) deepest = hop;
  }
  return deepest;
}

function repairsAt(plan: SrPlan, node: NodeId): string[] {
  const { topology } = plan.scenario;
  const rows = [...plan.intact.fib.allHops(node)].map((hop) => [
    topology.name(hop.destination),
    topology.name(hop.primary.to),
    ...(hop.detour
      ? [hop.protects, topology.name(hop.detour.via.to), String(hop.cost), listName(topology, hop.detour)]
      : ['-', '-', '-', `unprotected: ${reasonOf(plan, hop)}`]),
  ]);
  const head = ['destination', 'primary', 'protects', 'via', 'cost', 'segments'];
  return [
    `Repairs at ${topology.name(node)}:`,
    ...indented(table([head, ...rows], ['left', 'left', 'left', 'left', 'right'])),
  ];
}

function remoteRepairsAt({ scenario: { topology }, intact }: SrPlan, node: NodeId): string[] {
  const rows = intact.fib.remoteRepairs
    .filter(({ prr }) => prr === node)
    .map(({ destination, resource, detour, cost }) => [
      topology.name(destination),
      topology.links[resource.link].name,
      topology.name(detour.via.to),
      String(cost),
      listName(topology, detour),
    ]);
  if (rows.length === 0) return [];
  const head = ['destination', 'when told of', 'via', 'cost', 'segments'];
  return [
    `Remote repairs at ${topology.name(node)}:`,
    ...indented(table([head, ...rows], ['left', 'left', 'left', 'right'])),
  ];
}
