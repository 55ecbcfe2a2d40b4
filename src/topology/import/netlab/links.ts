// netlab's forms of a link: "a-b", [a, b], { a:, b: }, { interfaces: [...] }, and groups of those.
import { didYouMean } from '../../../common/errors.js';
import { isRecord } from '../../../common/reading/yaml.js';
import { quoted } from '../graph.js';
import type { Tree } from './tree.js';

export interface End {
  readonly node: string;
  /** The attributes of its interface. */
  readonly settings?: Tree;
}

export interface Link {
  readonly ends: readonly End[];
  /** Its own attributes, and then those of the groups that it is in. */
  readonly settings: readonly Tree[];
}

const INTERFACE_KEYS = ['ipv4', 'ipv6', 'ifindex', 'ifname', 'ospf', 'isis'];
/** The attributes of a link that have such keys too. */
const ADDRESSED = ['prefix', 'gateway', 'dhcp', 'lag', 'bgp', 'routing', 'bfd', 'bonding'];

/** An alias can make a group a member of itself. */
export const MAX_DEPTH = 8;

/** `links` is a list, or a mapping of names to lists. A LAG's members are its cables. */
export function* linksIn(
  links: Tree,
  nodes: ReadonlySet<string>,
  above: readonly Tree[] = [],
  depth = 0,
): Generator<Link> {
  if (depth > MAX_DEPTH) links.refuse(`groups of links are nested more than ${MAX_DEPTH} deep.`);
  if (isRecord(links.value)) {
    for (const list of links.fields.values()) yield* linksIn(list, nodes, above, depth + 1);
    return;
  }
  for (const link of links.items) {
    if (link.at('disable').isTrue) continue;
    const settings = [link, ...above];
    const members = ['members', 'lag.members'].map((key) => link.at(key)).find(({ value }) => value !== undefined);
    if (members && !nodes.has('members')) yield* linksIn(members, nodes, settings, depth + 1);
    else yield { ends: endsOf(link, nodes), settings };
  }
}

function endsOf(link: Tree, nodes: ReadonlySet<string>): End[] {
  const known = (node: string, place: Tree): string =>
    nodes.has(node)
      ? node
      : place.refuse(`this link names ${quoted(node)}, which is not a node.${didYouMean(node, nodes)}`);
  const { value, fields } = link;
  if (typeof value === 'string') return value.split('-').map((node) => ({ node: known(node.trim(), link) }));
  if (Array.isArray(value) || fields.has('interfaces')) {
    return (fields.get('interfaces') ?? link).items.map((end) => {
      const node = isRecord(end.value) ? end.at('node').value : end.value;
      return { node: known(String(node ?? end.refuse('this interface has no "node".')).trim(), end), settings: end };
    });
  }
  // A key that is no node is an attribute, but an attribute has a value, and not an interface's.
  const isInterface = (key: string, field: Tree): boolean =>
    field.value === null || (!ADDRESSED.includes(key) && INTERFACE_KEYS.some((own) => field.fields.has(own)));
  const ends = [...fields]
    .filter(([key, field]) => nodes.has(key) || isInterface(key, field))
    .map(([key, settings]) => ({ node: known(key, settings), settings }));
  return ends.length > 0 ? ends : link.refuse('this link names no node. Write it as a-b, [a, b] or { a: , b: }.');
}
