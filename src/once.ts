/** A function that computes its value on the first call and remembers it. */
export function once<Value>(compute: () => Value): () => Value {
  let remembered: { value: Value } | undefined;
  return () => (remembered ??= { value: compute() }).value;
}

/** A function that computes its value once for each object, and remembers it for as long as the object lives. */
export function oncePer<Key extends object, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const remembered = new WeakMap<Key, Value>();
  return (key) => {
    if (!remembered.has(key)) remembered.set(key, compute(key));
    return remembered.get(key) as Value;
  };
}
