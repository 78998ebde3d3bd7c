import { Injectable } from '@nestjs/common';
import { Problem } from '../../core/problems/problem.js';
import { durationMs, seconds } from '../../core/time/duration.js';
import { Database } from '../../infrastructure/database/database.service.js';
import type { Sql, Statement } from '../../infrastructure/database/sql.js';
import type { RateLimit } from './tenant.entity.js';

// More than a person needs to try out an endpoint, and too few to use Hooklane against somebody else's server.
const OUTBOUND_CALLS: RateLimit = { requests: 60, per: '1m' };

// The row's lock orders all processes. A refusal changes nothing, so a caller that keeps asking does not wait longer.
// The last read sees the row as it was when the statement began, so it finds no window that another has just opened.
const TAKE: Statement = {
  name: 'take-from-rate-window',
  text: `
    WITH taken AS (
      INSERT INTO hooklane.rate_windows AS w (key, ends_at, used)
      VALUES ($1, hooklane.now() + $2 * interval '1 ms', $3)
      ON CONFLICT (key) DO UPDATE SET
        ends_at = CASE WHEN w.ends_at <= hooklane.now() THEN excluded.ends_at ELSE w.ends_at END,
        used = CASE WHEN w.ends_at <= hooklane.now() THEN 0 ELSE w.used END + excluded.used
      WHERE w.ends_at <= hooklane.now() OR w.used + excluded.used <= $4
      RETURNING key
    )
    SELECT EXISTS (SELECT FROM taken) AS taken,
      (SELECT ceil(date_part('epoch', ends_at - hooklane.now())) FROM hooklane.rate_windows
       WHERE key = $1 AND ends_at > hooklane.now()) AS "secondsLeft"`,
};

type Counted = 'publish' | 'outbound';

/** Counts in fixed windows that all processes share. A window opens with the first request after the last one's end. */
@Injectable()
export class RateLimitsService {
  constructor(private readonly database: Database) {}

  /** Each event counts as one request, or a batch would be a way around the limit. It fits whole or not at all. */
  async takePublish(tenantId: string, limit: RateLimit, events: number): Promise<void> {
    const allowance = `This tenant may publish ${limit.requests} events in ${limit.per}`;
    // Not a 429, which would have a client retry for ever.
    if (events > limit.requests) {
      throw new Problem(
        413,
        'batch_over_rate_limit',
        `${allowance}, so a batch of ${events} can never fit. Split it, or raise the tenant's publishRateLimit.`,
      );
    }
    await this.take('publish', tenantId, limit, events, allowance);
  }

  /** For a request that makes Hooklane call a URL at once, such as a test or a challenge. */
  async takeOutboundCall(tenantId: string): Promise<void> {
    const allowance = `A tenant may make ${OUTBOUND_CALLS.requests} tests and challenges in ${OUTBOUND_CALLS.per}`;
    await this.take('outbound', tenantId, OUTBOUND_CALLS, 1, allowance);
  }

  async reset(sql: Sql, tenantId: string, counted: Counted[]): Promise<void> {
    const keys = counted.map((kind) => `${kind}:${tenantId}`);
    await sql.run('DELETE FROM hooklane.rate_windows WHERE key = ANY($1)', [keys]);
  }

  private async take(
    kind: Counted,
    tenantId: string,
    limit: RateLimit,
    count: number,
    allowance: string,
  ): Promise<void> {
    const period = durationMs(limit.per);
    const values = [`${kind}:${tenantId}`, period, count, limit.requests];
    const [window] = await this.database.lookUp(tenantId, ({ sql }) =>
      sql.run<{ taken: boolean; secondsLeft: number | null }>(TAKE, values),
    );
    if (window?.taken) return;
    const retryAfterSeconds = window?.secondsLeft ?? Math.ceil(period / seconds(1));
    throw new Problem(429, 'rate_limited', `${allowance}. Try again in ${retryAfterSeconds} s.`, { retryAfterSeconds });
  }
}
