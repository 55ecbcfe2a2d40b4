// Traffic matrices in files: SNDlib (native and XML), REPETITA, TopoHub's JSON and CSV.
// docs/guides/realism.md describes them.
import { InputError, printable } from '../../common/errors.js';
import { isRecord, parseJson } from '../../common/reading/yaml.js';
import { DOT_OPENING } from '../import/dot.js';
import { GML_OPENING } from '../import/gml.js';
import { JSON_OPENING, readerAmong, type Grammar } from '../import/grammars.js';
import type { Input, Where } from '../import/graph.js';
import { refuseExcess } from '../import/limits.js';
import { linesOf, numberIn } from '../import/lines.js';
import { REPETITA_OPENING } from '../import/repetita.js';
import { nativeUnit, section, SNDLIB_OPENING, xmlUnit } from '../import/sndlib.js';
import { descendantsNamed, parseXml, XML_OPENING, type Element } from '../import/xml.js';
import { readDemandTable } from './table.js';
import { amountIn, KBPS, MBPS, type DemandEnd, type FileDemand } from './file-demand.js';

const REPETITA_DEMANDS = /^[ \t]*DEMANDS[ \t]+\d+\s*\n[ \t]*(label\s+src\s|\S+[ \t]+\d+[ \t]+\d+[ \t])/im;

const GRAMMARS: readonly Grammar<FileDemand[]>[] = [
  { opening: XML_OPENING, read: readSndlibXml },
  { opening: JSON_OPENING, read: readTopoHub },
  { opening: SNDLIB_OPENING, read: readSndlibNative },
  { opening: REPETITA_DEMANDS, read: readRepetita },
  // These hold only a topology.
  { opening: REPETITA_OPENING, read: (input) => (REPETITA_DEMANDS.test(input.text) ? readRepetita(input) : []) },
  ...[GML_OPENING, DOT_OPENING].map((opening) => ({ opening, read: () => [] })),
];

/** A file in none of the grammars is a table, unless it is named as JSON. */
export function readDemands(input: Input): FileDemand[] {
  const otherwise = /\.json$/i.test(input.file) && input.text.trim() ? readTopoHub : readDemandTable;
  const demands = (readerAmong(GRAMMARS, input.text) ?? otherwise)(input);
  if (demands.length === 0) throw new InputError('this file has no demands.', { file: input.file });
  return demands;
}

/** ID ( SOURCE TARGET ) ROUTING_UNIT VALUE MAX_PATH_LENGTH */
function readSndlibNative(input: Input): FileDemand[] {
  const lines = linesOf(input);
  const unitBps = nativeUnit(lines, input) ?? MBPS;
  const records = section(lines, 'DEMANDS', input);
  refuseExcess(records.length, 'demands', input);
  return records.map(({ words, where }) => {
    const [, open, source, target, close, , value] = words;
    if (open !== '(' || close !== ')') throw new InputError('a demand starts with "ID ( SOURCE TARGET )".', where());
    return { from: [source], to: [target], bps: amountIn(value, where) * unitBps, where };
  });
}

function readSndlibXml(input: Input): FileDemand[] {
  const textOf = (demand: Element, name: string): string | undefined => descendantsNamed(demand, name)[0]?.text;
  const root = parseXml(input);
  const unitBps = xmlUnit(root) ?? MBPS;
  return descendantsNamed(root, 'demand').map((demand) => {
    const [source, target, { where }] = [textOf(demand, 'source'), textOf(demand, 'target'), demand];
    if (!source || !target) throw new InputError('this demand needs a <source> and a <target>.', where());
    return { from: [source], to: [target], bps: amountIn(textOf(demand, 'demandvalue'), where) * unitBps, where };
  });
}

/** "DEMANDS n", a header line, and LABEL SOURCE DESTINATION KBPS. A switch goes by its place in the .graph file. */
function readRepetita(input: Input): FileDemand[] {
  const lines = linesOf(input);
  const [heading, ...body] = lines.slice(lines.findIndex(({ text }) => /^DEMANDS\s/i.test(text)));
  const records = /^label\s+src\s/i.test(body[0]?.text ?? '') ? body.slice(1) : body;
  refuseExcess(records.length, 'demands', input);
  if (records.length !== Number(heading.words[1])) {
    const reason = `"${heading.text}" is followed by ${records.length} records. Is the file cut short?`;
    throw new InputError(reason, heading.where());
  }
  return records.map(({ text, where }) => {
    const [, source, target, kbps] = text.split(/\s+/);
    const [from, to] = [numberIn(source, 'src', where), numberIn(target, 'dest', where)];
    return { from, to, bps: amountIn(kbps, where) * KBPS, where };
  });
}

/** `graph.demands` maps a source's id to a mapping of targets' ids to SNDlib's values. */
function readTopoHub({ file, text, notice }: Input): FileDemand[] {
  const { value, locate } = parseJson(file, text);
  const { graph, nodes } = isRecord(value) ? value : {};
  const labels = new Map(
    (Array.isArray(nodes) ? nodes : []).filter(isRecord).map(({ id, name, label }) => [String(id), label ?? name]),
  );
  // The importer adds its id to a label that two nodes share.
  const end = (id: string): DemandEnd => (labels.get(id) ? [`${labels.get(id)}`, `${labels.get(id)}#${id}`, id] : [id]);
  notice('TopoHub gives demands no unit, so they were read as Mbit/s.');
  const demands = isRecord(graph) && isRecord(graph.demands) ? graph.demands : {};
  const count = Object.values(demands).reduce(
    (sum: number, row) => sum + Object.keys(isRecord(row) ? row : {}).length,
    0,
  );
  refuseExcess(count, 'demands', { file });
  return Object.entries(demands).flatMap(([source, targets]) => {
    if (!isRecord(targets)) {
      const reason = `the demands of ${printable(JSON.stringify(source))} must be a mapping of targets to values.`;
      throw new InputError(reason, locate(['graph', 'demands', source]));
    }
    return Object.entries(targets).map(([target, amount]) => {
      const where: Where = () => locate(['graph', 'demands', source, target]);
      const word = typeof amount === 'string' ? amount : JSON.stringify(amount);
      return { from: end(source), to: end(target), bps: amountIn(word, where) * MBPS, where };
    });
  });
}
