// Two ways of remembering what was costly to make.

/** Makes a value once for each key, and keeps it for as long as the key lives. */
export function oncePer<Key extends object, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const known = new WeakMap<Key, Value>();
  return (key) => {
    if (!known.has(key)) known.set(key, make(key));
    return known.get(key) as Value;
  };
}

/** Keeps the values that were asked for most recently. */
export class Recent<Value> {
  private readonly values = new Map<string, Value>();
  private readonly most: number;
  private readonly onDrop: (value: Value) => void;

  constructor(most: number, onDrop: (value: Value) => void = () => undefined) {
    this.most = most;
    this.onDrop = onDrop;
  }

  get(key: string, make: () => Value): Value {
    const value = this.values.get(key) ?? make();
    this.values.delete(key);
    this.values.set(key, value);
    this.keep(this.most);
    return value;
  }

  clear(): void {
    this.keep(0);
  }

  private keep(count: number): void {
    for (const [key, value] of this.values) {
      if (this.values.size <= count) return;
      this.values.delete(key);
      this.onDrop(value);
    }
  }
}
