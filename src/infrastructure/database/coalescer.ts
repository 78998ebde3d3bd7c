interface OpenSet<Item, Result> {
  items: Item[];
  weight: number;
  result: Promise<Result>;
}

export interface SetLimits {
  /** A set takes no more items once their weights add up to this. */
  weight: number;
  /** How long a set waits for more items, given the size of the one before. Without it, it goes as soon as it can. */
  lingerMs?: (itemsBefore: number) => number;
}

/**
 * Turns many calls into few statements: runs at once when idle, and lets what arrives meanwhile form the next set.
 * Sets run one at a time and in order.
 */
export class Coalescer<Item, Result> {
  private open: OpenSet<Item, Result> | undefined;
  private itemsBefore = 0;
  private last: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly runSet: (items: Item[]) => Promise<Result>,
    private readonly limits: SetLimits,
  ) {}

  /** Resolves with the result of the whole set that the item joined. */
  add(item: Item, weight = 1): Promise<Result> {
    const set = this.open ?? this.openSet();
    set.items.push(item);
    set.weight += weight;
    this.open = set.weight < this.limits.weight ? set : undefined;
    return set.result;
  }

  /** Resolves when everything added so far has been run. */
  async settled(): Promise<void> {
    await this.last;
  }

  private openSet(): OpenSet<Item, Result> {
    const lingerMs = this.limits.lingerMs?.(this.itemsBefore);
    const lingered = lingerMs === undefined ? undefined : new Promise((resolve) => setTimeout(resolve, lingerMs));
    const set: OpenSet<Item, Result> = {
      items: [],
      weight: 0,
      result: Promise.all([this.last, lingered])
        // Lets the rest of this turn of the event loop join.
        .then(() => new Promise(setImmediate))
        .then(() => {
          if (this.open === set) this.open = undefined;
          this.itemsBefore = set.items.length;
          return this.runSet(set.items);
        }),
    };
    this.last = set.result.then(
      () => undefined,
      () => undefined,
    );
    return set;
  }
}
