// A scenario's writes stand for the script that a program comes with. They are only what the user gave.
import { formatPlace } from '../../common/errors.js';
import { made } from '../../common/maps.js';
import { basename } from '../../common/platform/platform.js';
import { readText } from '../../common/reading/text.js';
import { longestDelayNs, MS } from '../../common/time.js';
import type { ControlPlane } from '../../controller/control-plane.js';
import { parseCommands } from '../../controller/entries/cli/index.js';
import { parseEntriesFile, type EntriesFile } from '../../controller/entries/file.js';
import type { Warn } from '../../controller/entries/steps.js';
import type { PortWrite, Scenario, ScenarioEvent, WriteEvent } from '../../scenario/types.js';
import { takesWrites } from '../../scenario/writes.js';
import type { NetworkChange } from '../../targets/target.js';
import type { Arc, NodeId } from '../../topology/topology.js';

type Signals = NonNullable<NetworkChange['signals']>;

/** A port's last change, and the writes for it. */
interface Answer {
  readonly up: boolean;
  readonly writes: readonly { readonly event: WriteEvent; readonly delayNs: number }[];
}

const MAX_SHOWN = 80;

function filled(text: string, port: number | undefined): string {
  return port === undefined ? text : text.replace(/\$port\b/g, String(port));
}

/** For the timeline. */
export function writeText({ topology }: Scenario, { node, content: { files, commands }, port }: WriteEvent): string {
  const lines = commands
    .map(({ text }) =>
      filled(text, port)
        .trim()
        .replace(/\s*\n\s*/g, '; '),
    )
    .join('; ');
  const shown = lines.length > MAX_SHOWN ? `${lines.slice(0, MAX_SHOWN)}...` : lines;
  const parts = [
    ...files.map((file) => `${basename(file)}${port === undefined ? '' : ` for port ${port}`}`),
    ...(shown ? [`"${shown}"`] : []),
  ];
  return `${topology.name(node)} is given ${parts.join(' and ')}`;
}

/** The longest that the writes for a port's change may take to come. */
export function portWritesNs(scenario: Scenario): number {
  return takesWrites(scenario) && scenario.portWrites.length > 0 ? longestDelayNs(scenario.portWrites) + MS : 0;
}

/** When the timed writes that answer a failure have been made: those that come before the network next changes. */
export function answeredAtNs(scenario: Scenario, events: readonly ScenarioEvent[], failure: ScenarioEvent): number {
  const nextNs = events.find((event) => 'subject' in event && event.atNs > failure.atNs)?.atNs ?? Infinity;
  const last = events.findLast(({ kind, atNs }) => kind === 'write' && atNs >= failure.atNs && atNs < nextNs);
  return last && takesWrites(scenario) ? last.atNs + MS : failure.atNs;
}

export class Writes {
  private readonly rules: readonly PortWrite[];
  private readonly answers = new Map<Arc, Answer>();
  private readonly outcomes = new WeakMap<WriteEvent, 'taken' | 'missed'>();
  /** When the last write for a port is due at each switch. */
  private readonly dueNs = new Map<string, number>();

  constructor(
    private readonly scenario: Scenario,
    private readonly control: ControlPlane,
    private readonly schedule: (event: WriteEvent, atNs: number) => void,
  ) {
    this.rules = takesWrites(scenario) ? scenario.portWrites : [];
  }

  /** So that a fault in a write does not wait for its time, or for a failure that may never come. */
  check(): void {
    const { scenario } = this;
    const timed = takesWrites(scenario) ? scenario.events.filter((event) => event.kind === 'write') : [];
    const byPort = this.rules.flatMap((rule) => {
      const firstPorts = scenario.topology.nodes.flatMap(
        ({ id }) => scenario.topology.arcsFrom(id).find((arc) => isFor(rule, arc)) ?? [],
      );
      return firstPorts.map((arc) => eventOf(rule, arc));
    });
    for (const event of [...timed, ...byPort])
      for (const file of this.filesOf(event)) this.control.entries.check(event.node, file);
  }

  /** False if the switch missed it. */
  async apply(event: WriteEvent): Promise<boolean> {
    const { control, outcomes } = this;
    const warn: Warn = (place, text) =>
      control.note(
        'warning',
        place ? `${formatPlace({ ...place, file: basename(place.file) })}: ${text}` : text,
        event.node,
      );
    const isRepeat = event.port !== undefined && outcomes.get(event) === 'taken';
    for (const file of this.filesOf(event)) {
      if (await control.writeEntries(event.node, file, warn, isRepeat)) continue;
      if (!isRepeat) outcomes.set(event, 'missed');
      return false;
    }
    outcomes.set(event, 'taken');
    return true;
  }

  /** Ports have lost their signal, or have it again. */
  notice(signals: Signals, atNs: number): void {
    for (const { node, port, up } of this.rules.length > 0 ? signals : []) {
      const arc = this.scenario.topology.arcAt(node, port)!;
      // Only a switch that has rebooted signals the same again.
      if (this.answers.get(arc)?.up !== up) {
        const rules = this.rules.filter((rule) => rule.up === up && isFor(rule, arc));
        this.answers.set(arc, {
          up,
          writes: rules.map((rule) => ({ event: eventOf(rule, arc), delayNs: rule.delayNs })),
        });
      }
      const earlierNs = new Map<string, number>();
      for (const { event, delayNs } of this.answers.get(arc)!.writes) {
        const key = `${arc.id} ${event.node}`;
        // A port's last change must be the last one written, whatever the two delays are.
        const dueNs = Math.max(atNs + delayNs, made(earlierNs, key, () => this.dueNs.get(key) ?? -1) + 1);
        this.dueNs.set(key, Math.max(dueNs, this.dueNs.get(key) ?? 0));
        this.schedule(event, dueNs);
      }
    }
  }

  /** A switch that has rebooted signals only the ports that are down, and gets back entries that may say so of others. */
  noticeBoot(node: NodeId, signals: Signals, atNs: number): void {
    const isSignalled = ({ port }: Arc): boolean =>
      signals.some((signal) => signal.node === node && signal.port === port);
    const isToldDown = ({ up, writes }: Answer): boolean =>
      !up || writes.some(({ event }) => this.outcomes.get(event) === 'missed');
    const mended = [...this.answers].filter(
      ([arc, answer]) => arc.from === node && !isSignalled(arc) && isToldDown(answer),
    );
    this.notice([...mended.map(([{ port }]) => ({ node, port, up: true })), ...signals], atNs);
  }

  private filesOf({ content: { files, commands }, port }: WriteEvent): EntriesFile[] {
    return [
      ...files.map((path) => parseEntriesFile(path, filled(readText(path), port))),
      ...commands.map(({ text, path }) =>
        parseCommands(
          filled(text, port),
          (line) => path && this.scenario.locate(...path, ...(text.includes('\n') ? [line - 1] : [])),
        ),
      ),
    ];
  }
}

function isFor({ node, links }: PortWrite, arc: Arc): boolean {
  return (node === undefined || node === arc.from) && (links === undefined || links.includes(arc.link));
}

function eventOf({ writeTo, content }: PortWrite, { from, port }: Arc): WriteEvent {
  return { kind: 'write', atNs: 0, index: -1, node: writeTo ?? from, content, port };
}
