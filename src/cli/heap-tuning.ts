import type { Scenario } from '../scenario/types.js';

const MANY_SWITCHES = 100;

/**
 * V8 sees a large network's first entries survive, and then makes all later ones in the old generation, where they
 * take half as much memory again. The flag is for the whole process, so the command sets it and the library does not.
 */
export async function tuneHeapFor({ topology }: Scenario): Promise<void> {
  if (topology.nodes.length < MANY_SWITCHES) return;
  (await import('node:v8')).setFlagsFromString('--no-allocation-site-pretenuring');
}
