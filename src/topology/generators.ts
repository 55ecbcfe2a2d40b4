// Regular topologies, asked for by a shape and its size: ring:16, grid:4x4, leaf-spine:8x2, fat-tree:4.
import { InputError, type Place } from '../common/errors.js';
import type { Graph } from './import/graph.js';
import { MAX_NODES } from './topology.js';

type Wire = readonly [string, string];

interface Generator {
  /** How to write it, and what sizes it takes. */
  readonly usage: string;
  accepts(sizes: readonly number[]): boolean;
  switches(sizes: readonly number[]): number;
  build(sizes: readonly number[]): { names: string[]; wires: Wire[] };
}

const range = (count: number): number[] => Array.from({ length: count }, (_, index) => index);
const numbered = (prefix: string, count: number): string[] => range(count).map((index) => `${prefix}${index}`);
const fullMesh = (lower: readonly string[], upper: readonly string[]): Wire[] =>
  lower.flatMap((a) => upper.map((b): Wire => [a, b]));

const ring: Generator = {
  usage: 'ring:N, with 3 or more switches',
  accepts: (sizes) => sizes.length === 1 && sizes[0] >= 3,
  switches: ([count]) => count,
  build([count]) {
    const names = numbered('R', count);
    return { names, wires: names.map((name, index) => [name, names[(index + 1) % count]]) };
  },
};

const grid: Generator = {
  usage: 'grid:ROWSxCOLUMNS, with 2 or more switches',
  accepts: (sizes) => sizes.length === 2 && sizes[0] * sizes[1] >= 2,
  switches: ([rows, columns]) => rows * columns,
  build([rows, columns]) {
    const names = numbered('R', rows * columns);
    const wires = names.flatMap((name, index): Wire[] => [
      ...((index + 1) % columns > 0 ? [[name, names[index + 1]] as const] : []),
      ...(index + columns < names.length ? [[name, names[index + columns]] as const] : []),
    ]);
    return { names, wires };
  },
};

const leafSpine: Generator = {
  usage: 'leaf-spine:LEAVESxSPINES, with 1 to 256 of each',
  accepts: (sizes) => sizes.length === 2 && sizes.every((size) => size >= 1 && size <= 256),
  switches: ([leaves, spines]) => leaves + spines,
  build([leafCount, spineCount]) {
    const [leaves, spines] = [numbered('leaf', leafCount), numbered('spine', spineCount)];
    return { names: [...leaves, ...spines], wires: fullMesh(leaves, spines) };
  },
};

/** K pods, each of K/2 edge and K/2 aggregation switches, under (K/2)^2 core switches. */
const fatTree: Generator = {
  usage: 'fat-tree:K, with an even K from 2 to 48',
  accepts: (sizes) => sizes.length === 1 && sizes[0] >= 2 && sizes[0] <= 48 && sizes[0] % 2 === 0,
  switches: ([k]) => (5 * k * k) / 4,
  build([k]) {
    const half = k / 2;
    const [edges, aggregates, cores] = [
      numbered('edge', k * half),
      numbered('agg', k * half),
      numbered('core', half * half),
    ];
    const group = (names: string[], index: number): string[] => names.slice(index * half, (index + 1) * half);
    const wires = [
      ...range(k).flatMap((pod) => fullMesh(group(edges, pod), group(aggregates, pod))),
      ...aggregates.flatMap((name, index) => fullMesh([name], group(cores, index % half))),
    ];
    return { names: [...edges, ...aggregates, ...cores], wires };
  },
};

const GENERATORS = new Map(Object.entries({ ring, grid, 'leaf-spine': leafSpine, 'fat-tree': fatTree }));

/** Whether a name asks for a generator, rightly or not. One letter before the colon is a Windows drive. */
export function isGeneratorName(name: string): boolean {
  return /^[a-z][a-z-]+:[\w.-]*$/i.test(name);
}

export function generate(request: string, place: Place): Graph {
  const [shape, size] = request.toLowerCase().split(':');
  const generator = GENERATORS.get(shape);
  if (!generator)
    throw new InputError(`there is no generator "${shape}". There are ${[...GENERATORS.keys()].join(', ')}.`, place);
  const sizes = /^\d+(x\d+)*$/.test(size) ? size.split('x').map(Number) : [];
  if (!generator.accepts(sizes)) throw new InputError(`write ${generator.usage}.`, place);
  if (generator.switches(sizes) > MAX_NODES)
    throw new InputError(`that is over the limit of ${MAX_NODES} switches.`, place);
  const { names, wires } = generator.build(sizes);
  const where = (): Place => place;
  return {
    nodes: names.map((id) => ({ id, where })),
    edges: wires.map(([source, target]) => ({ source, target, where })),
    repeats: 'parallel',
  };
}
