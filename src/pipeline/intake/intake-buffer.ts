import { Problem } from '../../core/problems/problem.js';

// Past this, a publish would wait for seconds, and its caller is better told to slow down.
const BUFFER_WEIGHT = 128 * 1024 * 1024;

/** The weight of the publishes that have been taken in and not yet committed. */
export class IntakeBuffer {
  private total = 0;
  private readonly byTenant = new Map<string, number>();

  constructor(private readonly limit = BUFFER_WEIGHT) {}

  /** Throws a 429 if the buffer is full and this tenant has more than an even share of it, besides the asker's `own` weight. */
  checkRoom(tenantId: string, own = 0): void {
    const held = (this.byTenant.get(tenantId) ?? 0) - own;
    if (this.total - own <= this.limit || held <= this.limit / this.byTenant.size) return;
    throw new Problem(429, 'intake_full', 'Events are arriving faster than they can be stored. Try again shortly.', {
      retryAfterSeconds: 1,
    });
  }

  /** A negative weight gives it back. */
  add(tenantId: string, weight: number): void {
    const held = (this.byTenant.get(tenantId) ?? 0) + weight;
    this.total += weight;
    if (held === 0) this.byTenant.delete(tenantId);
    else this.byTenant.set(tenantId, held);
  }
}
