import { isIP } from 'node:net';
import { checkServerIdentity, type ConnectionOptions } from 'node:tls';
import { Redis, type RedisOptions } from 'ioredis';

export interface RedisAddress {
  host: string;
  port: number;
}

/** What HOOKLANE_REDIS_URL says: all that it means to ioredis, and Hooklane's own `addr` and `master`. */
export class RedisUrl {
  readonly addresses: RedisAddress[];
  /** The name under which Sentinels know the primary. With it, the addresses are those of Sentinels. */
  readonly master: string | undefined;
  /** For the servers at `addresses`. */
  readonly login: Pick<RedisOptions, 'username' | 'password'>;
  private readonly options: RedisOptions;

  constructor(url: string) {
    const { searchParams } = new URL(url);
    const options = optionsIn(url);
    const others = searchParams.getAll('addr').map((address) => optionsIn(`redis://${address}`));
    this.options = options;
    this.addresses = [options, ...others].map(({ host = '', port }) => ({ host, port: Number(port) }));
    this.master = searchParams.get('master') ?? undefined;
    this.login =
      this.master === undefined
        ? { username: options.username, password: options.password }
        : { username: options.sentinelUsername, password: options.sentinelPassword };
  }

  socketOptions(address: RedisAddress): { path: string } | (RedisAddress & { family?: number }) {
    const { path, family } = this.options;
    return path ? { path } : { ...address, family };
  }

  /** Sentinels and Cluster nodes often name a server by its IP address, while its certificate has the URL's host. */
  tlsOptions({ host }: RedisAddress): ConnectionOptions | undefined {
    const { tls, host: urlHost = '' } = this.options;
    if (!tls) return undefined;
    return {
      servername: [host, urlHost].find((name) => !isIP(name)),
      checkServerIdentity: (_name, certificate) =>
        checkServerIdentity(host, certificate) && checkServerIdentity(urlHost, certificate),
      ...(typeof tls === 'object' && tls),
    };
  }
}

function optionsIn(url: string): RedisOptions {
  return new Redis(url, { lazyConnect: true }).options;
}

export function describeAddress({ host, port }: RedisAddress): string {
  return isIP(host) === 6 ? `[${host}]:${port}` : `${host}:${port}`;
}
