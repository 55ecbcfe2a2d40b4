// Tells a topology file's format from its contents, and reads it. docs/topologies.md describes the formats.
import { InputError, printable } from '../../common/errors.js';
import { extname } from '../../common/platform.js';
import { isRecord, parseJson } from '../../common/yaml.js';
import { readEdgeList } from './csv.js';
import { readGml } from './gml.js';
import type { Graph, Input } from './graph.js';
import { readGraphml } from './graphml.js';
import { isMininet, readMininet } from './mininet.js';
import { isNodeLink, readNodeLink } from './node-link.js';
import { readRepetita } from './repetita.js';
import { readSndlibNative, readSndlibXml } from './sndlib.js';
import { parseXml } from './xml.js';

type Reader = (input: Input) => Graph | undefined;

const notATopology: Reader = () => undefined;

/** The first pattern that a file's text matches gives its format. */
const BY_CONTENT: readonly [RegExp, Reader][] = [
  [/^\s*</, readXml],
  [/^\s*\{/, readJson],
  [/^\?SNDlib|^[ \t]*NODES[ \t]*\(/im, readSndlibNative],
  [/^[ \t]*NODES[ \t]+\d+[ \t]*$/im, readRepetita],
  [/^[ \t]*graph\s*\[/im, readGml],
  [/^(links|topology):/im, notATopology],
];

/** For a file that matches no pattern, so that its own format's reader says what is wrong. */
const BY_EXTENSION = new Map<string, Reader>([
  ['.gml', readGml],
  ['.graph', readRepetita],
  ['.graphml', readXml],
  ['.xml', readXml],
  ['.json', readJson],
  ...['.csv', '.tsv', '.txt', '.edges', '.edgelist'].map((extension) => [extension, readEdgeList] as const),
]);

/** Undefined for a file in none of the topology formats, which may be a scenario. */
export function readGraph(input: Input): Graph | undefined {
  const extension = extname(input.file).toLowerCase();
  if (input.text.trim() === '') throw new InputError('the file is empty.', { file: input.file });
  if (extension === '.yaml' || extension === '.yml') return undefined;
  const read = BY_CONTENT.find(([pattern]) => pattern.test(input.text))?.[1] ?? BY_EXTENSION.get(extension);
  return read?.(input);
}

function readXml(input: Input): Graph {
  const root = parseXml(input);
  if (root.name === 'graphml') return readGraphml(root, input);
  if (root.name === 'network') return readSndlibXml(root, input);
  const advice =
    root.name === 'html' ? 'It is a web page: download the raw file.' : 'It is neither GraphML nor an SNDlib network.';
  throw new InputError(`this file's root is <${printable(root.name)}>. ${advice}`, root.where());
}

function readJson(input: Input): Graph | undefined {
  const { value, locate } = parseJson(input.file, input.text);
  if (!isRecord(value)) return undefined;
  if (isMininet(value)) return readMininet(value, locate, input);
  return isNodeLink(value) ? readNodeLink(value, locate, input) : undefined;
}
