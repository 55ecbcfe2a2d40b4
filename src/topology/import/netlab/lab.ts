// The nodes and links that a netlab file stands for, once its groups, components and plugins have made theirs.
import { isRecord } from '../../../common/reading/yaml.js';
import { MAX_NODES } from '../../topology.js';
import { quoted, type Input } from '../graph.js';
import { refuseExcess } from '../limits.js';
import { linksIn, MAX_DEPTH, type Link } from './links.js';
import type { Tree } from './tree.js';

/** netlab leaves room in a name for a clone's number. */
const CLONE_STEM = 13;

export class Lab {
  /** Each with its attributes. */
  readonly nodes = new Map<string, Tree>();
  links: Link[] = [];
  private components = 0;

  constructor(
    private readonly top: Tree,
    private readonly input: Input,
  ) {
    if (top.fields.has('fabric')) this.addFabric(top.at('fabric'));
    this.addNodes(top, '', 0);
    this.addGroupMembers();
    const owners = ['vlans', 'vrfs'].flatMap((key) => [...top.at(key).fields.values()]);
    for (const owner of [top, ...owners]) this.addLinks(owner, '');
    for (const [name, node] of [...this.nodes]) if (node.fields.has('clone')) this.clone(name, node);
  }

  /** A node that includes a component stands for that component's nodes, with its own name before theirs. */
  private addNodes(owner: Tree, prefix: string, depth: number): void {
    const nodes = owner.at('nodes');
    const nameOf = (node: Tree): string =>
      String((isRecord(node.value) ? node.at('name').value : node.value) ?? node.refuse('this node has no "name".'));
    const listed = isRecord(nodes.value)
      ? [...nodes.fields]
      : nodes.items.map((node) => [nameOf(node).trim(), node] as const);
    for (const [name, node] of listed) {
      if (name === '_include') node.refuse('"_include" is not followed. Put those nodes in this file.');
      const included = node.at('include').value;
      if (included === undefined) {
        this.addNode(prefix + name, node);
        continue;
      }
      const component = this.top.at('components').fields.get(String(included));
      if (!component) return node.refuse(`there is no component ${quoted(String(included))}.`);
      if (depth >= MAX_DEPTH) node.refuse(`components are nested more than ${MAX_DEPTH} deep.`);
      refuseExcess(++this.components, 'nodes', this.input);
      this.addNodes(component, `${prefix}${name}_`, depth + 1);
      this.addLinks(component, `${prefix}${name}_`);
    }
  }

  private addNode(name: string, node: Tree): void {
    refuseExcess(this.nodes.set(name, node).size, 'nodes', this.input);
  }

  private addLinks(owner: Tree, prefix: string): void {
    if (!owner.fields.has('links')) return;
    const names = [...this.nodes.keys()].filter((name) => name.startsWith(prefix));
    for (const { ends, settings } of linksIn(
      owner.at('links'),
      new Set(names.map((name) => name.slice(prefix.length))),
    ))
      this.addLink({ ends: ends.map((end) => ({ ...end, node: prefix + end.node })), settings });
  }

  private addLink(link: Link): void {
    refuseExcess(this.links.push(link), 'links', this.input);
  }

  /** With `_auto_create`, a group's members need not be listed as nodes. */
  private addGroupMembers(): void {
    const [own, usual] = [this.top.at('groups'), this.top.at('defaults.groups')];
    const groups = new Set([...own.fields.keys(), ...usual.fields.keys()]);
    for (const [name, group] of [...own.fields, ...usual.fields]) {
      const holdsNodes = !name.startsWith('_') && (group.at('type').value ?? 'node') === 'node';
      const flags = own.fields.get(name) === group ? [group, own, usual] : [group];
      if (!holdsNodes || !flags.some((tree) => tree.at('_auto_create').isTrue)) continue;
      for (const member of (isRecord(group.value) ? group.at('members') : group).items) {
        const node = String(member.value).trim();
        if (!groups.has(node) && !this.nodes.has(node) && !this.top.at('nodes').fields.has(node))
          this.addNode(node, member);
      }
    }
  }

  /** The `fabric` plugin links each leaf to each spine. */
  private addFabric(fabric: Tree): void {
    const layer = (role: string, usual: string): string[] => {
      const pattern = String(
        fabric.at(`${role}.name`).value ?? this.top.at(`defaults.fabric.${role}.name`).value ?? usual,
      );
      const names = Array.from({ length: countAt(fabric.at(`${role}s`)) }, (_, index) =>
        pattern.replace(/\{count(?::0?(\d)d)?\}/g, (_field, width = 0) => `${index + 1}`.padStart(width, '0')),
      );
      if (names[0].includes('{')) fabric.refuse(`only {count} is filled in, and not the rest of ${quoted(pattern)}.`);
      for (const name of names) this.addNode(name, fabric);
      return names;
    };
    const [leaves, spines] = [layer('leaf', 'L{count}'), layer('spine', 'S{count}')];
    for (const leaf of leaves) {
      for (const spine of spines)
        this.addLink({ ends: [{ node: leaf }, { node: spine }], settings: [fabric.at('link')] });
    }
  }

  /** The `node.clone` plugin puts numbered copies in a node's place, each with a copy of its links. */
  private clone(name: string, node: Tree): void {
    if (this.top.at('defaults.clone.node_name_pattern').value !== undefined)
      node.refuse("only netlab's own names for clones are made. Remove defaults.clone.node_name_pattern.");
    const [count, start, step] = ['count', 'start', 'step'].map((key) => countAt(node.at(`clone.${key}`)));
    const numbers = Array.from({ length: count }, (_, index) => `${start + index * step}`.padStart(2, '0'));
    const clones = numbers.map((number) => `${name.slice(0, CLONE_STEM)}-${number}`);
    this.nodes.delete(name);
    for (const clone of clones) this.addNode(clone, node);
    const own = new Set(this.links.filter(({ ends }) => ends.some((end) => end.node === name)));
    this.links = this.links.filter((link) => !own.has(link));
    for (const { ends, settings } of own) {
      for (const clone of clones)
        this.addLink({ ends: ends.map((end) => (end.node === name ? { ...end, node: clone } : end)), settings });
    }
  }
}

function countAt(tree: Tree): number {
  const count = Number(tree.value ?? 1);
  return Number.isInteger(count) && count >= 1 && count <= MAX_NODES
    ? count
    : tree.refuse(`this must be a whole number from 1 to ${MAX_NODES}.`);
}
