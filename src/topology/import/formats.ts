// Formats that are not read, so that a file in one is told so, and is not mistaken for a faulty file of another.
import { InputError } from '../../common/errors.js';
import { extname } from '../../common/platform/platform.js';

const READ =
  'GML, GraphML, node-link JSON, Graphviz DOT, edge lists (CSV, NetworkX, Rocketfuel weights), SNDlib, REPETITA, ' +
  "containerlab, Kathará's lab.conf, and the topology.json and p4app.json of P4 courses";

const BY_EXTENSION: readonly [RegExp, string][] = [
  [/^\.(xlsx?|xlsm|ods|numbers)$/, 'a spreadsheet (save it as CSV)'],
  [/^\.(g?pickle|pkl)$/, 'a Python pickle'],
  [/^\.(vsdx?|drawio|png|jpe?g|svg|pdf)$/, 'a drawing'],
  [/^\.(gz|bz2|xz|zip|tgz)$/, 'an archive (unpack it first)'],
  [/^\.py$/, 'a Python script, such as Mininet runs'],
  [/^\.(multiline_)?adjlist$/, 'an adjacency list'],
  [/^\.cch$/, "one of Rocketfuel's router maps"],
  [/^\.gns3$/, 'a GNS3 project'],
  [/^\.mn$/, "MiniEdit's format"],
  [/^\.imn$/, 'the format of CORE and IMUNES'],
  [/^\.ned$/, "OMNeT++'s NED"],
  [/^\.tgf$/, 'Trivial Graph Format'],
  [/^\.(g6|s6)$/, 'graph6'],
  [/^\.(geojson|kml|shp)$/, 'a map'],
  [/^\.p4$/, 'a P4 program (give it with --p4)'],
];

const BY_CONTENT: readonly [RegExp, string][] = [
  [/^(from [\w.]+ import |import (mininet|networkx|p4utils)\b|#!.*python)/m, 'a Python script, such as Mininet runs'],
  [/^\*(vertices|network)\b/im, "Pajek's format"],
  [/^%%MatrixMarket/, 'Matrix Market'],
  [/^Topology: *\( *\d+ Nodes/, "BRITE's format"],
  [/^LEDA\.GRAPH/m, "LEDA's format"],
  [/^p (edge|sp|max|min) \d+ \d+ *$/m, 'DIMACS'],
  [/^(graph|flowchart) (TD|TB|BT|LR|RL) *;?$(?!\s*\{)/m, 'a Mermaid diagram'],
  [/^@startuml/m, 'a PlantUML diagram'],
  [/^\$ns_? (duplex|simplex)-link /m, 'an ns-2 script'],
  [/^nodedef> *name/i, "GUESS's GDF"],
  [/^-?\d+ @\S+ .{0,200}-> /m, "one of Rocketfuel's router maps"],
  [/^#.*\n# GMT .*\n#.*\n(\S+( \S+)*\n){0,3}\S+ \S+ \S+ \S+ \S+/, 'an adjacency list'],
  [/^ +node_definition: /m, 'a lab of Cisco Modeling Labs'],
];

const XML_ROOTS = new Map([
  ['gexf', "Gephi's GEXF"],
  ['mxfile', 'a draw.io drawing'],
  ['mxgraphmodel', 'a draw.io drawing'],
  ['svg', 'a drawing'],
  ['lab', 'an EVE-NG lab'],
  ['graph', 'XGMML'],
  ['rspec', 'a GENI RSpec'],
]);

export function notRead(what: string, file: string): InputError {
  return new InputError(`this is ${what}, which is not read as a topology. These are: ${READ}.`, { file });
}

export function inNoFormat(file: string): InputError {
  return new InputError(`this is neither a scenario nor in a topology format that is read. These are: ${READ}.`, {
    file,
  });
}

/** Comes before the file is read, since most of these are not text. */
export function refuseByExtension(file: string): void {
  const what = BY_EXTENSION.find(([pattern]) => pattern.test(extname(file).toLowerCase()))?.[1];
  if (what) throw notRead(what, file);
}

export function refuseByContent(file: string, text: string): void {
  const what = BY_CONTENT.find(([pattern]) => pattern.test(text.slice(0, 2 ** 16)))?.[1];
  if (what) throw notRead(what, file);
}

export function xmlFormat(root: string): string {
  return XML_ROOTS.get(root) ?? `XML with the root <${root}>`;
}

/** By the keys at the top of a JSON file that is no scenario. */
export function jsonFormat(document: Record<string, unknown>): string | undefined {
  if ('adjacency' in document) return "NetworkX's adjacency JSON";
  if ('elements' in document) return "Cytoscape's JSON";
  return document.type === 'FeatureCollection' ? 'a map' : undefined;
}
