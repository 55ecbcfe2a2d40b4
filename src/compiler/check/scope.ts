import { didYouMean } from '../../common/errors.js';
import { fail } from '../diagnostics.js';
import type * as ast from '../syntax/ast.js';
import type { Value } from './values.js';

interface Binding {
  value: Value;
  name: ast.Name;
  order: number;
}

/**
 * Names and what they stand for (P4_16 6.9). A scope sees only what its parent held when it was made, so a body that is
 * inlined later still means what it meant where it was written.
 */
export class Scope {
  /** A name has several bindings only when it is an overloaded function. */
  private readonly bindings = new Map<string, Binding[]>();
  private count = 0;

  constructor(
    private readonly parent?: Scope,
    private readonly visibleInParent = 0,
  ) {}

  child(): Scope {
    return new Scope(this, this.count);
  }

  declare(name: ast.Name, value: Value): void {
    const earlier = this.bindings.get(name.name)?.[0].name.at;
    if (earlier) {
      const where = earlier.file === name.at.file ? `line ${earlier.line}` : `${earlier.file}:${earlier.line}`;
      fail(name.at, `"${name.name}" is already declared, at ${where}.`);
    }
    this.redeclare(name, value);
  }

  redeclare(name: ast.Name, value: Value): void {
    this.bindings.set(name.name, [...(this.bindings.get(name.name) ?? []), { value, name, order: this.count++ }]);
  }

  /** What this very scope binds the name to. */
  own(name: string): Value | undefined {
    return this.bindings.get(name)?.at(-1)!.value;
  }

  find(name: string, isGlobal = false, visible = Infinity): Value | undefined {
    const bindings = isGlobal && this.parent ? undefined : this.bindings.get(name);
    const found = bindings?.findLast(({ order }) => order < visible);
    return found?.value ?? this.parent?.find(name, isGlobal, this.visibleInParent);
  }

  /** Whether the nearest declaration of a name is that of a parameter. */
  isParameter(name: string): boolean {
    const binding = this.bindings.get(name)?.[0];
    return binding ? 'direction' in binding.name : (this.parent?.isParameter(name) ?? false);
  }

  lookUp({ name, at, isGlobal }: ast.Name & { isGlobal?: boolean }): Value {
    return this.find(name, isGlobal) ?? fail(at, `"${name}" is not declared.${this.hint(name)}`);
  }

  private hint(name: string): string {
    if (name === 'this') return ' It exists only in the body of an abstract method.';
    if (['packet_in', 'packet_out', 'NoAction', 'exact'].includes(name)) return ' Is #include <core.p4> missing?';
    if (['standard_metadata_t', 'V1Switch'].includes(name)) return ' Is #include <v1model.p4> missing?';
    const others = this.names().filter((other) => other !== name);
    return didYouMean(name, others);
  }

  private names(): string[] {
    return [...(this.parent?.names() ?? []), ...this.bindings.keys()];
  }
}

/** Refuses a list in which a name comes twice. */
export function checkDistinct(names: ast.Name[], what: string): void {
  const seen = new Set<string>();
  for (const { name, at } of names) {
    if (seen.has(name)) fail(at, `there is already a ${what} named "${name}".`);
    seen.add(name);
  }
}
