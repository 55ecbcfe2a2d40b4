// The lengths of a scenario's lists are checked before their items, which is where the time goes.
import { InputError, type Place } from '../common/errors.js';
import { listUnder } from '../common/reading/outline.js';
import { placeAt } from '../common/reading/text.js';
import { MAX_LINKS, MAX_NODES } from '../topology/topology.js';
import { MAX_EVENTS, MAX_FLOWS } from './schema.js';
import type { Source } from './source.js';

const MAX_ITEMS = { nodes: MAX_NODES, links: MAX_LINKS, hosts: MAX_LINKS, flows: MAX_FLOWS, events: MAX_EVENTS };

function checkCount(key: keyof typeof MAX_ITEMS, count: number, place: () => Place): void {
  if (count > MAX_ITEMS[key])
    throw new InputError(`there are ${count} ${key}, and the limit is ${MAX_ITEMS[key]}.`, place());
}

const KEYS = Object.keys(MAX_ITEMS) as (keyof typeof MAX_ITEMS)[];

/** Before the text is parsed. */
export function checkCountsInText(file: string, text: string): void {
  for (const key of KEYS) {
    const list = text.length > MAX_ITEMS[key] ? listUnder(text, key) : undefined;
    if (list) checkCount(key, list.length, () => placeAt(file, text, list.offset));
  }
}

export function checkCounts({ document, locate }: Source): void {
  for (const key of KEYS) {
    const list = document[key];
    if (Array.isArray(list)) checkCount(key, list.length, () => locate([key]));
  }
}
