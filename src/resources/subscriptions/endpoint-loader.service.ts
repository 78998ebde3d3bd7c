import { Injectable } from '@nestjs/common';
import { MAX_BATCH_BYTES } from '../../core/formats/delivery-options.js';
import type { Format } from '../../core/formats/format.js';
import { notFound } from '../../core/problems/problem.js';
import { retryPolicy } from '../../core/retry/policy.js';
import type { SigningKey } from '../../core/signing/keys.js';
import { durationMs } from '../../core/time/duration.js';
import { HotPool } from '../../infrastructure/database/hot-pool.service.js';
import type { Statement } from '../../infrastructure/database/sql.js';
import { PublicUrl } from '../../infrastructure/http/public-url.js';
import { type SealedKey, sealedKeysOf, SigningKeysService } from '../secrets/signing-keys.service.js';
import { VaultService } from '../secrets/vault.service.js';
import { effectiveOptions } from './effective-options.js';
import type { Endpoint } from './endpoint.js';
import { formatFrom } from './format-lookup.js';
import { openConfiguration } from './stored-configuration.js';
import type { Subscription } from './subscription.entity.js';

type Row = Omit<Subscription, 'statusReason' | 'statusDetail' | 'createdAt' | 'updatedAt' | 'deletedAt' | 'urlChecked'>;

// One statement, so that settings, format and keys are of one moment: a change of format replaces the keys too.
const LOAD_ENDPOINTS: Statement = {
  name: 'load-endpoints',
  text: `
    SELECT s.id, s.tenant_id AS "tenantId", s.status, s.status_changed_at AS "statusChangedAt",
           s.outage_started_at AS "outageStartedAt", s.restarted_at AS "restartedAt", s.settings,
           s.sealed_credentials AS "sealedCredentials", s.sealed_url AS "sealedUrl",
           f.definition::text, ${sealedKeysOf('s.id')} AS keys
    FROM hooklane.subscriptions s
    LEFT JOIN hooklane.formats f ON f.name = s.settings ->> 'format'
    WHERE s.id = ANY($1) AND s.deleted_at IS NULL`,
};

/** Makes subscriptions ready for sending. */
@Injectable()
export class EndpointLoader {
  constructor(
    private readonly pool: HotPool,
    private readonly vault: VaultService,
    private readonly signingKeys: SigningKeysService,
    private readonly publicUrl: PublicUrl,
  ) {}

  /** In no particular order. Those that are deleted are left out. */
  async load(ids: string[]): Promise<Endpoint[]> {
    const rows = await this.pool.run<Row & { definition: string | null; keys: SealedKey[] }>(LOAD_ENDPOINTS, [ids]);
    return rows.map((row) =>
      this.assemble(row, formatFrom(row.settings.format, row.definition), this.signingKeys.open(row.keys)),
    );
  }

  /** As it is now, which may be newer than the row that was given. */
  async of({ id }: Subscription): Promise<Endpoint> {
    const [endpoint] = await this.load([id]);
    if (!endpoint) throw notFound('subscription', id);
    return endpoint;
  }

  assemble(row: Row, format: Format, keys: SigningKey[]): Endpoint {
    const { id, tenantId, status } = row;
    const { settings, credentials } = openConfiguration(this.vault, row);
    const { name, url, method, body, transform, rateLimit, maxConcurrency, ordered } = settings;
    const { headers, auth, tls } = credentials;
    const { reserialize, batch, retry, timeout, successCodes, maxPayloadBytes, breaker } = effectiveOptions(
      settings,
      format,
    );
    const { window, failAfter, ...thresholds } = breaker;
    return {
      id,
      tenantId,
      name,
      status,
      statusChangedAt: row.statusChangedAt.getTime(),
      outageStartedAt: row.outageStartedAt?.getTime() ?? null,
      restartedAt: row.restartedAt.getTime(),
      url,
      method,
      headers,
      auth: auth ?? undefined,
      tls: tls ?? undefined,
      timeoutMs: durationMs(timeout),
      successCodes,
      render: {
        format,
        tenantId,
        subscriptionId: id,
        serviceUrl: this.publicUrl.value,
        body,
        reserialize,
        maxPayloadBytes,
        hasBody: method !== 'GET',
        keys,
      },
      transform: settings.transformEnabled === false ? null : transform,
      batch: batch && {
        maxEvents: batch.maxEvents,
        maxBytes: batch.maxBytes ?? MAX_BATCH_BYTES,
        maxWaitMs: durationMs(batch.maxWait),
        encoding: batch.encoding,
      },
      retry: retryPolicy(retry),
      catchUp: retry.catchUp,
      rateLimit: rateLimit && { requests: rateLimit.requests, perMs: durationMs(rateLimit.per) },
      maxConcurrency,
      ordered,
      breaker: { ...thresholds, windowMs: durationMs(window), failAfterMs: durationMs(failAfter) },
    };
  }
}
