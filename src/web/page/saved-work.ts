// Keeps each piece of work in the browser's storage, so that neither a reload nor opening another scenario loses it.
import { checkedWorkspace, type Workspace } from '../workspace.js';

export interface Work {
  /** `scenario:NAME`, `lesson:NAME`, or `own:` and a number. */
  readonly id: string;
  readonly title: string;
  /** As it was first opened, which is what Reset goes back to. */
  readonly original: Workspace;
  readonly workspace: Workspace;
}

/** Sites under different paths of one server share a storage. */
const PREFIX = `p4-switchover ${location.pathname.replace(/index\.html$/, '')} `;
const WORK = 'work ';

/** What storage refused, which then lasts as long as the page. */
const unsaved = new Map<string, string>();

export function recall(key: string): string | undefined {
  try {
    return unsaved.get(key) ?? localStorage.getItem(PREFIX + key) ?? undefined;
  } catch {
    return undefined;
  }
}

/** False if the storage is full or turned off. */
export function remember(key: string, value: string | undefined): boolean {
  unsaved.delete(key);
  try {
    if (value === undefined) localStorage.removeItem(PREFIX + key);
    else localStorage.setItem(PREFIX + key, value);
    return true;
  } catch {
    if (value !== undefined) unsaved.set(key, value);
    return false;
  }
}

export function savedWork(id: string): Work | undefined {
  try {
    const { title, original, workspace } = JSON.parse(recall(WORK + id) ?? '') as Work;
    const checked = (value: Workspace): Workspace => checkedWorkspace(value, 'saved work');
    return { id, title: String(title), original: checked(original), workspace: checked(workspace ?? original) };
  } catch {
    return undefined;
  }
}

export function saveWork({ id, title, original, workspace }: Work): boolean {
  return remember(WORK + id, JSON.stringify({ title, original, ...(workspace !== original && { workspace }) }));
}

export function forgetWork(id: string): void {
  remember(WORK + id, undefined);
}

/** What came from files and links, oldest first. */
export function ownWork(): Work[] {
  let stored: string[] = [];
  try {
    stored = Object.keys(localStorage).flatMap((key) => (key.startsWith(PREFIX) ? key.slice(PREFIX.length) : []));
  } catch {
    // With no storage there is only what this page has opened.
  }
  const keys = [...new Set([...stored, ...unsaved.keys()])].filter((key) => key.startsWith(`${WORK}own:`));
  return keys.sort().flatMap((key) => savedWork(key.slice(WORK.length)) ?? []);
}
