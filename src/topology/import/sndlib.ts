// SNDlib's network files, native and XML. Modules and admissible paths are for planning tools, and are skipped.
import { InputError, printable } from '../../common/errors.js';
import type { Graph, GraphEdge, GraphNode, Input, Where } from './graph.js';
import { refuseExcess } from './limits.js';
import { linesOf, numberIn, type Line } from './lines.js';
import { childrenNamed, descendantsNamed, requiredAttribute, type Element } from './xml.js';

export const SNDLIB_OPENING = /^\?SNDlib|^[ \t]*(META|NODES|LINKS|DEMANDS)[ \t]*\([ \t)]*(#.*)?$/im;
const MBPS = 1e6;
const UNITS: Readonly<Record<string, number>> = { '': 1, K: 1e3, M: MBPS, G: 1e9, T: 1e12 };

/** In bits a second, if the file's META section names a unit for its demands and capacities. */
export function nativeUnit(lines: readonly Line[], input: Input): number | undefined {
  if (!lines.some((line) => opens(line, 'META'))) return undefined;
  const line = section(lines, 'META', input).find(({ text }) => /^unit\s*=/i.test(text));
  return line && unitNamed(line.text.replace(/^unit\s*=/i, ''), line.where);
}

export function xmlUnit(root: Element): number | undefined {
  const [unit] = childrenNamed(root, 'meta').flatMap((meta) => childrenNamed(meta, 'unit'));
  return unit && unitNamed(unit.text, unit.where);
}

/** Most of SNDlib's files that have one say MBITPERSEC, and `brain` says BITSPERSEC. */
function unitNamed(text: string, where: Where): number | undefined {
  const name = text.trim();
  if (name === '') return undefined;
  const prefix = /^([KMGT]?)BITS?PERSEC$/.exec(name.toUpperCase())?.[1];
  if (prefix !== undefined) return UNITS[prefix];
  const reason = `the unit ${JSON.stringify(name)} is not one of BITSPERSEC, KBITPERSEC, MBITPERSEC and GBITPERSEC.`;
  throw new InputError(printable(reason), where());
}

export function readSndlibNative(input: Input): Graph {
  const lines = linesOf(input);
  const [nodes, links] = [section(lines, 'NODES', input).map(nativeNode), section(lines, 'LINKS', input)];
  refuseExcess(links.length, 'links', input);
  const unitBps = nativeUnit(lines, input);
  const edges = links.map((line) => nativeLink(line, unitBps));
  // Of the numbers after a link's ends, the first and the third are read.
  const hasMore = links.some(({ words }) => [words[6], ...words.slice(8)].some((word) => Number(word) > 0));
  describe(edges, unitBps, hasMore, input);
  return { nodes, edges, repeats: 'reverse' };
}

export function readSndlibXml(root: Element, input: Input): Graph {
  const [structure = root] = childrenNamed(root, 'networkstructure');
  const textOf = (parent: Element, name: string): string | undefined => descendantsNamed(parent, name)[0]?.text;
  const isDrawing = childrenNamed(structure, 'nodes')[0]?.attributes.get('coordinatestype') === 'pixel';
  if (isDrawing) input.notice('The coordinates are pixels of a drawing, so they were not used.');
  const nodes = descendantsNamed(structure, 'node').map((node): GraphNode => {
    const position =
      isDrawing || textOf(node, 'x') === undefined ? {} : coordinates(textOf(node, 'x'), textOf(node, 'y'), node.where);
    return { id: requiredAttribute(node, 'id'), ...position, where: node.where };
  });
  const unitBps = xmlUnit(root);
  const edges = descendantsNamed(structure, 'link').map((link) => {
    const [source, target] = [textOf(link, 'source'), textOf(link, 'target')];
    if (!source || !target) throw new InputError('this link needs a <source> and a <target>.', link.where());
    const [installed] = childrenNamed(link, 'preinstalledmodule');
    const capacity = installed && textOf(installed, 'capacity');
    return { source, target, ...linkValues(capacity ?? '0', textOf(link, 'routingcost') ?? '0', link.where, unitBps) };
  });
  const hasMore = ['addmodule', 'setupcost'].some((name) => descendantsNamed(structure, name).length > 0);
  describe(edges, unitBps, hasMore, input);
  return { nodes, edges, repeats: 'reverse' };
}

function describe(
  edges: readonly GraphEdge[],
  unitBps: number | undefined,
  hasPlanningData: boolean,
  { notice }: Input,
): void {
  if (!unitBps && edges.some(({ capacityBps }) => capacityBps))
    notice('Pre-installed capacities have no unit, so they were read as Mbps.');
  if (hasPlanningData)
    notice("Ignored the links' setup costs, and the capacities and costs of modules that could be added.");
}

/** The lines between `NAME (` and the `)` that stands alone. */
export function section(lines: readonly Line[], name: string, { file }: Input): Line[] {
  const start = lines.findIndex((line) => opens(line, name));
  if (start < 0)
    throw new InputError(`this SNDlib file has no ${name} section. Is it a model, not a network?`, { file });
  if (lines[start].words[2] === ')') return [];
  const end = lines.findIndex(({ text }, index) => index > start && text === ')');
  if (end < 0)
    throw new InputError(`the ${name} section is never closed. Is the file cut short?`, lines[start].where());
  return lines.slice(start + 1, end);
}

function opens({ text }: Line, name: string): boolean {
  return /^(\w+)\s*\(/.exec(text)?.[1].toUpperCase() === name;
}

/** ID [( LONGITUDE LATITUDE )] */
function nativeNode({ words, where }: Line): GraphNode {
  const [id, open, x, y] = words;
  return { id, ...(open && x !== ')' && coordinates(x, y, where)), where };
}

/** ID ( SOURCE TARGET ) CAPACITY CAPACITY_COST ROUTING_COST SETUP_COST ( MODULES ) */
function nativeLink({ words, where }: Line, unitBps?: number): GraphEdge {
  const [, open, source, target, close, capacity = '0', , routingCost = '0'] = words;
  if (open !== '(' || close !== ')') throw new InputError('a link starts with "ID ( SOURCE TARGET )".', where());
  return { source, target, ...linkValues(capacity, routingCost, where, unitBps) };
}

function coordinates(x: string | undefined, y: string | undefined, where: Where): Partial<GraphNode> {
  return { longitude: numberIn(x, 'the longitude', where), latitude: numberIn(y, 'the latitude', where) };
}

/** SNDlib writes 0 for a value that it does not have. */
function linkValues(
  capacity: string,
  routingCost: string,
  where: Where,
  unitBps = MBPS,
): Omit<GraphEdge, 'source' | 'target'> {
  const positive = (value: number): number | undefined => (value > 0 ? value : undefined);
  return {
    capacityBps: positive(numberIn(capacity, 'the capacity', where) * unitBps),
    metric: positive(numberIn(routingCost, 'the routing cost', where)),
    where,
  };
}
