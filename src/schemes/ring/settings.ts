// A scenario's ring keys, with their defaults.
import { InputError } from '../../common/errors.js';
import { MS, SECOND, US } from '../../common/time.js';
import type { Provisioning } from './algorithms/provisioning.js';
import { MAX_TTL, type LoopGuard, type Ring } from './algorithms/ring.js';
import type { Scenario } from '../../scenario/types.js';
import { addressBytes } from '../../packet/frames.js';
import { loopback } from '../../topology/addresses.js';
import type { NodeId } from '../../topology/topology.js';

const SHORTEST_INTERVAL_NS = 100 * US;
const MAX_INTERVAL_NS = 3600 * SECOND;

export interface RingSettings {
  readonly guard: LoopGuard;
  readonly steering: boolean;
  readonly indicationIntervalNs: number;
  readonly oam: boolean;
  readonly oamIntervalNs: number;
  readonly oamMultiplier: number;
}

export function settingsOf(scenario: Scenario): RingSettings {
  const keys = scenario.options.ring ?? {};
  const interval = (key: 'indicationInterval' | 'oamInterval', defaultNs: number): number => {
    const intervalNs = keys[key] ?? defaultNs;
    if (intervalNs >= SHORTEST_INTERVAL_NS && intervalNs <= MAX_INTERVAL_NS) return intervalNs;
    throw new InputError(`"${key}" must be from 100us to 3600s.`, scenario.locate('ring', key));
  };
  return {
    guard: keys.guard ?? 'ttl-exact',
    steering: keys.steering ?? true,
    indicationIntervalNs: interval('indicationInterval', 10 * MS),
    oam: keys.oam ?? true,
    oamIntervalNs: interval('oamInterval', SECOND),
    oamMultiplier: keys.oamMultiplier ?? 3,
  };
}

/** RMR 3.7: the first guard is the TTL that a packet starts with. */
export function startingTtl({ guard }: RingSettings, ring: Ring): number {
  return guard === 'ttl-2n' ? Math.min(2 * ring.nodes.length, MAX_TTL) : MAX_TTL;
}

export function loopbackOf(scenario: Scenario, node: NodeId): string {
  return scenario.nodeOptions[node].loopback ?? loopback(node, 'ipv4');
}

export function provisioningOf(scenario: Scenario): Provisioning {
  return {
    nodes: scenario.nodeOptions.map(({ ring, mastership, direction }, node) => ({
      ringIds: ring === undefined ? undefined : ring === 'none' ? [] : [ring].flat(),
      mastership: mastership ?? 0,
      loopback: addressBytes(loopbackOf(scenario, node)).readUInt32BE(),
      policy: direction ?? scenario.options.ring?.direction ?? 'shortest',
    })),
    links: scenario.linkOptions.map(({ ring }) => ring),
  };
}
