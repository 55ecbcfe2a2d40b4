// The addresses that a course's tools give to hosts whose topology file has none.
import { InputError, printable } from '../../../common/errors.js';
import type { Where } from '../graph.js';
import { compareNaturally, type Fields } from './cables.js';
import type { Addresses } from './host-commands.js';

/** p4-utils' assignment strategies. */
const STRATEGIES = ['l2', 'mixed', 'l3', 'manual'] as const;
export type Strategy = (typeof STRATEGIES)[number] | 'tutorials';

const MAX_OCTET = 254;

export function strategyOf(written: unknown, where: Where): Strategy {
  const name = String(written || 'manual')
    .trim()
    .toLowerCase();
  const strategy = STRATEGIES.find((each) => each === name);
  if (strategy) return strategy;
  const reason = `"assignment_strategy" must be one of ${STRATEGIES.join(', ')}, not ${JSON.stringify(written)}.`;
  throw new InputError(printable(reason), where());
}

/** Host hN has N in its address, and any other the lowest number that is free. `hosts` gives each one's switch. */
export function assignAddresses(
  strategy: Strategy,
  hosts: ReadonlyMap<string, string>,
  switches: ReadonlyMap<string, Fields>,
): Map<string, Addresses> {
  const ids = switchIds(switches);
  const subnetOf = (node: string): string => (strategy === 'l2' ? '' : node);
  const taken = new Set([...hosts].map(([name, node]) => `${numberIn(name, 'h')} ${subnetOf(node)}`));
  const free = (node: string): number => {
    let number = 1;
    while (taken.has(`${number} ${subnetOf(node)}`)) number++;
    taken.add(`${number} ${subnetOf(node)}`);
    return number;
  };
  return new Map(
    [...hosts].map(([name, node]) => [name, addressesOf(strategy, numberIn(name, 'h') ?? free(node), ids.get(node)!)]),
  );
}

/** Switch sN is number N. If any is named otherwise, they count from 1 in sorted order. */
function switchIds(switches: ReadonlyMap<string, Fields>): Map<string, number> {
  const names = [...switches.keys()].sort(compareNaturally);
  const areNumbered = names.every((name) => numberIn(name, 's') !== undefined);
  const usual = (name: string, index: number): number => (areNumbered ? numberIn(name, 's')! : index + 1);
  return new Map(names.map((name, index) => [name, Number(switches.get(name)!.device_id ?? usual(name, index))]));
}

function numberIn(name: string, letter: string): number | undefined {
  return name.startsWith(letter) && /^\d+$/.test(name.slice(1)) ? Number(name.slice(1)) : undefined;
}

function addressesOf(strategy: Strategy, host: number, node: number): Addresses {
  if (strategy === 'l2' && host < 0xffff) return inP4Utils([10, 0, host >> 8, host & 0xff], 16);
  if (!(host <= MAX_OCTET && node <= MAX_OCTET)) return {};
  if (strategy === 'mixed') return inP4Utils([10, 0, node, host], 24);
  if (strategy === 'l3') return inP4Utils([10, node, host, 2], 24);
  if (strategy !== 'tutorials') return {};
  // Both ends of a host's link have the host's address.
  const mac = macOf([0, 0, 0, 0, node, host]);
  return { ipv4: `10.0.${node}.${host}`, onLinkPrefix: 24, mac, gatewayMac: mac };
}

function inP4Utils(octets: readonly number[], onLinkPrefix: number): Addresses {
  return { ipv4: octets.join('.'), onLinkPrefix, mac: macOf([0, 0, ...octets]), gatewayMac: macOf([0, 1, ...octets]) };
}

function macOf(octets: readonly number[]): string {
  return octets.map((octet) => octet.toString(16).padStart(2, '0')).join(':');
}
