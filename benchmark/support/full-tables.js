/** A table with this many entries is one that grows with the network or its flows. */
const GROWING = 100;
/** One for each switch of the largest network. */
const FULL = 4096;

/** Adds copies of an entry under unused keys, until each table that grows is full. */
export function fullTables(updates, { tables }) {
  const more = tables.flatMap(({ preamble, matchFields, size }) => {
    const own = updates.filter(({ type, entity }) => type === 'insert' && entity.table === preamble.name);
    if (own.length < GROWING) return [];
    const { entity } = own[0];
    const [{ name, bitwidth }] = matchFields.toSorted((a, b) => b.bitwidth - a.bitwidth);
    const used = new Set(own.map(({ entity }) => keyOf(entity.match[name])));
    const copies = [];
    // From the top of the widest field, which no probe carries.
    for (let key = 2n ** BigInt(bitwidth) - 1n; key >= 0n && own.length + copies.length < Math.min(size, FULL); key--) {
      if (used.has(key)) continue;
      const match = typeof entity.match[name] === 'object' ? { value: key, prefixLength: bitwidth } : key;
      copies.push({ type: 'insert', entity: { ...entity, match: { ...entity.match, [name]: match } } });
    }
    return copies;
  });
  return [...updates, ...more];
}

const keyOf = (match) => BigInt(match.value ?? match);
