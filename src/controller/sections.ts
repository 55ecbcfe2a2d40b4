import { platform } from '../common/platform/platform.js';
import { entityKey, type Entity, type P4RuntimeClient } from '../p4runtime/index.js';

/** What the controller has written to one switch, in named sections, so that it can write only what changes. */
export class Sections {
  private readonly written = new Map<string, readonly Entity[]>();

  constructor(private readonly client: P4RuntimeClient) {}

  /** New entries go in before old ones change or go, so nothing refers to what is not there. */
  async sync(section: string, wanted: readonly Entity[]): Promise<void> {
    const written = this.written.get(section) ?? [];
    this.written.set(section, wanted);
    if (written.length === 0) return this.client.insert(wanted);

    // An entity that is the very same object needs no key. In a large section most are, and in the same place too.
    const before = written.filter((entity, place) => entity !== wanted[place]);
    const entities = wanted.filter((entity, place) => entity !== written[place]);
    const [had, has] = [new Set(before), new Set(entities)];
    const stale = new Map(before.filter((entity) => !has.has(entity)).map((entity) => [entityKey(entity), entity]));
    const added: Entity[] = [];
    const changed: Entity[] = [];
    for (const entity of entities) {
      if (had.has(entity)) continue;
      const key = entityKey(entity);
      const old = stale.get(key);
      if (!old) added.push(entity);
      else if (!platform.isDeepEqual(old, entity)) changed.push(entity);
      stale.delete(key);
    }
    if (added.length > 0) await this.client.insert(added);
    if (changed.length > 0) await this.client.modify(changed);
    if (stale.size > 0) await this.client.delete([...stale.values()].reverse());
  }
}
