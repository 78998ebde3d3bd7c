import type { Sql } from '../../infrastructure/database/sql.js';

// Every role can see a session's xmin, but only some can see when its transaction began. Vacuum holds nothing back.
const OLDEST_SNAPSHOT = `
  SELECT xmin::text AS id, coalesce(date_part('epoch', now() - since), 0) AS seconds FROM (
    SELECT coalesce(backend_xmin, backend_xid) AS xmin, xact_start AS since FROM pg_stat_activity
    WHERE (datname = current_database() OR datname IS NULL) AND pid <> pg_backend_pid()
      AND pid NOT IN (SELECT pid FROM pg_stat_progress_vacuum)
    UNION ALL SELECT xmin, NULL FROM pg_replication_slots
    UNION ALL SELECT transaction, prepared FROM pg_prepared_xacts WHERE database = current_database()
  ) AS holder
  WHERE xmin IS NOT NULL ORDER BY age(xmin) DESC, since LIMIT 1`;

/** How long the oldest snapshot in the database has kept vacuum from removing finished rows. */
export class SnapshotAge {
  private seen: { id: string; at: number } | undefined;

  /** In seconds. For another role's session it counts from when this process first saw the snapshot. */
  async read(sql: Sql): Promise<number> {
    const [oldest] = await sql.run<{ id: string; seconds: number }>(OLDEST_SNAPSHOT);
    if (oldest?.id !== this.seen?.id) this.seen = oldest && { id: oldest.id, at: performance.now() };
    return oldest && this.seen ? Math.max(oldest.seconds, (performance.now() - this.seen.at) / 1000) : 0;
  }
}
