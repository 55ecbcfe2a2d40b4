/**
 * What was last worked out from the unchanging object that carries this, and for whom. A WeakMap would do, but a large
 * network asks millions of times, and this is several times quicker.
 */
export class Memo<Value = unknown> {
  private asker: object | undefined = undefined;
  private value: Value | undefined = undefined;

  recall(asker: object): Value | undefined {
    return this.asker === asker ? this.value : undefined;
  }

  keep(asker: object, value: Value): Value {
    this.asker = asker;
    return (this.value = value);
  }
}
