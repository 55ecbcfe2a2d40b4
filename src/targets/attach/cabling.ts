// The harness reaches a switch through a macvlan on the user's interface. That interface keeps its own addresses and
// settings, and the macvlan goes when the run's namespaces do.
import { RunError } from '../../common/errors.js';
import { generatorInterface } from '../realtime/generator.js';
import { HOST_INTERFACE, setUpHost } from '../realtime/namespaces/hosts.js';
import { ETHTOOL, IP, NSENTER, type Namespace } from '../realtime/namespaces/namespace.js';
import type { Testbed } from '../realtime/testbed.js';
import { failureOf, run, toolPath, type Command } from '../realtime/system/tools.js';
import { inTurns } from '../../common/concurrency.js';
import type { Inventory, Jack } from './inventory.js';

/** Where `ip netns add` keeps its names. */
const NAMED_NAMESPACES = '/var/run/netns';

export class Cables {
  private readonly plugged: { readonly namespace: Namespace; readonly name: string }[] = [];

  constructor(
    private readonly testbed: Testbed,
    private readonly inventory: Inventory,
  ) {}

  async plugAll(): Promise<void> {
    const { testbed } = this;
    const { topology, jacks, switches } = this.inventory;
    await inTurns(topology.hosts, async (host) => {
      const jack = jacks[host.id];
      if (!jack) return;
      await this.plug(jack, `host ${host.name}`, testbed.hosts[host.id], HOST_INTERFACE);
      await setUpHost(testbed.hosts[host.id], topology, host);
    });
    const fed = await inTurns(topology.nodes, async ({ id, name }) => {
      const jack = switches[id].generatorJack;
      if (jack) await this.plug(jack, `the generator of ${name}`, testbed.sandbox.main, generatorInterface(id));
      return jack ? [id] : [];
    });
    await testbed.generator.open(testbed.sandbox.main, fed.flat());
  }

  /** The kernel clears a namespace away in its own time, and until then the next run could not use these addresses. */
  async unplugAll(): Promise<void> {
    await inTurns(this.plugged.splice(0), ({ namespace, name }) =>
      failureOf([...namespace.prefix, toolPath(IP), 'link', 'delete', 'dev', name]),
    );
  }

  private async plug(jack: Jack, owner: string, namespace: Namespace, name: string): Promise<void> {
    const doing = `connecting ${owner} to interface ${jack.interface}`;
    await checkInterface(jack, doing);
    const macvlan = [
      'link',
      jack.interface,
      'name',
      name,
      'netns',
      namespace.path,
      'type',
      'macvlan',
      'mode',
      'private',
    ];
    await run(doing, [...prefixOf(jack), toolPath(IP), 'link', 'add', ...macvlan]);
    this.plugged.push({ namespace, name });
  }
}

function prefixOf({ namespace }: Jack): Command {
  if (namespace === undefined) return [];
  return [toolPath(NSENTER), `--net=${namespace.includes('/') ? namespace : `${NAMED_NAMESPACES}/${namespace}`}`, '--'];
}

/** Either fault would lose every probe, with nothing to show why. */
async function checkInterface(jack: Jack, doing: string): Promise<void> {
  const shown = await run(doing, [
    ...prefixOf(jack),
    toolPath(IP),
    '-details',
    '-json',
    'link',
    'show',
    'dev',
    jack.interface,
  ]);
  const [{ flags, linkinfo }] = JSON.parse(shown) as { flags: string[]; linkinfo?: { info_kind?: string } }[];
  if (!flags.includes('UP')) throw new RunError(`${doing} failed: it is down. Run: ip link set ${jack.interface} up`);
  if (linkinfo?.info_kind !== 'veth') return;
  const features = await run(doing, [...prefixOf(jack), toolPath(ETHTOOL), '--show-offload', jack.interface]);
  if (!features.includes('tx-checksumming: on')) return;
  throw new RunError(`${doing} failed: this veth would send bad checksums. Run: ethtool -K ${jack.interface} tx off`);
}
