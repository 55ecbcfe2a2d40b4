// A large network gives the same route to hundreds of switches, and each would encode, check and pack it anew.

interface Memo {
  asker?: object;
  value?: object;
}

const memos = new WeakMap<object, Memo>();

/** Says that an object is handed to many, and that nobody changes it. */
export function shared<Value extends object>(value: Value): Value {
  memos.set(value, { asker: undefined, value: undefined });
  return value;
}

/** Gives `work(asker, from)`. If `from` is shared, that is kept for the asker's next call, and is shared in its turn. */
export function derived<Asker extends object, From extends object, Value extends object>(
  work: (asker: Asker, from: From) => Value,
  asker: Asker,
  from: From,
): Value {
  const memo = memos.get(from);
  if (!memo) return work(asker, from);
  if (memo.asker !== asker) [memo.value, memo.asker] = [shared(work(asker, from)), asker];
  return memo.value as Value;
}
