import { Injectable } from '@nestjs/common';
import type { Format } from '../../core/formats/format.js';
import { invalidField, Problem } from '../../core/problems/problem.js';
import { defaultOverlapMs, generateSecret, publicKeyOf, type SigningKey } from '../../core/signing/keys.js';
import { durationMs, formatDuration } from '../../core/time/duration.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { Database } from '../../infrastructure/database/database.service.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { LaneWakeupsService } from '../../infrastructure/queue/lane-wakeups.service.js';
import { JournalService } from '../journal/journal.service.js';
import { SubscriptionPolicyService } from '../subscription-policy/subscription-policy.service.js';
import { findFormat } from '../subscriptions/format-lookup.js';
import { checkSecret } from '../subscriptions/key-plan.js';
import { SubscriptionsService } from '../subscriptions/subscriptions.service.js';
import type { Rotation, SecretView } from './secrets.schemas.js';
import { SigningKeysService } from './signing-keys.service.js';

// Each costs a signature on every attempt, and about 100 bytes of a header.
const MAX_OVERLAPS = 10;

/** Shows and rotates a subscription's signing secret. */
@Injectable()
export class SecretsService {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly signingKeys: SigningKeysService,
    private readonly journal: JournalService,
    private readonly wakeups: LaneWakeupsService,
    private readonly policy: SubscriptionPolicyService,
    private readonly subscriptions: SubscriptionsService,
  ) {}

  read(tenant: TenantScope, id: string): Promise<SecretView> {
    // Under the lock, so that the keys are those of this format: a private key is never taken for a shared secret.
    return this.database.transaction(async (transaction) => {
      const { settings } = await this.subscriptions.lock(transaction, tenant, id);
      return present(await findFormat(transaction, settings.format), await this.signingKeys.read(transaction, id));
    });
  }

  async rotate(tenant: TenantScope, id: string, rotation: Rotation, caller: Principal): Promise<SecretView> {
    (await this.policy.forCaller(caller)).checkOwnSecret(rotation.secret);
    return this.database.transaction(async (transaction) => {
      const { settings } = await this.subscriptions.lock(transaction, tenant, id);
      const format = await findFormat(transaction, settings.format);
      const keys = await this.signingKeys.read(transaction, id);
      const [old] = keys;
      const secret = rotation.secret ?? generateSecret(format);
      if (secret === old.secret) throw invalidField('secret', 'is already the current secret. Give another');
      checkSecret(format, secret);

      const overlap = rotation.overlap ? durationMs(rotation.overlap) : defaultOverlapMs(format);
      if (overlap > 0 && keys.length > MAX_OVERLAPS) throw tooManyOverlaps();
      // No overlap is the answer to a leak, so no earlier key outlives it.
      if (overlap === 0) await this.signingKeys.remove(transaction, keys);
      else await this.signingKeys.expire(transaction, old, this.clock.now() + overlap);
      const key = await this.signingKeys.add(transaction, id, secret);

      await this.journal.audit(transaction, {
        tenantId: tenant.id,
        actor: caller.actor,
        action: 'subscription.secret_rotated',
        resourceId: id,
        before: { keyId: old.id },
        after: { keyId: key.id, overlap: formatDuration(overlap) },
      });
      await this.wakeups.subscriptionChanged(transaction, id);
      return present(format, await this.signingKeys.read(transaction, id));
    });
  }
}

function present(format: Format, [{ id, number, secret }, ...previous]: [SigningKey, ...SigningKey[]]): SecretView {
  const publicKey = publicKeyOf(format, secret);
  return {
    id,
    number,
    ...(publicKey === undefined ? { secret } : { publicKey }),
    previous: previous.map((key) => ({ id: key.id, expiresAt: new Date(key.expiresAt ?? 0).toISOString() })),
  };
}

function tooManyOverlaps(): Problem {
  const detail = `At most ${MAX_OVERLAPS} earlier keys may overlap. Wait for one to expire, or end them all by rotating with an overlap of "0s".`;
  return new Problem(409, 'too_many_overlaps', detail);
}
