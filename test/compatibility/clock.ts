import { queryOnce } from '../support/postgres.js';

/** Makes a database on which no server runs believe that it is now this time. */
export function setClock(url: string, time: string) {
  return queryOnce(
    url,
    `CREATE OR REPLACE FUNCTION hooklane.now() RETURNS timestamptz LANGUAGE sql STABLE
       AS $$SELECT statement_timestamp() + interval '${Date.parse(time) - Date.now()} ms'$$`,
  );
}
