import { readText } from '../../common/reading/text.js';
import type { SourceLine, TracedValue, TraceEvent } from '../../switch/trace.js';
import type { FieldView, JsonInteger, Step } from './types.js';

function jsonInteger(value: bigint): JsonInteger {
  return value <= Number.MAX_SAFE_INTEGER ? Number(value) : `0x${value.toString(16)}`;
}

function fieldViews(fields: readonly TracedValue[]): FieldView[] {
  return fields.map(({ name, width, value }) => ({ name, width, value: jsonInteger(value) }));
}

/** Turns a switch's events into steps. It reads each P4 file once, to quote its conditions. */
export class StepMaker {
  private readonly files = new Map<string, string[]>();

  stepOf(event: Exclude<TraceEvent, { kind: 'receive' | 'transmit' }>): Step {
    switch (event.kind) {
      case 'extract':
      case 'emit':
        return { ...event, fields: fieldViews(event.fields) };
      case 'table':
        return { ...event, key: fieldViews(event.key), params: fieldViews(event.params) };
      case 'register':
        return { ...event, before: jsonInteger(event.before), after: jsonInteger(event.after) };
      case 'branch':
        return { ...event, source: this.quote(event.at) };
      default:
        return event;
    }
  }

  private quote({ file, line }: SourceLine): string {
    const lines = this.files.get(file) ?? readText(file).split('\n');
    this.files.set(file, lines);
    return (lines[line - 1] ?? '').trim().replace(/^}\s*|\s*{$/g, '');
  }
}
