/** Enough for work that starts a process for each item. */
const AT_ONCE = 8;

/** Maps a few items at a time. After a failure, those under way end before it rejects. */
export async function inTurns<Item, Value>(
  items: readonly Item[],
  work: (item: Item) => Promise<Value>,
  atOnce = AT_ONCE,
): Promise<Value[]> {
  const values: Value[] = [];
  for (let first = 0; first < items.length; first += atOnce) {
    const turn = items.slice(first, first + atOnce).map(work);
    await Promise.allSettled(turn);
    values.push(...(await Promise.all(turn)));
  }
  return values;
}
