import pg, { type ClientConfig, type PoolConfig } from 'pg';
import { seconds } from '../../core/time/duration.js';

export const SCHEMA = 'hooklane';

export function connectionOptions(url: string): ClientConfig {
  return {
    connectionString: url,
    application_name: 'hooklane',
    // A caller is better served by a quick 503 than by a long wait for a server that is away.
    connectionTimeoutMillis: seconds(5),
    keepAlive: true,
    keepAliveInitialDelayMillis: seconds(10),
  };
}

/**
 * A lost connection fails the statement that uses it next, which is where it is handled. It is also an event, which ends
 * the process if it comes between a pool's lending the client and its borrower's listening.
 */
export class ErrorTolerantClient extends pg.Client {
  constructor(options?: ClientConfig) {
    super(options);
    this.on('error', () => undefined);
  }
}

export function poolOptions(url: string, max: number): PoolConfig {
  return { ...connectionOptions(url), max, Client: ErrorTolerantClient };
}

/** Names a database for a message, without its credentials. */
export function describeDatabase(url: string): string {
  if (!URL.canParse(url)) return 'the given URL';
  const { host, pathname, searchParams } = new URL(url);
  return (searchParams.get('host') ?? host) + pathname;
}
