// What a host's start-up commands say of its addresses and neighbours. They are read, and never run.
import ipaddr from 'ipaddr.js';
import type { GraphHost } from '../graph.js';

const IPV4 = String.raw`\d+\.\d+\.\d+\.\d+`;
const MAC = String.raw`(?:[\da-f]{2}:){5}[\da-f]{2}`;

export type Addresses = Pick<GraphHost, 'ipv4' | 'mac' | 'onLinkPrefix' | 'gatewayMac' | 'arp'>;

/** `cidr` is an address with or without its prefix length. */
export function addressIn(cidr: unknown): Addresses {
  const [ipv4, prefix] = typeof cidr === 'string' && cidr !== 'auto' ? cidr.trim().split('/') : [];
  return { ...(ipv4 !== undefined && { ipv4 }), ...(prefix !== undefined && { onLinkPrefix: Number(prefix) }) };
}

export function withCommands(given: Addresses, commands: readonly unknown[]): Addresses {
  const script = commands.map((line) => String(line).replace(/#.*/, '').replace(/\s+/g, ' ')).join('\n');
  const all = (pattern: string): string[][] =>
    [...script.matchAll(new RegExp(pattern, 'gi'))].map((match) => match.slice(1));
  const [mac] = all(`(?:link set [^\n]*address|hw ether) (${MAC})`).at(-1) ?? [];
  const [cidr] = all(`(?:\\bip a\\w* add|ifconfig \\S+) (${IPV4}(?:/\\d+)?)`).at(0) ?? [];
  const own = { ...given, ...addressIn(cidr), ...(mac && { mac }) };
  const [gateway] =
    all(`(?:default|0\\.0\\.0\\.0/0) (?:gw|via) (${IPV4})`).at(-1) ?? all(`(?:gw|via) (${IPV4})`).at(-1) ?? [];
  const onLink = [
    ...all(`\\b(?:ip r\\w* add|route add -(?:net|host)) (${IPV4})(?:/(\\d+))? dev `),
    ...(own.ipv4 ? [[own.ipv4, `${own.onLinkPrefix ?? 8}`]] : []),
  ];
  const neighbours = all(`(${IPV4}) (?:dev \\S+ )?(?:lladdr )?(${MAC})`);
  // Beyond its own links, a host asks only for its gateway.
  const used = neighbours.filter(([ip]) => ip !== gateway && (!gateway || onLink.some((route) => covers(route, ip))));
  const gatewayMac = neighbours.findLast(([ip]) => ip === gateway)?.[1];
  return { ...own, ...(gatewayMac && { gatewayMac }), ...(used.length > 0 && { arp: Object.fromEntries(used) }) };
}

function covers([network, length = '32']: readonly string[], address: string): boolean {
  if (![network, address].every(ipaddr.IPv4.isValidFourPartDecimal) || !(Number(length) <= 32)) return false;
  return ipaddr.IPv4.parse(address).match(ipaddr.IPv4.parse(network), Number(length));
}
