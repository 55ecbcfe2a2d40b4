const AT_ONCE = 8;

/** Maps a few items at a time, since each starts a process. After a failure, those under way end before it rejects. */
export async function inTurns<Item, Value>(
  items: readonly Item[],
  work: (item: Item) => Promise<Value>,
): Promise<Value[]> {
  const values: Value[] = [];
  for (let first = 0; first < items.length; first += AT_ONCE) {
    const turn = items.slice(first, first + AT_ONCE).map(work);
    await Promise.allSettled(turn);
    values.push(...(await Promise.all(turn)));
  }
  return values;
}
