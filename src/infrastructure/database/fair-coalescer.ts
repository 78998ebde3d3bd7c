import { UsageByTenant } from '../../core/flow/usage-by-tenant.js';
import { Coalescer, type SetLimits } from './coalescer.js';

export interface FairSetLimits extends SetLimits {
  /**
   * With this, sets run side by side: one for tenants that have no more than this weight outstanding, and one for
   * the rest. A small item then never waits for a large set, but a tenant's items may run out of order.
   */
  lightWeight?: number;
  /** How many sets for the rest may run at once, if more than one. A tenant has its items in only one of them. */
  heavySets?: number;
}

/** Sets that run one after another, and the weight that each tenant has outstanding in them. */
interface Line<Item, Result> {
  sets: Coalescer<Item, Result>;
  outstanding: UsageByTenant;
}

/** A `Coalescer` for tenants' work, which can keep light tenants' items out of heavy tenants' sets. */
export class FairCoalescer<Item, Result> {
  private readonly light: Line<Item, Result>;
  private readonly heavy: Line<Item, Result>[];

  constructor(
    runSet: (items: Item[]) => Promise<Result>,
    private readonly limits: FairSetLimits,
  ) {
    const newLine = (): Line<Item, Result> => {
      const outstanding = new UsageByTenant();
      const onDone = (tenantId: string, weight: number): void => void outstanding.add(tenantId, -weight, 0);
      return { sets: new Coalescer(runSet, limits, onDone), outstanding };
    };
    this.light = newLine();
    this.heavy = Array.from({ length: limits.heavySets ?? 1 }, newLine);
  }

  /** Resolves with the result of the whole set that the item joined. `weight` is a whole number. */
  add(tenantId: string, item: Item, weight = 1): Promise<Result> {
    const { sets, outstanding } = this.lineFor(tenantId, weight);
    outstanding.add(tenantId, weight, 0);
    return sets.add(item, weight, tenantId);
  }

  private lineFor(tenantId: string, weight: number): Line<Item, Result> {
    const { light, heavy, limits } = this;
    if (limits.lightWeight === undefined) return light;
    const own = heavy.find(({ outstanding }) => outstanding.of(tenantId).count > 0);
    const total = weight + light.outstanding.of(tenantId).count + (own?.outstanding.of(tenantId).count ?? 0);
    if (total <= limits.lightWeight) return light;
    return own ?? heavy.reduce((a, b) => (b.outstanding.total.count < a.outstanding.total.count ? b : a));
  }
}
