import { randomBytes, randomUUID } from 'node:crypto';
import { Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import { seconds } from '../../core/time/duration.js';
import { Log } from '../observability/log.js';
import { PeriodicTask } from '../observability/periodic-task.js';
import { Clock } from './clock.service.js';
import { ConnectionSource } from './connection-source.js';
import { type Connection, IS_READ_ONLY } from './connection.js';
import { type Sql, type Statement, toMs } from './sql.js';

/**
 * What a message is about. The subject of `subscription` is its id, and means that its settings or its pending
 * deliveries changed. `worker:<id>` carries the ids of lanes that have work. `clock` says that the database's
 * time has been moved, as tests do. `erasure` carries the ids of events whose data has been erased.
 */
export type Topic =
  | 'subscription'
  | 'credentials'
  | 'formats'
  | 'catalog'
  | 'server-record'
  | 'outbox'
  | 'erasure'
  | 'clock'
  | `worker:${string}`;

const CHANNEL = 'hooklane';
// A change must reach every process within this time, even over a connection that has gone silent.
export const LONGEST_SILENCE = seconds(1);
const HEARTBEAT_INTERVAL = LONGEST_SILENCE / 2;

const NOTIFY: Statement = { name: 'notify', text: `SELECT pg_notify('${CHANNEL}', $1)` };
const NOTIFY_EACH = `SELECT pg_notify('${CHANNEL}', message) FROM unnest($1::text[]) AS message`;
const READ_TIME: Statement = {
  name: 'read-time',
  text: `SELECT ${IS_READ_ONLY} AS "readOnly", ${toMs('hooklane.now()')} AS time`,
};

/**
 * Tells other processes of changes, by LISTEN and NOTIFY. Messages sent while the connection is down are lost, so
 * whoever caches something also drops it `onConnectionChange`. The connection's heartbeat keeps the `Clock` in step.
 */
@Injectable()
export class PubSub implements OnModuleInit, OnApplicationShutdown {
  /** An advisory lock that the listening session holds, by which others can tell that it has ended. */
  sessionLock: string | undefined;
  private readonly origin = randomUUID();
  private readonly handlers = new Map<string, Set<(subject: string) => void>>();
  private readonly connectionHandlers: (() => void)[] = [];
  private readonly heartbeat: PeriodicTask;
  private client: Connection | undefined;
  /** PostgreSQL delivers waiting notifications before a query result, so all sent before this time have arrived. */
  private heardUpTo = 0;

  constructor(
    private readonly connections: ConnectionSource,
    private readonly clock: Clock,
    log: Log,
  ) {
    this.heartbeat = new PeriodicTask('Listening to PostgreSQL', HEARTBEAT_INTERVAL, log, () => this.beat());
    this.on('clock', () => this.heartbeat.runSoon());
  }

  get connected(): boolean {
    return this.client !== undefined;
  }

  /** False while messages may be missed, and a cache cannot be trusted. */
  get listening(): boolean {
    return this.connected && performance.now() - this.heardUpTo < LONGEST_SILENCE;
  }

  /** Returns a function that removes the handler. */
  on(topic: Topic, handler: (subject: string) => void): () => void {
    const handlers = this.handlers.get(topic) ?? new Set();
    this.handlers.set(topic, handlers.add(handler));
    return () => handlers.delete(handler);
  }

  /** Called when the connection is lost, and again when it is back. */
  onConnectionChange(handler: () => void): void {
    this.connectionHandlers.push(handler);
  }

  async sendToOthers(sql: Sql, topic: Topic, subject: string): Promise<void> {
    await sql.run(NOTIFY, [JSON.stringify([this.origin, topic, subject])]);
  }

  async sendEachToOthers(sql: Sql, topic: Topic, subjects: string[]): Promise<void> {
    await sql.run(NOTIFY_EACH, [subjects.map((subject) => JSON.stringify([this.origin, topic, subject]))]);
  }

  dispatch(topic: string, subject: string): void {
    for (const handler of this.handlers.get(topic) ?? []) handler(subject);
  }

  async onModuleInit(): Promise<void> {
    await this.beat();
    this.heartbeat.start();
  }

  async onApplicationShutdown(): Promise<void> {
    await this.heartbeat.stop();
    const { client } = this;
    this.client = undefined;
    await client?.end();
  }

  private async beat(): Promise<void> {
    const client = this.client ?? (await this.connect());
    try {
      const askedAt = Date.now();
      const heardUpTo = performance.now();
      const { rows } = await client.query<{ readOnly: boolean; time: number }>(READ_TIME);
      if (rows[0]?.readOnly) this.connections.discardAll('the server has become read-only');
      else this.heardUpTo = heardUpTo;
      if (rows[0]) this.clock.synchronize(rows[0].time, askedAt, Date.now());
    } catch (error) {
      this.discard(client);
      throw error;
    }
  }

  private async connect(): Promise<Connection> {
    const client = await this.connections.connect({ statementTimeoutMs: seconds(5) });
    client.on('error', () => this.discard(client));
    client.on('notification', ({ payload }) => this.receive(payload ?? ''));
    const sessionLock = String(randomBytes(8).readBigInt64BE());
    try {
      await client.query(`LISTEN ${CHANNEL}; SELECT pg_advisory_lock('${sessionLock}'::bigint)`);
    } catch (error) {
      this.discard(client);
      throw error;
    }
    this.client = client;
    this.sessionLock = sessionLock;
    for (const handler of this.connectionHandlers) handler();
    return client;
  }

  private discard(client: Connection): void {
    client.end().catch(() => undefined);
    if (this.client !== client) return;
    this.client = undefined;
    this.sessionLock = undefined;
    for (const handler of this.connectionHandlers) handler();
    this.heartbeat.runSoon();
  }

  private receive(payload: string): void {
    let message: unknown;
    try {
      message = JSON.parse(payload);
    } catch {
      // Anyone who shares the database can notify on this channel.
      return;
    }
    if (Array.isArray(message) && message[0] !== this.origin) this.dispatch(String(message[1]), String(message[2]));
  }
}
