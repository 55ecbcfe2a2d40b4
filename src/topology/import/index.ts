// Tells a topology file's format, and reads it. The manual's page on topologies describes the formats.
import { InputError, printable } from '../../common/errors.js';
import { extname } from '../../common/platform/platform.js';
import { isRecord, parseJson, parseYaml, type Located } from '../../common/reading/yaml.js';
import { isContainerlab, readContainerlab } from './containerlab.js';
import { KATHARA_INTERFACE, readKathara } from './courses/kathara.js';
import { isMininet, readMininet } from './courses/mininet.js';
import { DOT_OPENING, readDot } from './dot.js';
import { readEdgeList } from './edge-list/index.js';
import { inNoFormat, notRead, refuseByContent, refuseByKeys, xmlFormat } from './formats.js';
import { GML_OPENING, readGml } from './gml.js';
import { JSON_OPENING, readerAmong, type Grammar } from './grammars.js';
import { quoted, type Format, type Graph, type Input } from './graph.js';
import { readGraphml } from './graphml.js';
import { isNetlab, readNetlab } from './netlab/index.js';
import { isNetworkxEdgeList, readNetworkxEdgeList } from './networkx.js';
import { isNodeLink, readNodeLink } from './node-link.js';
import { readRepetita, REPETITA_OPENING } from './repetita.js';
import { readRocketfuel, ROCKETFUEL_OPENING } from './rocketfuel.js';
import { readSndlibNative, readSndlibXml, SNDLIB_OPENING } from './sndlib.js';
import { parseXml, XML_OPENING } from './xml.js';

type File = Pick<Input, 'file' | 'text'>;
/** Gives the file as JSON or YAML. A caller that needs the document too can so have it parsed once. */
type Parse = () => Located;
type Reader = (input: Input, parse: Parse) => Graph;

const MAX_NAMES_SHOWN = 20;

const READERS: Readonly<Record<Format, Reader>> = {
  gml: readGml,
  graphml: (input) => readGraphml(parseXml(input), input),
  'node-link': ofDocument(readNodeLink, 'nodes'),
  dot: readDot,
  sndlib: (input) => (XML_OPENING.test(input.text) ? readSndlibXml(parseXml(input), input) : readSndlibNative(input)),
  repetita: readRepetita,
  rocketfuel: readRocketfuel,
  'edge-list': readEdgeList,
  networkx: readNetworkxEdgeList,
  containerlab: ofDocument(readContainerlab, 'topology'),
  netlab: ofDocument(readNetlab, 'nodes'),
  kathara: readKathara,
  'p4-tutorials': ofDocument(readMininet, 'switches'),
  'p4-utils': ofDocument(readMininet, 'topology'),
};

const GRAMMARS: readonly Grammar<Graph>[] = [
  { opening: XML_OPENING, read: readXml },
  { opening: GML_OPENING, read: readGml },
  { opening: DOT_OPENING, read: readDot },
  { opening: SNDLIB_OPENING, read: readSndlibNative },
  { opening: REPETITA_OPENING, read: readRepetita },
  { opening: ROCKETFUEL_OPENING, read: readRocketfuel },
  { opening: KATHARA_INTERFACE, read: readKathara },
];

/** The formats that are JSON or YAML, each with the test of its keys. */
const DOCUMENTS: readonly [(document: Record<string, unknown>) => boolean, Format][] = [
  [isMininet, 'p4-utils'],
  [isContainerlab, 'containerlab'],
  [isNodeLink, 'node-link'],
  [isNetlab, 'netlab'],
];

/** For a file that opens in no grammar, so that its own format's reader says what is wrong. */
const BY_EXTENSION = new Map<string, Reader>([
  ['.gml', readGml],
  ['.graph', readRepetita],
  ['.graphml', readXml],
  ['.xml', readXml],
  ['.dot', readDot],
  ['.gv', readDot],
  ...['.csv', '.tsv', '.txt', '.edges', '.edgelist', '.intra', '.weights'].map((each) => [each, readEdgeList] as const),
]);

/** Undefined for a file in none of the topology formats, which may be a scenario. */
export function readGraph(input: Input, parse?: Parse): Graph | undefined {
  let located: Located | undefined;
  parse ??= () => (located ??= parseDocument(input.file, input.text, ['node', 'nodes']));
  const format = input.layout?.format;
  const read = format ? READERS[format] : readerOf(input, parse);
  return read && withNothingDroppedSilently((each) => read(each, parse), input);
}

/** Does not read the graph, which may need settings that are not known yet. */
export function isTopology(file: File, parse: Parse): boolean {
  return readerOf(file, parse) !== undefined;
}

/** `nameKeys` are those under which YAML's 1.10 is not 1.1. */
export function parseDocument(file: string, text: string, nameKeys: readonly string[]): Located {
  const extension = extname(file).toLowerCase();
  const isJson = extension === '.json' || (JSON_OPENING.test(text) && !/^\.ya?ml$/.test(extension));
  return isJson ? parseJson(file, text) : parseYaml(file, text, nameKeys);
}

function readerOf({ file, text }: File, parse: Parse): Reader | undefined {
  if (text.trim() === '') throw new InputError('the file is empty.', { file });
  const extension = extname(file).toLowerCase();
  if (/^\.ya?ml$/.test(extension) || JSON_OPENING.test(text)) return documentReader(file, parse);
  if (/^(links|topology):/m.test(text)) return unlessForeign({ file, text }, () => documentReader(file, parse));
  const read = readerAmong(GRAMMARS, text);
  if (read) return (input) => unlessForeign(input, () => read(input));
  if (isNetworkxEdgeList(text)) return readNetworkxEdgeList;
  refuseByContent(file, text);
  if (extension === '.json' || /^(links|topology):/im.test(text)) return documentReader(file, parse);
  const hasKeys = /^["']?[\w$]+["']? *:(\s|$)/m.test(text);
  return BY_EXTENSION.get(extension) ?? (hasKeys ? documentReader(file, parse) : readUnknown);
}

function documentReader(file: string, parse: Parse): Reader | undefined {
  const { value } = parse();
  if (!isRecord(value)) return undefined;
  refuseByKeys(file, value);
  const format = DOCUMENTS.find(([test]) => test(value))?.[1];
  return format && READERS[format];
}

function ofDocument(read: (located: Located, input: Input) => Graph, key: string): Reader {
  return (input, parse) => {
    const located = parse();
    if (isRecord(located.value)) return read(located, input);
    throw new InputError(`a file in this format is a mapping of keys, with "${key}" among them.`, located.locate([]));
  };
}

/** A file that fails in the grammar that it seemed to open in may be in a format that is not read. */
function unlessForeign<Value>({ file, text }: File, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    refuseByContent(file, text);
    throw error;
  }
}

function readXml(input: Input): Graph {
  const root = parseXml(input);
  if (root.name === 'graphml') return readGraphml(root, input);
  if (root.name === 'network') return readSndlibXml(root, input);
  if (root.name !== 'html') throw notRead(printable(xmlFormat(root.name)), input.file);
  throw new InputError("this file's root is <html>. It is a web page: download the raw file.", root.where());
}

/** A file with a name that says nothing is an edge list only if its links meet, and no column is left over. */
function readUnknown(input: Input): Graph {
  try {
    const graph = readEdgeList(input);
    const meet = new Set(graph.edges.flatMap(({ source, target }) => [source, target])).size <= graph.edges.length + 1;
    if (input.layout?.columns || (meet && graph.edges.length > 1 && !/no header.*ignoring/.test(graph.reading!)))
      return graph;
  } catch (error) {
    if (!(error instanceof InputError) || input.layout?.columns) throw error;
  }
  throw inNoFormat(input.file);
}

function withNothingDroppedSilently(read: (input: Input) => Graph, input: Input): Graph {
  const [ignored, found] = [new Set<string>(), new Set<string>()];
  const graph = read({ ...input, ignored, found });
  const missing = Object.entries(input.layout?.columns ?? {}).find(([key, name]) => name !== false && !found.has(key));
  if (missing) {
    const reason = `topology.columns.${missing[0]} names ${quoted(`${missing[1]}`)}, and no link has that attribute.`;
    throw new InputError(reason, { file: input.file });
  }
  const names = [...ignored].slice(0, MAX_NAMES_SHOWN).map(quoted);
  if (names.length > 0) {
    const more = ignored.size > names.length ? ` and ${ignored.size - names.length} more` : '';
    input.notice(
      `Ignored the links' ${names.join(', ')}${more}. topology.columns can make use of one, as in { metric: ${names[0]} }.`,
    );
  }
  return graph;
}
