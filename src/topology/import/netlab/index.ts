// netlab's topology files. Every node becomes a switch, whatever device it would be.
import { isRecord, type Located } from '../../../common/reading/yaml.js';
import { Attributes, type Attribute } from '../attributes.js';
import { counted, type Graph, type GraphEdge, type GraphNode, type Input } from '../graph.js';
import { refuseExcess } from '../limits.js';
import { Lab } from './lab.js';
import type { End, Link } from './links.js';
import { Tree } from './tree.js';

const OWN_KEYS =
  /^(module|provider|plugin|groups|addressing|components|fabric|vlans|vrfs|validate|message|tools|(defaults|nodes)\..+)(\.|$)/;
const SCENARIO_KEYS = /^(topology|protection|flows|events|demands|hosts|detection|duration|expect)$/i;
/** Links of these types have no cable. */
const VIRTUAL = ['tunnel', 'loopback', 'vlan_member'];
/** netlab's attributes, under names that say their units. Its `bandwidth` limits nothing, and its unit is the device's. */
const ATTRIBUTES = new Map([
  ['isis.metric', 'isis.metric'],
  ['isis.cost', 'isis.cost'],
  ['ospf.cost', 'ospf.cost'],
  ['tc.delay', 'delay (ms)'],
  ['tc.loss', 'loss (%)'],
  ['tc.rate', 'bandwidth (kbps)'],
  ['tc.jitter', 'tc.jitter'],
  ['bandwidth', 'configured bandwidth'],
  ['mtu', 'mtu'],
  ['delay', 'delay'],
]);
/** IS-IS's, and a scenario's. */
const DEFAULT_METRIC = 10;

/** A scenario has `nodes` and `links` too, but its links have `between`. */
export function isNetlab(document: Record<string, unknown>): boolean {
  const keys = Object.keys(document);
  const { nodes, links, defaults } = document;
  const listed: unknown[] = Array.isArray(links) ? links : [];
  if (keys.some((key) => SCENARIO_KEYS.test(key)) || listed.some((link) => isRecord(link) && 'between' in link))
    return false;
  const hasDevice = [defaults, ...Object.values(nodes ?? {})].some((each) => isRecord(each) && 'device' in each);
  if (hasDevice || keys.some((key) => OWN_KEYS.test(key)))
    return keys.some((key) => /^(nodes|groups|fabric)(\.|$)/.test(key));
  const nameOf = (node: unknown): unknown => (isRecord(node) ? (node.name ?? node.node) : node);
  const names = new Set(Array.isArray(nodes) ? nodes.map(nameOf) : Object.keys(isRecord(nodes) ? nodes : {}));
  const wordsOf = (link: unknown): string[] => {
    if (!isRecord(link)) return String(link).split(/[-,]/);
    if (Array.isArray(link.interfaces)) return link.interfaces.map((end) => String(nameOf(end)));
    return Object.keys(link).map((key) => key.split('.')[0]);
  };
  return listed.flatMap(wordsOf).some((word) => names.has(word.trim())) || (isRecord(nodes) && isRecord(links));
}

export function readNetlab(located: Located, input: Input): Graph {
  const top = Tree.of(located);
  if (top.fields.has('_include'))
    top.at('_include').refuse('"_include" is not followed. Put what it names in this file.');
  const lab = new Lab(top, input);
  if (lab.nodes.size === 0) top.refuse('this netlab file has no nodes.');
  const nodes: GraphNode[] = [...lab.nodes].map(([id, { where }]) => ({ id, where }));
  const cabled = lab.links.filter(
    (link) => link.ends.length > 1 && !VIRTUAL.includes(String(valueOf(link.settings, 'type'))),
  );
  const edges: GraphEdge[] = [];
  for (const link of cabled) {
    const named = valueOf(link.settings, 'bridge');
    let bridge = typeof named === 'string' && lab.nodes.has(named) ? named : undefined;
    if (bridge === undefined && link.ends.length > 2) {
      bridge = `LAN ${nodes.length - lab.nodes.size + 1}`;
      nodes.push({ id: bridge, where: link.settings[0].where });
    }
    const pairs = bridge === undefined ? [link.ends] : link.ends.map((end) => [end, { node: bridge }]);
    for (const [near, far] of pairs) refuseExcess(edges.push(edgeOf(near, far, link, input)), 'links', input);
  }
  if (cabled.length < lab.links.length)
    input.notice(
      `Left out ${counted(lab.links.length - cabled.length, 'link')} with no cable between nodes, such as a stub or a tunnel.`,
    );
  if (nodes.length > lab.nodes.size)
    input.notice(
      `Added a switch, as in "LAN 1", for each link of more than two nodes (${nodes.length - lab.nodes.size}).`,
    );
  const plugins = top.at('plugin').items.map(({ value }) => String(value));
  if (plugins.some((name) => name !== 'fabric' && name !== 'node.clone'))
    input.notice("Of netlab's plugins, only fabric and node.clone are followed.");
  return { nodes, edges, repeats: 'parallel', reading: 'a netlab topology, with every node as a switch' };
}

function edgeOf(near: End, far: End, link: Link, input: Input): GraphEdge {
  const [there, back] = [directionOf(near, far, link, input), directionOf(far, near, link, input)];
  // A cost on one interface is not that of the way back.
  const usual = (there.metric ?? back.metric) === undefined ? undefined : DEFAULT_METRIC;
  const shared = (['delayNs', 'bandwidthBps', 'mtu'] as const).map((key) => {
    if (there[key] !== back[key])
      input.notice("A link has one delay, rate and MTU here, so where its interfaces differ the first's is used.");
    return [key, there[key] ?? back[key]];
  });
  return {
    ...there,
    ...Object.fromEntries(shared),
    metric: there.metric ?? usual,
    back: { ...back, metric: back.metric ?? usual },
  };
}

/** An interface's attributes come before its link's. */
function directionOf(from: End, to: End, { settings }: Link, input: Input): GraphEdge {
  const layers = from.settings ? [from.settings, ...settings] : settings;
  const attributes = [...ATTRIBUTES].map(([key, name]): Attribute => [name, valueOf(layers, key)]);
  return new Attributes(attributes, settings[0].where, input).edge(from.node, to.node);
}

function valueOf(layers: readonly Tree[], key: string): unknown {
  return layers.map((layer) => layer.at(key).value).find((value) => value !== undefined);
}
