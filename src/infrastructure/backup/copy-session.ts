import type { ClientBase } from 'pg';

// transaction_timeout came with PostgreSQL 17.
const NO_TIME_LIMITS = `SELECT set_config(name, '0', false) FROM pg_settings
  WHERE name IN ('statement_timeout', 'idle_in_transaction_session_timeout', 'transaction_timeout')`;

// Text that any server reads back as the same values, whatever its own settings are.
const PORTABLE_TEXT = `SET client_encoding = 'UTF8'; SET DateStyle = 'ISO'; SET IntervalStyle = 'postgres';
  SET extra_float_digits = 3; SET standard_conforming_strings = on`;

/** Readies a connection to copy a whole database in one transaction. */
export async function prepareForCopying(client: ClientBase): Promise<void> {
  await client.query(`${NO_TIME_LIMITS}; ${PORTABLE_TEXT}`);
}
