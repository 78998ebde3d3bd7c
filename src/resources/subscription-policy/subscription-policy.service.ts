import { Injectable } from '@nestjs/common';
import { RawJson } from '../../core/json/raw-json.js';
import { invalidFields } from '../../core/problems/problem.js';
import { NO_TENANT } from '../../infrastructure/database/borrower.js';
import { Database } from '../../infrastructure/database/database.service.js';
import { type Principal, type Role } from '../../infrastructure/http/access.js';
import { Sandbox } from '../../infrastructure/sandbox/sandbox.js';
import { type RecordKind, ServerRecordsService } from '../server-records/server-records.service.js';
import { CallerPolicy } from './caller-policy.js';
import { policyFaults } from './policy-faults.js';
import type { PolicyDefaults, PolicyView, SubscriptionPolicy } from './subscription-policy.schemas.js';

const POLICY: RecordKind<SubscriptionPolicy> = { name: 'subscription-policy', empty: {}, audited: present };

// A viewer changes nothing, but is a customer too, and sees only the formats that are offered.
const BOUND_ROLES: readonly Role[] = ['manager', 'viewer'];

/** What the operator has decided about subscriptions. Call it before a transaction, not inside one. */
@Injectable()
export class SubscriptionPolicyService {
  constructor(
    private readonly records: ServerRecordsService,
    private readonly database: Database,
    private readonly sandbox: Sandbox,
  ) {}

  async read(): Promise<PolicyView> {
    return present(await this.records.get(POLICY));
  }

  /** `fallbacks` are an API dialect's own defaults, which yield to the policy's. */
  async forCaller({ role }: Principal, fallbacks: PolicyDefaults = {}): Promise<CallerPolicy> {
    const policy = await this.records.get(POLICY);
    const defaults = { ...fallbacks, ...policy.defaults };
    return new CallerPolicy(BOUND_ROLES.includes(role) ? { ...policy, defaults } : { defaults });
  }

  async defaultRateLimit(): Promise<PolicyDefaults['rateLimit']> {
    return (await this.records.get(POLICY)).defaults?.rateLimit;
  }

  async namesFormat(name: string): Promise<boolean> {
    const { defaults, formats = [] } = await this.records.get(POLICY);
    return defaults?.format === name || formats.includes(name);
  }

  async replace(input: SubscriptionPolicy, { actor }: Principal): Promise<PolicyView> {
    const policy = { ...input, ...(input.defaults && { defaults: withoutNulls(input.defaults) }) };
    const faults = await policyFaults(this.database, policy);
    const transform = policy.defaults?.transform;
    const message = transform ? await this.sandbox.sourceFault(NO_TENANT, transform) : undefined;
    if (message) faults.push({ path: 'defaults.transform', message });
    if (faults.length > 0) throw invalidFields(faults);
    await this.records.replace(POLICY, policy, actor);
    return present(policy);
  }
}

/** A null default is no default, except where it overrules a format's. */
function withoutNulls(defaults: PolicyDefaults): PolicyDefaults {
  const counts = ([field, value]: [string, unknown]): boolean =>
    value !== null || field === 'batch' || field === 'maxPayloadBytes';
  return Object.fromEntries(Object.entries(defaults).filter(counts));
}

function present(policy: SubscriptionPolicy): PolicyView {
  const metadata = policy.defaults?.metadata;
  return metadata ? { ...policy, defaults: { ...policy.defaults, metadata: new RawJson(metadata) } } : policy;
}
