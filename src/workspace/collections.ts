export { memoize, once, reachable } from "../codemods/collections.js";

export function remembered<Key, Value>(known: Map<Key, Value>, key: Key, create: () => Value): Value {
  let value = known.get(key);
  if (value === undefined) known.set(key, (value = create()));
  return value;
}

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) remembered(groups, keyOf(item), () => []).push(item);
  return groups;
}

export const unique = <Item>(items: Iterable<Item>): Item[] => [...new Set(items)];

/** The items of `source`, as often as they are asked for. Each is drawn when it is first needed. */
export function replayable<Item>(source: Iterator<Item>): Iterable<Item> {
  const drawn: IteratorResult<Item>[] = [];
  return {
    [Symbol.iterator]() {
      let index = 0;
      return { next: () => (drawn[index++] ??= source.next()) };
    },
  };
}
