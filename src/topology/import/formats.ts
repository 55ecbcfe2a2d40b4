// Formats that are not read, so that a file in one is told so, and is not mistaken for a faulty file of another.
import { InputError } from '../../common/errors.js';
import { extname } from '../../common/platform/platform.js';
import { lookAlikeOf } from './edge-list/look-alikes.js';

const READ =
  'GML, GraphML, node-link JSON, Graphviz DOT, edge lists (CSV, NetworkX), Rocketfuel, SNDlib, REPETITA, ' +
  "containerlab, netlab, Kathará's lab.conf, and the topology.json and p4app.json of P4 courses";

const BY_EXTENSION: readonly [RegExp, string][] = [
  [/^\.(xlsx?|xlsm|ods|numbers)$/, 'a spreadsheet (save it as CSV)'],
  [/^\.(g?pickle|pkl)$/, 'a Python pickle'],
  [/^\.(vsdx?|drawio|png|jpe?g|svg|pdf)$/, 'a drawing'],
  [/^\.(gz|bz2|xz|zip|tgz)$/, 'an archive (unpack it first)'],
  [/^\.py$/, 'a Python script, such as Mininet runs'],
  [/^\.(multiline_)?adjlist$/, 'an adjacency list'],
  [/^\.(cc|cpp|java|sh|tcl|m)$/, 'a program or a script'],
  [/^\.gns3$/, 'a GNS3 project'],
  [/^\.traffic$/, "a list of flows for p4-utils' traffic generator"],
  [/^\.mn$/, "MiniEdit's format"],
  [/^\.imn$/, 'the format of CORE and IMUNES'],
  [/^\.ned$/, "OMNeT++'s NED"],
  [/^\.lgl$/, "LGL's adjacency list"],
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
  [/^#.*\n# GMT .*\n#.*\n(\S+( \S+)*\n){0,3}\S+ \S+ \S+ \S+ \S+/, 'an adjacency list'],
  [/^\d+ \(\d+\)\s+\[[\d, ]*\] *$/m, "aSHIIP's format"],
  [/^(#.*\n)*router *\n[^]*\nlink *\n/, "the Abilene data set's tables of routers and links"],
  [/^(#.*\n)*(\d+\|\d+\|-?\d(\|.*)?\n){0,999}\d+\|\d+\|-1\b/, "CAIDA's list of AS relationships"],
  [/^(node N\d+|link L\d+): /m, "CAIDA's Internet Topology Data Kit"],
  [/^<NUMBER OF (ZONES|NODES)>/m, 'a road network in TNTP'],
  [/^(NODE_COORD|EDGE_WEIGHT|EDGE_DATA)_SECTION/m, "TSPLIB's format"],
  [/^SECTION Graph/im, "SteinLib's format"],
  [/^dl\s+n *= *\d/i, "UCINET's DL"],
  [/^\(tlp /, "Tulip's format"],
  [/^\*node data/im, "Netdraw's VNA"],
  [/^\s*a_node: /m, 'a KNE topology'],
  [/^network \w+.*\s*\{/m, "OMNeT++'s NED"],
  [/^node \w+ \{\n\s+type /m, 'the format of CORE and IMUNES'],
  [/^hostname \S+\n[^]{0,5000}^interface \S/m, "a router's configuration"],
  [/^switches \d+\nhosts \d+\n/, 'the topo.txt of p4lang/p4app'],
  [/^(table_add|table_set_default|mc_mgrp_create|mirroring_add) \S/m, "a file of a switch's commands"],
  [/^#! ?\/|^#include *[<"]/m, 'a program or a script'],
];

/** By the keys of a JSON or YAML file. A dot leads to a key below, and `0` to a list's first item. */
const BY_KEYS: readonly [string, string][] = [
  ['adjacency', "NetworkX's adjacency JSON"],
  ['elements', "Cytoscape's JSON"],
  ['features.0.geometry', 'a map'],
  ['program targets', 'a package of p4lang/p4app'],
  ['nodes.0.node_definition', 'a lab of Cisco Modeling Labs'],
  ['topology.computes', 'a GNS3 project'],
  ['application switches', "MiniEdit's format"],
  ['edges.0.node1.hostname', "Batfish's layer-1 topology"],
  ['links.0.a_node', 'a KNE topology'],
  ['links.0.src.device', "ONOS's list of links"],
  ['devices ports', "ONOS's network configuration"],
  ['ietf-network:networks', 'a YANG network (RFC 8345)'],
  ['network-topology', "OpenDaylight's topology"],
  ['nodes.0.interfaces.0.args', 'a TiNET specification'],
  ['services', 'a Docker Compose file'],
  ['apiVersion kind', 'a Kubernetes manifest'],
  ['all.children', 'an Ansible inventory'],
  ['all.hosts', 'an Ansible inventory'],
  ['table_entries', "a switch's table entries"],
  ['header_types pipelines', 'a program compiled for BMv2'],
  ['switches hosts links.0.between', 'an inventory (give it with --inventory)'],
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
  return new InputError(
    `this is ${what}, which is not read as a topology. These are: ${READ}. If it is one of them, set topology.format.`,
    { file },
  );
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
  const what = BY_CONTENT.find(([pattern]) => pattern.test(text.slice(0, 2 ** 16)))?.[1] ?? lookAlikeOf(text);
  if (what) throw notRead(what, file);
}

export function xmlFormat(root: string): string {
  return XML_ROOTS.get(root) ?? `XML with the root <${root}>`;
}

export function refuseByKeys(file: string, document: unknown): void {
  const has = (path: string): boolean =>
    path.split('.').reduce((value: unknown, key) => Object(value)[key], document) !== undefined;
  const what = BY_KEYS.find(([paths]) => paths.split(' ').every(has))?.[1];
  if (what) throw notRead(what, file);
}
