// GraphML, as the Internet Topology Zoo, NetworkX, Gephi and yEd write it.
import { InputError } from '../../common/errors.js';
import { Attributes } from './attributes.js';
import type { Graph, Input } from './graph.js';
import { withoutGroups } from './groups.js';
import { childrenNamed, descendantsNamed, requiredAttribute, type Element } from './xml.js';

/** An edge's XML attributes that GraphML itself defines. People add others, such as weight="5". */
const STRUCTURE = /^(id|directed|(source|target)(port)?)$/;

export function readGraphml(root: Element, input: Input): Graph {
  const graphs = childrenNamed(root, 'graph');
  if (graphs.length !== 1)
    throw new InputError(`a GraphML file holds one graph, and this has ${graphs.length}.`, root.where());
  const [graph] = graphs;
  const [hyperedge] = descendantsNamed(graph, 'hyperedge');
  if (hyperedge) throw new InputError('a hyperedge is not a link between two switches.', hyperedge.where());

  const keys = childrenNamed(root, 'key');
  const names = new Map(keys.map(({ attributes }) => [attributes.get('id'), attributes.get('attr.name')]));
  const nameOf = (id = ''): string => names.get(id) ?? id;
  const attributesOf = (element: Element): Attributes => {
    const defaults = keys
      .filter(({ attributes }) => [element.name, 'all'].includes(attributes.get('for')?.toLowerCase() ?? 'all'))
      .flatMap((key) =>
        childrenNamed(key, 'default').map(({ text }) => [nameOf(key.attributes.get('id')), text] as const),
      );
    const data = childrenNamed(element, 'data');
    const given = data.map(({ attributes, text }) => [nameOf(attributes.get('key')), text] as const);
    const drawn = data
      .flatMap((item) => descendantsNamed(item, `${element.name}label`))
      .map(({ text }) => ['label', text] as const);
    const own = [...element.attributes].filter(([name]) => element.name === 'edge' && !STRUCTURE.test(name));
    return new Attributes([...given, ...own, ...drawn, ...defaults], element.where, input);
  };
  const elements = descendantsNamed(graph, 'edge');
  const edges = elements.map((edge) =>
    attributesOf(edge).edge(requiredAttribute(edge, 'source'), requiredAttribute(edge, 'target')),
  );
  const nodes = descendantsNamed(graph, 'node').map((node) => ({
    ...attributesOf(node).node(requiredAttribute(node, 'id')),
    isGroup: childrenNamed(node, 'graph').length > 0 || node.attributes.has('yfiles.foldertype'),
  }));
  const isDirected =
    graph.attributes.get('edgedefault')?.toLowerCase() === 'directed' ||
    (elements.length > 0 && elements.every(({ attributes }) => attributes.get('directed') === 'true'));
  return { nodes: withoutGroups(nodes, edges, input), edges, repeats: isDirected ? 'reverse' : 'parallel' };
}
