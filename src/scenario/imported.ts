// Replaces a document's `topology` with the nodes, links and hosts that it stands for.
import * as z from 'zod';
import { printable } from '../common/errors.js';
import { readText } from '../common/reading/text.js';
import { formatBandwidth, formatDuration } from '../common/units.js';
import { isRecord, type Locator } from '../common/reading/yaml.js';
import { generate, isGeneratorName } from '../topology/generators.js';
import { inNoFormat, refuseByExtension } from '../topology/import/formats.js';
import { counted, type Graph, type Input, type MetricSource, type Where } from '../topology/import/graph.js';
import { readGraph } from '../topology/import/index.js';
import { bandwidthsOf, delaysOf, metricsOf } from '../topology/import/measures.js';
import { tidy, type TidyLink } from '../topology/import/tidy.js';
import { check } from './check.js';
import { namesNothing } from './names.js';
import { existingFile } from './network.js';
import { topologyKey } from './schema.js';
import { refuse, type Document, type Source } from './source.js';
import { schemeNamed, type SchemeList } from './scheme.js';

/** A node, link or host of the expanded document. */
interface Item {
  value: unknown;
  /** Its place in the topology file. */
  readonly where?: Where;
  /** Its index in the scenario's own list, if that amends or adds it. */
  written?: number;
}

type Notice = Input['notice'];

export function withTopology(source: Source, schemes: SchemeList): Source {
  const { topology } = check(z.object({ topology: topologyKey }), source);
  if (topology === undefined) return source;
  const { file, metric, ...layout } = typeof topology === 'string' ? { file: topology, metric: undefined } : topology;
  const notices = [...source.notices];
  const notice: Notice = (message) => notices.push(message);
  const graph = source.readGraph?.({ layout, notice }) ?? graphNamed(file, source, { layout, notice });
  if ((graph.nodes ?? graph.edges).length === 0) refuse(source, ['topology'], 'the topology has no nodes.');
  const { nodes, links } = tidy(graph, notice);
  if (graph.reading) {
    const size = `${counted(nodes.length, 'node')} and ${counted(links.length, 'link')}`;
    notices.splice(source.notices.length, 0, printable(`Read ${size} from ${graph.reading}.`));
  }

  const { topology: _, ...document } = source.document;
  // A course's topology with its own program runs with its own entries too.
  if (document.p4 !== undefined && graph.hosts)
    document.protection ??= schemes.all.find(({ userEntries }) => userEntries)?.name;
  const keepsEntries = schemeNamed(schemes, document.protection)?.userEntries;
  if (document.protection === undefined && nodes.some(({ entries }) => entries?.length)) {
    notice("The switches' own entries are not used. Add --protection static, or --p4 FILE, to run with them.");
  }
  const programs = new Set(nodes.map(({ program }) => program ?? graph.program));
  if (document.p4 !== undefined && programs.size > 1)
    notice('The file gives its switches different programs, but all run the one that "p4" names.');
  const takesPrograms = keepsEntries && document.p4 === undefined;
  // The run's own program is one that some switch runs.
  const usual = programs.has(graph.program) ? graph.program : nodes[0].program;
  if (takesPrograms && usual !== undefined) document.p4 = usual;
  const nodeItems = nodes.map(({ name, position, entries = [], program, cpuPort, where }) => {
    const own = {
      entries: entries.length > 1 ? entries : entries[0],
      p4: takesPrograms && program !== usual ? program : undefined,
      cpuPort,
    };
    return { value: present({ name, position, ...(keepsEntries && own) }), where };
  });
  const lists = new Map<string, Item[]>([
    ['nodes', amendNodes(nodeItems, source)],
    ['links', amendLinks(linkItems(links, metric, source, notice), source)],
  ]);
  if (graph.hosts && document.hosts === undefined) {
    if (!keepsEntries && graph.hosts.some(({ bandwidthBps }) => bandwidthBps))
      notice("Ignored the bandwidth of hosts' links.");
    const hostItems = graph.hosts.map(({ where, bandwidthBps, ...host }) => ({
      value: present({ ...host, bandwidth: keepsEntries && bandwidthBps ? formatBandwidth(bandwidthBps) : undefined }),
      where,
    }));
    lists.set('hosts', hostItems);
  }
  for (const [key, items] of lists) document[key] = items.map(({ value }) => value);
  return { ...source, document, notices, locate: locatorOver(lists, source) };
}

function graphNamed(name: string, source: Source, input: Omit<Input, 'file' | 'text'>): Graph {
  const path = ['topology', 'file'];
  if (isGeneratorName(name)) return generate(name, source.locate(path));
  const file = existingFile(source, path, name);
  if (!input.layout?.format) refuseByExtension(file);
  const graph = readGraph({ ...input, file, text: readText(file, input) });
  if (!graph) throw inNoFormat(file);
  return graph;
}

function linkItems(
  links: readonly TidyLink[],
  wanted: MetricSource | undefined,
  source: Source,
  notice: Notice,
): Item[] {
  const metrics = metricsOf(links, wanted ?? 'file', notice);
  if (!metrics && wanted) {
    refuse(
      source,
      ['topology', 'metric'],
      `the topology gives no link's ${wanted === 'file' ? 'metric' : wanted}. Try "hops".`,
    );
  }
  const [delays, bandwidths] = [delaysOf(links, notice), bandwidthsOf(links, notice)];
  const hasMeasures = [...delays, ...bandwidths].some((value) => value !== undefined);
  if (!metrics && hasMeasures)
    notice('The file has no metrics, so every link costs the same. topology.metric can be distance or capacity.');
  return links.map(({ ends, ports, queue, srlgs, loss = 0, mtu, back, where }, index) => {
    const [metric, delay, bandwidth] = [metrics?.[index], delays[index], bandwidths[index]];
    const losses = [loss, back ? (back.loss ?? 0) : loss];
    const value = present({
      between: ends.map(({ name }) => name),
      ports,
      metric: metric && metric[0] === metric[1] ? metric[0] : metric,
      delay: delay === undefined ? undefined : formatDuration(delay),
      bandwidth: bandwidth && formatBandwidth(bandwidth),
      queue,
      loss: losses[0] === losses[1] ? loss || undefined : losses,
      mtu,
      srlg: srlgs?.length ? srlgs : undefined,
    });
    return { value, where };
  });
}

/** The scenario's `nodes` add keys to the nodes of the same name. One that is new must be on a new link. */
function amendNodes(items: Item[], source: Source): Item[] {
  const byName = new Map(items.map((item) => [(item.value as Document).name as string, item]));
  const linked = new Set(writtenList(source, 'links').flatMap(endsOf));
  writtenList(source, 'nodes').forEach((node, written) => {
    const name = isRecord(node) ? node.name : node;
    const item = byName.get(String(name));
    if (item) Object.assign(item, { value: { ...(item.value as Document), ...(isRecord(node) && node) }, written });
    else if (name === undefined || linked.has(String(name))) items.push({ value: node, written });
    else
      refuse(
        source,
        ['nodes', written, 'name'],
        `"nodes" ${namesNothing(String(name), 'in the topology', byName.keys())}`,
      );
  });
  return items;
}

/** The scenario's `links` add keys to the links between the same two nodes. Any other, or one more, is a new link. */
function amendLinks(imported: readonly Item[], source: Source): Item[] {
  const added: Item[] = [];
  writtenList(source, 'links').forEach((link, written) => {
    const ends = endsOf(link);
    const joinsThem = ({ value }: Item): boolean =>
      ends.length === 2 && ends[0] !== ends[1] && ends.every((end) => endsOf(value).includes(end));
    const matches = imported.filter((item) => item.written === undefined && joinsThem(item));
    if (matches.length === 0) added.push({ value: link, written });
    for (const item of matches)
      Object.assign(item, {
        value: { ...startingAt(ends[0], item.value as Document), ...(link as Document) },
        written,
      });
  });
  return [...imported, ...added];
}

/** The same link, with its pairs in the order that starts at this end. */
function startingAt(end: string, link: Document): Document {
  if (endsOf(link)[0] === end) return link;
  const turned = (pair: unknown): unknown => (Array.isArray(pair) ? pair.toReversed() : pair);
  return present({ ...link, ports: turned(link.ports), metric: turned(link.metric), loss: turned(link.loss) });
}

function endsOf(link: unknown): string[] {
  return isRecord(link) && Array.isArray(link.between) ? link.between.map(String) : [];
}

function writtenList(source: Source, key: string): unknown[] {
  const list = source.document[key] ?? [];
  return Array.isArray(list) ? list : refuse(source, [key], `"${key}" must be a list.`);
}

function locatorOver(lists: ReadonlyMap<string, readonly Item[]>, source: Source): Locator {
  return (path, atKey) => {
    const [key, index, ...rest] = path;
    const item = lists.get(`${key}`)?.[Number(index)];
    if (!item) return source.locate(path, atKey);
    return item.written === undefined ? item.where!() : source.locate([key, item.written, ...rest], atKey);
  };
}

function present(fields: Document): Document {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
}
