// From a node's or an edge's attributes to its values. Nothing that could change a result is dropped in silence.
import { InputError, printable } from '../../common/errors.js';
import { quoted, type GraphEdge, type GraphNode, type Input, type Where } from './graph.js';
import { LINK_VALUES, meaningOf, QUALIFIED, soundsLikeMeasure, unitHolder } from './attribute-names.js';
import type { Meaning, Sense } from './attribute-names.js';
import { isQuantity, isUnitOf, MEASURES, NO_VALUE, NUMBER, type Measure } from './quantities.js';

/** A name and a value, and the meaning if the reader has worked it out already. */
export type Attribute = readonly [name: string, value: unknown, sense?: Sense];

interface Known extends Sense {
  readonly name: string;
  readonly value: unknown;
}

/** Numbers that are no measure of a link. */
const BOOKKEEPING = /^(id|key|index|_*(edge|link|igraph)_?(id|index)|(source|target)_?(port|index)|port\d?)$/i;
/** The Zoo says a circuit's speed again in these. Its LinkSpeed is a map's figure, and never a limit to apply. */
const ZOO_SPEEDS = /^link(speed(units)?|label|note)$/i;

export class Attributes {
  private readonly known = new Map<Meaning, Known>();
  private readonly units = new Map<Meaning | 'any', string>();
  private readonly unused: Attribute[] = [];

  constructor(
    private readonly entries: readonly Attribute[],
    private readonly where: Where,
    private readonly input: Input,
  ) {}

  node(id?: string): GraphNode {
    this.sort(meaningOf);
    const position = this.known.get('position')?.value;
    const [x, y] = Array.isArray(position) ? position.map((part) => this.number('position', `${part}`.trim())) : [];
    const [longitude = x, latitude = y] = [this.number('longitude'), this.number('latitude')];
    return { id: id ?? this.required('id', 'node'), label: this.text('label'), longitude, latitude, where: this.where };
  }

  edge(source?: string, target?: string): GraphEdge {
    const isZooCircuit = this.entries.some(([name]) => meaningOf(name)?.meaning === 'circuitSpeed');
    const saysItAgain = (name: string): boolean => isZooCircuit && ZOO_SPEEDS.test(name);
    this.sort((name) => this.edgeSense(name));
    const label = this.known.get('label');
    for (const [name, value] of label ? [...this.unused, [label.name, label.value] as const] : this.unused) {
      const couldMatter = soundsLikeMeasure(name) || isQuantity(typeof value === 'object' ? '' : String(value).trim());
      if (couldMatter && !BOOKKEEPING.test(name) && !saysItAgain(name)) this.input.ignored?.add(name);
    }
    return {
      source: source ?? this.required('source', 'edge'),
      target: target ?? this.required('target', 'edge'),
      metric: this.amount('metric'),
      delayNs: this.quantity('delay'),
      km: this.quantity('distance'),
      bandwidthBps: this.quantity('bandwidth') || undefined,
      capacityBps: this.amount('circuitSpeed') || undefined,
      loss: this.quantity('loss') || undefined,
      mtu: this.amount('mtu') || undefined,
      srlgs: this.groups(),
      where: this.where,
    };
  }

  /** `topology.columns` comes first. A meaning that it gives to one attribute, or to none, is no other's. */
  private edgeSense(name: string): Sense | undefined {
    const chosen = Object.entries(this.input.layout?.columns ?? {});
    const [key] = chosen.find(([, column]) => `${column}`.toLowerCase() === name.toLowerCase()) ?? [];
    const own = name === 'LinkSpeed' ? undefined : meaningOf(name);
    if (key !== undefined) {
      this.input.found?.add(key);
      return { unit: own?.unit, ...meaningOf(key)!, rank: -1 };
    }
    return chosen.some(([other]) => meaningOf(other)?.meaning === own?.meaning) ? undefined : own;
  }

  private sort(senseOf: (name: string) => Sense | undefined): void {
    for (const [name, value, given] of this.entries) {
      if (value === null || value === undefined || value === '') continue;
      const sense = given ?? senseOf(name);
      const holder = sense ? undefined : unitHolder(name);
      const earlier = sense && this.known.get(sense.meaning);
      if (holder) this.units.set(holder, String(value).trim());
      else if (!sense) this.unused.push([name, value]);
      else if (!earlier || sense.rank < earlier.rank) {
        this.known.set(sense.meaning, { ...sense, name, value });
        if (earlier) this.unused.push([earlier.name, earlier.value]);
      } else if (name !== earlier.name) this.unused.push([name, value]);
    }
  }

  private text(meaning: Meaning): string | undefined {
    const { name, value, rank } = this.known.get(meaning) ?? {};
    if (rank === QUALIFIED && LINK_VALUES.includes(meaning))
      this.input.notice(`${quoted(name!)} was read as the ${meaning}.`);
    // NetworkX writes a node that is a tuple, as in its grids, as a list.
    if (Array.isArray(value)) return value.map((part) => JSON.stringify(part).replaceAll('"', '')).join('_');
    if (typeof value === 'object' && LINK_VALUES.includes(meaning)) this.input.ignored?.add(name!);
    return value === undefined || typeof value === 'object' ? undefined : String(value).trim();
  }

  private required(meaning: Meaning, owner: string): string {
    const text = this.text(meaning);
    if (!text) throw new InputError(`this ${owner} has no "${meaning}".`, this.where());
    return text;
  }

  private number(meaning: Meaning, text = this.text(meaning) ?? ''): number | undefined {
    if (NO_VALUE.test(text)) return undefined;
    return NUMBER.test(text) && Number.isFinite(Number(text)) ? Number(text) : this.refuse(meaning, 'a number', text);
  }

  private amount(meaning: Meaning): number | undefined {
    const number = this.number(meaning);
    return number !== undefined && number < 0 ? this.refuse(meaning, '0 or more') : number;
  }

  /** The unit comes from the value, or else an attribute that holds it, or else the name, or else custom. */
  private quantity(measure: Measure): number | undefined {
    const text = this.text(measure) ?? '';
    if (NO_VALUE.test(text)) return undefined;
    const { usual, parse } = MEASURES[measure];
    const { name, unit: named } = this.known.get(measure)!;
    const shared = this.units.get('any');
    const unit = this.units.get(measure) ?? named ?? (shared && isUnitOf(measure, shared) ? shared : undefined);
    const isBare = NUMBER.test(text);
    if (isBare && Number(text) === 0) return 0;
    if (isBare && !unit) {
      // 0.1 may be a share or a percentage, and neither is the custom.
      if (measure === 'loss')
        return void this.input.notice(`Ignored ${quoted(name)}, which has no unit. Write it with %.`);
      this.input.notice(`${quoted(name)} has no unit, so it was read as ${usual}.`);
    }
    const whole = isBare ? `${text} ${unit ?? usual}` : text;
    return parse(whole) ?? this.refuse(measure, `a ${measure}, such as 10${usual}`, isBare && unit ? whole : text);
  }

  /** Blanks part groups only where each part has a number of its own: "d1 d2" is two groups, and "Duct 1" one. */
  private groups(): string[] | undefined {
    const value = this.known.get('srlg')?.value;
    if (Array.isArray(value)) return value.map(String);
    const names = this.text('srlg')?.split(/\s*[,;|\n]\s*/);
    const groups = names?.flatMap((name) => {
      const parts = name.split(/\s+/);
      return parts.every((part) => /\d/.test(part)) ? parts : [name];
    });
    if (groups?.some((name) => /\s/.test(name)))
      this.input.notice('An SRLG whose name has a blank in it is one group. Put ";" or "|" between several.');
    return groups?.filter((name) => !NO_VALUE.test(name));
  }

  private refuse(meaning: Meaning, expected: string, text = this.text(meaning)): never {
    const { name } = this.known.get(meaning)!;
    throw new InputError(printable(`${quoted(name)} must be ${expected}, not ${quoted(text ?? '')}.`), this.where());
  }
}
