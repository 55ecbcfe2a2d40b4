// A host is a network namespace with one interface, static neighbours and a default route.
import { execa } from 'execa';
import { existsSync } from 'node:fs';
import { constants } from 'node:os';
import type { Host, Topology } from '../../../topology/topology.js';
import { nextHopMac } from '../../../packet/frames.js';
import type { Namespace } from './namespace.js';
import type { Command } from '../system/tools.js';

export const HOST_INTERFACE = 'eth0';

/** Nothing has these addresses: they only give the switch's MAC address a place in the neighbour table. */
const GATEWAY = { ipv4: '169.254.0.1', ipv6: 'fe80::1' } as const;

/** A kernel can be started without IPv6. */
const HAS_IPV6 = existsSync('/proc/net/if_inet6');

/** How long an interrupted command has to end by itself. */
const PATIENCE_MS = 1000;

/** Without an IPv6 address of its own making, an interface sends nothing unasked. */
export function quietlyUp(name: string): string[] {
  return [...(HAS_IPV6 ? [`link set dev ${name} addrgenmode none`] : []), `link set dev ${name} up`];
}

/** Call once the host's interface exists. The switches answer neither ARP nor NDP. */
export function setUpHost(namespace: Namespace, topology: Topology, host: Host): Promise<void> {
  const device = `dev ${HOST_INTERFACE}`;
  const neighbour = (address: string, mac: string): string =>
    `neighbour replace ${address} lladdr ${mac} ${device} nud permanent`;
  const onLink = topology.hosts.filter(
    (other) => other !== host && nextHopMac(host, other, 'ipv4') !== host.gatewayMac,
  );
  return namespace.ip([
    'link set dev lo up',
    `link set ${device} address ${host.mac}`,
    ...quietlyUp(HOST_INTERFACE),
    `address add ${host.ipv4}/32 ${device}`,
    neighbour(GATEWAY.ipv4, host.gatewayMac),
    `route add default via ${GATEWAY.ipv4} ${device} onlink`,
    ...onLink.flatMap((other) => [
      neighbour(other.ipv4, nextHopMac(host, other, 'ipv4')),
      `route replace ${other.ipv4}/32 ${device}`,
    ]),
    ...(HAS_IPV6
      ? [
          `address add ${host.ipv6}/128 ${device} nodad`,
          neighbour(GATEWAY.ipv6, host.gatewayMac),
          `route add default via ${GATEWAY.ipv6} ${device}`,
        ]
      : []),
  ]);
}

/** Runs a user's command, and resolves with its exit status as a shell would give it. */
export async function runInHost(
  [file, ...args]: Command,
  output: (text: string) => void,
  signal?: AbortSignal,
): Promise<number> {
  signal?.throwIfAborted();
  const child = execa(file, args, { detached: true, reject: false, buffer: false, stdin: 'ignore', all: true });
  child.all.setEncoding('utf8').on('data', output);
  // nsenter passes no signal on, so the whole group gets it. Ctrl-C comes first, for ping to print its summary.
  const signalGroup = (name: NodeJS.Signals): void => {
    try {
      if (child.pid) process.kill(-child.pid, name);
    } catch {
      // It has ended already.
    }
  };
  let patience: NodeJS.Timeout | undefined;
  const interrupt = (): void => {
    signalGroup('SIGINT');
    patience = setTimeout(() => signalGroup('SIGKILL'), PATIENCE_MS);
  };
  signal?.addEventListener('abort', interrupt);
  const result = await child;
  signal?.removeEventListener('abort', interrupt);
  clearTimeout(patience);
  return result.exitCode ?? 128 + (result.signal ? constants.signals[result.signal] : 0);
}
