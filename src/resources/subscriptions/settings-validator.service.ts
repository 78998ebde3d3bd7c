import { Injectable } from '@nestjs/common';
import type { Format } from '../../core/formats/format.js';
import { type FieldError, invalidField, invalidFields } from '../../core/problems/problem.js';
import type { Sql } from '../../infrastructure/database/sql.js';
import { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import { Egress } from '../../infrastructure/egress/egress.js';
import { splitCredentials } from '../../infrastructure/egress/endpoint-url.js';
import { tlsFault } from '../../infrastructure/egress/tls-options.js';
import { Sandbox } from '../../infrastructure/sandbox/sandbox.js';
import type { CallerPolicy } from '../subscription-policy/caller-policy.js';
import { BLANK_CONFIGURATION, type SubscriptionConfiguration } from './configuration.js';
import { settingConflicts } from './conflicts.js';
import { findFormat } from './format-lookup.js';
import type { SubscriptionChange } from './subscriptions.schemas.js';

export interface ValidatedSettings extends SubscriptionConfiguration {
  format: Format;
}

/** The checks that a schema cannot make, because they depend on other fields or on how this server is set up. */
@Injectable()
export class SettingsValidator {
  constructor(
    private readonly egress: Egress,
    private readonly sandbox: Sandbox,
  ) {}

  /** What the change makes of a subscription, or of a new one if there is no `saved`. Otherwise a 422. */
  async apply(
    sql: Sql,
    policy: CallerPolicy,
    saved: SubscriptionConfiguration | undefined,
    change: SubscriptionChange,
  ): Promise<ValidatedSettings> {
    const next = await policy.apply(saved, change, (name) => findFormat(sql, name));
    const errors = [...this.faults(saved ?? BLANK_CONFIGURATION, next, change), ...settingConflicts(next, next.format)];
    if (errors.length > 0) throw invalidFields(errors);
    return next;
  }

  /** This waits its turn in the sandbox, so keep it out of transactions. */
  async loadTransform(tenant: TenantScope, source: string | null | undefined): Promise<void> {
    const fault = source ? await this.sandbox.sourceFault(tenant.id, source) : undefined;
    if (fault) throw invalidField('transform', fault);
  }

  /** Looks only at what changes, so that a subscription whose URL is no longer allowed can still be renamed. */
  private faults(
    current: SubscriptionConfiguration,
    next: SubscriptionConfiguration,
    change: SubscriptionChange,
  ): FieldError[] {
    const { url } = next.settings;
    const { auth, tls } = next.credentials;
    const inTls = change.tls && tls ? tlsFault(tls) : undefined;
    const faults: [path: string, message: string | undefined][] = [
      ['url', url === current.settings.url ? undefined : this.egress.urlFault(url)],
      ['auth.tokenUrl', change.auth && auth?.type === 'oauth2' ? this.tokenUrlFault(auth.tokenUrl) : undefined],
      [`tls.${inTls?.field ?? ''}`, inTls?.message],
    ];
    return faults.flatMap(([path, message]) => (message === undefined ? [] : [{ path, message }]));
  }

  private tokenUrlFault(url: string): string | undefined {
    if (splitCredentials(url).credentials) return 'must not hold credentials. Give them as clientId and clientSecret';
    return this.egress.urlFault(url);
  }
}
