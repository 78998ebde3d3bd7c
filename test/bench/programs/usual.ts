// The usual design: event and delivery rows in PostgreSQL, a BullMQ job per delivery on Redis, an attempt row and a
// status update. It gets the cheap gains: cached subscriptions, prepared statements, one commit to accept and one to
// record, and a job that carries its payload, so that the worker reads nothing.
import { Queue, Worker } from 'bullmq';
import { Redis } from 'ioredis';
import pg from 'pg';
import { acceptEvents, type Endpoint, endpointOf, type Message, send, settings } from './reference.js';
import { subscriptionOf, tenantOf } from './subscriptions.js';

interface Delivery {
  id: string;
  subscription: number;
  message: Message;
}

// BullMQ's guide suggests 100 to 300 for jobs that mostly wait.
const CONCURRENCY = 100;
// Enough for concurrent commits to share a flush. More only adds processes to few cores.
const POOL_SIZE = 20;
const JOB_OPTIONS = { attempts: 8, backoff: { type: 'exponential', delay: 5000 }, removeOnComplete: true };

const SCHEMA = `
  CREATE TABLE subscriptions (id integer PRIMARY KEY, tenant text NOT NULL, url text NOT NULL, secret text NOT NULL);
  CREATE TABLE events (
    id uuid PRIMARY KEY, tenant text NOT NULL, type text NOT NULL, body text NOT NULL, created_at timestamptz DEFAULT now());
  CREATE INDEX ON events (tenant, created_at);
  CREATE TABLE deliveries (
    id bigserial PRIMARY KEY, event_id uuid NOT NULL, subscription_id integer NOT NULL,
    status text NOT NULL DEFAULT 'pending', updated_at timestamptz DEFAULT now());
  CREATE INDEX ON deliveries (subscription_id, id);
  CREATE TABLE attempts (
    id bigserial PRIMARY KEY, delivery_id bigint NOT NULL, status_code integer, response text, duration_ms integer,
    created_at timestamptz DEFAULT now());
  CREATE INDEX ON attempts (delivery_id)`;

const ACCEPT = `
  WITH event AS (INSERT INTO events (id, tenant, type, body) VALUES ($1, $2, $3, $4))
  INSERT INTO deliveries (event_id, subscription_id) SELECT $1, unnest($5::integer[])
  RETURNING id, subscription_id AS subscription`;

const RECORD = `
  WITH attempt AS (INSERT INTO attempts (delivery_id, status_code, response, duration_ms) VALUES ($1, $2, $3, $4))
  UPDATE deliveries SET status = $5, updated_at = now() WHERE id = $1`;

const pool = new pg.Pool({ connectionString: settings.databaseUrl, max: POOL_SIZE });
await pool.query(SCHEMA);
for (let number = 0; number < settings.tenants; number++) {
  const { url, secret } = subscriptionOf(number, settings.receiverUrl);
  await pool.query('INSERT INTO subscriptions VALUES ($1, $2, $3, $4)', [number, tenantOf(number), url, secret]);
}

const endpoints = new Map<number, Endpoint>();
const routes = new Map<string, number[]>();
for (const row of (await pool.query('SELECT * FROM subscriptions')).rows) {
  endpoints.set(row.id, endpointOf(row));
  routes.set(row.tenant, [...(routes.get(row.tenant) ?? []), row.id]);
}

const connect = () => new Redis({ host: '127.0.0.1', port: settings.redisPort, maxRetriesPerRequest: null });
const queue = new Queue<Delivery>('deliveries', { connection: connect(), defaultJobOptions: JOB_OPTIONS });

const worker = new Worker<Delivery>(
  'deliveries',
  async ({ data: { id, subscription, message } }) => {
    const startedAt = Date.now();
    const { status, text } = await send(endpoints.get(subscription)!, message);
    const values = [id, status, text, Date.now() - startedAt, status < 300 ? 'succeeded' : 'pending'];
    await pool.query({ name: 'record', text: RECORD, values });
    if (status >= 300) throw new Error(`The endpoint answered ${status}.`);
  },
  { connection: connect(), concurrency: CONCURRENCY },
);
await worker.waitUntilReady();

await acceptEvents(async (tenant, message) => {
  const values = [message.id, tenant, message.type, message.body, routes.get(tenant)];
  const { rows } = await pool.query({ name: 'accept', text: ACCEPT, values });
  await Promise.all(rows.map((row) => queue.add('deliver', { ...row, message })));
});
