/** What a map has for a key, which `compute` gives the first time. */
export function remember<Key, Value>(
  known: { has(key: Key): boolean; get(key: Key): Value | undefined; set(key: Key, value: Value): unknown },
  key: Key,
  compute: () => Value,
): Value {
  if (!known.has(key)) known.set(key, compute());
  return known.get(key) as Value;
}
