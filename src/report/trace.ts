// A trace for the terminal.
import { basename } from 'node:path';
import colors from 'picocolors';
import { printable } from '../common/errors.js';
import type { FieldView, Hop, Outcome, PacketView, Step, Trace } from '../harness/trace/types.js';
import type { SourceLine } from '../switch/trace.js';
import { formatField, lastPart } from './fields.js';
import { table } from './table.js';

/** `brief` is a line for each hop; `headers` adds every field that is parsed and emitted. */
export type Detail = 'brief' | 'normal' | 'headers';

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

function stepLines(step: Step, stage: string, detail: Detail): string[] {
  switch (step.kind) {
    case 'stage':
    case 'state':
      return [];
    case 'extract':
    case 'emit':
      return detail === 'headers' ? [line(step.kind, `${step.header}: ${describeFields(step.fields)}`)] : [];
    case 'parser-error':
      return [line(stage, colors.red(`error.${step.error}`))];
    case 'table': {
      const verdict = step.hit ? colors.green('hit') : colors.yellow('miss');
      const call = `${printable(lastPart(step.action))}(${describeFields(step.params)})`;
      return [
        line(
          stage,
          `${colors.bold(printable(lastPart(step.table)))} [${describeFields(step.key)}] ${verdict}${place(step.at)}`,
        ),
        line('', `  -> ${call}${place(step.actionAt)}`),
      ];
    }
    case 'action':
      return [line(stage, `${printable(lastPart(step.action))}()${place(step.at)}`)];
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

function hopLines(hop: Hop, detail: Detail): string[] {
  const lines = [
    `${colors.bold(colors.cyan(printable(hop.switch)))} at ${time(hop.atMs)}`,
    line('in', `port ${hop.port} from ${printable(hop.from)}: ${describePacket(hop.packet)}`),
  ];
  let stage = '';
  for (const [index, step] of hop.steps.entries()) {
    if (step.kind === 'stage') {
      stage = step.stage.replace('egress-parser', 'parser');
      lines.push(...parserLines(hop.steps, index));
    }
    lines.push(...stepLines(step, stage, detail));
  }
  return [...lines, ''];
}

function briefRow(hop: Hop): string[] {
  const actions = hop.steps.flatMap((step) => (step.kind === 'table' && step.hit ? [lastPart(step.action)] : []));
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
