import { Injectable } from '@nestjs/common';
import { Database } from '../../infrastructure/database/database.service.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { SubscriptionPolicyService } from '../subscription-policy/subscription-policy.service.js';
import { effectiveOptions } from '../subscriptions/effective-options.js';
import { findFormat } from '../subscriptions/format-lookup.js';

interface InUse {
  format: string;
  ladder: string | null;
}

/**
 * What a customer may read of the formats and ladders, many of which bear another sender's name: what the policy offers,
 * and what the customer's subscriptions already use.
 */
@Injectable()
export class VisibleFormatsService {
  constructor(
    private readonly database: Database,
    private readonly policy: SubscriptionPolicyService,
  ) {}

  async mayRead(caller: Principal, name: string): Promise<boolean> {
    const policy = await this.policy.forCaller(caller);
    return policy.offers(name) || (await this.inUse(caller)).some(({ format }) => format === name);
  }

  /** Their names, or undefined for all. */
  async ladders(caller: Principal): Promise<Set<unknown> | undefined> {
    const policy = await this.policy.forCaller(caller);
    if (!policy.formats) return undefined;
    const used = await this.inUse(caller);
    const ladders = new Set<unknown>(['standard', ...used.map(({ ladder }) => ladder)]);
    for (const name of new Set([...policy.formats, ...used.map(({ format }) => format)])) {
      const format = await findFormat(this.database, name);
      ladders.add(format.defaults.retry?.schedule);
      ladders.add(effectiveOptions(policy.startIn(format).settings, format).retry.schedule);
    }
    return ladders;
  }

  private inUse({ tenants }: Principal): Promise<InUse[]> {
    return this.database.run<InUse>(
      `SELECT DISTINCT settings ->> 'format' AS format, settings -> 'retry' ->> 'schedule' AS ladder
       FROM hooklane.subscriptions WHERE tenant_id = ANY($1) AND deleted_at IS NULL`,
      [tenants],
    );
  }
}
