// A trace for the terminal.
import colors from 'picocolors';
import { printable } from '../common/errors.js';
import { basename } from '../common/platform/platform.js';
import type { FieldView, Hop, Outcome, PacketView, Step, Trace } from '../harness/trace/types.js';
import type { SourceLine } from '../switch/trace.js';
import { formatField, lastPart } from './fields.js';
import { table } from '../common/wording/table.js';

/** `brief` is a line for each hop; `verbose` adds every header that is parsed or emitted, and every `if`. */
export type Detail = 'brief' | 'normal' | 'verbose';

const LABEL_WIDTH = 9;

const time = (ms: number): string => `${ms.toFixed(3)} ms`;
const place = (at: SourceLine | undefined): string =>
  at ? colors.dim(`  ${printable(basename(at.file))}:${at.line}`) : '';
const line = (label: string, text: string): string => `  ${colors.dim(label.padEnd(LABEL_WIDTH))} ${text}`;
const describePacket = ({ summary, length }: PacketView): string => `${summary} ${colors.dim(`(${length} bytes)`)}`;

function describeFields(fields: readonly FieldView[]): string {
  return printable(fields.map(({ name, width, value }) => `${name}=${formatField(name, width, value)}`).join(', '));
}

function describeCopy({ copy, port, group }: Extract<Step, { kind: 'copy' }>): string {
  const what = copy.replace('-', ' ') + (group === undefined ? '' : ` group ${group}`);
  return port === undefined ? `${what}, back to the parser` : `${what}, for port ${port}`;
}

function tableLines(step: Extract<Step, { kind: 'table' }>, stage: string): string[] {
  const verdict = step.hit ? colors.green('hit') : colors.yellow('miss');
  const name = colors.bold(printable(lastPart(step.table)));
  const lookup = step.key.length > 0 ? `${name} [${describeFields(step.key)}] ${verdict}` : `${name}, which has no key`;
  if (step.action === 'NoAction') return [line(stage, `${lookup} -> NoAction${place(step.at)}`)];
  const call = `${printable(lastPart(step.action))}(${describeFields(step.params)})`;
  return [line(stage, lookup + place(step.at)), line('', `  -> ${call}${place(step.actionAt)}`)];
}

function stepLines(step: Step, stage: string): string[] {
  switch (step.kind) {
    case 'stage':
    case 'state':
      return [];
    case 'extract':
    case 'emit':
      return [line(step.kind, `${step.header}: ${describeFields(step.fields)}`)];
    case 'parser-error':
      return [line(stage, colors.red(`error.${step.error}`))];
    case 'table':
      return tableLines(step, stage);
    case 'branch':
      return [line(stage, `${printable(step.source)} ${colors.dim(`is ${step.taken}`)}${place(step.at)}`)];
    case 'mark':
      return [line(stage, `marked to be dropped${place(step.at)}`)];
    case 'register':
      return [
        line(
          'register',
          `${printable(lastPart(step.register))}[${step.index}]: ${step.before} -> ${step.after}${place(step.at)}`,
        ),
      ];
    case 'log':
      return [line('log', printable(step.message) + place(step.at))];
    case 'copy':
      return step.copy === 'unicast' ? [] : [line('copy', describeCopy(step))];
    case 'drop':
      return [line('drop', colors.red(step.reason.replaceAll('-', ' ')) + place(step.at))];
    case 'transmit':
      return [line('out', `port ${step.port} to ${printable(step.to ?? 'nowhere')}: ${describePacket(step.packet)}`)];
  }
}

/** The states of the parser whose `stage` step is at `start`, on one line. */
function parserLines(steps: readonly Step[], start: number): string[] {
  const end = steps.findIndex((step, index) => index > start && step.kind === 'stage');
  const states = steps.slice(start, end < 0 ? undefined : end).filter((step) => step.kind === 'state');
  return states.length === 0
    ? []
    : [line('parser', states.map(({ name }) => printable(name)).join(' > ') + place(states[0].at))];
}

/** Where a packet is dropped, the conditions that led there are always shown. */
function hiddenKinds({ steps }: Hop, detail: Detail): Step['kind'][] {
  if (detail === 'verbose') return [];
  return steps.some(({ kind }) => kind === 'drop') ? ['extract', 'emit'] : ['extract', 'emit', 'branch', 'mark'];
}

function hopLines(hop: Hop, detail: Detail): string[] {
  const lines = [
    `${colors.bold(colors.cyan(printable(hop.switch)))} at ${time(hop.atMs)}`,
    line('in', `port ${hop.port} from ${printable(hop.from)}: ${describePacket(hop.packet)}`),
  ];
  const hidden = hiddenKinds(hop, detail);
  let stage = '';
  for (const [index, step] of hop.steps.entries()) {
    if (step.kind === 'stage') {
      stage = step.stage.replace('egress-parser', 'parser');
      lines.push(...parserLines(hop.steps, index));
    }
    if (!hidden.includes(step.kind)) lines.push(...stepLines(step, stage));
  }
  return [...lines, ''];
}

function briefRow(hop: Hop): string[] {
  const actions = hop.steps.flatMap((step) =>
    step.kind === 'table' && step.action !== 'NoAction' ? [lastPart(step.action)] : [],
  );
  const exits = hop.steps.flatMap((step) => {
    if (step.kind !== 'transmit') return step.kind === 'drop' ? ['drop'] : [];
    return [`to ${step.to ?? `port ${step.port}`}: ${step.packet.summary.split(' | ')[0]}`];
  });
  return [time(hop.atMs), hop.switch, actions.join(', '), exits.join('; ')].map(printable);
}

function outcomeLine({ kind, text, path, at }: Outcome): string {
  const paint = kind === 'delivered' ? colors.green : kind === 'controller' ? colors.yellow : colors.red;
  const shown = path.length > 24 ? [...path.slice(0, 12), `(${path.length - 16} more)`, ...path.slice(-4)] : path;
  return `${printable(shown.join(' > '))}: ${paint(printable(text))}${place(at)}`;
}

export function traceLines(trace: Trace, detail: Detail): string[] {
  const heading = printable(`${trace.name}: ${trace.title}, sent at ${time(trace.sentMs)} of virtual time`);
  const events = table(
    trace.timeline.map(({ atMs, text }) => [time(atMs), printable(text)]),
    ['right'],
  );
  const hops =
    detail === 'brief'
      ? [...table(trace.hops.map(briefRow), ['right']), '']
      : trace.hops.flatMap((hop) => hopLines(hop, detail));
  return [
    colors.bold(heading),
    ...events.map((event) => `  ${event}`),
    '',
    ...hops,
    ...trace.outcomes.map(outcomeLine),
  ];
}
