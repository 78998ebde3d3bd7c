import { Injectable } from '@nestjs/common';
import { Database, type EntityTransaction } from '../../infrastructure/database/database.service.js';
import type { Sql } from '../../infrastructure/database/sql.js';
import { type BackgroundJob, BackgroundJobsService } from '../../infrastructure/queue/background-jobs.service.js';
import { VaultService } from '../../resources/secrets/vault.service.js';
import { ALL_WORKERS_ARE_CURRENT, openUrl, sealUrl } from '../../resources/subscriptions/stored-configuration.js';
import { Subscription } from '../../resources/subscriptions/subscription.entity.js';
import { ATTEMPTS, maskCopy, PLACES, type Progress, readCopies, writeCopies } from './url-copies.js';

// A step holds its locks, and the event loop, for some milliseconds.
const ROWS_PER_STEP = 200;

/**
 * Finishes an upgrade: encrypts the URLs that an earlier release stored in the clear, and masks their copies. Each step
 * is one commit that includes its progress.
 */
@Injectable()
export class UrlSealingJob implements BackgroundJob {
  readonly name = 'url-sealing';
  readonly overdue = `
    SELECT 'all' WHERE ${ALL_WORKERS_ARE_CURRENT}
      AND (EXISTS (SELECT FROM hooklane.subscriptions WHERE NOT url_checked)
           OR (SELECT min(place) FROM hooklane.url_copies) IS NOT NULL)`;

  constructor(
    private readonly database: Database,
    private readonly vault: VaultService,
    jobs: BackgroundJobsService,
  ) {
    jobs.register(this);
  }

  async run(_id: string, stopping: AbortSignal): Promise<void> {
    for (let more = true; more && !stopping.aborted;) {
      more = await this.database.transaction(async (transaction) => {
        if ((await transaction.run(this.overdue)).length === 0) return false;
        return (await this.sealSome(transaction)) || this.maskSome(transaction);
      });
    }
  }

  /** A row that someone is changing is left for the next run. */
  private async sealSome(sql: Sql): Promise<boolean> {
    const rows = await sql.run<{ id: string; url: string }>(
      `SELECT id, settings ->> 'url' AS url FROM hooklane.subscriptions WHERE NOT url_checked
       ORDER BY id LIMIT ${ROWS_PER_STEP} FOR NO KEY UPDATE SKIP LOCKED`,
    );
    if (rows.length === 0) return false;
    const changes = rows.map(({ id, url }) => ({ id, ...sealUrl(this.vault, id, url) }));
    await sql.run(
      `UPDATE hooklane.subscriptions AS stored
       SET settings = jsonb_set(settings, '{url}', to_jsonb(change.url)), sealed_url = change.sealed, url_checked = true
       FROM unnest($1::text[], $2::text[], $3::bytea[]) AS change (id, url, sealed) WHERE stored.id = change.id`,
      [changes.map(({ id }) => id), changes.map(({ url }) => url), changes.map(({ sealedUrl }) => sealedUrl)],
    );
    await listAttemptsOf(
      sql,
      changes.flatMap(({ id, sealedUrl }) => (sealedUrl ? [id] : [])),
    );
    return true;
  }

  private async maskSome(transaction: EntityTransaction): Promise<boolean> {
    const [progress] = await transaction.run<Progress>(
      `SELECT place, subscription_id AS "subscriptionId", masked_to AS "maskedTo" FROM hooklane.url_copies
       ORDER BY array_position($1, place), subscription_id LIMIT 1 FOR UPDATE`,
      [PLACES.map(({ table }) => table)],
    );
    const place = PLACES.find(({ table }) => table === progress?.place);
    if (!progress || !place) return false;

    const rows = await readCopies(transaction, place, progress, ROWS_PER_STEP);
    const currentUrls = place.table === ATTEMPTS ? await this.urlsOf(transaction, progress.subscriptionId) : [];
    const changed = rows.map((row) => maskCopy(place, row, currentUrls)).filter((row) => row !== undefined);
    await writeCopies(transaction, place, progress, changed);
    // The audit log knows of the URLs that a subscription had before, which its attempts hold too.
    await listAttemptsOf(
      transaction,
      changed.flatMap((row) => row.resource_id ?? []),
    );

    const last = rows[ROWS_PER_STEP - 1];
    const thisRow = 'place = $1 AND subscription_id = $2';
    const values = [progress.place, progress.subscriptionId];
    await (last
      ? transaction.run(`UPDATE hooklane.url_copies SET masked_to = $3 WHERE ${thisRow}`, [
          ...values,
          Object.keys(place.key).map((column) => last[column]),
        ])
      : transaction.run(`DELETE FROM hooklane.url_copies WHERE ${thisRow}`, values));
    return true;
  }

  private async urlsOf({ manager }: EntityTransaction, id: string): Promise<string[]> {
    return (await manager.findBy(Subscription, { id })).map((row) => openUrl(this.vault, row));
  }
}

async function listAttemptsOf(sql: Sql, subscriptionIds: string[]): Promise<void> {
  if (subscriptionIds.length === 0) return;
  await sql.run(
    `INSERT INTO hooklane.url_copies (place, subscription_id) SELECT DISTINCT '${ATTEMPTS}', unnest($1::text[])
     ON CONFLICT (place, subscription_id) DO UPDATE SET masked_to = NULL`,
    [subscriptionIds],
  );
}
