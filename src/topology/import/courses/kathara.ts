// Kathará's labs: lab.conf plugs each machine's interfaces into collision domains, and NAME.startup sets it up.
import { InputError } from '../../../common/errors.js';
import { isFile } from '../../../common/files/files.js';
import { dirname, resolve } from '../../../common/platform/platform.js';
import { readText } from '../../../common/reading/text.js';
import {
  quoted,
  type Graph,
  type GraphEdge,
  type GraphHost,
  type GraphNode,
  type Input,
  type Where,
} from '../graph.js';
import { linesOf } from '../lines.js';
import { withCommands } from './host-commands.js';

/** `s1[0]="A"`, perhaps with a MAC address after a slash. */
export const KATHARA_INTERFACE = /^[ \t]*([\w.-]+)\[(\d+)\] *= *["']?([\w.-]+)(?:\/([\da-f:]+))?/im;
const SETTING = /^([\w.-]+\[\w+\]|[A-Z_]+) *=/;

interface Plug {
  readonly machine: string;
  readonly index: number;
  readonly mac?: string;
  readonly where: Where;
}

export function readKathara(input: Input): Graph {
  const domains = new Map<string, Plug[]>();
  const machines = new Map<string, Plug[]>();
  const lines = linesOf(input);
  const others = lines.filter(({ text }) => !SETTING.test(text));
  if (2 * others.length >= lines.length)
    throw new InputError('a line of a Kathará lab is a setting, such as s1[0]="A".', others[0].where());
  for (const { text, where } of lines) {
    const [, machine, index, domain, mac] = KATHARA_INTERFACE.exec(text) ?? [];
    if (machine === undefined) continue;
    const plug = { machine, index: Number(index), mac, where };
    if (!machines.get(machine)?.push(plug)) machines.set(machine, [plug]);
    if ((domains.get(domain)?.push(plug) ?? 0) > 2)
      throw new InputError(`a link has two ends, and this is the third machine on ${quoted(domain)}.`, where());
    if (!domains.has(domain)) domains.set(domain, [plug]);
  }
  const folder = dirname(resolve(input.file));
  const scripts = new Map([...machines.keys()].map((name) => [name, scriptOf(folder, name)]));
  const isSwitch = (name: string): boolean =>
    machines.get(name)!.length > 1 || /\bsimple_switch/.test(scripts.get(name)!);
  const portOf = ({ machine, index }: Plug): number =>
    Number(new RegExp(String.raw`\b(\d+)@eth${index}\b`).exec(scripts.get(machine)!)?.[1] ?? index + 1);

  const [edges, hosts]: [GraphEdge[], GraphHost[]] = [[], []];
  for (const plugs of [...domains.values()].filter(({ length }) => length === 2)) {
    const [a, b] = isSwitch(plugs[0].machine) ? plugs : plugs.toReversed();
    if (!isSwitch(a.machine))
      throw new InputError('this link joins two hosts. A host is plugged into a switch.', a.where());
    if (isSwitch(b.machine))
      edges.push({ source: a.machine, target: b.machine, ports: [portOf(a), portOf(b)], where: b.where });
    else {
      const addresses = withCommands({ mac: b.mac }, scripts.get(b.machine)!.split('\n'));
      hosts.push({ name: b.machine, node: a.machine, port: portOf(a), ...addresses, where: b.where });
    }
  }
  const nodes = [...machines]
    .filter(([name]) => isSwitch(name))
    .map(([name, [{ where }]]) => switchOf(name, scripts.get(name)!, folder, where));
  return { nodes, edges, ...(hosts.length > 0 && { hosts }), repeats: 'parallel', reading: 'a Kathará lab' };
}

function scriptOf(folder: string, machine: string): string {
  const file = resolve(folder, `${machine}.startup`);
  return isFile(file) ? readText(file).replace(/^\s*#.*/gm, '') : '';
}

/** The folder named for a machine is its root, and the lab's `shared` is its /shared. */
function switchOf(id: string, script: string, folder: string, where: Where): GraphNode {
  const outside = (path: string): string =>
    path.startsWith('/shared/') ? resolve(folder, `.${path}`) : resolve(folder, id, `./${path}`);
  const program = /\bp4c\S* (?:.* )?(\S+\.p4)\b/.exec(script)?.[1];
  const commands = [...script.matchAll(/\bsimple_switch_CLI\b.*?(?:\$\(cat |[^<]< *)([\w./-]+)/g)];
  const cpuPort = /\b(\d+)@cpu\b|--cpu-port (\d+)/.exec(script)?.slice(1).find(Boolean);
  return {
    id,
    entries: commands.map(([, name]) => outside(name)),
    program: program && outside(program),
    cpuPort: cpuPort === undefined ? undefined : Number(cpuPort),
    where,
  };
}
