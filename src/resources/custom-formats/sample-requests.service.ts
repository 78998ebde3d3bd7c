import { Injectable } from '@nestjs/common';
import { canBatch } from '../../core/formats/format.js';
import type { Message, RenderOptions } from '../../core/formats/message.js';
import { renderRequest } from '../../core/formats/render.js';
import { newId } from '../../core/ids/id.js';
import { closestMatch } from '../../core/json/suggest.js';
import { notFound } from '../../core/problems/problem.js';
import { generateSecret, publicKeyOf } from '../../core/signing/keys.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { Database } from '../../infrastructure/database/database.service.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { PublicUrl } from '../../infrastructure/http/public-url.js';
import { CatalogCache } from '../event-types/catalog-cache.service.js';
import { unsavedKey } from '../secrets/signing-keys.service.js';
import { SubscriptionPolicyService } from '../subscription-policy/subscription-policy.service.js';
import { effectiveOptions } from '../subscriptions/effective-options.js';
import { findFormat } from '../subscriptions/format-lookup.js';
import type { Sample, SampleQuery } from './formats.schemas.js';
import { VisibleFormatsService } from './visible-formats.service.js';

/** The request that a new subscription in a format would get, written by the code that writes real ones. */
@Injectable()
export class SampleRequestsService {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly catalog: CatalogCache,
    private readonly publicUrl: PublicUrl,
    private readonly policy: SubscriptionPolicyService,
    private readonly visible: VisibleFormatsService,
  ) {}

  async of(type: string, query: SampleQuery, caller: Principal): Promise<Sample> {
    const policy = await this.policy.forCaller(caller);
    const name = query.format ?? policy.defaultFormat;
    if (!(await this.visible.mayRead(caller, name))) policy.checkOffered(name);
    const catalog = await this.catalog.current();
    if (!catalog.has(type)) {
      const suggestion = closestMatch(type, catalog.types);
      throw notFound('event type', type, suggestion ? `Did you mean "${suggestion}"?` : 'Add it to the catalog first.');
    }
    const format = await findFormat(this.database, name);
    const { settings } = policy.startIn(format);
    const { batch, reserialize, maxPayloadBytes } = effectiveOptions(settings, format);
    const now = this.clock.now();
    const secret = generateSecret(format);
    const data = catalog.exampleOf(type) ?? '{}';
    const event = { id: newId('evt', now), type, timestamp: now, labels: {}, data, version: catalog.versionOf(type) };
    const batchEncoding = canBatch(format) ? batch?.encoding : undefined;
    const message: Message = {
      id: batchEncoding ? newId('bat', now) : event.id,
      events: [event],
      batchEncoding,
      queuedAt: now,
    };
    const options: RenderOptions = {
      format,
      tenantId: 'default',
      subscriptionId: newId('sub', now),
      serviceUrl: this.publicUrl.value,
      body: settings.body,
      reserialize,
      maxPayloadBytes,
      hasBody: true,
      keys: [unsavedKey(secret, now)],
      forceTruncation: query.truncated === 'true',
    };
    const { headers, body } = renderRequest(message, options, { id: newId('att', now), number: 1, now });
    const publicKey = publicKeyOf(format, secret);
    return {
      format: name,
      method: 'POST',
      headers,
      body: body.toString(),
      subscriptionId: options.subscriptionId,
      ...(publicKey === undefined ? { secret } : { publicKey }),
    };
  }
}
