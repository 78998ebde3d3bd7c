/** An amount of a resource: requests or connections, and the bytes that they hold. */
export interface Amount {
  count: number;
  bytes: number;
}

const NOTHING: Readonly<Amount> = { count: 0, bytes: 0 };
// Tenants come and go with every request, and a Map that keeps losing keys is rebuilt again and again in the old heap.
const MOST_IDLE_TENANTS = 1000;

const isNothing = ({ count, bytes }: Amount): boolean => count === 0 && bytes === 0;

/** How much of a resource each tenant holds, in whole numbers. */
export class UsageByTenant {
  readonly total: Amount = { count: 0, bytes: 0 };
  /** How many hold something. */
  tenants = 0;
  private held = new Map<string, Amount>();

  of(tenantId: string): Readonly<Amount> {
    return this.held.get(tenantId) ?? NOTHING;
  }

  /** Returns what the tenant now holds. */
  add(tenantId: string, count: number, bytes: number): Readonly<Amount> {
    const held = this.held.get(tenantId) ?? this.enter(tenantId);
    if (isNothing(held)) this.tenants++;
    held.count += count;
    held.bytes += bytes;
    if (isNothing(held)) this.tenants--;
    this.total.count += count;
    this.total.bytes += bytes;
    return held;
  }

  private enter(tenantId: string): Amount {
    if (this.held.size > 2 * this.tenants + MOST_IDLE_TENANTS) {
      this.held = new Map([...this.held].filter(([, held]) => !isNothing(held)));
    }
    const held = { count: 0, bytes: 0 };
    this.held.set(tenantId, held);
    return held;
  }
}
