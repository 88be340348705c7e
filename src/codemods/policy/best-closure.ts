import { append, reachable } from "../../shared/collections.js";

interface Link<Item> {
  readonly from: Item;
  readonly to: Item;
  flow: number;
}

/**
 * The smallest set with the greatest total weight, among the sets that contain everything that their members need.
 *
 * This is the closure problem, solved as a minimum cut. Each item of positive weight pays off as much as it can of the
 * negative weights that it needs. An item with weight left over is worth taking, together with all that it leads to.
 */
export function bestClosure<Item>(
  weights: ReadonlyMap<Item, number>,
  needsOf: (item: Item) => readonly Item[],
): Set<Item> {
  const balance = new Map(weights);
  const balanceOf = (item: Item): number => balance.get(item) ?? 0;
  const links = new Map<Item, Link<Item>[]>();
  for (const from of weights.keys())
    for (const to of new Set(needsOf(from))) {
      const link = { from, to, flow: 0 };
      append(links, from, link);
      append(links, to, link);
    }
  // The residual graph: a link can carry any amount forwards, and backwards only what has flowed forwards.
  const stepsFrom = (item: Item): Link<Item>[] =>
    links.get(item)?.filter((one) => one.from === item || one.flow > 0) ?? [];
  const otherEnd = ({ from, to }: Link<Item>, item: Item): Item => (from === item ? to : from);

  const payOne = (payer: Item): boolean => {
    // The map grows while it is read.
    const reachedBy = new Map<Item, Link<Item> | undefined>([[payer, undefined]]);
    for (const item of reachedBy.keys()) {
      if (balanceOf(item) < 0) {
        balance.set(item, balanceOf(item) + 1).set(payer, balanceOf(payer) - 1);
        for (let end = item, link = reachedBy.get(end); link; link = reachedBy.get(end)) {
          link.flow += link.to === end ? 1 : -1;
          end = otherEnd(link, end);
        }
        return true;
      }
      for (const link of stepsFrom(item))
        if (!reachedBy.has(otherEnd(link, item))) reachedBy.set(otherEnd(link, item), link);
    }
    return false;
  };
  for (const item of weights.keys()) while (balanceOf(item) > 0 && payOne(item));

  const inCredit = [...weights.keys()].filter((item) => balanceOf(item) > 0);
  return reachable(inCredit, (item) => stepsFrom(item).map((link) => otherEnd(link, item)));
}
