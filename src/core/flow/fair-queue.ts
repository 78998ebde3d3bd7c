/** A tenant, one of its lanes, or the whole queue. It has either items, or owners below it that take turns. */
class Owner<Item> {
  readonly items = new Set<Item>();
  readonly byKey = new Map<string, Owner<Item>>();
  /** The owners below, least served first. */
  readonly order: Owner<Item>[] = [];
  /** What each owner below would have been served by now, with even shares. A newcomer starts there. */
  evenShare = 0;

  constructor(public served: number) {}

  /** After those that have been served as much, so that equals go in the order of their arrival. */
  place(owner: Owner<Item>): void {
    let low = 0;
    for (let high = this.order.length; low < high;) {
      const middle = (low + high) >> 1;
      if ((this.order[middle]?.served ?? 0) <= owner.served) low = middle + 1;
      else high = middle;
    }
    this.order.splice(low, 0, owner);
  }

  unplace(owner: Owner<Item>): void {
    this.order.splice(this.order.indexOf(owner), 1);
  }

  /** One item from each owner below, round after round. */
  *rounds(): Generator<Item, void> {
    yield* this.items;
    const unfinished = new Set<Generator<Item, void>>();
    for (const owner of this.order) {
      const items = owner.rounds();
      yield items.next().value as Item;
      unfinished.add(items);
    }
    while (unfinished.size > 0) {
      for (const items of unfinished) {
        const next = items.next();
        if (next.done) unfinished.delete(items);
        else yield next.value;
      }
    }
  }
}

/**
 * The turn-taking behind every resource that tenants share. The next item is the oldest of the owner that has been
 * served least, by cost and not by count. An owner gains nothing by queueing more, and saves up nothing while away.
 */
export class FairQueue<Item> {
  size = 0;
  private readonly root = new Owner<Item>(0);

  /** `ownersOf` gives an item's tenant, and then its lane if the tenant's share is divided further. */
  constructor(private readonly ownersOf: (item: Item) => readonly string[]) {}

  add(item: Item): void {
    let parent = this.root;
    for (const key of this.ownersOf(item)) {
      let owner = parent.byKey.get(key);
      if (!owner) {
        owner = new Owner(parent.evenShare);
        parent.byKey.set(key, owner);
        parent.place(owner);
      }
      parent = owner;
    }
    this.size += parent.items.has(item) ? 0 : 1;
    parent.items.add(item);
  }

  /** The item whose turn it is, among all or within one tenant or lane. It stays queued until it is deleted. */
  peek(...within: string[]): Item | undefined {
    let owner = this.find(within);
    while (owner?.order[0]) owner = owner.order[0];
    return owner?.items.values().next().value;
  }

  /** All items, for work that is handed out several items at a time. The queue must not change meanwhile. */
  inTurn(): Iterable<Item> {
    return this.root.rounds();
  }

  /** Counts a cost against the item's owners. Call it before `delete`. */
  charge(item: Item, cost: number): void {
    let parent = this.root;
    for (const key of this.ownersOf(item)) {
      const owner = parent.byKey.get(key);
      if (!owner) return;
      parent.unplace(owner);
      owner.served += cost;
      parent.place(owner);
      parent.evenShare = Math.max(parent.evenShare + cost / parent.order.length, parent.order[0]?.served ?? 0);
      parent = owner;
    }
  }

  delete(item: Item): void {
    this.deleteBelow(this.root, this.ownersOf(item), item);
  }

  /** Removes and returns all items, or those of one tenant or lane. */
  takeAll(...within: string[]): Item[] {
    const items = [...(this.find(within)?.rounds() ?? [])];
    for (const item of items) this.delete(item);
    return items;
  }

  private find(keys: string[]): Owner<Item> | undefined {
    return keys.reduce<Owner<Item> | undefined>((owner, key) => owner?.byKey.get(key), this.root);
  }

  private deleteBelow(parent: Owner<Item>, [key, ...rest]: readonly string[], item: Item): void {
    if (key === undefined) {
      if (parent.items.delete(item)) this.size--;
      return;
    }
    const owner = parent.byKey.get(key);
    if (!owner) return;
    this.deleteBelow(owner, rest, item);
    if (owner.items.size > 0 || owner.order.length > 0) return;
    parent.byKey.delete(key);
    parent.unplace(owner);
  }
}
