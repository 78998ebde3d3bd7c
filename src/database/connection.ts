import type { ClientConfig } from 'pg';
import { seconds } from '../time/duration.js';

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

/** Names a database for a message, without its credentials. */
export function describeDatabase(url: string): string {
  if (!URL.canParse(url)) return 'the given URL';
  const { host, pathname, searchParams } = new URL(url);
  return (searchParams.get('host') ?? host) + pathname;
}
