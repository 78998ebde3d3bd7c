import { UsageByTenant } from '../../core/flow/usage-by-tenant.js';
import { Coalescer, type SetLimits } from './coalescer.js';

export interface FairSetLimits extends SetLimits {
  /**
   * With this, two sets may run at once: one for tenants that have no more than this weight outstanding, and one for
   * the rest. A small item then never waits for a large set, but a tenant's items may run out of order.
   */
  lightWeight?: number;
}

/** A `Coalescer` for tenants' work, which can keep light tenants' items out of heavy tenants' sets. */
export class FairCoalescer<Item, Result> {
  private readonly light: Coalescer<Item, Result>;
  private readonly heavy: Coalescer<Item, Result>;
  private readonly outstanding = new UsageByTenant();

  constructor(
    runSet: (items: Item[]) => Promise<Result>,
    private readonly limits: FairSetLimits,
  ) {
    const onDone = (tenantId: string, weight: number): void => void this.outstanding.add(tenantId, -weight, 0);
    this.light = new Coalescer(runSet, limits, onDone);
    this.heavy = new Coalescer(runSet, limits, onDone);
  }

  /** Resolves with the result of the whole set that the item joined. `weight` is a whole number. */
  add(tenantId: string, item: Item, weight = 1): Promise<Result> {
    const isLight = this.outstanding.add(tenantId, weight, 0).count <= (this.limits.lightWeight ?? Infinity);
    return (isLight ? this.light : this.heavy).add(item, weight, tenantId);
  }
}
