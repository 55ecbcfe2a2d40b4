// Tells a topology file's format from its contents, and reads it. docs/reference/topologies.md describes the formats.
import { InputError, printable } from '../../common/errors.js';
import { extname } from '../../common/platform/platform.js';
import { isRecord, parseJson, parseYaml } from '../../common/reading/yaml.js';
import { isContainerlab, readContainerlab } from './containerlab.js';
import { KATHARA_INTERFACE, readKathara } from './courses/kathara.js';
import { isMininet, readMininet } from './courses/mininet.js';
import { readDot } from './dot.js';
import { readEdgeList } from './edge-list/index.js';
import { inNoFormat, jsonFormat, notRead, refuseByContent, xmlFormat } from './formats.js';
import { readGml } from './gml.js';
import { quoted, type Graph, type Input } from './graph.js';
import { readGraphml } from './graphml.js';
import { isNetworkxEdgeList, readNetworkxEdgeList } from './networkx.js';
import { isNodeLink, readNodeLink } from './node-link.js';
import { readRepetita } from './repetita.js';
import { readSndlibNative, readSndlibXml } from './sndlib.js';
import { parseXml } from './xml.js';

type Reader = (input: Input) => Graph;

const MAX_NAMES_SHOWN = 20;

/** The first pattern that a file's text matches gives its format. */
const BY_CONTENT: readonly [RegExp, Reader][] = [
  [/^\s*</, readXml],
  [/^\?SNDlib|^[ \t]*NODES[ \t]*\(/im, readSndlibNative],
  [/^[ \t]*NODES[ \t]+\d+[ \t]*$/im, readRepetita],
  [/^[ \t]*(strict\s+)?(di)?graph(\s+("[^"\n]*"|[^\s"[{]+))?\s*\{/im, readDot],
  [/^[ \t]*graph\s*\[/im, readGml],
  [KATHARA_INTERFACE, readKathara],
];

/** For a file that matches no pattern, so that its own format's reader says what is wrong. */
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
export function readGraph(input: Input): Graph | undefined {
  return readerOf(input.file, input.text)?.(input);
}

/** Knows a file's format without reading the graph, which may need settings that are not known yet. */
export function readerOf(file: string, text: string): Reader | undefined {
  if (text.trim() === '') throw new InputError('the file is empty.', { file });
  const read = formatOf(file, text);
  return read && ((input) => withNothingDroppedSilently(read, input));
}

function formatOf(file: string, text: string): Reader | undefined {
  const extension = extname(file).toLowerCase();
  if (/^\s*\{/.test(text) && !/^\.ya?ml$/.test(extension)) return jsonReader(file, text);
  refuseByContent(file, text);
  if (/^\.ya?ml$/.test(extension)) return yamlReader(file, text);
  const read = BY_CONTENT.find(([pattern]) => pattern.test(text))?.[1];
  if (read) return read;
  if (/^(links|topology):/im.test(text)) return yamlReader(file, text);
  if (extension === '.json') return jsonReader(file, text);
  if (isNetworkxEdgeList(text)) return readNetworkxEdgeList;
  return BY_EXTENSION.get(extension) ?? (/^["']?[\w$]+["']? *:(\s|$)/m.test(text) ? undefined : readUnknown);
}

function readXml(input: Input): Graph {
  const root = parseXml(input);
  if (root.name === 'graphml') return readGraphml(root, input);
  if (root.name === 'network') return readSndlibXml(root, input);
  if (root.name !== 'html') throw notRead(printable(xmlFormat(root.name)), input.file);
  throw new InputError("this file's root is <html>. It is a web page: download the raw file.", root.where());
}

function jsonReader(file: string, text: string): Reader | undefined {
  const { value, locate } = parseJson(file, text);
  if (!isRecord(value)) return undefined;
  const other = jsonFormat(value);
  if (other) throw notRead(other, file);
  if (isMininet(value)) return (input) => readMininet(value, locate, input);
  if (isContainerlab(value)) return (input) => readContainerlab({ value, locate }, input);
  return isNodeLink(value) ? (input) => readNodeLink(value, locate, input) : undefined;
}

/** Most YAML files are scenarios, and are not parsed twice. */
function yamlReader(file: string, text: string): Reader | undefined {
  if (!/^topology:/m.test(text) || !/^[ \t]+nodes:|^topology:.*\bnodes:/m.test(text)) return undefined;
  const located = parseYaml(file, text, ['node']);
  return isRecord(located.value) && isContainerlab(located.value)
    ? (input) => readContainerlab(located, input)
    : undefined;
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

function withNothingDroppedSilently(read: Reader, input: Input): Graph {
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
