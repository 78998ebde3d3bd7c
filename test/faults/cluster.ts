import { setTimeout as pause } from 'node:timers/promises';
import pg from 'pg';
import { TenantApi } from '../support/api.js';
import { RedisServer } from '../support/redis.js';
import type { RedisGroup } from '../support/redis-groups.js';
import { Server } from '../support/server.js';
import { waitFor } from '../support/wait.js';
import { seeded } from './random.js';
import type { ReplicatedPostgres } from './replicated-postgres.js';
import { Postgres } from './stores.js';
import { Subscribers } from './subscribers.js';

export type Backend = 'PostgreSQL' | 'Redis';

/** The id under which a process holds its lease. It must log at `debug`. */
export const workerIdOf = ({ output }: Server) =>
  /"(wrk_\w+)"/.exec(output.slice(output.lastIndexOf('"workerId":')))![1];

/** Two API processes and two workers, with stores and subscribers of their own. */
export class Cluster {
  readonly subscribers: Subscribers;
  apis: Server[] = [];
  workers: Server[] = [];
  /** By URL, as a failover moves the primary. */
  private readonly pools = new Map<string, pg.Pool>();
  private removed: Promise<unknown> | undefined;

  constructor(
    readonly backend: Backend,
    seed: string,
    readonly postgres: Postgres | ReplicatedPostgres = new Postgres(),
    readonly redis: RedisServer | RedisGroup | undefined = backend === 'Redis' ? new RedisServer() : undefined,
  ) {
    this.subscribers = new Subscribers(seeded(seed));
  }

  get processes() {
    return [...this.apis, ...this.workers];
  }

  /** The tenant, through each API process. */
  get tenants() {
    return this.apis.map((api) => new TenantApi(api, 'default'));
  }

  /** The database, for a fault that needs it to be of one kind. */
  postgresAs<Kind>(kind: new (...args: any[]) => Kind): Kind {
    if (this.postgres instanceof kind) return this.postgres;
    throw new Error(`This fault needs a cluster on ${kind.name}`);
  }

  /** The same for Redis. */
  redisAs<Kind>(kind: abstract new (...args: any[]) => Kind): Kind {
    if (this.redis instanceof kind) return this.redis;
    throw new Error(`This fault needs a cluster on ${kind.name}`);
  }

  async start() {
    await this.redis?.start();
    await this.postgres.start();
    const env = {
      HOOKLANE_DATABASE_URL: this.postgres.url,
      HOOKLANE_REDIS_URL: this.redis?.url,
      HOOKLANE_LOG_LEVEL: 'debug',
      HOOKLANE_SHUTDOWN_GRACE: undefined,
    };
    const pair = (role: string) => [0, 1].map(() => new Server({ ...env, HOOKLANE_ROLE: role }));
    this.apis = pair('api');
    this.workers = pair('worker');
    await Promise.all(this.processes.map((server) => server.start()));
    // A process that restarts keeps its port, so that publishers only ever call this cluster.
    for (const api of this.apis) api.env.HOOKLANE_PORT = new URL(api.url).port;
    await this.subscribers.subscribe(this.tenants[0]);
  }

  remove() {
    return (this.removed ??= Promise.allSettled(this.processes.map(async (server) => server.stop('SIGKILL'))).then(() =>
      Promise.all([this.subscribers.close(), this.redis?.remove(), this.postgres.remove()]),
    ));
  }

  /** The newest warnings and failed attempts of each process. */
  lastTroubles() {
    const troublesOf = ({ output }: Server) =>
      output.match(/^.*("level":"(warn|error)"|"outcome":"failed").*$/gm) ?? [];
    return this.processes.flatMap((server) => troublesOf(server).slice(-8)).join('\n');
  }

  async sql(statement: string): Promise<any[]> {
    const url = this.postgres.directUrl;
    const pool = this.pools.get(url) ?? new pg.Pool({ connectionString: url, max: 1 }).on('error', () => undefined);
    this.pools.set(url, pool);
    return (await pool.query(statement)).rows;
  }

  /** Makes every scheduled job due, and waits until each has run. They have no way to run but through the queue. */
  async runScheduledJobs() {
    const due = await this.sql('DELETE FROM hooklane.schedules RETURNING name');
    const haveRun = `SELECT count(*) >= ${Math.max(1, due.length)} AS met FROM hooklane.schedules`;
    await this.until('the queue to run the scheduled jobs', () => haveRun);
  }

  async lanesOf(worker: Server): Promise<string[]> {
    return (await this.sql(`SELECT id FROM hooklane.lanes WHERE holder = '${workerIdOf(worker)}'`)).map(({ id }) => id);
  }

  /** Waits until each worker holds its share of the lanes, after which none moves. */
  async balanced() {
    const share = this.subscribers.lanes.length / this.workers.length;
    const holds = (worker: Server) => `count(*) FILTER (WHERE holder = '${workerIdOf(worker)}') = ${share}`;
    await this.until(
      'the workers to share the lanes',
      () => `SELECT ${this.workers.map(holds).join(' AND ')}
               AND (SELECT bool_and(lanes_held = ${share}) FROM hooklane.workers) AS met FROM hooklane.lanes`,
    );
  }

  /** When a query's one value became true, by `performance.now`. The database watches, so a busy test adds no time. */
  async timeOf(query: string) {
    const client = new pg.Client({ connectionString: this.postgres.directUrl, statement_timeout: 60_000 });
    await client.on('error', () => undefined).connect();
    const results: any = await client
      .query(
        `DO $$BEGIN WHILE (${query}) IS NOT TRUE LOOP PERFORM pg_sleep(0.05); END LOOP; END$$;
         SELECT date_part('epoch', clock_timestamp()) * 1000 AS at`,
      )
      .finally(() => client.end());
    return results[1].rows[0].at - performance.timeOrigin;
  }

  /** Waits until a query's `met` is true. It looks seldom, to add little load. */
  async until(what: string, query: () => string) {
    const isMet = async () => (await this.sql(query()))[0].met || pause(100);
    await waitFor(isMet, 60_000).catch(() => {
      throw new Error(`Waited a minute for ${what}`);
    });
  }
}
