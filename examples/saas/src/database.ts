import { Injectable, Logger, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import pg from 'pg';
import { config } from './config.js';

const SCHEMA = `
  CREATE TABLE IF NOT EXISTS accounts (
    id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    company text NOT NULL,
    email text NOT NULL UNIQUE,
    password_hash text NOT NULL
  );
  CREATE TABLE IF NOT EXISTS sessions (
    token_hash text PRIMARY KEY,
    account_id uuid NOT NULL REFERENCES accounts ON DELETE CASCADE,
    expires_at timestamptz NOT NULL
  );
  CREATE TABLE IF NOT EXISTS invoices (
    id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    account_id uuid NOT NULL REFERENCES accounts ON DELETE CASCADE,
    customer text NOT NULL,
    cents integer NOT NULL,
    paid boolean NOT NULL DEFAULT false,
    created_at timestamptz NOT NULL DEFAULT now()
  );
  CREATE INDEX IF NOT EXISTS invoices_by_account ON invoices (account_id, created_at)`;

@Injectable()
export class Database implements OnModuleInit, OnApplicationShutdown {
  private readonly pool = new pg.Pool({ connectionString: config.DATABASE_URL });

  async onModuleInit(): Promise<void> {
    // Without a listener, an idle connection that breaks would end the process.
    this.pool.on('error', (error) => Logger.warn(error.message, Database.name));
    await this.pool.query(SCHEMA);
  }

  onApplicationShutdown(): Promise<void> {
    return this.pool.end();
  }

  async query<Row extends object>(text: string, values: unknown[]): Promise<Row[]> {
    return (await this.pool.query<Row>(text, values)).rows;
  }

  async transaction(work: (client: pg.PoolClient) => Promise<void>): Promise<void> {
    const client = await this.pool.connect();
    try {
      await client.query('BEGIN');
      await work(client);
      await client.query('COMMIT');
      client.release();
    } catch (error) {
      // Closing the connection rolls back, even where a ROLLBACK could no longer be sent.
      client.release(true);
      throw error;
    }
  }
}
