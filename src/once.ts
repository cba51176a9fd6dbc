/** A function that computes its value on the first call and remembers it. */
export function once<Value>(compute: () => Value): () => Value {
  let remembered: { value: Value } | undefined;
  return () => (remembered ??= { value: compute() }).value;
}

/**
 * A function that computes its value once for each object, and keeps it there, out of sight of a copy. In a WeakMap,
 * short-lived objects would all survive until a full collection.
 */
export function oncePer<Key extends object, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const slot = Symbol('remembered');
  return (key) => {
    if (Object.hasOwn(key, slot)) return Reflect.get(key, slot) as Value;
    const value = compute(key);
    Reflect.defineProperty(key, slot, { value });
    return value;
  };
}
