import { SCHEMA } from './connection.js';

// Far below the second after which PostgreSQL looks for a deadlock, and ends one of the transactions in it.
const BRIEF_WAIT = '50ms';
const MOST_TRIES = 100;

/**
 * SQL that locks every table until the commit, or fails with a lock timeout. Running processes, and an application's own
 * transactions, take tables in many orders, so a migration that locked them as it went would deadlock with some. This
 * waits its full time only for the first table, while it holds nothing. If a later one is busy, it lets go of all, and
 * starts again with that one.
 */
export const LOCK_ALL_TABLES = `
  DO $$
  DECLARE
    full_wait CONSTANT text := current_setting('lock_timeout');
    tables regclass[] := ARRAY(
      SELECT oid FROM pg_class
      WHERE relnamespace = '${SCHEMA}'::regnamespace AND relkind IN ('r', 'p') AND NOT relispartition
    );
    wanted regclass;
  BEGIN
    FOR try IN 1..${MOST_TRIES} LOOP
      BEGIN
        FOREACH wanted IN ARRAY tables LOOP
          EXECUTE format('LOCK TABLE %s', wanted);
          SET LOCAL lock_timeout = '${BRIEF_WAIT}';
        END LOOP;
        PERFORM set_config('lock_timeout', full_wait, true);
        RETURN;
      EXCEPTION WHEN lock_not_available THEN
        IF wanted = tables[1] OR try = ${MOST_TRIES} THEN RAISE; END IF;
        tables := wanted || array_remove(tables, wanted);
      END;
    END LOOP;
  END $$`;
