import { Injectable } from '@nestjs/common';
import { newId } from '../../core/ids/id.js';
import type { SigningKey } from '../../core/signing/keys.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { fromMs, type Sql, toMs } from '../../infrastructure/database/sql.js';
import { VaultService } from './vault.service.js';

/** `sealed` is in hex. */
export type SealedKey = Omit<SigningKey, 'secret'> & { sealed: string };

/** SQL for a subscription's `SealedKey`s that have not expired, newest first, as a JSON list. */
export const sealedKeysOf = (subscriptionId: string): string => `(
  SELECT coalesce(json_agg(json_build_object('id', k.id, 'number', k.number, 'sealed', encode(k.sealed_secret, 'hex'),
                                             'expiresAt', ${toMs('k.expires_at')}) ORDER BY k.number DESC), '[]')
  FROM hooklane.signing_keys k
  WHERE k.subscription_id = ${subscriptionId} AND (k.expires_at IS NULL OR k.expires_at > hooklane.now()))`;

/** A key for a sample or a trial. Saved keys are numbered from 1. */
export function unsavedKey(secret: string, now: number): SigningKey {
  return { id: newId('key', now), number: 0, secret, expiresAt: null };
}

/** Subscriptions' signing keys, sealed at rest. Lock the subscription before changing its keys. */
@Injectable()
export class SigningKeysService {
  constructor(
    private readonly vault: VaultService,
    private readonly clock: Clock,
  ) {}

  /** The current key, then those whose overlap has not ended, newest first. */
  async read(sql: Sql, subscriptionId: string): Promise<[SigningKey, ...SigningKey[]]> {
    const [current, ...previous] = (await this.readMany(sql, [subscriptionId])).get(subscriptionId) ?? [];
    if (!current) throw new Error(`Subscription ${subscriptionId} has no key`);
    return [current, ...previous];
  }

  async readMany(sql: Sql, subscriptionIds: string[]): Promise<Map<string, SigningKey[]>> {
    if (subscriptionIds.length === 0) return new Map();
    const rows = await sql.run<{ id: string; keys: SealedKey[] }>(
      `SELECT s.id, ${sealedKeysOf('s.id')} AS keys FROM unnest($1::text[]) AS s (id)`,
      [subscriptionIds],
    );
    return new Map(rows.map(({ id, keys }) => [id, this.open(keys)]));
  }

  open(keys: SealedKey[]): SigningKey[] {
    return keys.map(({ sealed, ...key }) => ({ ...key, secret: this.vault.open(Buffer.from(sealed, 'hex'), key.id) }));
  }

  /** Adds the current key, and forgets those that have expired. */
  async add(sql: Sql, subscriptionId: string, secret: string): Promise<SigningKey> {
    const key = unsavedKey(secret, this.clock.now());
    const [saved] = await sql.run<{ number: number }>(
      `WITH expired AS (DELETE FROM hooklane.signing_keys WHERE subscription_id = $2 AND expires_at <= hooklane.now())
       INSERT INTO hooklane.signing_keys (id, subscription_id, sealed_secret, created_at)
       VALUES ($1, $2, $3, hooklane.now()) RETURNING number`,
      [key.id, subscriptionId, this.vault.seal(secret, key.id)],
    );
    return { ...key, ...saved };
  }

  async expire(sql: Sql, { id }: SigningKey, at: number): Promise<void> {
    await sql.run(`UPDATE hooklane.signing_keys SET expires_at = ${fromMs('$2')} WHERE id = $1`, [id, at]);
  }

  async remove(sql: Sql, keys: SigningKey[]): Promise<void> {
    if (keys.length > 0)
      await sql.run('DELETE FROM hooklane.signing_keys WHERE id = ANY($1)', [keys.map(({ id }) => id)]);
  }
}
