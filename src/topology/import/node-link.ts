// Node-link JSON, as NetworkX, TopoHub and d3 write it.
import { InputError } from '../../common/errors.js';
import { isRecord, type Located } from '../../common/reading/yaml.js';
import { MAX_LINKS, MAX_NODES } from '../topology.js';
import { Attributes } from './attributes.js';
import type { Graph, Input } from './graph.js';
import { refuseExcess, tooMany } from './limits.js';

type Fields = Record<string, unknown>;

/** Where NetJSON, graphology and others keep a node's or an edge's attributes. */
const CONTAINERS = ['properties', 'attributes', 'data', 'metadata'];

/** A scenario has `nodes` and `links` too, but its links have `between`. */
export function isNodeLink(document: Fields): boolean {
  if (['directed', 'multigraph', 'edges'].some((name) => keyIn(document, name))) return true;
  const links = document[keyIn(document, 'links') ?? ''];
  return Array.isArray(links) && isRecord(links[0]) && keyIn(links[0], 'source') !== undefined;
}

export function readNodeLink({ value: parsed, locate }: Located, input: Input): Graph {
  const document = parsed as Fields;
  const itemsAt = (key: string, more: (item: Fields, index: number) => Fields = () => ({})): Attributes[] => {
    const list = document[key];
    if (!Array.isArray(list)) throw new InputError(`"${key}" must be a list.`, locate([key]));
    // Finding the place of the first item too many would take long in so large a file.
    if (key === nodesKey && list.length > MAX_NODES) throw tooMany('nodes', { file: input.file });
    if (repeats === 'parallel' && list.length > MAX_LINKS) throw tooMany('links', { file: input.file });
    refuseExcess(list.length, 'links', input);
    return list.map((value: unknown, index) => {
      const item = isRecord(value) ? value : { id: value };
      const nested = CONTAINERS.map((name) => item[name]).filter(isRecord);
      const entries = [{ ...item, ...more(item, index) }, ...nested].flatMap(Object.entries);
      return new Attributes(entries, () => locate([key, index]), input);
    });
  };
  const flag = (name: string): unknown => document[keyIn(document, name) ?? ''];
  const isUndirected = flag('directed') !== true && typeof flag('multigraph') === 'boolean';
  const repeats = !isUndirected ? 'reverse' : flag('multigraph') ? 'parallel' : 'same';
  const nodesKey = keyIn(document, 'nodes');
  const edges = itemsAt(keyIn(document, 'edges') ?? keyIn(document, 'links') ?? 'edges').map((edge) => edge.edge());
  // d3 leaves ids out, and its links then give either a node's name or its place in the list.
  const byIndex = edges.every(({ source }) => /^\d+$/.test(source));
  const impliedId = (item: Fields, index: number): Fields =>
    keyIn(item, 'id') ? {} : { id: byIndex ? index : item.name };
  return {
    nodes: nodesKey === undefined ? undefined : itemsAt(nodesKey, impliedId).map((node) => node.node()),
    edges,
    repeats,
  };
}

function keyIn(fields: Fields, name: string): string | undefined {
  return Object.keys(fields).find((key) => key.toLowerCase() === name);
}
