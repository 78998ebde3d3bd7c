import { UsageByTenant } from '../../core/flow/usage-by-tenant.js';
import { Problem } from '../../core/problems/problem.js';

// Past this, a publish would wait for seconds, and its caller is better told to slow down.
const BUFFER_WEIGHT = 128 * 1024 * 1024;

/** The weight of the publishes that have been taken in and not yet committed. */
export class IntakeBuffer {
  private readonly usage = new UsageByTenant();

  constructor(private readonly limit = BUFFER_WEIGHT) {}

  /**
   * Counts a publish, in place of what it has `held` so far, and returns what it now holds. Throws a 429 if the buffer is
   * full, and the tenant's other publishes take more than an even share of it.
   */
  hold(tenantId: string, weight: number, held = 0): number {
    const { usage, limit } = this;
    if (usage.total.bytes - held > limit && usage.of(tenantId).bytes - held > limit / usage.tenants) {
      throw new Problem(429, 'intake_full', 'Events are arriving faster than they can be stored. Try again shortly.', {
        retryAfterSeconds: 1,
      });
    }
    // One publish of a million deliveries must not fill it alone.
    const counted = Math.min(weight, limit / 2);
    usage.add(tenantId, 0, counted - held);
    return counted;
  }

  release(tenantId: string, held: number): void {
    this.usage.add(tenantId, 0, -held);
  }
}
