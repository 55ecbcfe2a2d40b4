// A value in a netlab file, where `ospf.cost: 5` is short for `ospf: { cost: 5 }` at any level.
import { InputError, printable } from '../../../common/errors.js';
import { isRecord, type Located, type Path } from '../../../common/reading/yaml.js';
import type { Where } from '../graph.js';

/** A value as it is written, and the steps of its dotted key that are still to be taken. */
interface Part {
  readonly steps: readonly string[];
  readonly value: unknown;
  readonly path: Path;
}

export class Tree {
  private children?: Map<string, Tree>;

  private constructor(
    private readonly parts: readonly Part[],
    private readonly locate: Located['locate'],
  ) {}

  static of({ value, locate }: Located): Tree {
    return new Tree([{ steps: [], value, path: [] }], locate);
  }

  /** As it is written. For a mapping, use `fields`. */
  get value(): unknown {
    const last = this.parts.at(-1);
    return last?.steps.length ? {} : last?.value;
  }

  /** netlab reads YAML 1.1, in which yes and on are true too. */
  get isTrue(): boolean {
    return /^(true|yes|on)$/i.test(String(this.value));
  }

  get where(): Where {
    return () => this.locate(this.parts[0]?.path ?? []);
  }

  /** Empty for anything but a mapping. */
  get fields(): ReadonlyMap<string, Tree> {
    if (this.children) return this.children;
    const byKey = new Map<string, Part[]>();
    for (const { steps, value, path } of this.parts.flatMap(partsBelow)) {
      const part = { steps: steps.slice(1), value, path };
      if (!byKey.get(steps[0])?.push(part)) byKey.set(steps[0], [part]);
    }
    this.children = new Map([...byKey].map(([key, parts]) => [key, new Tree(parts, this.locate)]));
    return this.children;
  }

  /** netlab takes one value for a list of one. */
  get items(): Tree[] {
    const { value } = this;
    if (!Array.isArray(value)) return value === undefined || value === null ? [] : [this];
    const { path } = this.parts.at(-1)!;
    return value.map((item, index) => new Tree([{ steps: [], value: item, path: [...path, index] }], this.locate));
  }

  /** What a dotted key leads to. Its value is undefined if there is nothing. */
  at(key: string): Tree {
    const nothing = new Tree([], () => this.where());
    return key.split('.').reduce((tree: Tree, step) => tree.fields.get(step) ?? nothing, this);
  }

  refuse(reason: string): never {
    throw new InputError(printable(reason), this.where());
  }
}

function partsBelow(part: Part): Part[] {
  if (part.steps.length > 0) return [part];
  const entries = Object.entries(isRecord(part.value) ? part.value : {});
  return entries.map(([key, value]) => ({ steps: key.split('.'), value, path: [...part.path, key] }));
}
