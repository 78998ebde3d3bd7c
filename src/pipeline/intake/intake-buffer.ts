import { Problem } from '../../core/problems/problem.js';

// Past this, a publish would wait for seconds, and its caller is better told to slow down.
const BUFFER_WEIGHT = 128 * 1024 * 1024;

/** The weight of the publishes that have been taken in and not yet committed. */
export class IntakeBuffer {
  private total = 0;
  private readonly byTenant = new Map<string, number>();

  constructor(private readonly limit = BUFFER_WEIGHT) {}

  /**
   * Counts a publish, in place of what it has `held` so far, and returns what it now holds. Throws a 429 if the buffer is
   * full, and the tenant's other publishes take more than an even share of it.
   */
  hold(tenantId: string, weight: number, held = 0): number {
    const others = (this.byTenant.get(tenantId) ?? 0) - held;
    if (this.total - held > this.limit && others > this.limit / this.byTenant.size) {
      throw new Problem(429, 'intake_full', 'Events are arriving faster than they can be stored. Try again shortly.', {
        retryAfterSeconds: 1,
      });
    }
    // One publish of a million deliveries must not fill it alone.
    const counted = Math.min(weight, this.limit / 2);
    this.add(tenantId, counted - held);
    return counted;
  }

  release(tenantId: string, held: number): void {
    this.add(tenantId, -held);
  }

  private add(tenantId: string, weight: number): void {
    const held = (this.byTenant.get(tenantId) ?? 0) + weight;
    this.total += weight;
    if (held === 0) this.byTenant.delete(tenantId);
    else this.byTenant.set(tenantId, held);
  }
}
