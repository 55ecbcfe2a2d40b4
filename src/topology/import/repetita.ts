// REPETITA's .graph files: "NODES n" and "EDGES m", each followed by a header line and that many records.
import { InputError } from '../../common/errors.js';
import { US } from '../../common/time.js';
import type { Graph, GraphEdge, GraphNode, Input } from './graph.js';
import { refuseExcess } from './limits.js';
import { linesOf, numberIn, type Line } from './lines.js';

/** The count of nodes, and then their header or the first of them. */
export const REPETITA_OPENING =
  /^[ \t]*NODES[ \t]+\d+\s*\n[ \t]*(label\s+x\s+y|\S.*[ \t][-+\d.e]+[ \t]+[-+\d.e]+)[ \t]*$/im;
const KBPS = 1e3;

export function readRepetita(input: Input): Graph {
  const lines = linesOf(input);
  const nodes = section(lines, 'NODES', input).map(nodeOf);
  const records = section(lines, 'EDGES', input);
  refuseExcess(records.length, 'links', input);
  const edges = records.map(edgeOf);
  if (edges.some(({ capacityBps }) => capacityBps)) input.notice('"bw" has no unit, so it was read as kbps.');
  if (nodes.some(({ longitude, latitude }) => longitude || latitude)) {
    input.notice('Ignored "delay", which has no unit, since the file has coordinates.');
    return { nodes, edges: edges.map(({ delayNs, ...edge }) => edge), repeats: 'reverse' };
  }
  input.notice('The file has no coordinates, and its delays have no unit: they were read as microseconds.');
  return { nodes, edges, repeats: 'reverse' };
}

function section(lines: readonly Line[], name: string, { file }: Input): Line[] {
  const isHeading = ({ text }: Line): boolean => /^(NODES|EDGES)\s+\d+$/i.test(text);
  const start = lines.findIndex((line) => isHeading(line) && line.words[0].toUpperCase() === name);
  if (start < 0) throw new InputError(`this REPETITA file has no ${name} section.`, { file });
  const next = lines.findIndex((line, index) => index > start && isHeading(line));
  const body = lines.slice(start + 1, next < 0 ? undefined : next);
  const records = /^label\s+(x|src)\s/i.test(body[0]?.text ?? '') ? body.slice(1) : body;
  const { text, words, where } = lines[start];
  if (records.length !== Number(words[1])) {
    throw new InputError(`"${text}" is followed by ${records.length} records. Is the file cut short?`, where());
  }
  return records;
}

/** LABEL X Y. Edges name a node by its place in the list. */
function nodeOf({ text, where }: Line, index: number): GraphNode {
  const words = text.split(/\s+/);
  const [x, y] = words.slice(1).slice(-2);
  const label = words.slice(0, -2).join(' ');
  return { id: String(index), label, longitude: numberIn(x, 'x', where), latitude: numberIn(y, 'y', where), where };
}

/** LABEL SOURCE DESTINATION WEIGHT KBPS DELAY, for one direction. */
function edgeOf({ text, where }: Line): GraphEdge {
  const words = text.split(/\s+/);
  const [source, target, metric, kbps, delay] = ['src', 'dest', 'weight', 'bw', 'delay'].map((name, column) => {
    const value = numberIn(words[column + 1], name, where);
    if (value < 0) throw new InputError(`${name} must be 0 or more, not ${value}.`, where());
    return value;
  });
  return {
    source: `${source}`,
    target: `${target}`,
    metric,
    capacityBps: kbps * KBPS || undefined,
    delayNs: delay * US,
    where,
  };
}
