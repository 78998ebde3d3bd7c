import { setTimeout as pause } from 'node:timers/promises';
import { StartUpError } from '../../core/problems/start-up-error.js';
import type { Settings } from '../../infrastructure/config/settings.js';
import type { Database } from '../../infrastructure/database/database.service.js';
import type { Sql } from '../../infrastructure/database/sql.js';
import { VaultService } from './vault.service.js';

interface SealedColumn {
  table: string;
  column: string;
}

interface Sealed {
  id: string;
  sealed: Buffer;
}

// Every column that the vault seals. Each value's owner is the id of its row.
const SEALED_COLUMNS: SealedColumn[] = [
  { table: 'hooklane.subscriptions', column: 'sealed_credentials' },
  { table: 'hooklane.subscriptions', column: 'sealed_url' },
  { table: 'hooklane.signing_keys', column: 'sealed_secret' },
  { table: 'hooklane.idempotent_requests', column: 'sealed_answer' },
];
// The owner, and the text, of the value by which the vault knows its key at start.
const CHECK = 'encryption-check';
// Few enough that their locks are held for milliseconds.
const ROWS_PER_STEP = 200;
// Together they outlast any transaction of a server.
const MOST_PASSES = 60;
const PASS_INTERVAL = 250;

/** Moves stored secrets from the previous encryption keys to the current one. */
export class SecretsReEncryption {
  private readonly allKeys: VaultService;
  private readonly currentKey: VaultService;

  constructor(settings: Settings, database: Database) {
    this.allKeys = new VaultService(settings, database);
    this.currentKey = new VaultService({ ...settings, previousEncryptionKeys: [] }, database);
  }

  /** Whether one of the keys is that of the database with this check. */
  accepts(check: Buffer): boolean {
    return opens(this.allKeys, { id: CHECK, sealed: check });
  }

  /** Returns how many secrets it moved. What is left is read from the rows, so it can be stopped and run again. */
  async run(sql: Sql): Promise<number> {
    const checks = await sql.run<Pick<Sealed, 'sealed'>>('SELECT sealed FROM hooklane.encryption_check');
    if (!checks.every(({ sealed }) => this.accepts(sealed))) throw missingKey("this database's secrets");
    let moved = 0;
    for (const column of SEALED_COLUMNS) moved += await this.finish(sql, column);
    // Last, so that until all is done no server starts without the previous key.
    await sql.run('UPDATE hooklane.encryption_check SET sealed = $1', [this.currentKey.seal(CHECK, CHECK)]);
    return moved;
  }

  private async finish(sql: Sql, column: SealedColumn): Promise<number> {
    let moved = 0;
    for (let pass = 0; pass < MOST_PASSES; pass++) {
      let found = 0;
      for await (const rows of this.staleRows(sql, column)) {
        found += rows.length;
        moved += await this.reseal(sql, column, rows);
      }
      if (found === 0) return moved;
      await pause(PASS_INTERVAL);
    }
    throw new StartUpError(
      `Some rows of ${column.table} stay locked, or are still written under a previous key. Give every server the new HOOKLANE_ENCRYPTION_KEY, and run this again.`,
    );
  }

  private async *staleRows(sql: Sql, { table, column }: SealedColumn): AsyncGenerator<Sealed[]> {
    for (let after: string | undefined = ''; after !== undefined;) {
      const rows: Sealed[] = await sql.run<Sealed>(
        `SELECT id, ${column} AS sealed FROM ${table} WHERE id > $1 AND ${column} IS NOT NULL
         ORDER BY id LIMIT ${ROWS_PER_STEP}`,
        [after],
      );
      const stale = rows.filter((row) => !opens(this.currentKey, row));
      if (stale.length > 0) yield stale;
      after = rows.at(-1)?.id;
    }
  }

  // A row that a server has locked, or has changed since it was read, is left for the next pass. So this undoes no
  // change, and is in no deadlock.
  private async reseal(sql: Sql, { table, column }: SealedColumn, rows: Sealed[]): Promise<number> {
    const resealed = rows.map((row) => {
      if (!opens(this.allKeys, row)) throw missingKey(`the secret of ${row.id}`);
      return this.currentKey.seal(this.allKeys.open(row.sealed, row.id), row.id);
    });
    const changed = await sql.run(
      `WITH free AS MATERIALIZED (SELECT id FROM ${table} WHERE id = ANY ($1) FOR NO KEY UPDATE SKIP LOCKED)
       UPDATE ${table} AS stored SET ${column} = change.resealed
       FROM unnest($1::text[], $2::bytea[], $3::bytea[]) AS change (id, sealed, resealed) JOIN free USING (id)
       WHERE stored.id = change.id AND stored.${column} = change.sealed RETURNING 1`,
      [rows.map(({ id }) => id), rows.map(({ sealed }) => sealed), resealed],
    );
    return changed.length;
  }
}

function opens(vault: VaultService, { id, sealed }: Sealed): boolean {
  try {
    vault.open(sealed, id);
    return true;
  } catch {
    return false;
  }
}

function missingKey(what: string): StartUpError {
  return new StartUpError(
    `None of the encryption keys opens ${what}. Add the key that does to HOOKLANE_PREVIOUS_ENCRYPTION_KEYS, and run this again.`,
  );
}
